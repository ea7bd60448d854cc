"""`coalrank.rank` and its siblings, on what a program may hold."""

import io
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given

import coalrank
from coalrank import progress
from coalrank.standings import standings_of
from coalrank.titles import TITLES
from core.answers import answer
from core.solutions import SOLUTIONS
from harness.client import until
from tests.cases import PAPER, PAPER_ORDERS, any_body, names, randoms
from tests.reference import Reference, subsets

# Area is in both of the best two, and age in the very best.
ORDER = [["area"], ["age"], ["rooms"]]
SCORES = {("age", "area"): 0.9, ("area", "rooms"): 0.8, ("age",): 0.5}
TABLE = {"features": list(SCORES), "rmse": [1.125, 2.25, 5.5]}
MARKS = {"age": [True, False, True], "area": [True, True, False], "rooms": [False, True, False], "r2": [0.9, 0.8, 0.5]}
SEATS = {"NA": 5, "B": 3, "C": 2, "D": 1}


@pytest.mark.parametrize(
    "source",
    [
        SCORES,
        {frozenset(key): np.float32(value) for key, value in SCORES.items()},
        {("age", "area"): Fraction(9, 10), ("area", "rooms"): Decimal("0.8"), "age": np.int64(0)},
        {"age+area": 0.9, "area+rooms": 0.8, "age": 0.5},
        {"classes": [[key] for key in SCORES], "explain": True},
        pd.Series(list(SCORES.values()), pd.Index(list(SCORES), tupleize_cols=False)),
        pd.DataFrame(TABLE),
        pd.DataFrame(TABLE).set_index("features"),
        pd.DataFrame(TABLE, index=[7, 3, 12]),
        pd.DataFrame(MARKS),
        pl.DataFrame({**TABLE, "features": list(map(list, SCORES))}),
        pl.DataFrame(MARKS),
        "{age, area} > {area, rooms} > {age}",
        "features,r2\nage+area,0.9\narea+rooms,0.8\nage,0.5",
        io.BytesIO(b"features,r2\nage+area,0.9\narea+rooms,0.8\nage,0.5"),
    ],
    ids=lambda source: type(source).__name__,
)
def test_each_kind_of_source(source):
    assert coalrank.rank(source).order() == ORDER


def test_a_vote_from_a_file_a_mapping_and_a_frame(tmp_path):
    (path := tmp_path / "a~b.csv").write_text("party,seats\nNA,5\nB,3\nC,2\nD,1")
    for source in (
        path,
        str(path),
        SEATS,
        pd.Series(SEATS),
        pl.DataFrame({"party": list(SEATS), "seats": [5, 3, 2, 1]}),
    ):
        assert coalrank.rank(source, quota="majority").order() == [["NA"], ["B", "C", "D"]]
    assert coalrank.rank(SEATS, quota=Fraction(2, 3)).order() == [["NA"], ["B"], ["C", "D"]]


def test_pandas_own_column_numbers_are_not_a_row():
    sets = pd.DataFrame([["a", None], ["b", "c"]])
    assert coalrank.rank(sets).order() == [["a"], ["b", "c"]]


@pytest.mark.parametrize("path", ["~/missing/seats", "missing~1.csv", "missing"])
def test_a_missing_file_is_never_notation(path):
    with pytest.raises(FileNotFoundError):
        coalrank.rank(path)


def test_decimals_keep_every_digit():
    close = {("a",): Decimal("0.1"), ("b",): Decimal("0.10000000000000000001")}
    assert coalrank.rank(close).order() == [["b"], ["a"]]


def test_the_core_takes_tuples_and_numpy():
    levels = ({"weights": {np.str_("a"): np.int64(2), "b": np.float32(1)}, "quota": np.int8(2)},)
    assert answer("ranking", {"levels": levels})["solutions"]["l1"]["order"] == [["a"], ["b"]]
    assert answer("ranking", {"classes": [[np.array([1, 2])], ({2},)]})["solutions"]["l1"]["order"] == [["2"], ["1"]]


def test_a_refusal_has_choices_that_work():
    frame = pd.DataFrame({**TABLE, "r2": [0.9, 0.8, 0.5]})
    with pytest.raises(coalrank.Refused, match="value='rmse'") as caught:
        coalrank.rank(frame)
    refusal = pickle.loads(pickle.dumps(caught.value))
    assert '"rmse", "r2"' in refusal.detail
    assert [coalrank.rank(frame, **choice["fields"]).order() for choice in refusal.choices] == [ORDER, ORDER]
    with pytest.raises(coalrank.Refused, match="finite"):
        coalrank.rank({("a",): float("nan")})


def test_a_result_is_shown_in_each_way():
    result = coalrank.rank(**PAPER, scores=True, explain=True)
    assert str(result) == "lex-cel: 3 > 2 > 1 > 4 ~ 5\nL(1): 3 > 1 > 2 > 4 ~ 5"
    assert {name: result.order(name) for name in PAPER_ORDERS} == PAPER_ORDERS
    frame = result.to_frame()
    assert (list(frame.player), list(frame.l1)) == (["3", "2", "1", "4", "5"], [1, 3, 2, 4, 4])
    assert [sum(score) for score in frame.lexcel_score] == [16] * 5
    assert "3 comes first by lex-cel." in [text.get_text() for text in result.plot().texts]
    with pytest.raises(KeyError, match="solutions="):
        result.order("copeland")


