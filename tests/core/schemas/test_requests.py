from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.answers import answer
from core.formats import exact_json
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, OverLimit
from core.schemas import REQUESTS, read_request
from core.schemas.problems import problem_of
from tests.cases import PAPER, names, orders, random_sets

VOTE = {"weights": {"a": 2, "b": 1}, "quota": 2}


def values(*pairs, **options):
    return {"values": [{"coalition": list(members), "value": Decimal(value)} for members, value in pairs], **options}


def lexcel(body):
    return " ".join("".join(tie) for tie in orders(answer("ranking", body))["lexcel"])


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ({"levels": [{"weights": {"a": 0.7, "b": 0.1, "c": 0.05}, "quota": 0.8}]}, "ab c"),
        ({"levels": [{"weights": {"a": 65, "b": 35}, "quota": "65%"}]}, "a b"),
        ({"levels": [{"weights": {"a": 64, "b": 36}, "quota": "65%"}]}, "ab"),
        ({"levels": [VOTE], "players": ["z", "b", "a"]}, "a zb"),
        (values(("a", "0.10"), ("b", "0.1"), ("c", "0.1000000000000000000000000000000001")), "c ab"),
        (values(("a", "1"), ("b", "2"), higher_is_better=False), "a b"),
        (values(("a", "0.125"), ("b", "0.115"), ("c", "0.135"), decimals=2), "c ab"),
        (values(("a", "1"), ("a", "4"), ("b", "2.5"), ("c", "3"), repeats="mean"), "c ab"),
        ({"notation": "a > b > c > b > d", "repeats": "merge"}, "a bc d"),
        ({"notation": "a > b > a > c > b > d", "repeats": "merge"}, "abc d"),
        ({"classes": [[], [["b"]], [], [["a"]]]}, "b a"),
    ],
)
def test_forms_and_options(body, order):
    assert lexcel(body) == order


def test_players_are_text_in_natural_order():
    assert answer("ranking", {"classes": [[[10, "2", "b", "A"]], [[2]]]})["players"] == ["2", "10", "A", "b"]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"notation": "1 > 12 > 2", "completion": "monotone"}, "lifted {1, 2}"),
        ({"notation": "1 > 12", "completion": "monotone", "players": list(range(30))}, "lifted {1, 2}"),
        ({"classes": [[["Ann"]], [["ann "]]]}, "differ only in case, spaces"),
        ({"classes": [[["O'Hara"]], [["O’Hara"]]]}, "kept apart"),
        ({"levels": [{**VOTE, "quota": 4}]}, "add up to 3"),
    ],
)
def test_warnings(body, words):
    [warning] = [text for text in answer("ranking", body)["warnings"] if "the outcome" not in text]
    assert words in warning


@pytest.mark.parametrize(
    ("classes", "completion", "monotonic"),
    [([[[1, 2]], [[1]]], "none", True), ([[[1]], [[1, 2]]], "none", False), ([[list(range(30))]], "last", True)],
)
def test_monotonic_among_many_players(classes, completion, monotonic):
    body = {"players": list(range(30)), "classes": classes, "completion": completion}
    assert answer("ranking", body)["monotonic"] is monotonic


