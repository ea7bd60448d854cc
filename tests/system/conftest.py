import pytest
from playwright.sync_api import sync_playwright

from harness.browser import BROWSER, QUIET
from harness.deployment import deployed
from tests.system.browsing import console_at


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """One service with default settings, for the tests that leave it as they found it."""
    with deployed(tmp_path_factory.mktemp("shared")) as deployment:
        yield deployment


@pytest.fixture(scope="session")
def console_service(tmp_path_factory):
    with deployed(tmp_path_factory.mktemp("console"), api_processes=1, workers=1) as deployment:
        yield deployment


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=QUIET)


@pytest.fixture
def page(console_service, browser):
    with console_at(console_service.client.url, browser) as page:
        yield page
