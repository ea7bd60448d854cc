"""Each kind of user goes from an empty console to an answer, by keyboard alone and in at most five actions.

Each does so on a wide screen, and on a phone in dark mode.
"""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from tests.system.browsing import (
    EXAMPLES,
    MARKS,
    choose_file,
    column,
    on_a_phone_in_the_dark,
    picture,
    plan,
    players,
    press_by_keyboard,
    tab_to,
)

pytestmark = MARKS

LONG = "Donaudampfschifffahrtsgesellschaft und Vereinigte Wählergemeinschaften des Oberlandes"
HOSTILE = "<img src=x onerror=alert(1)>"
NOT_LATIN = "Зелёные 绿党"
MOST_ACTIONS = 5
# The page itself counts each file that is chosen, and each button or box that is pressed.
COUNTING = """() => {
    window.actions = 0;
    addEventListener("click", () => actions++, true);
    addEventListener("change", ({ target }) => target.type === "checkbox" || actions++, true);
}"""


@pytest.fixture(params=["wide", "phone"])
def page(page, request):
    if request.param == "phone":
        on_a_phone_in_the_dark(page)
    page.evaluate(COUNTING)
    yield page
    expect(page.locator("main img:not(.chart)")).to_have_count(0)


def upload(page, name, **renamed):
    text = (EXAMPLES / name).read_text()
    for old, new in renamed.items():
        text = text.replace(old, new)
    tab_to(page, page.locator("#file"))
    choose_file(page, name, text)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, text):
    press_by_keyboard(page, page.locator(".choice", has_text=text).first)


def rank(page):
    expect(plan(page)).to_contain_text("will be ranked by")
    press_by_keyboard(page, button(page, "Rank"))


def answered(page, name):
    """The answer opens the first screen after few actions, and its chart has been drawn to fit."""
    expect(page.locator("#summary")).to_be_in_viewport()
    assert 0 < page.evaluate("actions") <= MOST_ACTIONS
    expect(page.locator("img.chart")).to_be_visible()
    assert page.locator("img.chart").evaluate("image => image.naturalWidth <= image.parentElement.clientWidth")
    picture(page, name)


def test_a_reporter_sees_the_majorities_and_merges_two_parties(page):
    upload(page, "parliament.csv", Orchard=LONG, River=HOSTILE, Lantern=NOT_LATIN)
    choose(page, "more than half")
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Harbour comes first by lex-cel.")
    expect(page.locator(".premises")).to_contain_text("It takes 76 of the 150 votes")
    expect(page.locator(".level tbody tr").first).to_have_text("Harbour + Upland848")
    answered(page, "reporter")
    for name in (HOSTILE, NOT_LATIN, "Merge"):
        press_by_keyboard(page, button(page, name))
    expect(players(page).filter(has_text=f"{HOSTILE} & {NOT_LATIN}")).to_be_visible()
    expect(column(page, "Rank before")).to_contain_text(["1", "4, 4"])
    for name in ("Harbour", "Upland", "Set apart"):
        press_by_keyboard(page, button(page, name))
    expect(page.locator("#job h2")).to_contain_text("apart: Harbour and Upland")
    expect(page.locator(".premises li")).to_contain_text(["a Total row", "join and leave", "will not work together"])
    # Harbour's 46 seats and the merged 31 are now the only two that win.
    expect(page.locator(".level tbody tr").first).to_have_text(f"{HOSTILE} & {NOT_LATIN} + Harbour771")


def test_an_engineer_sees_single_points_of_failure_cut_sets_and_importances(page):
    upload(page, "plant.xml", Tank=LONG, Mains=NOT_LATIN, Generator=HOSTILE.replace("<", "&lt;"))
    rank(page)
    expect(page.locator("#summary")).to_contain_text("TK1 is a single point of failure. There are 7 minimal cut sets.")
    expect(column(page, "Label")).to_contain_text([HOSTILE, NOT_LATIN, LONG])
    expect(page.locator(".level h3")).to_have_text("The minimal cut sets")
    answered(page, "engineer")
    for name in ("P1", "Has failed"):
        press_by_keyboard(page, button(page, name))
    expect(page.locator("#summary")).to_contain_text("P2, TK1 and V2 are single points of failure once P1 has failed.")


def test_an_engineer_drops_a_models_two_files_and_sees_its_common_causes(page):
    page.locator("#file").set_input_files([EXAMPLES / "trains.xml", EXAMPLES / "trains-data.xml"])
    expect(page.get_by_label("Count common causes")).to_be_checked()
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Pumps[PumpA PumpB] is a single point of failure.")
    expect(page.locator(".level")).to_contain_text("Share of the sum")
    answered(page, "engineer-two-files")
    page.get_by_label("Count common causes").uncheck()
    expect(page.locator("#reading")).to_contain_text("are left out")
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Common causes are left out.")


