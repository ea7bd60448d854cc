"""How long the console takes to show a large result that has already been computed."""

import random
import statistics

from playwright.sync_api import Browser, sync_playwright

from benchmarks.batches import small_votes
from benchmarks.inputs import names
from benchmarks.measure import duration, row, service, timed
from coalrank.shapes import Json
from harness.browser import BROWSER, QUIET


def run() -> None:
    rng = random.Random(1)
    register = {"weights": {name: rng.randint(1, 10**9) for name in names(5_000)}, "quota": "majority"}
    work: list[tuple[str, str, Json, str]] = [
        ("A result with 5,000 players", "ranking", {"levels": [register]}, ".standings tbody tr"),
        ("A batch of 10,000", "batch", {"requests": small_votes(10_000)}, ".entries li"),
    ]
    with service() as deployment, sync_playwright() as playwright:
        client, browser = deployment.client, playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        for title, kind, body, shown in work:
            job = client.ended(client.submit(kind, body), 600)
            seconds = statistics.median(_until_shown(browser, client.url, job, shown) for _ in range(5))
            row(f"{title}, from opening the job to its rows", duration(seconds), "1 s")


def _until_shown(browser: Browser, url: str, job: Json, shown: str) -> float:
    page = browser.new_page()
    page.goto(url, wait_until="networkidle")

    def open_job() -> None:
        page.evaluate("id => { location.hash = `job=${id}` }", job["id"])
        page.wait_for_selector(shown)

    seconds = timed(open_job)
    page.close()
    return seconds
