"""Six kinds of user go from an empty console to their answer, by keyboard alone, on a narrow and a wide screen."""

import json
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.system.browsing import MARKS, column, picture, players, press_by_keyboard, tab_to

pytestmark = [*MARKS, pytest.mark.parametrize("width", [390, 1280])]

EXAMPLES = Path(__file__).parents[2] / "examples"
LONG = "Donaudampfschifffahrtsgesellschaft und Vereinigte Wählergemeinschaften des Oberlandes"
HOSTILE = "<img src=x onerror=alert(1)>"
NOT_LATIN = "Зелёные 绿党"


@pytest.fixture
def page(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    yield page
    assert "`" not in page.locator("main").inner_text()
    expect(page.locator("main img:not(.chart)")).to_have_count(0)


def upload(page, name, **renamed):
    text = (EXAMPLES / name).read_text()
    for old, new in renamed.items():
        text = text.replace(old, new)
    tab_to(page, page.locator("#file"))
    # This stands in for the system's own dialog.
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, text):
    press_by_keyboard(page, page.locator(".choice", has_text=text).first)


def rank(page):
    expect(page.locator("#reading")).to_contain_text("How it is read")
    press_by_keyboard(page, button(page, "Rank"))


def seen(page, name, width):
    """The answer opens the first screen, and the chart has been drawn."""
    expect(page.locator("#summary")).to_be_in_viewport()
    expect(page.locator("img.chart")).to_be_visible()
    if width == 1280:
        picture(page, name)


def test_a_reporter_sees_the_majorities_and_merges_two_parties(page, width):
    upload(page, "parliament.csv", Orchard=LONG, River=HOSTILE, Lantern=NOT_LATIN)
    choose(page, "more than half")
    expect(page.locator("#summary")).to_contain_text("Harbour comes first by lex-cel.")
    expect(page.locator(".premises")).to_contain_text("It takes 76 of the 150 votes")
    expect(page.locator(".level tbody tr").first).to_have_text("Harbour + Upland848")
    seen(page, "reporter", width)
    for name in (HOSTILE, NOT_LATIN, "Merge"):
        press_by_keyboard(page, button(page, name))
    expect(players(page).filter(has_text=f"{HOSTILE} & {NOT_LATIN}")).to_be_visible()
    expect(column(page, "Rank before")).to_contain_text(["1", "4, 4"])
    seen(page, "reporter-merged", width)
    for name in ("Harbour", "Upland", "Set apart"):
        press_by_keyboard(page, button(page, name))
    expect(page.locator("#job h2")).to_contain_text("Set apart: Harbour, Upland")
    expect(page.locator(".premises li")).to_contain_text(["a Total row", "join and leave", "will not work together"])
    # Harbour's 46 seats and the merged 31 are now the only two that win.
    expect(page.locator(".level tbody tr").first).to_have_text(f"{HOSTILE} & {NOT_LATIN} + Harbour771")


def test_an_engineer_sees_single_points_of_failure_cut_sets_and_importances(page, width):
    upload(page, "plant.xml", Tank=LONG, Mains=NOT_LATIN, Generator=HOSTILE.replace("<", "&lt;"))
    rank(page)
    expect(page.locator("#summary")).to_contain_text("TK1 is a single point of failure. There are 7 minimal cut sets.")
    expect(column(page, "Label")).to_contain_text([HOSTILE, NOT_LATIN, LONG])
    expect(page.locator(".level h3")).to_have_text("The minimal cut sets")
    seen(page, "engineer", width)
    for name in ("P1", "Has failed"):
        press_by_keyboard(page, button(page, name))
    expect(page.locator("#summary")).to_contain_text("P2, TK1 and V2 are single points of failure once P1 has failed.")


