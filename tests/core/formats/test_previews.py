"""What a person is told and asked before a file is ranked."""

import json
from pathlib import Path

import pytest

from core.answers.intake import look_at
from core.answers.kinds import BATCH
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS
from tests.files import read, refusal

EXAMPLES = Path(__file__).parents[3] / "examples"
LINE_UPS = (
    "Lineup,GP,MIN,PLUS_MINUS\nA - B - C,10,120,14\nA - B - D,8,90,-3\nA - C - D,3,12,9\nB - C - D,12,150,-20\n"
    "A - B - E,5,60,4\n"
)
NESTED = """<opsa-mef><define-fault-tree name="t"><define-gate name="no-flow"><or><basic-event name="tank"/>
<and><basic-event name="a"/><atleast min="2"><event name="b"/><event name="c"/><event name="d"/></atleast></and>
</or></define-gate></define-fault-tree></opsa-mef>"""


def looked_at(text, **fields):
    form = {name: value if isinstance(value, list) else [value] for name, value in fields.items()}
    outcome, table = look_at(BATCH.upload, text.encode(), form, DEFAULT_LIMITS)
    return {"refusal": outcome, **table} if isinstance(outcome, Refusal) else outcome | table


def example(name):
    return (EXAMPLES / name).read_text()


def scores(heading):
    return f"features,{heading}\na+b,1.5\na,3\nb,2.25\n"


def asked(preview):
    return [question["field"] for question in preview["questions"]]


@pytest.mark.parametrize(
    ("text", "fields", "who", "by_what"),
    [
        (scores("rmse"), {}, "2 players", 'the "rmse" of their coalitions, where lower is better'),
        (
            scores("rmse"),
            {"higher_is_better": "true"},
            "2 players",
            'the "rmse" of their coalitions, where higher is better',
        ),
        (scores("r2"), {"absent": "a"}, "1 player", 'the "r2" of their coalitions, where higher is better'),
        (
            LINE_UPS,
            {"value": "PLUS_MINUS", "weight": "MIN", "repeats": "mean"},
            "5 players",
            'the "PLUS_MINUS" of their coalitions, weighted by "MIN", where higher is better',
        ),
        (
            example("stints.csv"),
            {"coalition": "Home", "against": "Away", "value": "Home points", "minus": "Away points", "per": "Minutes"},
            "8 players",
            'the "Home points" minus "Away points" per "Minutes" of their coalitions against their opponents, where'
            " higher is better",
        ),
        (
            json.dumps(
                {"values": [{"coalition": ["a"], "value": 1}], "players": ["a", "b"], "higher_is_better": False}
            ),
            {},
            "2 players",
            "the values of their coalitions, where lower is better",
        ),
        ("12 > 3", {}, "3 players", "the order of their coalitions, in which the first is best"),
        (
            example("parliament.csv"),
            {"quota": "2/3"},
            "6 players",
            'their power in a vote by "Seats" that takes 100 of 150 to win, with the most powerful first',
        ),
        (
            example("parliament.csv"),
            {"quota": ["2/3", "majority"], "pair": ["River", "Upland"]},
            "River and Upland",
            'their power in a vote by "Seats" with 2 quotas, with the most powerful first',
        ),
        (
            example("elections.csv"),
            {"quota": "majority", "by": "year"},
            'For each "year", the players',
            'their power in a vote by "seats", with the most powerful first',
        ),
        (NESTED, {}, "5 events", 'how much they matter to "no-flow", with the one that matters most first'),
        (
            "a and (b or c)",
            {},
            "3 players",
            "their part in the coalitions that meet the rule, with the greatest part first",
        ),
    ],
)
def test_the_plan_says_who_is_ranked_by_what_and_which_way_is_better(text, fields, who, by_what):
    assert looked_at(text, **fields)["plan"] == f"{who} will be ranked by {by_what}."


@pytest.mark.parametrize("heading", ["Latency (ms)", "ECE", "FLOPs", "Result", "Points against", "Zeit"])
def test_a_heading_that_does_not_say_which_way_is_better_is_asked_about(heading):
    [question] = looked_at(scores(heading))["questions"]
    answered = [looked_at(scores(heading), **choice["fields"]) for choice in question["choices"]]
    assert [(preview["plan"].split()[-3], asked(preview)) for preview in answered] == [("higher", []), ("lower", [])]


@pytest.mark.parametrize("heading", ["Accuracy", "RMSE", "ECE ↓", "BLEU ↑", "Plus-minus", "+/-", "val_loss", "F1"])
def test_a_heading_that_does_say_is_not(heading):
    assert asked(looked_at(scores(heading))) == []


def test_every_possible_exposure_is_offered_with_the_minutes_first():
    [question] = looked_at(LINE_UPS, value="PLUS_MINUS")["questions"]
    *uses, alike = (choice["fields"] for choice in question["choices"])
    assert [use.get("per") or use["weight"] for use in uses] == ["MIN", "MIN", "GP", "GP"] and alike == {}
    assert [asked(looked_at(LINE_UPS, **use)) for use in uses] == [[]] * 4
    [of_a_rate] = looked_at(LINE_UPS.replace("PLUS_MINUS", "NetRating"), value="NetRating")["questions"]
    assert of_a_rate["choices"][0]["fields"]["weight"] == "MIN"


def test_a_weight_beside_line_ups_is_not_taken_for_votes():
    first = refusal(LINE_UPS, weight="MIN")["choices"][0]["fields"]
    assert first == {"solutions": "least_squares", "value": "PLUS_MINUS"}
    assert read(LINE_UPS, weight="MIN", **first).body["values"][0]["weight"] == 120


@pytest.mark.parametrize("in_the_way", [{"repeats": "sum"}, {"weight": "GP", "repeats": "mean"}, {"error": "GP"}])
def test_an_exposure_blames_the_setting_that_is_in_its_way(in_the_way):
    [fault] = refusal(LINE_UPS, value="PLUS_MINUS", per="MIN", **in_the_way)["errors"]
    assert fault["field"] == next(iter(in_the_way))


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("123 > 12 = 13", "character 10"),
        ("123 >= 12", "character 6"),
        ("123 > 122", "character 7"),
        ("{a, b} > {a, a}", "character 10"),
        ("123 > 12 + 13", "character 10"),
        ("123 > 12 ~ 13\n> 2 >= 1\n> 3 ~ {}", "line 2, character 6"),
    ],
)
def test_a_slip_in_notation_is_shown_at_its_place_and_not_as_a_table(text, place):
    preview = looked_at(text)
    assert place in str(preview["refusal"]) and "table" not in preview
    assert "column" not in refusal(text)["detail"]


def test_a_tree_is_previewed_and_refused_without_made_up_names():
    preview = looked_at(NESTED)
    assert [(entry.get("gate"), entry["text"]) for entry in preview["first"]] == [
        (None, "no-flow"),
        ("no-flow", "any of (tank, all of (a, at least 2 of (b, c, d)))"),
    ]
    assert '"no-flow" needs 4 of only 3 inputs' in refusal(NESTED.replace('"2"', '"4"'))["detail"]
