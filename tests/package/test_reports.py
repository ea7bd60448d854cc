"""What a report says in cases that are easy to get wrong, and how each output lays it out."""

import csv
import io
import json
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import coalrank
from coalrank.charts import draw
from coalrank.command import main
from coalrank.kinds import VIEWS
from coalrank.views import NoSuchView

HOUSE = {"Hill": 45, "Vale": 30, "Coast": 20, "Moor": 5}
VOTE = [{"weights": HOUSE, "quota": "majority"}]


def report_of(result):
    return VIEWS[result.kind].report(result.json)


def headline(result):
    return " ".join(report_of(result).headline)


def view_of(result, view):
    text = b"".join(VIEWS[result.kind].render_view(result.json, view)).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


def drawn_texts(result):
    svg = ElementTree.fromstring(draw(result.kind, result.json, "svg"))
    return [element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")]


def two_quotas(weights):
    return [{"weights": weights, "quota": quota} for quota in ("2/3", "majority")]


def tree(formula, **chances):
    return {"levels": [{"formula": formula}], "subject": "fault_tree", "chances": chances}


def test_whoever_is_present_is_named_wherever_it_counts():
    result = coalrank.rank(levels=VOTE, present=["Coast"], describe=True)
    assert "Hill has a majority with just Coast." in report_of(result).headline
    assert report_of(result).minimal[0].rows == [["Hill + Coast", "65", "14"], ["Moor + Vale + Coast", "55", "4"]]


def test_a_party_that_is_apart_from_one_who_is_present_keeps_its_votes():
    result = coalrank.rank(levels=VOTE, present=["Coast"], apart=[["Coast", "Vale"]], explain=True)
    assert result.json["weights"] == {"Hill": 45, "Vale": 30, "Moor": 5}


def test_a_count_under_apart_is_of_the_sets_that_contain_an_allowed_majority():
    levels = [{"weights": {"A": 40, "B": 35, "C": 15, "D": 10}, "quota": "majority"}]
    result = coalrank.rank(levels=levels, apart=[["A", "B"]], explain=True)
    # AC, ACD and BCD are allowed, and ABC and ABCD contain one of them.
    reason = report_of(result).standings.rows[0].reason
    assert reason.startswith("C is in 5 of the sets that contain an allowed majority")


def test_a_trees_reason_says_that_it_counts_sets_that_are_not_minimal():
    result = coalrank.rank(levels=[{"formula": "a or b and c or b and d"}], subject="fault_tree", explain=True)
    reason = result.json["solutions"]["l1"]["reasons"][1]["text"]
    assert reason == "b is in 3 of the sets of 2 failures that contain a minimal cut set, and c in 2."


def test_a_level_that_nobody_reaches_is_said_to_have_no_coalitions():
    result = coalrank.rank(levels=two_quotas({"A": 45, "B": 30, "C": 25}), absent=["A"], describe=True)
    assert report_of(result).minimal[0].sentences == ["No coalition reaches level 1."]
    assert result.warnings == []


def test_nobody_falls_short_where_every_coalition_is_a_majority():
    levels = two_quotas({"A": 55, "B": 30, "C": 10, "D": 5})
    result = coalrank.rank(levels=levels, present=["A"], solutions=["dual_lexcel"], explain=True)
    reason = result.json["solutions"]["dual_lexcel"]["reasons"][0]["text"]
    assert reason.endswith("B is in none of the worst coalitions with A, and C in 1.")


@pytest.mark.parametrize(
    ("body", "chance"),
    [
        (tree("a or b", a=0.99, b=0.97), "0.9997"),
        (tree("a or b", a=1 - 1e-12, b=1 - 1e-12), "over 0.999999999"),
        (tree("a or b", a=1, b=0.5), "1"),
        (tree("a and b", a=1e-200, b=1e-200), "1e-400"),
        (tree("a and b", a=0, b=0.5), "0"),
    ],
)
def test_a_chance_is_never_rounded_to_0_or_1(body, chance):
    assert headline(coalrank.rank(**body)).endswith(f"The chance of the top event is {chance}.")


def test_a_number_too_small_for_a_float_keeps_its_digits_in_every_output():
    body = tree("a and b and c", a=1e-200, b=1e-200, c=0.5)
    result = coalrank.rank(**body, solutions=["birnbaum"])
    assert result.json["chance"] == Decimal("5e-401")
    assert "c,3,1E-400" in b"".join(VIEWS["ranking"].render(result.json, "csv", best_first=True, top=None)).decode()
    assert view_of(result, "table")[3] == ["c", "3", "'1e-400"]
    assert result.to_frame()["birnbaum_value"][2] == Decimal("1e-400")
    printed = CliRunner().invoke(main, ["rank", "-", "--format", "json"], input=json.dumps(body)).stdout
    assert json.loads(printed, parse_float=Decimal)["chance"] == Decimal("5e-401")


def test_a_number_too_large_for_a_float_is_right_and_can_be_drawn():
    result = coalrank.rank(**tree("a and b", a=Decimal("1e-320"), b=0.5), solutions=["risk_achievement"])
    assert result.json["solutions"]["risk_achievement"]["values"] == {"a": Decimal("1e320"), "b": 2}
    assert "1e320" in drawn_texts(result)


def test_an_absent_group_may_have_a_chance():
    body = tree("a and b or c or d", a=0.1, b=0.1, G=0.3)
    assert coalrank.rank(**body, groups={"G": ["c", "d"]}, absent=["G"]).json["chance"] == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("notation", "why"), [("1 ~ 2 > 3", "the two are interchangeable"), ("13 ~ 24 > 3", "their counts are equal")]
)
def test_a_comparison_that_ties_has_a_reason(notation, why):
    result = coalrank.compare(notation, pair=(1, 2), explain=True)
    assert report_of(result).rows[0] == ["lex-cel", "1 ~ 2", f"1 ties with 2: {why}."]


