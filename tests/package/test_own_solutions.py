"""A plain function as a solution."""

import math
from functools import partial

import numpy as np
import pytest

import coalrank
from tests.cases import PAPER, PAPER_ORDERS
from tests.reference import classes_of


def plurality(ranking, player):
    return sum(player in coalition for coalition in ranking.classes[0])


def my_lexcel(ranking, player):
    return tuple(sum(player in coalition for coalition in tie) for tie in ranking.classes)


def test_it_ranks_and_compares_beside_the_built_in_ones_under_its_name():
    result = coalrank.rank("12 ~ 23 > 1", solutions=[plurality, "lexcel"], explain=True)
    assert str(result) == "plurality: 2 > 1 ~ 3\nlex-cel: 2 > 1 > 3"
    pairs = [coalrank.compare("12 ~ 23 > 1", pair=pair, solutions=[plurality]).order() for pair in [(1, 2), (1, 3)]]
    assert pairs == [[["2"], ["1"]], [["1", "3"]]]
    with pytest.raises(coalrank.Refused, match="Must be one of"):
        coalrank.rank("12 ~ 23 > 1", solutions=["plurality"])


@pytest.mark.parametrize(
    "body",
    [
        {**PAPER, "players": list("12345")},
        {"players": list("abc"), "classes": [[["a", "b"]], [["c"], []]]},
        {"players": list("abc"), "classes": [[["a", "b"]], [["c"]]], "completion": "last"},
        {"players": list("abc"), "classes": [[["a", "b"]], [["c"]]], "completion": "monotone"},
    ],
)
def test_it_is_given_the_ranking_that_the_others_count(body):
    given = []
    coalrank.rank(**body, solutions=[lambda ranking, player: given.append(ranking) or 0])
    named = {
        **body,
        "levels": [{"minimal": [list(map(str, s)) for s in rule["minimal"]]} for rule in body.get("levels", ())],
    }
    assert given == [coalrank.Ranking(body["players"], classes_of(named))] * len(body["players"])


def test_it_works_with_files_changes_batches_and_functions_of_coalitions():
    table = b"year,party,seats\n1,A,3\n1,B,2\n1,C,1\n2,A,1\n2,B,2\n"
    by_year = coalrank.rank(table, by="year", quota="majority", solutions=[my_lexcel])
    assert [result.order() for result in by_year.results] == [[["A"], ["B", "C"]], [["B"], ["A"]]]
    many = coalrank.rank_many(["1 > 2", {"notation": "2 > 1", "solutions": [plurality]}], solutions=[my_lexcel])
    assert list(map(str, many)) == ["my_lexcel: 1 > 2", "plurality: 2 > 1"]
    assert coalrank.rank(sum, players=[1, 2, 3], solutions=[my_lexcel]).order() == [["3"], ["2"], ["1"]]
    changed = coalrank.rank(PAPER | {"solutions": [my_lexcel, "lexcel"]}, absent=[4], before=True)
    assert changed.order("my_lexcel") == changed.order("lexcel")
    assert changed.json["before"]["solutions"]["my_lexcel"]["order"] == PAPER_ORDERS["lexcel"]


def test_its_numbers_are_its_exact_scores():
    def mixed(ranking, player):
        return np.float64(int(player) / 10), plurality(ranking, player)

    result = coalrank.rank("12 ~ 2 > 1", solutions=[mixed], scores=True)
    assert result.json["solutions"]["mixed"]["scores"] == {"1": ["1/10", "1"], "2": ["1/5", "2"]}
    assert "(1/5, 2)" in result.table()
    with pytest.raises(coalrank.Refused, match="has no scores"):
        coalrank.rank("12 > 1", solutions=[lambda ranking, player: (player, math.inf)], scores=True)


@pytest.mark.parametrize("sampler", ["growth", "uniform", "exhaustive"])
def test_it_is_simulated_as_its_built_in_twin_is(sampler):
    body = {"players": 4, "cells": [[5, 4], [0, 7], [3, 13]], "samples": 150, "seed": 1, "sampler": sampler}
    own, built_in = (coalrank.simulate(**body, solutions=["lp", each]).json for each in (my_lexcel, "lexcel"))
    assert own["cells"] == built_in["cells"]
    assert own["totals"]["differing"] and own["solutions"] == ["lp", "my_lexcel"]


def test_it_may_build_on_a_built_in_one_and_is_checked_as_that_is():
    def place_by(solution, ranking, player):
        return -next(place for place, tie in enumerate(ranking.order(solution)) if player in tie)

    own = partial(place_by, "l1")
    outcomes = coalrank.check(solutions=[own, "l1"], players=3, classes=3, monotonic=False).to_frame()
    assert list(outcomes["solution"]) == ["place_by", "l1"]
    assert list(outcomes.iloc[0])[1:] == list(outcomes.iloc[1])[1:]
    assert coalrank.rank(PAPER, solutions=[own]).order() == PAPER_ORDERS["l1"]


CALLS = [
    lambda function: coalrank.rank("12 > 1 ~ 2", solutions=[function]),
    lambda function: coalrank.check(solutions=[function], players=3),
    lambda function: coalrank.simulate(players=3, solutions=[function, "l1"], cells=[[3]], samples=5),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("outcome", "words"),
    [
        (lambda player: 1 / 0, "raised ZeroDivisionError.* for the player 1"),
        (lambda player: None, "cannot be compared"),
        (lambda player: math.nan, "cannot be compared"),
        (lambda player: (1, float("nan")), "cannot be compared"),
        (lambda player: {player}, "cannot be compared"),
        (lambda player: np.array([1, int(player)]), "cannot be compared"),
    ],
)
def test_a_fault_of_the_function_shows_the_ranking_that_it_was_given(call, outcome, words):
    given = []

    def faulty(ranking, player):
        given.append(ranking)
        return outcome(player) if len(ranking.classes) == 2 else 0

    with pytest.raises(coalrank.Refused, match=f"^faulty .*{words}") as refusal:
        call(faulty)
    assert refusal.value.ranking == given[-1]
    assert f"the ranking {given[-1]}." in refusal.value.detail


def test_names_that_clash_and_rankings_too_large_to_write_out_are_refused():
    def lexcel(ranking, player):
        return 0

    with pytest.raises(coalrank.Refused, match="Rename it"):
        coalrank.rank("1 > 2", solutions=[lexcel])
    with pytest.raises(coalrank.Refused, match="two are called <lambda>"):
        coalrank.rank("1 > 2", solutions=[lambda *_: 0, lambda *_: 1])
    for players, words in ((22, "COALRANK_MAX_COALITIONS"), (60, "far too many")):
        with pytest.raises(coalrank.Refused, match=words):
            coalrank.rank(dict.fromkeys(range(players), 1), quota="majority", solutions=[plurality])
