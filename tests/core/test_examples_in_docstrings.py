import doctest

import pytest

from core import answers
from core.answers import answer
from tests.cases import orders


def test_the_example_of_answers_runs():
    assert doctest.testmod(answers) == (0, 1)


@pytest.mark.parametrize(
    ("solution", "notation", "order"),
    [
        ("lexcel", "12 > 3 > 1", "1 2 3"),
        ("dual_lexcel", "12 > 3 > 1", "2 3 1"),
        ("l1", "1 ~ 23 ~ 24", "1 2 34"),
        ("l2", "1 ~ 23 ~ 24", "2 1 34"),
        ("lp", "13 > 23 > 1 ~ 2", "12 3"),
        ("lp_star", "13 > 23 > 1 ~ 2", "1 2 3"),
    ],
)
def test_orders(solution, notation, order):
    result = answer("ranking", {"notation": notation, "solutions": [solution]})
    assert orders(result) == {solution: [list(tie) for tie in order.split()]}


@pytest.mark.parametrize(
    ("solution", "notation", "scores"),
    [
        ("ordinal_banzhaf", "1 > 12 > 2 > {}", "2 0"),
        ("copeland", "1 > 2 > 3", "2 0 -2"),
        ("kramer_simpson", "1 > 2 > 3", "0 1 1"),
    ],
)
def test_numbers(solution, notation, scores):
    result = answer("ranking", {"notation": notation, "solutions": [solution], "scores": True})
    assert list(result["solutions"][solution]["scores"].values()) == scores.split()


@pytest.mark.parametrize(("solution", "comparable"), [("cp_majority", True), ("dominance", False)])
def test_relations(solution, comparable):
    result = answer("comparison", {"notation": "1 > 2 > 23 > 13", "solutions": [solution], "pair": [1, 2]})
    assert result["solutions"][solution] == {
        "winner": None,
        "class": None,
        "difference": None,
        "comparable": comparable,
    }


def test_cumulative_dominance():
    result = answer("ranking", {"notation": "1 > 2 > 23 > 13", "solutions": ["cumulative_dominance"], "scores": [1, 2]})
    assert result["solutions"]["cumulative_dominance"] == {
        "at_least": {"1": ["1", "3"], "2": ["2", "3"], "3": ["3"]},
        "scores": {"1": ["1", "1", "1", "2"], "2": ["0", "1", "2", "2"]},
    }
