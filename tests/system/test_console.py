"""The console in a real browser."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from harness.client import Client
from tests.cases import PAPER, PAPER_ORDERS, names, orders
from tests.system.browsing import MARKS, column, paste, picture, players, press, rank, tab_to

pytestmark = MARKS
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def service(console_service):
    return console_service


def test_an_example_its_reasons_and_what_decides_a_pair(page):
    expect(page.locator("#jobs li")).not_to_have_count(0)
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
    expect(page.locator("#verdict td:nth-child(2)")).to_contain_text(["2 > 1", "1 > 2"])
    expect(page.locator("#verdict")).to_contain_text("1 is in 1 of the best coalitions of 2 players")
    expect(page.locator("#jobs")).to_contain_text("1 against 2")
    picture(page, "ranking")
    page.get_by_role("link", name="1 against 2").click()
    expect(page.locator("#job h2")).to_contain_text("Comparison")
    picture(page, "comparison")


def test_an_error_stands_beside_its_cause(page):
    rank(page, "12 < 1")
    expect(page.locator("#reading .error")).to_contain_text("<")
    page.get_by_label("Players", exact=True).fill("40")
    press(page, "Simulate")
    expect(page.locator(".field:has([name=players]) .error")).to_contain_text("12")
    picture(page, "errors")


def test_a_table_is_shown_as_read_and_its_columns_are_picked(page):
    paste(page, "set,mae,r2\na+b,1,0.9\na,3,0.8\nb,2,0.5\nc,4,0.49")
    expect(page.locator(".choice")).to_have_count(2)
    picture(page, "choices")
    page.locator(".choice", has_text="mae").click()
    expect(page.locator(".premises")).to_contain_text("Lower values are better.")
    expect(page.get_by_label("Votes needed")).to_be_hidden()
    expect(page.get_by_role("checkbox", name=re.compile("^Shapley"))).to_be_hidden()
    expect(page.get_by_label("Role of mae")).to_have_value("value")
    page.get_by_label("Role of r2").select_option("Values")
    expect(page.get_by_label("Role of mae")).to_have_value("")
    expect(page.locator("#reading tbody tr").first).to_have_text("a+b10.9")
    page.get_by_label("Values may be off by").fill("0.2")
    press(page, "Rank")
    expect(page.locator(".premises li")).to_contain_text(['values from "r2"', "Higher values are better."])
    expect(column(page, "Lex-cel rank")).to_have_text(["1 (1–2)", "2 (1–2)", "3"])
    picture(page, "uncertain")


def test_a_dropped_file_with_names_that_look_like_markup(page):
    name = "<img src=x onerror=alert(1)>"
    script = "text => { const data = new DataTransfer(); data.items.add(new File([text], 'seats.csv')); return data; }"
    dropped = page.evaluate_handle(script, f"party,seats\n{name},5\nO'Hara,3\n__proto__,2\nTotal,10")
    page.dispatch_event("#rank-form", "drop", {"dataTransfer": dropped})
    page.get_by_label("Votes needed").fill("8; 6")
    expect(page.locator("#reading .warnings")).to_contain_text("Total")
    page.get_by_text("More options").click()
    page.get_by_label("A name for the history").fill("<b>bold</b>")
    page.get_by_text("More ways").click()
    page.get_by_role("checkbox", name=re.compile("^Dominance")).check()
    press(page, "Rank")
    expect(players(page)).to_have_text([name, "O'Hara", "__proto__"])
    expect(column(page, "Votes")).to_have_text(["5", "3", "2"])
    # Shapley's values are 1/2, 1/2, 0 for 8 votes and 2/3, 1/6, 1/6 for 6.
    expect(column(page, "Share")).to_have_text(["58.3%", "33.3%", "8.3%"])
    expect(page.locator("#jobs")).to_contain_text("<b>bold</b>, seats.csv")
    expect(page.locator("main img:not(.chart), main b")).to_have_count(0)
    picture(page, "file")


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
    with page.expect_download() as download:
        press(page, "↓ CSV")
    shown = download.value.path().read_text("utf-8-sig").splitlines()
    assert shown[:2] == ["Player,Lex-cel rank,L(1) rank", "it's $HOME,1,1"] and "Higher values are better." in shown
    press(page, "Copy as curl")
    expect(page.locator("#job pre")).to_be_visible()
    again = subprocess.check_output(
        page.evaluate("navigator.clipboard.readText()"), shell=True, stderr=subprocess.DEVNULL
    )
    assert json.loads(again)["result"] == job["result"]
    picture(page, "curl")


def test_a_simulation_is_followed_cancelled_drawn_and_its_witness_opened(page):
    page.get_by_label("Players", exact=True).fill("8")
    page.get_by_label("Samples per cell").fill("300000")
    press(page, "Simulate")
    expect(page.locator("#job")).to_contain_text(re.compile(r"[1-9]\d?%"))
    picture(page, "progress")
    press(page, "Cancel")
    expect(page.locator("#job .status")).to_have_text("cancelled")
    picture(page, "cancelled")

    page.get_by_label("Players", exact=True).fill("5")
    page.get_by_label("Samples per cell").fill("2000")
    # This seed's witness has a tie break too, which comes first among its pairs.
    page.get_by_label("Seed").fill("12")
    press(page, "Simulate")
    expect(page.locator("#job img")).to_have_js_property("naturalWidth", 2700)
    picture(page, "simulation")
    press(page, "Open an inversion")
    expect(page.locator("#job")).to_contain_text(re.compile(r"and L\(1\) the reverse; .* whom lex-cel ties"))
    picture(page, "witness")


def test_history_and_a_failed_job(page, service):
    hard = {"levels": [{"minimal": [[n, n + 1] for n in range(99)]}], "method": "inclusion_exclusion"}
    failed = service.client.submit("ranking", {**hard, "label": "too many"}, wait=60)
    for label in names(10):
        service.client.submit("ranking", {**PAPER, "label": label})
    page.reload()
    expect(page.locator("#jobs a")).to_have_count(10)
    press(page, "Older")
    page.get_by_role("link", name="too many").click()
    expect(page.locator("#job .error")).to_contain_text(failed["error"]["detail"].split(": ", 1)[1].split("`")[0])
    picture(page, "failed")
    page.goto(f"{service.client.url}/#job=nothing")
    expect(page.locator("#job .error")).to_contain_text("There is no job")


def test_axioms_are_checked_and_a_cell_opens_its_counterexample(page):
    page.get_by_label("Most classes").fill("9")
    press(page, "Check")
    expect(page.locator("#check-form .error")).to_contain_text("samples")

    page.get_by_label("Most classes").fill("2")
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
    expect(page.locator("#verdict .summary")).to_have_text("Ann is ahead of Bo by lex-cel.")
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_a_refusal_keeps_the_form_and_points_at_the_control_that_mends_it(page):
    page.get_by_label("Drop a file here").set_input_files(EXAMPLES / "parliament.csv")
    page.get_by_label("Votes needed").fill("most")
    expect(page.locator("#reading .error")).to_contain_text("A quota is a number")
    expect(page.get_by_label("Votes needed")).to_have_attribute("aria-invalid", "true")
    press(page, "Rank")
    press(page, "Go to “Votes needed to win”")
    expect(page.get_by_label("Votes needed")).to_be_focused()
    expect(page.get_by_label("Votes needed")).to_have_value("most")
    picture(page, "refusal")
    page.get_by_label("Votes needed").fill("76")
    press(page, "Rank")
    expect(page.locator(".premises")).to_contain_text("It takes 76 of the 150 votes")


def test_a_fault_in_a_cell_begins_with_its_line_and_not_with_a_field_that_has_no_control(page):
    paste(page, "a,b,v\n1,0,5\n1,,3\n0,0,2")
    expect(page.locator("#reading .error")).to_contain_text('Line 3: "" under "b" says neither in nor out')
    expect(page.locator("#reading .error")).not_to_contain_text("marks:")
    picture(page, "faulty-cell")


def test_a_column_can_give_a_ranking_for_each_of_its_values(page):
    page.get_by_label("Drop a file here").set_input_files(EXAMPLES / "elections.csv")
    page.get_by_label("Role of year").select_option("Split by")
    page.locator(".choice", has_text="more than half").click()
    page.locator(".entries summary", has_text="Has a warning").click()
    expect(page.locator(".entries [open] .premises")).to_contain_text("It takes 61 of the 120 votes")
    expect(page.locator(".entries .summary")).to_contain_text("Harbour has a majority alone.")
    picture(page, "parts")


def test_the_api_page_works_offline(page, service):
    page.goto(f"{service.client.url}/docs")
    page.get_by_text("Rank the players, from JSON or a file").click()
    expect(page.get_by_text("Idempotency-Key").first).to_be_visible()
    expect(page.locator(".errors-wrapper")).to_have_count(0)


def test_it_asks_for_a_key_once_one_is_needed(page, service):
    """Last, because the service stays closed."""
    key = service.run("keys", "create", "console").stdout.strip()
    page.reload()
    page.get_by_label("This service needs an API key").fill("wrong")
    press(page, "Use key")
    expect(page.locator("#key-error")).to_contain_text("unknown or revoked")
    picture(page, "key")
    page.get_by_label("This service needs an API key").fill(key)
    press(page, "Use key")
    rank(page, json.dumps(PAPER))
    expect(column(page, "L(1) rank")).to_have_count(5)
    client = Client(service.client.url, key)
    [job] = client.get("/v1/jobs").json()["jobs"]
    assert orders(client.job(job)["result"]).items() >= PAPER_ORDERS.items()