def test_monotonic_is_null_when_too_large_to_check():
    body = {"classes": [random_sets(1, 200, 20_500, 5)["minimal"]], "repeats": "merge"}
    assert answer("ranking", body)["monotonic"] is None


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ([], None, "JSON object"),
        ({}, None, "Got none"),
        ({**PAPER, "notation": "1"}, None, "notation and levels"),
        ({**PAPER, "solution": []}, "solution", 'Did you mean "solutions"'),
        ({**PAPER, "solutions": ["lexel"]}, "solutions[0]", '"lexel"'),
        ({**PAPER, "solutions": "l1"}, "solutions", '"l1"'),
        ({**PAPER, "minimal": "yes"}, "minimal", '"yes"'),
        ({**PAPER, "scores": 1}, "scores", "Got 1"),
        ({**PAPER, "scores": ["9"]}, "scores", '"9"'),
        ({**PAPER, "players": [1, "1"]}, "players", "twice"),
        ({**PAPER, "players": [1, 2, 3, 4]}, "levels[0].minimal[2]", '"5"'),
        ({**PAPER, "completion": "last"}, "completion", "means nothing"),
        ({**PAPER, "label": "a\0b"}, "label", "NUL"),
        ({**PAPER, "method": "weighted"}, "method", "needs weights"),
        ({**PAPER, "method": "difference"}, "method", "Must be one of"),
        ({"levels": []}, "levels", "empty"),
        ({"levels": [{"all": []}]}, "levels[0].all", "empty"),
        ({"levels": [{"minimal": []}]}, "players", "no players"),
        ({"levels": [{"minimal": ["ab"]}]}, "levels[0].minimal[0]", '"ab"'),
        ({"levels": [{"minimal": [[1, True]]}]}, "levels[0].minimal[0]", "true"),
        ({"levels": [{"minimal": [[1, "1"]]}]}, "levels[0].minimal[0]", "twice"),
        ({"levels": [{"minimal": [[""]]}]}, "levels[0].minimal[0]", "blank"),
        ({"levels": [{"any": [{"weights": {"a": 1}}]}]}, "levels[0].any[0]", "quota"),
        ({"levels": [{"weights": {"a": -1}, "quota": 1}]}, "levels[0].weights.a", "-1"),
        ({"levels": [{"weights": {"a": True}, "quota": 1}]}, "levels[0].weights.a", "true"),
        ({"levels": [{"weights": {"a": Decimal("1e999999")}, "quota": 1}]}, "levels[0].weights.a", "digits"),
        ({"levels": [{**VOTE, "quota": "2"}]}, "levels[0].quota", '"2"'),
        ({"levels": [random_sets(1, 60, 99, 3)], "method": "truth_table"}, "method", "at most 38"),
        ({"levels": [random_sets(1, 25, 99, 3)], "solutions": ["kramer_simpson"]}, "solutions", "at most 24"),
        (values(("a", "NaN")), "values[0].value", "NaN"),
        (values(("a", "-Infinity")), "values[0].value", "Infinity"),
        (values(("ab", "1"), ("ba", "2")), "values[1].coalition", "values[0]"),
        ({"values": [{"coalition": ["a"]}]}, "values[0]", "`value`"),
        ({"classes": [], "players": ["a"]}, "classes", "No coalition"),
        ({"notation": "1 > 2", "repeats": "mean"}, "repeats", "means nothing"),
        ({"notation": "1 > 2", "decimals": 2}, "decimals", "means nothing"),
        ({"notation": "1 > 2", "method": "reduced"}, "method", "partial"),
        ({"notation": "1 > 12 > 2", "minimal": True}, "minimal", "{1} is better than its superset {1, 2}"),
    ],
)
def test_a_refusal_names_the_field_and_the_value(body, field, words):
    with pytest.raises(Refusal) as refusal:
        read_request("ranking", body)
    assert refusal.value.field == field
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("kind", "body", "words"),
    [
        ("comparison", {**PAPER, "pair": [1, 1]}, "twice"),
        ("comparison", {**PAPER, "pair": [1]}, "two different"),
        ("comparison", {**PAPER, "pair": [1, "Zed"]}, "Zed"),
        ("comparison", PAPER, "pair"),
        ("simulation", {"players": 13}, "12"),
        ("simulation", {"players": True}, "true"),
        ("simulation", {"players": 9, "sampler": "uniform"}, '{"players": 9, "sampler": "growth"}'),
        ("simulation", {"players": 5, "cells": [[20, 20]]}, "[20, 12] would fit"),
        ("simulation", {"players": 5, "cells": [[1, -1]]}, "[1, -1]"),
        ("simulation", {"players": 12, "step": 1}, '{"players": 12, "step": 10}'),
    ],
)
def test_refusals_of_other_kinds(kind, body, words):
    with pytest.raises(Refusal) as refusal:
        read_request(kind, body)
    assert words in problem_of(refusal.value)["detail"]


def nested(depth):
    return VOTE if depth == 0 else {"all": [nested(depth - 1)]}