def test_an_engineer_drops_a_models_two_files_and_sees_its_common_causes(page, width):
    page.locator("#file").set_input_files([EXAMPLES / "trains.xml", EXAMPLES / "trains-data.xml"])
    expect(page.get_by_label("Count common causes")).to_be_checked()
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Pumps[PumpA PumpB] is a single point of failure.")
    expect(page.locator(".level")).to_contain_text("Share of the sum")
    seen(page, "engineer-two-files", width)
    page.get_by_label("Count common causes").uncheck()
    expect(page.locator("#reading")).to_contain_text("are left out")
    rank(page)
    expect(page.locator("#summary")).to_contain_text("Common causes are left out.")


def test_an_engineer_gets_the_importances_of_a_tree_with_negation(page, width):
    upload(page, "plant.xml", **{'<basic-event name="DG"/>': '<not><basic-event name="DG"/></not>'})
    choose(page, "importances alone")
    expect(page.locator("#summary")).to_contain_text("AC (Mains) comes first by criticality.")
    expect(column(page, "Birnbaum importance").last).to_contain_text("-0.0")
    seen(page, "engineer-negation", width)


def test_a_model_builder_sees_the_features_in_order_with_errors(page, width):
    upload(page, "subsets.csv", area=LONG, rooms=NOT_LATIN, noise="=1/0")
    rank(page)
    expect(page.locator("#summary")).to_contain_text(f"{LONG} has the best estimated effect")
    expect(column(page, "Estimated effect")).to_contain_text(["±"] * 8)
    seen(page, "model-builder", width)


def test_an_analyst_gets_an_order_that_luck_does_not_decide(page, width):
    upload(page, "season.csv", Bea=LONG, Cleo=NOT_LATIN, Dora=HOSTILE)
    choose(page, "Plus-minus")
    choose(page, "is a total over")
    expect(page.locator("#summary")).to_contain_text("Ada has the best estimated effect")
    expect(page.get_by_label("Role of Minutes")).to_have_value("per")
    seen(page, "analyst", width)


def test_an_analyst_with_opponents_sees_attack_and_defence(page, width):
    upload(page, "possessions.csv", Bea=LONG, Cleo=NOT_LATIN)
    choose(page, "Take the mean")
    expect(page.locator("#summary")).to_contain_text("Ada has the best estimated effect")
    expect(column(page, "Defence")).to_contain_text(["±"] * 8)
    expect(page.get_by_label("Role of def_1")).to_have_value("against")
    seen(page, "opponents", width)


def test_a_researcher_sees_the_scores_a_relation_and_the_minimal_coalitions(page, width):
    upload(page, "paper.json", **{"5": json.dumps(HOSTILE), "4": json.dumps(NOT_LATIN)})
    expect(page.locator("#reading")).to_contain_text("How it is read")
    press_by_keyboard(page, page.get_by_text("More ways"))
    tab_to(page, page.get_by_role("checkbox", name="Dominance For").first)
    page.keyboard.press("Space")
    rank(page)
    # As in the paper, 2 is ahead of 1 in the second class by lex-cel, and behind it in the first by L(1).
    expect(page.locator(".vectors li").nth(1)).to_have_text("θ2 = (9, 1, 6)")
    expect(page.locator(".vectors li").nth(1).locator("mark")).to_have_text("1")
    expect(page.get_by_role("table", name="The matrix of 1").locator("tr").nth(1).locator("td mark")).to_have_text("1")
    expect(page.locator(".relation tbody tr").first).to_contain_text("1~·")
    expect(page.locator(".level tbody tr").first).to_have_text("1 + 3")
    seen(page, "researcher", width)


def test_an_integrator_copies_a_call_that_works_and_opens_a_batch(page, console_service, width):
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
    press_by_keyboard(page, page.locator(".entries summary").nth(1))
    expect(page.locator(".entries .summary")).to_have_text("2 comes first by lex-cel.")
    tab_to(page, page.get_by_label("Only those that failed"))
    page.keyboard.press("Space")
    expect(page.locator(".entries summary")).to_have_text([f"{HOSTILE}Failed: invalid_request"])
    picture(page, f"integrator-{width}")