@pytest.mark.parametrize(("lead", "overlaps"), [(0.1, True), (50, False)])
def test_the_headline_says_when_the_data_does_not_tell_the_leader_from_the_next(lead, overlaps):
    effects, noise = {"a": 10 + lead, "b": 10, "c": 0}, [0.4, -0.3, 0.1, -0.5, 0.2, 0.6, -0.4, -0.1]
    rows = ["", "a", "b", "c", "ab", "ac", "bc", "abc"]
    values = {tuple(row): sum(map(effects.get, row)) + off for row, off in zip(rows, noise, strict=True)}
    said = headline(coalrank.rank(values, solutions=["least_squares"]))
    assert said.endswith("the data does not tell them apart.") == overlaps


def test_every_output_has_the_headline_and_the_premises():
    result = coalrank.rank(levels=VOTE, apart=[["Hill", "Vale"]])
    first = "Coast comes first by lex-cel after the changes."
    premises = ["It takes 51 of the 100 votes to win.", "Hill and Vale will not work together."]
    assert [premise["text"] for premise in result.premises] == premises
    for shown in (result.table(), result._repr_html_(), drawn_texts(result)):
        assert all(sentence in shown for sentence in (first, *premises))
    both = f"{first} Lex-cel and L(1) give the same ranks."
    assert result.to_frame().attrs == {"headline": both, "premises": premises, "notes": result.warnings}
    assert view_of(result, "table")[5:8] == [[], [premises[0]], [premises[1]]]


def test_the_view_table_is_the_table_as_it_is_shown():
    result = coalrank.rank(levels=[{"weights": {"x": 1, "=y": 2, "z": 1}, "quota": 3}], solutions=["banzhaf"])
    assert view_of(result, "table")[:4] == [
        ["Player", "Banzhaf rank", "Banzhaf value", "Share"],
        ["'=y", "1", "0.75", "60.0%"],
        ["x", "2=", "0.25", "20.0%"],
        ["z", "2=", "0.25", "20.0%"],
    ]


def test_the_view_minimal_lists_the_majorities_or_the_sets_of_each_class():
    assert view_of(coalrank.rank(levels=VOTE, describe=1), "minimal") == [
        ["Members", "Votes", "To spare"],
        ["Coast + Hill", "65", "14"],
        [],
        ["The 1 smallest majority with no partner to spare."],
        [],
        ["It takes 51 of the 100 votes to win."],
    ]
    rows = view_of(coalrank.rank("12 > 1 > 2 ~ {}", minimal=True), "minimal")
    assert rows[:3] == [["Level", "Players"], ["1", "1 + 2"], ["2", "1"]]


