"""The console in a real browser, once a job has run."""

import csv
import io
import json
import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.cases import PAPER, names
from tests.system.browsing import (
    MARKS,
    answer,
    choose_file,
    column,
    jobs_in,
    on_a_phone_in_the_dark,
    open_job,
    paste,
    picture,
    players,
    press,
    tab_to,
)

pytestmark = MARKS

BLOCS = "party,bloc,seats\nA,Left,20\nB,Left,15\nC,Right,25\nD,Right,5\nE,Centre,20\nF,Green,15"


def changes(page):
    return page.locator(".change span")


def take_back(page, text):
    page.locator(".change", has_text=text).get_by_role("button").click()


def change(page, label, *whom):
    title = page.locator("#job h2").inner_text()
    for name in (*whom, label):
        press(page, name)
    expect(page.locator("#job h2")).not_to_have_text(title)


def downloaded(page, label):
    with page.expect_download() as download:
        press(page, f"↓ {label}")
    return download.value.path().read_text("utf-8-sig")


@pytest.fixture
def service(console_service):
    return console_service


def test_an_example_its_reasons_and_what_decides_a_pair(page, service):
    picture(page, "start")
    page.get_by_label("Or try an example").select_option(label="The paper's example")
    expect(page.locator("#reading")).to_contain_text("contains any of {1, 3}, {2, 3, 4}")
    press(page, "Rank")
    expect(players(page)).to_have_text(["3", "2", "1", "4", "5"])
    expect(column(page, "Lex-cel rank")).to_have_text(["1", "2", "3", "4=", "4="])
    expect(column(page, "L(1) rank")).to_have_text(["1", "3 ▼", "2 ▲", "4=", "4="])
    expect(page.locator(".standings .text").nth(1)).to_contain_text(
        "2 is in 1 of the coalitions in the second best class"
    )
    for place in (2, 1):
        players(page).nth(place).click()
    press(page, "Compare")
    expect(page.locator("#verdict td:nth-child(2)")).to_contain_text(["2 > 1", "1 > 2"])
    expect(page.locator("#verdict")).to_contain_text("1 is in 1 of the best coalitions of 2 players")
    picture(page, "ranking")
    page.get_by_role("link", name="The paper's example (1 against 2)").click()
    expect(page.locator("#job h2")).to_contain_text("Comparison")
    picture(page, "comparison")


def test_each_change_is_listed_and_can_be_taken_back_by_itself(page, service):
    choose_file(page, "parliament.csv")
    answer(page, "more than half")
    press(page, "Rank")
    expect(page.locator("#summary")).to_contain_text("Lex-cel, L(1) and Shapley value give the same ranks.")
    expect(page.locator(".standings thead th")).to_contain_text(["Player", "Votes", "Lex-cel rank", "Share", "Why"])
    expect(page.locator(".standings thead th")).to_have_count(5)

    before = jobs_in(service)
    press(page, "River")
    press(page, "Lantern")
    page.get_by_role("button", name="Merge").dblclick()
    expect(changes(page)).to_have_count(1)
    assert jobs_in(service) == before + 1
    change(page, "Set apart", "River & Lantern", "Upland")
    change(page, "Leave out", "Islands")
    expect(changes(page)).to_contain_text(["join and leave together", "Islands joins no", "will not work together"])
    about = "parliament.csv (as one: River & Lantern; without: Islands; apart: River & Lantern and Upland)"
    expect(page.locator("#jobs [aria-current]")).to_contain_text(about)
    picture(page, "changes")

    shown = [[cell.strip() for cell in column(page, name).all_inner_texts()] for name in ("Rank before", "Share")]
    rows = list(csv.DictReader(io.StringIO(downloaded(page, "CSV"))))
    assert list(rows[0]) == page.locator(".standings thead th").all_inner_texts()
    assert [[row[name] for row in rows[:4]] for name in ("Rank before", "Share")] == shown
    assert page.locator(".level td").first.inner_text() in downloaded(page, "CSV of these")

    take_back(page, "join and leave together")
    expect(changes(page)).to_have_text(
        [
            "Islands joins no coalition.",
            *(f"{name} and Upland will not work together." for name in ("River", "Lantern")),
        ]
    )
    take_back(page, "River and Upland")
    expect(changes(page)).to_contain_text(["Islands", "Lantern and Upland"])
    press(page, "Undo all changes")
    expect(page.locator("#summary")).to_contain_text("Harbour comes first by lex-cel.")
    expect(changes(page)).to_have_count(0)


