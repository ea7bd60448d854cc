"""The console in a real browser, before a job runs."""

import re

import pytest
from playwright.sync_api import expect

from core.answers.kinds import BATCH
from tests.system.browsing import (
    EXAMPLES,
    MARKS,
    answer,
    choose_file,
    column,
    jobs_in,
    on_a_phone_in_the_dark,
    paste,
    picture,
    plan,
    players,
    press,
    rank,
)

pytestmark = MARKS

ABLATION = (
    "Model,Accuracy,Latency (ms),ECE\nFull,84.1,31,0.04\nw/o attention,79.0,22,0.07\nw/o dropout,83.2,30,0.06\n"
    "w/o pretraining,80.5,32,0.05\n"
)
LINE_UPS = (
    "Lineup,GP,MIN,PLUS_MINUS\nA - B - C,10,120,14\nA - B - D,8,90,-3\nA - C - D,3,12,9\nB - C - D,12,150,-20\n"
    "A - B - E,5,60,4\nB - C - E,7,77,2\n"
)


def role(page, heading):
    return page.get_by_label(f"Role of {heading}", exact=True)


def ticked(page):
    return page.locator("#solutions label:has(:checked)")


def test_every_field_that_a_message_may_name_has_a_control():
    assert {option["name"] for option in BATCH.options if option["in_form"] and not option["control"]} == {
        "solutions",
        "webhook",
    }


def test_nothing_runs_before_rank_and_the_direction_is_asked_for_each_column(page, console_service):
    before = jobs_in(console_service)
    choose_file(page, "ablation.csv", ABLATION)
    press(page, "Rank")
    expect(page.locator(".choice").first).to_be_focused()
    expect(page.locator(".roles tbody tr")).to_have_count(4)
    answer(page, "Latency")
    expect(page.locator("#question h3")).to_have_text('Which way is better under "Latency (ms)"?')
    press(page, "Rank")
    expect(page.locator(".choice").first).to_be_focused()
    picture(page, "direction")
    answer(page, "Lower is better")
    expect(plan(page)).to_have_text(
        '3 players will be ranked by the "Latency (ms)" of their coalitions, where lower is better.'
    )
    expect(page.get_by_role("button", name="Rank", exact=True)).to_be_focused()

    role(page, "Accuracy").select_option("Values")
    expect(plan(page)).to_contain_text('"Accuracy" of their coalitions, where higher is better')
    expect(role(page, "Latency (ms)")).to_have_value("")
    role(page, "ECE").select_option("Values")
    expect(page.locator("#question h3")).to_contain_text("ECE")
    answer(page, "Lower is better")
    page.get_by_label("Values may be off by").fill("0.006")
    expect(page.get_by_label("Votes needed")).to_be_hidden()
    expect(page.locator("#solution-shapley")).to_have_count(0)
    assert jobs_in(console_service) == before
    press(page, "Rank")
    expect(page.locator(".premises li")).to_contain_text(['values from "ECE"', "Lower values are better."])
    # The rows without pretraining, dropout and attention have 0.05, 0.06 and 0.07, and only neighbours overlap.
    expect(players(page)).to_have_text(["attention", "dropout", "pretraining"])
    expect(column(page, "Lex-cel rank")).to_have_text(["1 (1–2)", "2 (1–3)", "3 (2–3)"])
    picture(page, "uncertain")


def test_seats_come_before_percentages(page):
    paste(page, "Partei;Stimmen (%);Mandate\nNord;38,2;41\nOst;25,1;27\nWest;21,4;22\nSüd;9,3;10")
    expect(page.locator(".choice", has_text="more than half")).to_contain_text(["Mandate", "Stimmen (%)"])
    answer(page, "more than half")
    expect(plan(page)).to_contain_text('a vote by "Mandate" that takes 51 of 100 to win')