def test_an_engineer_gets_the_importances_of_a_tree_with_negation(page):
    upload(page, "plant.xml", **{'<basic-event name="DG"/>': '<not><basic-event name="DG"/></not>'})
    choose(page, "importances alone")
    rank(page)
    expect(page.locator("#summary")).to_contain_text("AC (Mains) comes first by criticality.")
    expect(column(page, "Birnbaum importance").last).to_contain_text("-0.0")
    answered(page, "engineer-negation")


def test_a_model_builder_sees_the_features_in_order_with_errors(page):
    upload(page, "subsets.csv", area=LONG, rooms=NOT_LATIN, noise="=1/0")
    rank(page)
    expect(page.locator("#summary")).to_contain_text(f"{LONG} has the best estimated effect")
    expect(column(page, "Estimated effect")).to_contain_text(["±"] * 8)
    answered(page, "model-builder")


def test_an_analyst_gets_an_order_that_luck_does_not_decide(page):
    upload(page, "season.csv", Bea=LONG, Cleo=NOT_LATIN, Dora=HOSTILE)
    choose(page, "Plus-minus")
    choose(page, "is a total over")
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Ada has the best estimated effect")
    expect(page.get_by_label("Role of Minutes")).to_have_value("per")
    answered(page, "analyst")


def test_an_analyst_with_opponents_sees_attack_and_defence(page):
    upload(page, "possessions.csv", Bea=LONG, Cleo=NOT_LATIN)
    choose(page, "Take the mean")
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Ada has the best estimated effect")
    expect(column(page, "Defence")).to_contain_text(["±"] * 8)
    expect(page.get_by_label("Role of def_1")).to_have_value("against")
    answered(page, "opponents")


def test_a_researcher_sees_the_scores_a_relation_and_the_minimal_coalitions(page):
    upload(page, "paper.json", **{"5": json.dumps(HOSTILE), "4": json.dumps(NOT_LATIN)})
    press_by_keyboard(page, page.get_by_text("More ways"))
    tab_to(page, page.locator("#solution-dominance"))
    page.keyboard.press("Space")
    rank(page)
    # As in the paper, 2 is ahead of 1 in the second class by lex-cel, and behind it in the first by L(1).
    expect(page.locator(".vectors li").nth(1)).to_have_text("θ2 = (9, 1, 6)")
    expect(page.locator(".vectors li").nth(1).locator("mark")).to_have_text("1")
    expect(page.get_by_role("table", name="The matrix of 1").locator("tr").nth(1).locator("td mark")).to_have_text("1")
    expect(page.locator(".relation tbody tr").first).to_contain_text("1~·")
    expect(page.locator(".level tbody tr").first).to_have_text("1 + 3")
    answered(page, "researcher")


def test_an_integrator_copies_a_call_that_works_and_opens_a_batch(page, console_service):
    upload(page, "security-council.json", China=HOSTILE, France="l'État $HOME", Russia=NOT_LATIN)
    rank(page)
    press_by_keyboard(page, button(page, "Copy as curl"))
    expect(page.locator("#job pre")).to_be_visible()
    reply = subprocess.check_output(page.locator("#job pre").text_content(), shell=True, stderr=subprocess.DEVNULL)
    assert "l'État $HOME" in json.loads(reply)["result"]["solutions"]["l1"]["order"][0]

    requests = [{"label": f"{LONG} {number}", "notation": "12 > 2 > 1"} for number in range(120)]
    job = console_service.client.submit("batch", {"requests": [*requests, {"label": HOSTILE, "notation": "1 > 1"}]})
    page.goto(f"{console_service.client.url}/#job={job['id']}")
    expect(page.locator("#summary")).to_have_text("121 requests. 120 answered, and 1 failed.")
    press_by_keyboard(page, page.locator(".entries a").nth(1))
    expect(page.locator("#summary")).to_contain_text("2 comes first by lex-cel.")
    press_by_keyboard(page, page.locator("#job a", has_text="←"))
    tab_to(page, page.get_by_label("Only those that failed"))
    page.keyboard.press("Space")
    expect(page.locator(".entries li")).to_have_text([f"{HOSTILE}Failed"])
    picture(page, "integrator")


def test_a_theorist_checks_the_axioms_and_opens_a_counterexample(page):
    press_by_keyboard(page, button(page, "Axioms"))
    page.keyboard.press("Enter")
    expect(page.locator("#summary")).to_contain_text("Lex-cel fails k-desirability")
    expect(page.locator("#summary")).to_be_in_viewport()
    press_by_keyboard(page, page.locator(".axioms button").first)
    expect(page.locator("#counterexample code")).to_have_text("13 ~ 234 ~ 235 ~ 245 > {}")
    assert page.evaluate("actions") <= MOST_ACTIONS
    assert page.locator("#job .scrolling").evaluate("box => box.scrollWidth <= box.clientWidth")
    picture(page, "theorist")