def test_blocs_from_the_file_outlast_the_changes(page):
    paste(page, BLOCS)
    page.get_by_label("Role of bloc").select_option("Blocs")
    answer(page, "more than half")
    press(page, "Rank")
    # With 35, 30, 20 and 15 of 100, Left swings 5 coalitions, Right and Centre 3 each, and Green 1.
    expect(players(page)).to_have_text(["Left", "Right", "Centre", "Green"])
    expect(page.get_by_role("button", name="Undo all changes")).to_have_count(0)
    change(page, "Leave out", "Green")
    expect(column(page, "Rank before")).to_have_text(["1", "2", "2"])
    change(page, "Merge", "Right", "Centre")
    expect(column(page, "Rank before")).to_have_text(["1", "2, 2"])
    take_back(page, "Right & Centre")
    expect(players(page)).to_have_text(["Left", "Right", "Centre"])
    press(page, "Undo all changes")
    expect(players(page)).to_have_text(["Left", "Right", "Centre", "Green"])


def test_many_players_start_short_fold_their_ties_and_can_be_searched(page, service):
    everyone = names(1600)
    classes = [[[name] for name in everyone[:1500]], *([[name]] for name in everyone[1500:])]
    job = service.client.submit("ranking", {"classes": classes}, wait=60)
    page.goto(f"{service.client.url}/#job={job['id']}")
    press(page, "Rank again, with reasons")
    expect(page.locator(".standings .text").first).to_be_visible()
    expect(page.locator(".standings tbody tr")).to_have_count(25)
    picture(page, "many")
    press(page, "Show 1,497 more who tie with these")
    players(page).last.scroll_into_view_if_needed()
    page.locator(".standings .scrolling").evaluate("box => box.scrollIntoView()")
    expect(page.locator(".standings thead th").first).to_be_in_viewport()
    page.get_by_label("Find a player").fill(everyone[-1])
    expect(column(page, "Lex-cel rank")).to_have_text(["1600"])


def test_a_link_a_download_and_a_curl_line(page, service):
    body = '{"values": [{"coalition": ["it\'s $HOME"], "value": 0.10000000000000000001},'
    body += ' {"coalition": ["b"], "value": 0.1}]}'
    job = service.client.submit("ranking", None, data=body, headers={"Content-Type": "application/json"}, wait=60)
    page.goto(f"{service.client.url}/#job={job['id']}")
    shown = downloaded(page, "CSV").splitlines()
    assert shown[:2] == ["Player,Lex-cel rank", "it's $HOME,1"] and "Higher values are better." in shown
    press(page, "Copy as curl")
    expect(page.locator("#job pre")).to_be_visible()
    again = subprocess.check_output(
        page.evaluate("navigator.clipboard.readText()"), shell=True, stderr=subprocess.DEVNULL
    )
    assert json.loads(again)["result"] == job["result"]
    picture(page, "curl")


def test_a_warning_gives_its_advice_in_the_words_of_the_page(page, service):
    open_job(page, service.client.submit("ranking", None, files={"file": "set,latency\na+b,1\na,3"}, wait=60))
    expect(page.locator("#notes")).to_contain_text("If less is, set “Better values are” to “Lower”.")


def test_a_simulation_is_followed_cancelled_drawn_and_its_witness_opened(page):
    on_a_phone_in_the_dark(page)
    page.locator("#simulate-form").get_by_label("Players").fill("8")
    page.get_by_label("Samples per cell").fill("300000")
    press(page, "Simulate")
    expect(page.locator("#job")).to_contain_text(re.compile(r"[1-9]\d?%"))
    picture(page, "progress")
    press(page, "Cancel")
    expect(page.locator("#job .status")).to_have_text("cancelled")

    page.locator("#simulate-form").get_by_label("Players").fill("5")
    page.get_by_label("Samples per cell").fill("2,000")
    # This seed's witness has a tie break too, which comes first among its pairs.
    page.get_by_label("Seed").fill("12")
    press(page, "Simulate")
    # The two heat maps stand one above the other.
    expect(page.locator("#job img")).to_be_visible()
    assert page.locator("#job img").evaluate("image => image.naturalHeight > 2 * image.naturalWidth")
    assert len(downloaded(page, "CSV of every cell").splitlines()) == 1 + 33 * 34 // 2
    picture(page, "simulation")
    press(page, "Open an inversion")
    expect(page.locator("#job")).to_contain_text(re.compile(r"and L\(1\) the reverse; .* whom lex-cel ties"))