def test_each_exposure_is_offered_and_a_setting_in_its_way_is_pointed_at(page):
    choose_file(page, "line-ups.csv", LINE_UPS)
    answer(page, "PLUS_MINUS")
    expect(page.locator(".choice")).to_contain_text(['over "MIN"', 'by "MIN"', 'over "GP"', 'by "GP"', "counts alike"])
    answer(page, "counts alike")
    expect(plan(page)).to_contain_text('by the "PLUS_MINUS" of their coalitions, where higher')

    page.get_by_text("More options").click()
    page.get_by_label("A repeated coalition").select_option("Add the values up")
    role(page, "MIN").select_option("Exposure")
    expect(page.get_by_label("A repeated coalition")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#refusal .error")).to_contain_text("Leave out “A repeated coalition”.")
    picture(page, "in-the-way")
    press(page, "Clear “A repeated coalition”")
    expect(plan(page)).to_contain_text('"PLUS_MINUS" per "MIN"')

    role(page, "MIN").select_option("Weights")
    expect(plan(page)).to_contain_text('weighted by "MIN"')
    press(page, "Rank")
    expect(column(page, "Estimated effect")).to_have_count(5)


def test_a_role_holds_or_says_why_not_and_the_arrow_keys_change_no_other_column(page):
    paste(page, "set,r2,mae\na+b,0.9,1\na,0.8,3\nb,0.5,2\nc,0.49,4")
    answer(page, "r2")
    expect(plan(page)).to_contain_text('"r2"')
    role(page, "mae").focus()
    passed = []
    while role(page, "mae").input_value() != "minus":
        page.keyboard.press("ArrowDown")
        passed.append(role(page, "mae").input_value())
    page.keyboard.press("Enter")
    assert {"coalition", "value"} < set(passed)
    expect(plan(page)).to_contain_text('"r2" minus "mae"')
    expect(role(page, "set")).to_have_value("coalition")
    expect(role(page, "mae")).to_be_focused()

    role(page, "set").select_option("Not used")
    expect(page.locator("#refusal .error")).to_contain_text('"set" cannot be left unused')
    expect(role(page, "set")).to_have_value("")
    role(page, "set").select_option("Coalitions")
    role(page, "mae").select_option("Not used")
    expect(plan(page)).to_contain_text('by the "r2" of')
    role(page, "r2").select_option("Not used")
    expect(page.locator("#reading")).to_contain_text("The value could be")
    expect(page.locator(".choice")).to_have_count(0)


def test_a_file_that_is_chosen_again_is_read_anew_without_the_old_settings(page, tmp_path):
    path = tmp_path / "seats.csv"
    path.write_text("party,seats\nA,5\nB,4\nC,2")
    page.locator("#file").set_input_files(path)
    page.get_by_label("Votes needed").fill("9")
    expect(plan(page)).to_contain_text("9 of 11")
    path.write_text("party,seats\nA,50\nB,40\nC,20\nD,1")
    press(page, "Rank")
    expect(players(page)).to_have_text(["A", "B", "C"])
    expect(page.locator("#file")).to_have_value("")
    page.locator("#file").set_input_files(path)
    expect(page.locator(".roles tbody tr")).to_have_count(4)
    expect(page.get_by_label("Votes needed")).to_have_value("")


def test_an_edit_of_the_text_keeps_the_settings_and_a_new_text_does_not(page):
    paste(page, "party,seats\nA,5\nB,4")
    page.get_by_label("Votes needed").fill("9")
    expect(plan(page)).to_contain_text("9 of 9")
    page.evaluate("navigator.clipboard.writeText('\\nC,2')")
    page.locator("#text").press("Control+End")
    page.keyboard.press("Control+V")
    expect(plan(page)).to_contain_text("9 of 11")
    page.keyboard.press("Control+A")
    page.keyboard.type("party,seats\nX,5\nY,7")
    expect(page.locator(".choice").first).to_contain_text("Ranks X, Y.")
    expect(page.get_by_label("Votes needed")).to_have_value("")


def test_after_a_lost_preview_rank_sends_what_is_ticked(page):
    choose_file(page, "parliament.csv")
    page.get_by_label("Votes needed").fill("76")
    expect(ticked(page)).to_contain_text(["Lex-cel", "L(1)", "Shapley"])
    page.locator("#solution-l1").uncheck()
    page.locator("#solution-lexcel").uncheck()
    page.context.set_offline(True)
    page.get_by_label("Votes needed").fill("100")
    expect(page.locator("#refusal")).to_contain_text("The service does not answer")
    expect(ticked(page)).to_contain_text(["Shapley"])
    expect(page.locator(".roles")).to_be_visible()
    page.context.set_offline(False)
    press(page, "Rank")
    expect(page.locator(".standings thead th")).to_have_text(["Player", "Votes", "Shapley rank", "Share"])
    expect(page.locator(".premises")).to_contain_text("It takes 100 of the 150")


def test_a_suggestion_that_would_be_refused_is_dropped(page):
    # There are as many rows as coalitions, and yet {b} has none, so there is no Shapley value.
    paste(page, "set,score\na+b,3\na+b,4\na,1\na,2")
    answer(page, "mean")
    expect(plan(page)).to_contain_text("will be ranked")
    expect(ticked(page)).to_contain_text(["Lex-cel", "L(1)"])
    expect(ticked(page)).to_have_count(2)


def test_a_refusal_keeps_the_preview_and_points_at_what_mends_it(page):
    on_a_phone_in_the_dark(page)
    choose_file(page, "parliament.csv")
    page.get_by_label("Votes needed").fill("most")
    expect(page.locator("#reading .error")).to_contain_text("A quota is a number")
    expect(page.get_by_label("Votes needed")).to_have_attribute("aria-invalid", "true")
    press(page, "Rank")
    expect(page.locator(".roles tbody tr")).to_have_count(5)
    expect(page.locator("#files")).to_contain_text("parliament.csv")
    press(page, "Go to “Votes needed to win”")
    expect(page.get_by_label("Votes needed")).to_be_focused()
    expect(page.get_by_label("Votes needed")).to_have_value("most")
    picture(page, "refusal")

    paste(page, "a,b,v\n1,0,5\n1,,3\n0,0,2")
    expect(page.locator("#reading .error")).to_contain_text('Line 3: "" under "b" says neither in nor out')
    expect(page.locator("[aria-invalid=true]")).to_be_visible()


def test_a_slip_in_notation_is_shown_at_its_place(page):
    for text, place in (("123 > 12 = 13", 10), ("123 >= 12", 6), ("123 > 122", 7)):
        rank(page, text)
        expect(page.locator("#reading .error")).to_contain_text(f"At character {place} ")
        expect(page.locator("#reading table")).to_have_count(0)
        expect(page.locator("#text")).to_have_attribute("aria-invalid", "true")


def test_a_file_that_is_dropped_beside_the_form_with_names_that_look_like_markup(page):
    name = "<img src=x onerror=alert(1)>"
    script = "text => { const data = new DataTransfer(); data.items.add(new File([text], 'seats.csv')); return data; }"
    dropped = page.evaluate_handle(script, f"party,seats\n{name},5\nO'Hara,3\n__proto__,2\nTotal,10")
    page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    page.get_by_label("Votes needed").fill("8; 6")
    expect(page.locator("#reading .warnings")).to_contain_text("Total")
    page.get_by_text("More options").click()
    page.get_by_label("A name for the history").fill("<b>bold</b>")
    page.get_by_text("More ways").click()
    page.locator("#solution-dominance").check()
    press(page, "Rank")
    expect(players(page)).to_have_text([name, "O'Hara", "__proto__"])
    expect(column(page, "Votes")).to_have_text(["5", "3", "2"])
    # Shapley's values are 1/2, 1/2, 0 for 8 votes and 2/3, 1/6, 1/6 for 6.
    expect(column(page, "Share")).to_have_text(["58.3%", "33.3%", "8.3%"])
    expect(page.locator("#jobs")).to_contain_text("<b>bold</b>, seats.csv")
    expect(page.locator("main img:not(.chart), main b")).to_have_count(0)
    picture(page, "file")


def test_a_models_files_can_be_added_one_by_one_and_its_preview_has_no_made_up_names(page):
    choose_file(page, "trains.xml")
    expect(page.locator("#reading .warnings")).to_contain_text("every event needs a chance")
    expect(page.locator("#entries")).not_to_contain_text(re.compile(r"\(\d+\)"))
    page.locator("#more-files").set_input_files(EXAMPLES / "trains-data.xml")
    expect(ticked(page)).to_contain_text(["L(1)", "Birnbaum", "Criticality"])
    picture(page, "two-files")
    press(page, "Remove trains-data.xml")
    expect(ticked(page)).to_contain_text(["Lex-cel", "L(1)"])


def test_every_example_is_ranked(page):
    expect(page.locator("#example option")).to_have_count(9)
    for title in page.locator("#example option").all_inner_texts()[1:]:
        page.get_by_label("Or try an example").select_option(label=title)
        press(page, "Rank")
        expect(page.locator("#job h2")).to_contain_text(title)
        expect(page.locator("#summary")).to_be_visible()


@pytest.mark.parametrize(
    ("form", "settings", "says"),
    [
        ("simulate", {"players": ""}, "Players: It is needed. Give a whole number from 2 to 12."),
        ("simulate", {"samples": "5.5"}, "Samples per cell: Must be a whole number from 1."),
        ("simulate", {"players": "9", "sampler": "uniform"}, "would fit: “Players” at 9 and “Sampler” at “Growth”."),
        ("simulate", {"solutions": "l1"}, "Second way: A solution never disagrees with itself."),
        ("check", {"classes": "9"}, "search at random with “Samples to draw” at 100000"),
    ],
)
def test_a_mistake_in_a_study_names_its_control(page, form, settings, says):
    expect(page.locator("#check-axioms input").first).to_be_attached()
    for name, value in settings.items():
        control = page.locator(f"#{form}-form [name={name}]").first
        (control.select_option if name in ("sampler", "solutions") else control.fill)(value)
    page.locator(f"#{form}").click()
    expect(page.locator(f"#{form}-form .field:has([aria-invalid]) .error")).to_contain_text(says)


def test_what_failed_to_load_can_be_tried_again(page, console_service):
    job = console_service.client.submit("ranking", {"notation": "1 > 2"}, wait=60)
    page.route(re.compile("/v1/|openapi"), lambda route: route.abort())
    page.goto(f"{console_service.client.url}/?again#job={job['id']}")
    expect(page.get_by_role("button", name="Try again")).to_have_count(6)
    paste(page, "1 > 2")
    expect(page.get_by_role("button", name="Try again")).to_have_count(7)
    picture(page, "offline")
    page.unroute_all()
    page.get_by_role("button", name="Try again").first.click()
    expect(page.locator(".error:not(:empty)")).to_have_count(0)
    expect(players(page)).to_have_text(["1", "2"])
    expect(plan(page)).to_contain_text("2 players will be ranked")
    expect(page.locator("#jobs a").first).to_be_visible()