def test_names_stay_text_in_a_notebook_and_a_terminal():
    result = coalrank.rank({("<b>",): 2, ("\x1b[2J",): 1}, explain=True)
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
    assert "\x1b" not in str(result) + result.table()


def test_a_comparison_and_a_simulation():
    assert str(coalrank.compare(**PAPER, pair=(1, 2))) == "lex-cel: 2 > 1\nL(1): 1 > 2"
    assert coalrank.compare(**PAPER, pair=(4, 5)).order() == [["4", "5"]]
    simulation = coalrank.simulate(players=np.int64(5), sampler="exhaustive")
    assert "of 7,828,354 monotonic rankings" in str(simulation)
    assert simulation.to_frame().rankings.sum() == 7_828_354


def test_every_solution_has_a_title():
    assert list(TITLES) == list(SOLUTIONS)


def test_incomparable_players_are_not_shown_as_tied():
    result = coalrank.rank("13 > 2 > 1 > 23", solutions=["dominance"])
    assert "=" not in result.table()
    assert ["1", "1", "2"] in [line.split() for line in result.table().splitlines()]
    assert dict(zip(result.to_frame().player, result.to_frame().dominance, strict=True))["1"] == ("1", "3")


@given(randoms)
def test_standings_mark_just_the_ties_and_the_incomparable(rng):
    body = any_body(rng)
    reference, solutions = Reference.of(body), ["lexcel", "cp_majority", "dominance", "cumulative_dominance"]
    rows = standings_of(answer("ranking", {**body, "solutions": solutions})).rows
    for name in solutions:
        above = {(i, j) for i in body["players"] for j in body["players"] if reference.at_least(name, i, j)}
        for row in rows:
            others = [other.player for other in rows]
            assert row.ranks[name] == 1 + sum((j, row.player) in above and (row.player, j) not in above for j in others)
            sharing = [other.player for other in rows if other.ranks[name] == row.ranks[name]]
            is_tie = len(sharing) > 1 and all((i, j) in above for i in sharing for j in sharing)
            assert (name in row.tied) == is_tie
            apart = {j for j in others if not {(row.player, j), (j, row.player)} & above}
            assert set(row.incomparable.get(name, [])) == apart


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_whatever_a_function_raises_has_its_values_so_far(error):
    calls = []

    def score(coalition):
        calls.append(coalition)
        if len(calls) == 10:
            raise error
        return len(coalition)

    with pytest.raises(error) as caught:
        coalrank.rank(score, players=names(5))
    assert caught.value.evaluations == {coalition: len(coalition) for coalition in calls[:9]}


@given(randoms)
def test_a_function_gives_the_order_of_its_whole_table(rng):
    players = names(5)
    weight, step = {name: rng.randint(0, 9) for name in players}, rng.randint(1, 9)

    def score(coalition):
        return sum(map(weight.get, coalition)) // step

    values = [{"coalition": list(own), "value": score(own)} for own in subsets(players)]
    reference = Reference.of({"players": players, "values": values})
    for monotonic in (False, True):
        result = coalrank.rank(score, players=players, monotonic=monotonic)
        assert [result.order(name) for name in ("lexcel", "l1")] == [reference.order(name) for name in ("lexcel", "l1")]
        assert monotonic or len(result.evaluations) == 32


def test_a_monotonic_function_is_called_little_and_within_its_budget():
    calls = []

    def score(coalition):
        calls.append(coalition)
        return sum(coalition)

    result = coalrank.rank(score, players=np.arange(1, 31), monotonic=True)
    assert result.order() == [[str(player)] for player in range(30, 0, -1)]
    assert len(calls) == len(set(calls)) <= 31
    bounded = coalrank.rank(score, players=range(1, 31), monotonic=True, max_evaluations=5)
    assert len(bounded.evaluations) == 5
    assert "(not settled)" in str(bounded)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "needs `players`"),
        ({"players": names(40)}, "monotonic=True"),
        ({"players": names(5), "max_evaluations": 9}, "monotonic=True"),
        ({"players": names(5), "solutions": ["lexcell"]}, "Did you mean"),
    ],
)
def test_a_mistake_is_refused_before_the_function_is_called(fields, words):
    with pytest.raises(coalrank.Refused, match=words):
        coalrank.rank(lambda coalition: pytest.fail("It was called."), **fields)


def test_what_a_function_gave_is_kept_when_it_fails():
    with pytest.raises(coalrank.Refused, match=r"gave inf for \{a, b\}") as caught:
        coalrank.rank(lambda own: len(own) if len(own) < 2 else np.inf, players=["a", "b"])
    assert caught.value.evaluations[frozenset("a")] == 1


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(monkeypatch, is_terminal):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0.001)

    def slow(coalition):
        if is_terminal and len(coalition) == 2:
            until(lambda: " 75% " in screen.getvalue())
        return len(coalition)

    coalrank.rank(slow, players=["a", "b"])
    assert "Evaluating [###############.....]" in screen.getvalue() if is_terminal else screen.getvalue() == ""
