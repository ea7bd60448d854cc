"""Drives the console in headless Chromium. SCREENSHOTS=folder keeps a picture of each state."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from harness.browser import BROWSER

EXAMPLES = Path(__file__).parents[2] / "examples"
CUT_OFF = """[...document.querySelectorAll("body *:not(option, .scrolling *)")]
    .filter((element) => element.getBoundingClientRect().right > innerWidth).map((element) => element.outerHTML)"""
# What only a program could act on.
FOR_PROGRAMS = re.compile(r"`|\[object |\bGET /|\bto (?:true|false)\b|\bundefined\b|Missing data")
TALL = 2600

MARKS = [pytest.mark.xdist_group("console"), pytest.mark.skipif(not BROWSER, reason="no Chromium on the PATH")]
expect.set_options(timeout=30_000)


@contextmanager
def console_at(url, browser):
    """A page with the console. Any script error, breach of the policy or request to elsewhere fails the test."""
    context = browser.new_context(
        viewport={"width": 1280, "height": 800},
        permissions=["clipboard-read", "clipboard-write"],
        ignore_https_errors=True,
    )
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda sent: url in sent.url or sent.url.startswith("data:") or faults.append(sent.url))
    page.goto(url)
    yield page
    text = " ".join(page.locator(".card").all_inner_texts())
    context.close()
    assert faults == [] and FOR_PROGRAMS.findall(text) == []


def picture(page, name):
    """Check the page as it stands with axe, and for anything that its screen cuts off."""
    assert FOR_PROGRAMS.findall(page.locator("body").inner_text()) == []
    if folder := os.environ.get("SCREENSHOTS"):
        size = page.viewport_size
        # On a wide screen the result scrolls by itself.
        page.set_viewport_size(size | {"height": TALL if size["width"] > 1000 else size["height"]})
        page.screenshot(path=f"{folder}/{name}-{size['width']}.png", full_page=True)
        page.set_viewport_size(size)
    assert page.evaluate(CUT_OFF) == []
    faults = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    assert [(fault["id"], fault["nodes"][0]["html"]) for fault in faults] == []


def on_a_phone_in_the_dark(page):
    page.set_viewport_size({"width": 390, "height": 844})
    page.emulate_media(color_scheme="dark")


def choose_file(page, name, text=None):
    """This stands in for the system's own dialog."""
    content = (EXAMPLES / name).read_text() if text is None else text
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content.encode()})


def answer(page, text):
    page.locator(".choice", has_text=text).first.click()


def plan(page):
    return page.locator("#plan")


def jobs_in(service):
    return len(service.client.get("/v1/jobs", params={"limit": 1000}).json()["jobs"])


def open_job(page, job):
    page.evaluate("id => { location.hash = `job=${id}` }", job["id"])


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def paste(page, text):
    page.get_by_label("Or paste it").fill(text)


def rank(page, text):
    paste(page, text)
    press(page, "Rank")


def column(page, heading):
    return page.locator(f'#job .standings td[data-heading="{heading}"]')


def players(page):
    return page.locator(".standings .player")


def tab_to(page, locator):
    """Forwards, or else backwards."""
    expect(locator).to_be_visible()
    is_ahead = "element => Boolean(document.activeElement.compareDocumentPosition(element) & 4)"
    key = "Tab" if locator.evaluate(is_ahead) else "Shift+Tab"
    for _ in range(80):
        if locator.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"Tab does not reach {locator}")


def press_by_keyboard(page, locator):
    tab_to(page, locator)
    page.keyboard.press("Enter")