@pytest.mark.parametrize(
    ("limit", "size", "kind", "body"),
    [
        ("max_players", 5, "ranking", PAPER),
        ("max_coalitions", 5, "ranking", PAPER),
        ("max_coalitions", 3, "ranking", {"notation": "1 > 2 > 3"}),
        ("max_nesting", 32, "ranking", {"levels": [nested(32)]}),
        ("max_score_numbers", 5 * 3 * 6, "ranking", {**PAPER, "scores": True}),
        ("max_score_numbers", 25, "ranking", {**PAPER, "solutions": ["dominance"]}),
        ("max_minimal_coalitions", 8, "ranking", {**PAPER, "minimal": True}),
        (
            "max_minimal_coalitions",
            21,
            "ranking",
            {"levels": [{"weights": dict.fromkeys(names(6), 1), "quota": 3}], "minimal": True},
        ),
        ("max_cells", 15, "simulation", {"players": 2}),
        ("max_cells", 2, "simulation", {"players": 2, "cells": [[1, 1], [2, 2]]}),
        ("max_samples", 5000, "simulation", {"players": 2}),
    ],
)
def test_each_limit_allows_its_size_and_names_itself_beyond(limit, size, kind, body):
    assert answer(kind, body, replace(DEFAULT_LIMITS, **{limit: size}))
    with pytest.raises(OverLimit, match=f"COALRANK_{limit.upper()}"):
        answer(kind, body, replace(DEFAULT_LIMITS, **{limit: size - 1}))


def test_errors_are_capped():
    with pytest.raises(Refusal) as refusal:
        read_request("ranking", {**PAPER, "solutions": names(500)})
    assert len(problem_of(refusal.value)["errors"]) == 20


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"a": {"b": 1, "b": 2}}', '"b" is given twice'),
        ("[" * 100_000, "nested"),
        ("1" * 5000, "digits"),
        (b'"\xff"', "UTF-8"),
    ],
)
def test_json_that_cannot_be_read(text, words):
    with pytest.raises(Refusal, match=words):
        exact_json.loads(text)


def test_json_keeps_every_digit():
    text = '{"value":0.12345678901234567890123456789012345}'
    assert exact_json.dumps(exact_json.loads(text)) == text


KEYS = st.sampled_from(["minimal", "weights", "quota", "all", "any", "coalition", "value", "a"])
ATOMS = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats().map(Decimal)
    | st.text(max_size=3)
    | st.sampled_from(["50%", "mean", "last"])
)
JSON = st.recursive(
    ATOMS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2), max_leaves=8
)


@settings(max_examples=400)
@given(
    st.sampled_from([PAPER, values(("a", "1")), {"notation": "1"}, {}]),
    st.sampled_from(list(REQUESTS["ranking"].fields)),
    JSON,
)
def test_any_value_in_any_field_gives_a_ranking_or_a_problem(body, field, value):
    try:
        assert answer("ranking", {**body, field: value})["players"]
    except Refusal as refusal:
        assert exact_json.dumps(problem_of(refusal))


@pytest.mark.parametrize("digits", [361, 380, 400])
def test_a_long_number_is_read_the_same_by_the_api_and_from_storage(digits):
    for number in (int("7" * digits), Decimal("7" * digits)):
        body = {"values": [{"coalition": ["a"], "value": number}, {"coalition": ["b"], "value": int(number) + 1}]}
        assert lexcel(body) == lexcel(exact_json.loads_own(exact_json.dumps(body))) == "b a"
    with pytest.raises(Refusal, match="400 digits"):
        read_request("ranking", {"values": [{"coalition": ["a"], "value": 10**400}]})


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        ({"levels": [{"minimal": [[0, 1]]}], "players": list(range(5000)), "scores": list(range(99))}, "RESULT_BYTES"),
        ({"levels": [{"weights": dict.fromkeys(names(5000), 1), "quota": "50%"}], "method": "reduced"}, "MINIMAL"),
        ({"notation": ">" * 10**7}, "COALITIONS"),
        ({"values": [], "players": names(1001), "completion": "open"}, "SCORE_NUMBERS"),
    ],
)
def test_a_limit_is_checked_before_the_work_that_it_bounds(body, limit):
    with pytest.raises(OverLimit, match=f"COALRANK_MAX_{limit}"):
        read_request("ranking", body)
