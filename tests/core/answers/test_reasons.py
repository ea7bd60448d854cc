import random
from itertools import pairwise

import pytest
from hypothesis import given

from coalrank.kinds import VIEWS
from core.answers import answer
from tests.cases import PAPER, any_body, names, randoms
from tests.reference import Reference, subsets

pytestmark = pytest.mark.usefixtures("either_counts")

SIX = ["lexcel", "l1", "dual_lexcel", "l2", "lp", "lp_star"]


@given(randoms)
def test_each_step_has_the_counts_and_coalitions_of_the_definition(rng):
    body = any_body(rng)
    reference = Reference.of(body)
    for name, found in answer("ranking", {**body, "solutions": SIX, "explain": True})["solutions"].items():
        steps = [(better[0], worse[0]) for better, worse in pairwise(reference.order(name))]
        assert [(reason["better"], reason["worse"]) for reason in found["reasons"]] == steps
        for reason, pair in zip(found["reasons"], steps, strict=True):
            singleton = reference.place.get(frozenset(pair[:1]))
            ties = [reference.classes[reason["class"] - 1]] if reason["class"] else reference.classes[:singleton]
            deciding = [own for tie in ties for own in tie if reason.get("size", len(own)) == len(own)]
            assert reason["counts"] == [str(sum(player in own for own in deciding)) for player in pair]
            assert len(set(reason["counts"])) == 2
            inside, outside = pair[::-1] if name == "dual_lexcel" else pair
            for members in reason.get("coalitions", []):
                assert frozenset(members) in deciding and inside in members and outside not in members
            assert reason["coalitions"] if body.get("completion") == "none" else True
            assert all(player in reason["text"] for player in pair)


def texts(body, solution="lexcel"):
    found = answer("ranking", {**body, "explain": True, "solutions": [solution]})["solutions"][solution]
    return [reason["text"] for reason in found["reasons"]]


def test_sentences():
    rows = [(["age", "area"], 30.1), (["age", "rooms"], 33.4), (["area"], 41)]
    listed = {"values": [{"coalition": own, "value": value} for own, value in rows], "higher_is_better": False}
    assert texts(listed)[0] == "age is in the second best coalition, {age, rooms} at 33.4, and area is not."
    assert texts({"levels": [{"minimal": [["a"], ["b", "c"]]}]}) == ["a is in 4 of the winning coalitions, and b in 3."]
    assert texts(PAPER, "l1")[1] == "1 is in 1 of the best coalitions of 2 players, and 2 in none."
    # Of the 2^99 coalitions with a, all win, and of those with b, three in four.
    assert texts({"players": [*"abc", *names(97)], "levels": [{"minimal": [["a"], ["b", "c"]]}]})[0] == (
        "a is in about 1.6 × 10^29 more of the winning coalitions than b, which is 33% more."
    )


def test_a_comparison_has_the_same_fields():
    found = answer("comparison", {**PAPER, "pair": [1, 2], "explain": True})["solutions"]["lexcel"]
    assert (found["better"], found["worse"], found["counts"], found["difference"]) == ("2", "1", ["1", "0"], "-1")


@pytest.mark.parametrize(("options", "warned"), [({}, True), ({"decimals": 0}, False), ({"error": 0.1}, False)])
def test_the_result_says_how_few_rows_decide(options, warned):
    rng, players = random.Random(0), names(6)
    best = {frozenset(players[:size]): 9 - size for size in range(1, 6)}
    entries = [{"coalition": sorted(own), "value": best.get(own, rng.random())} for own in subsets(players)]
    warnings = answer("ranking", {"values": entries, **options})["warnings"]
    assert [warning.startswith("The best 5 of the 64 rows decide") for warning in warnings] == [True] * warned


def test_csv_has_what_was_asked_for_after_the_ranks():
    rows = [("a", 1), ("b", 2), ("ab", 4)]
    entries = [{"coalition": list(own), "value": value} for own, value in rows]
    result = answer("ranking", {"values": entries, "solutions": ["lexcel", "shapley"], "scores": True, "error": 1})
    assert b"".join(VIEWS["ranking"].render(result, "csv", best_first=True, top=None)).decode(
        "utf-8-sig"
    ).splitlines() == [
        "player,lexcel,shapley,lexcel_score,lexcel_best,lexcel_worst,shapley_score,shapley_value",
        "b,1,1,1 | 1 | 0,1,2,'5/2,2.5",
        "a,2,2,1 | 0 | 1,1,2,'3/2,1.5",
    ]
