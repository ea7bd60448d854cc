import math
from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given

from core.answers import answer
from core.model.errors import Refusal
from tests.cases import monotonic_body, names, randoms
from tests.reference import Reference, subsets

pytestmark = pytest.mark.usefixtures("either_counts")

BOTH = {"solutions": ["shapley", "banzhaf"], "scores": True}


def assert_indices(body, worth):
    players = body["players"]
    before = [
        (frozenset(order[:place]), order[place]) for order in permutations(players) for place in range(len(players))
    ]
    expected = {
        "shapley": {
            i: Fraction(sum(worth[own | {i}] - worth[own] for own, j in before if j == i), math.factorial(len(players)))
            for i in players
        },
        "banzhaf": {
            i: Fraction(sum(worth[own | {i}] - worth[own] for own in worth), 2 ** (len(players) - 1)) for i in players
        },
    }
    for name, found in answer("ranking", body | BOTH)["solutions"].items():
        values = expected[name]
        assert found["scores"] == {player: str(value) for player, value in values.items()}
        assert found["values"] == {player: float(value) for player, value in values.items()}
        assert [{values[player] for player in tie} for tie in found["order"]] == [
            {value} for value in sorted(set(values.values()), reverse=True)
        ]


@given(randoms)
def test_under_rules_a_coalition_is_worth_the_classes_below_it(rng):
    body = monotonic_body(rng, most=6)
    reference = Reference.of(body)
    assert_indices(body, {own: len(reference.classes) - 1 - place for own, place in reference.place.items()})


@given(randoms)
def test_listed_values(rng):
    players, sign = names(5), rng.choice([1, -1])
    listed = {own: rng.randint(-9, 9) / 4 for own in subsets(players)[rng.randint(0, 1) :]}
    entries = [{"coalition": sorted(own), "value": value} for own, value in listed.items()]
    worth = {own: sign * Fraction(listed.get(own, 0)) for own in subsets(players)}
    assert_indices({"players": players, "values": entries, "higher_is_better": sign > 0}, worth)


@given(randoms)
def test_a_monotone_completion_has_the_values_of_subsets(rng):
    players = names(6)
    listed = {own: rng.randint(1, 99) for own in subsets(players)[1:7] + rng.sample(subsets(players), 50) if own}
    entries = [{"coalition": sorted(own), "value": value} for own, value in listed.items()]
    worth = {own: max((listed[other] for other in listed if other <= own), default=0) for own in subsets(players)}
    assert_indices({"players": players, "values": entries, "completion": "monotone"}, worth)


def test_the_vote_in_the_docstrings():
    found = answer("ranking", {"levels": [{"weights": {"a": 2, "b": 1, "c": 1}, "quota": 3}], **BOTH})["solutions"]
    assert [list(own["scores"].values()) for own in found.values()] == [["2/3", "1/6", "1/6"], ["3/4", "1/4", "1/4"]]


@pytest.mark.parametrize("completion", ["none", "last", "open", "monotone"])
def test_a_partial_list_is_refused_with_what_it_lacks(completion):
    entries = [{"coalition": ["a", "b"], "value": 2}, {"coalition": ["a"], "value": 1}]
    with pytest.raises(Refusal, match=r"shapley and banzhaf.*lacks \{b\}"):
        answer("ranking", {"values": entries, "completion": completion, **BOTH})


def test_one_rule_compares_coalitions_among_any_number_of_players():
    """Of 41 equal voters and a dummy, each voter swings the coalitions of 20 others, with or without the dummy."""
    rule = {"weights": dict.fromkeys(names(41), 1) | {"dummy": 0}, "quota": 21}
    found = answer(
        "ranking", {"levels": [rule], "solutions": ["ordinal_banzhaf", "copeland", "cp_majority"], "scores": True}
    )
    scores = {name: own.get("scores") for name, own in found["solutions"].items()}
    assert (scores["ordinal_banzhaf"]["p0"], scores["ordinal_banzhaf"]["dummy"]) == (str(2 * math.comb(40, 20)), "0")
    assert (scores["copeland"]["p0"], scores["copeland"]["dummy"]) == ("1", "-41")
    assert found["solutions"]["cp_majority"]["at_least"]["dummy"] == ["dummy"]