def test_the_history_is_searched_keeps_its_place_and_a_job_is_deleted(page, service):
    hard = {"levels": [{"minimal": [[n, n + 1] for n in range(99)]}], "method": "inclusion_exclusion"}
    failed = service.client.submit("ranking", {**hard, "label": "too many"}, wait=60)
    for label in names(20):
        service.client.submit("ranking", {**PAPER, "label": label})
    press(page, "Refresh")
    expect(page.locator("#jobs a").first).to_contain_text("p19")
    press(page, "Older")
    link = page.get_by_role("link", name="too many")
    link.scroll_into_view_if_needed()
    place = link.bounding_box()
    link.click()
    expect(page.locator("#job .error")).to_contain_text(failed["error"]["errors"][0]["detail"].split("`")[0])
    expect(page.locator("#job .error")).to_be_in_viewport()
    assert link.bounding_box()["y"] == place["y"]

    page.get_by_label("Find a job").fill("MANY too")
    expect(page.locator("#jobs a")).to_have_count(1)
    press(page, "Delete…")
    picture(page, "deleting")
    press(page, "Keep it")
    assert service.client.get(f"/v1/jobs/{failed['id']}").ok
    press(page, "Delete…")
    press(page, "Delete it")
    expect(page.locator("#history")).to_contain_text("No job fits.")
    assert service.client.get(f"/v1/jobs/{failed['id']}").status_code == 404
    open_job(page, failed)
    expect(page.locator("#job .error")).to_contain_text("There is no job")


def test_axioms_are_checked_and_a_cell_opens_its_counterexample(page):
    page.get_by_text("Ways to check").click()
    page.locator("#check-form").get_by_label("Dominance", exact=True).check()
    press(page, "Check")
    expect(page.locator("#job .summary")).to_contain_text("all 7,771 monotonic rankings of up to 5 players")
    expect(page.locator(".axioms tbody th")).to_have_text(["lex-cel", "L(1)", "dominance"])
    page.locator(".axioms tbody tr").nth(1).get_by_role("button").first.click()
    expect(page.locator("#counterexample h3")).to_have_text(
        "With 5 players and 2 classes, L(1) fails coalitional anonymity."
    )
    picture(page, "check")
    press(page, "Rank the second")
    expect(page.locator("#summary")).to_contain_text("first by L(1)")


def test_by_keyboard_on_a_narrow_screen(page):
    page.set_viewport_size({"width": 340, "height": 700})
    tab_to(page, page.locator("#text"))
    page.keyboard.type("{Ann, Bo} > {Ann} > {Cy}")
    expect(page.locator("#reading table")).to_be_visible()
    tab_to(page, page.get_by_role("button", name="Rank", exact=True))
    page.keyboard.press("Enter")
    for name in ("Ann", "Bo"):
        expect(player := page.get_by_role("button", name=name, exact=True)).to_be_visible()
        tab_to(page, player)
        page.keyboard.press("Space")
    tab_to(page, page.get_by_role("button", name="Compare"))
    page.keyboard.press("Enter")
    expect(page.locator("#verdict .summary")).to_have_text("Ann is ahead of Bo by lex-cel.")
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_an_entry_of_a_batch_opens_as_a_full_result(page):
    choose_file(page, "elections.csv")
    page.get_by_label("Role of year").select_option("Split by")
    answer(page, "more than half")
    press(page, "Rank")
    expect(page.locator(".entries li", has_text="Has a warning")).to_contain_text("2027")
    picture(page, "batch")
    page.get_by_role("link", name="2027", exact=True).click()
    expect(page.locator(".premises")).to_contain_text("It takes 61 of the 120 votes")
    expect(page.locator("#summary")).to_contain_text("Harbour has a majority alone.")
    expect(page.locator("img.chart")).to_be_visible()
    assert "It takes 61 of the 120 votes to win." in downloaded(page, "CSV")
    picture(page, "entry")
    page.locator("#job a").click()
    expect(page.get_by_role("link", name="2027", exact=True)).to_be_focused()
    page.keyboard.press("Enter")
    change(page, "Merge", "River", "Upland")
    expect(page.locator("#job h2")).to_contain_text("2027, elections.csv (as one: River & Upland)")


def test_the_api_page_works_offline(page, service):
    page.goto(f"{service.client.url}/docs")
    page.get_by_text("Rank the players, from JSON or a file").click()
    expect(page.get_by_text("Idempotency-Key").first).to_be_visible()
    expect(page.locator(".errors-wrapper")).to_have_count(0)