@pytest.mark.parametrize(
    ("fields", "view", "says"),
    [
        ({}, "minimal", "with `describe` or `minimal` .* has the view table."),
        ({"describe": True}, "chart", 'no view "chart". This result has the views table and minimal.'),
        ({}, "", "has the view table."),
    ],
)
def test_a_view_that_the_result_lacks_is_refused_with_those_that_it_has(fields, view, says):
    with pytest.raises(NoSuchView, match=says):
        view_of(coalrank.rank(levels=VOTE, **fields), view)


def test_the_command_writes_a_view_as_csv():
    def run(*flags):
        return CliRunner().invoke(main, ["rank", "12 > 1 > 2 ~ {}", *flags])

    assert run("--view", "table").stdout.startswith('\ufeffPlayer,Lex-cel rank,"Why, by lex-cel"')
    assert "1,1 + 2" in run("--minimal", "--view", "minimal").stdout
    for flags, says in ((["minimal"], "has the view table"), (["table", "--format", "svg"], "A view comes as csv")):
        refused = run("--view", *flags)
        assert refused.exit_code == 2 and says in refused.stderr


def test_a_batch_marks_the_entries_that_have_a_warning_and_says_each_premise_once():
    sound = {"weights": {"a": 1, "b": 1}, "quota": 2}
    with_idle = {"weights": {"a": 2, "b": 0}, "quota": 2}
    requests = [
        {"label": "sound", "levels": [sound]},
        {"label": "idle", "levels": [with_idle]},
        {"label": "away", "levels": [with_idle], "absent": ["b"]},
    ]
    result = coalrank.batch(requests=requests, defaults={"solutions": ["lexcel"]})
    assert view_of(result, "table") == [
        ["Label", "Warning", "Order"],
        ["sound", "", "lex-cel: a ~ b"],
        ["idle", "yes", "lex-cel: a > b"],
        ["away", "", "lex-cel: a"],
        [],
        ["It takes 2 of the 2 votes to win."],
        ["away: b joins no coalition."],
        ["idle: b never changes the outcome: every coalition does as well without this player."],
    ]


def test_a_result_without_premises_is_shown_without_guessing_at_them():
    stored = coalrank.rank(levels=VOTE, present=["Coast"], describe=True).json
    del stored["premises"]
    report = report_of(coalrank.Result("ranking", stored))
    assert "Hill needs no other player of the table." in report.headline
    assert report.notes[0].startswith("This result was stored without its premises.")


def test_solutions_that_agree_are_shown_once_in_every_layout():
    result = coalrank.rank("12 ~ 13 > 23 > 1 > 2 > 3", solutions=["lexcel", "dominance", "l1", "l2"])
    assert "Lex-cel, L(1) and L(2) give the same ranks." in headline(result)
    assert report_of(result).headings[:3] == ["Player", "Lex-cel rank", "Dominance rank"]
    chart = draw("ranking", result.json, "svg").decode()
    for shown in (result.table(), result.latex(), str(view_of(result, "table")), chart):
        assert "L(1) rank" not in shown and "Rank by L(1)" not in shown
    assert list(result.to_frame().columns) == ["player", "lexcel", "dominance", "l1", "l2"]


def test_ranks_are_no_repeat_if_their_ranges_differ_or_they_are_an_estimate():
    values = {("a",): 1, ("b",): 2, ("c",): 4, ("a", "b"): 3, ("a", "c"): 5, ("b", "c"): 6}
    result = coalrank.rank(values, solutions=["lexcel", "least_squares"])
    assert result.order("lexcel") == result.order("least_squares") and "same ranks" not in headline(result)
    # Only lex-cel heeds the errors, which leave its order open.
    unsure = coalrank.rank(values, solutions=["lexcel", "copeland"], error=5)
    assert unsure.order("lexcel") == unsure.order("copeland") and "same ranks" not in headline(unsure)
