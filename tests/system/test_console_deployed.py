"""The console as an operator serves it, and the README's picture of it."""

import os

import pytest
from playwright.sync_api import expect

from harness.client import Client
from harness.deployment import deployed
from harness.servers import NGINX, POSTGRES_URL, tls_proxy
from tests.system.browsing import MARKS, answer, choose_file, console_at, picture, plan, players, press

pytestmark = MARKS


def sign_in(page, key):
    page.get_by_label("This service needs an API key").fill(key)
    press(page, "Use key")


def rank_the_parliament(page):
    choose_file(page, "parliament.csv")
    answer(page, "more than half")
    press(page, "Rank")
    expect(page.locator("img.chart")).to_be_visible()


def assert_nothing_is_left(page):
    expect(page.locator("#key-form")).to_be_visible()
    expect(page.locator("#jobs li, .standings, #account strong")).to_have_count(0)


@pytest.mark.skipif(not (POSTGRES_URL and NGINX), reason="needs COALRANK_TEST_DATABASE_URL, and nginx")
def test_on_postgresql_and_redis_with_keys_behind_a_tls_proxy(browser, tmp_path):
    with (
        deployed(tmp_path, "postgres", auth="keys", workers=1, api_processes=1) as service,
        tls_proxy(tmp_path, service.client.url) as url,
        console_at(url, browser) as page,
    ):
        desk, lab = (service.run("keys", "create", name).stdout.strip() for name in ("<b>desk</b>", "lab"))
        sign_in(page, "wrong")
        expect(page.locator("#key-error")).to_contain_text("unknown or revoked")
        picture(page, "key")
        sign_in(page, desk)
        expect(page.locator("#account strong")).to_have_text("<b>desk</b>")
        rank_the_parliament(page)
        for name in ("Islands", "Leave out"):
            press(page, name)
        expect(players(page)).to_have_count(5)
        with page.expect_download() as download:
            press(page, "↓ CSV")
        assert "Islands joins no coalition." in download.value.path().read_text("utf-8-sig")
        press(page, "Copy as curl")
        expect(page.locator("#job pre")).to_contain_text(f'{url}/v1/rankings -H "Authorization: Bearer $KEY"')
        assert len(Client(service.client.url, desk).get("/v1/jobs").json()["jobs"]) == 2

        service.run("keys", "revoke", "<b>desk</b>")
        press(page, "Refresh")
        assert_nothing_is_left(page)
        sign_in(page, lab)
        expect(page.locator("#account strong")).to_have_text("lab")
        expect(page.locator("#job .error")).to_contain_text("There is no job")
        expect(page.locator("#history")).to_contain_text("No jobs yet.")
        press(page, "Rank")
        expect(players(page)).to_have_count(6)
        picture(page, "signed-in")

        press(page, "Sign out")
        assert_nothing_is_left(page)
        expect(page.locator("#files li")).to_have_count(0)


def test_the_readmes_picture(page, tmp_path):
    """`make picture` keeps it."""
    page.set_viewport_size({"width": 1280, "height": 1010})
    rank_the_parliament(page)
    for name in ("River", "Lantern", "Merge"):
        press(page, name)
    expect(page.locator(".change")).to_have_count(1)
    expect(page.locator("img.chart")).to_be_visible()
    page.evaluate("scrollTo(0, 0)")
    expect(page.get_by_role("button", name="Rank", exact=True)).to_be_in_viewport()
    for part in (plan(page), page.locator("#summary"), players(page).last):
        expect(part).to_be_in_viewport(ratio=1)
    page.screenshot(path=os.environ.get("README_PICTURE", tmp_path / "console.png"))
