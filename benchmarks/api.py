"""What a request can cost the API: CPU time to take it in, and memory to send its result."""

import json
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import requests

from benchmarks.costly_requests import known_requests, random_requests
from benchmarks.inputs import names
from benchmarks.measure import BACKENDS, duration, peak_memory, row, service, timed
from coalrank.kinds import VIEWS
from coalrank.shapes import Json
from harness.deployment import Deployment

RANDOM_REQUESTS, READERS = 4_000, 3
JSON = {"Content-Type": "application/json"}


def run() -> None:
    # One process, so that all of the API's time and memory are in one place. Its jobs cannot last.
    with service(api_processes=1, workers=1, job_seconds=0.1) as deployment:
        _known_requests(deployment)
        _random_requests(deployment)
    for backend in BACKENDS:
        with service(backend, api_processes=1) as deployment:
            _from_a_long_input(deployment, backend)
            _too_large_a_result(deployment, backend)
            _large_results(deployment, backend)


def _cpu_seconds(deployment: Deployment) -> Callable[..., float]:
    """Make a function that posts a request, deletes its job, and gives the API's CPU time for the post."""
    [process] = deployment.part("api").children()

    def post(kind: str, **details: Any) -> float:
        before = sum(process.cpu_times()[:4])
        reply = deployment.client.post(VIEWS[kind].route, **details)
        seconds = sum(process.cpu_times()[:4]) - before
        if reply.status_code >= 500:
            raise SystemExit(f"The service failed on {str(details)[:500]}")
        if "Location" in reply.headers:
            deployment.client.request("DELETE", reply.headers["Location"])
        return seconds

    return post


def _known_requests(deployment: Deployment) -> None:
    post = _cpu_seconds(deployment)
    for name, body in known_requests().items():
        row(f"API CPU: {name}", duration(max(post("ranking", body=body) for _ in range(3))), "0.5 s")
    table = "year,party,seats\n" + "".join(f"{year},A,3\n{year},B,2\n" for year in range(1000))
    form = {"by": "year", "quota": "majority", "players": ["A", "B", *names(2000)]}
    seconds = max(post("batch", files={"file": table}, data=form) for _ in range(3))
    row("API CPU: a file in 1,000 parts, with a form of 180 kB", duration(seconds), "0.5 s")


def _random_requests(deployment: Deployment) -> None:
    post = _cpu_seconds(deployment)
    times = [post(kind, data=text, headers=JSON) for kind, text in random_requests(1, RANDOM_REQUESTS)]
    usual = f"median {duration(statistics.median(times))}, worst {duration(max(times))}"
    row(f"API CPU: {RANDOM_REQUESTS:,} random requests under 100 kB", usual, "0.5 s")


def _from_a_long_input(deployment: Deployment, backend: str) -> None:
    players = names(2000)
    sets = [[players[number % 2000], players[number // 2000], players[number * 7 % 1999]] for number in range(200_000)]
    body = {"levels": [{"minimal": [list(set(members)) for members in sets]}]}
    parent = deployment.client.submit("ranking", body)
    deployment.client.post(f"/v1/jobs/{parent['id']}/cancel")
    post = partial(_cpu_seconds(deployment), "ranking", body={"from_job": parent["id"]})
    seconds = post()
    with peak_memory(deployment, "api") as peaks, ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda _: post(), range(6)))
    work = f"{backend}: `from_job` of {len(json.dumps(body)) / 10**6:.1f} MB: API CPU, and memory with six at once"
    row(work, f"{duration(seconds)}, {max(peaks):,.0f} MiB", "0.5 s")


def _large_requests() -> dict[str, tuple[str, Json]]:
    """Each has a result of about 137 MiB."""

    def voters(count: int, length: int) -> list[str]:
        return [name.ljust(length, "x") for name in names(count)]

    house = dict.fromkeys(voters(100, 138), 1)
    described = {"levels": [{"weights": house, "quota": quota} for quota in (51, 50)], "describe": 10_000}
    wide = {"levels": [{"minimal": [[0, 1]]}], "players": list(range(1500)), "scores": list(range(147))}
    related = {"classes": [[[name] for name in voters(1000, 141)]], "solutions": ["cumulative_dominance"]}
    return {
        "minimal coalitions": ("ranking", described),
        "scores": ("ranking", wide),
        "a relation": ("ranking", related),
        "a batch of 100": ("batch", {"defaults": described | {"describe": 100}, "requests": [{}] * 100}),
    }


def _large_results(deployment: Deployment, backend: str) -> None:
    client = deployment.client
    for name, (kind, body) in _large_requests().items():
        job = client.submit(kind, body)
        url = f"{client.url}/v1/jobs/{job['id']}"
        while not (size := _size_of(f"{url}/result", patient=True)):
            if client.job(job)["status"] == "failed":
                raise SystemExit(client.job(job)["error"]["detail"])
        parts = ["", "/result?format=csv", "/result?view=table"]
        parts += (
            ["/standings?entry=5", "/result?format=jsonl"] if kind == "batch" else ["/standings", "/result?format=svg"]
        )
        measured = [f"{part or 'the job'} {_read_at_once(deployment, url + part)}" for part in parts]
        work = f"{backend}: {READERS} readers of {size / 2**20:.0f} MiB of {name}"
        row(work, "; ".join(measured), "450 MiB")
        client.request("DELETE", f"/v1/jobs/{job['id']}")


def _too_large_a_result(deployment: Deployment, backend: str) -> None:
    house = dict.fromkeys((name.ljust(1000, "x") for name in names(100)), 1)
    body = {"levels": [{"weights": house, "quota": quota} for quota in (51, 50)], "describe": 10_000}
    with peak_memory(deployment) as peaks:
        job = deployment.client.ended(deployment.client.submit("ranking", body))
    outcome = f"{job['error']['limit']} on attempt {job['attempts']}, {max(peaks):,.0f} MiB"
    row(f"{backend}: a description that would take 1 GB", outcome, "refused before it is made")


def _read_at_once(deployment: Deployment, url: str) -> str:
    with peak_memory(deployment, "api") as peaks, ThreadPoolExecutor(READERS) as threads:
        seconds = timed(lambda: list(threads.map(_size_of, [url] * READERS)))
    return f"{max(peaks):,.0f} MiB in {duration(seconds)}"


def _size_of(url: str, *, patient: bool = False) -> int:
    """Download a reply without keeping it. For a `patient` reader, a job without a result has the size 0."""
    with requests.Session() as session:
        session.trust_env = False
        reply = session.get(url, headers={"Prefer": "wait=30"}, stream=True, timeout=600)
        if patient and reply.status_code == 409:
            return 0
        reply.raise_for_status()
        return sum(map(len, reply.iter_content(2**20)))
