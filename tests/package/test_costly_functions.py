"""A function that is sampled, called in parallel, and never asked the same twice."""

import asyncio
import json
import math
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from joblib import parallel_config

import coalrank

SAMPLED = {"players": range(1, 31), "solutions": ["least_squares"], "max_evaluations": 120}


def counting(calls):
    def function(coalition):
        calls.append(coalition)
        return sum(coalition)

    return function


def test_a_sample_has_complements_and_no_repeat_and_finds_the_order():
    calls = []
    result = coalrank.rank(counting(calls), **SAMPLED)
    assert len(set(calls)) == len(calls) == 120 and frozenset() not in calls
    assert {frozenset(range(1, 31)) - coalition for coalition in calls} == set(calls)
    assert result.order() == [[str(player)] for player in range(30, 0, -1)]
    assert set(coalrank.rank(sum, **SAMPLED, seed=1).evaluations).isdisjoint(calls)


def test_a_small_game_is_sampled_without_the_empty_coalition():
    calls = []
    coalrank.rank(counting(calls), **SAMPLED | {"players": [1, 2, 3]})
    assert len(set(calls)) == len(calls) == 7 and frozenset() not in calls


def test_the_seed_fixes_the_result_whatever_n_jobs_is():
    def folds(coalition):
        return np.array([sum(coalition) % 7, len(coalition)])

    alone = coalrank.rank(folds, **SAMPLED)
    assert coalrank.rank(lambda coalition: folds(coalition).mean(), **SAMPLED, n_jobs=2).json == alone.json


def test_an_error_in_parallel_loses_no_value_of_the_calls_under_way(tmp_path):
    calls = []

    def function(coalition):
        if coalition == {2, 3}:
            raise KeyError("broken")
        return counting(calls)(coalition)

    with parallel_config("threading"), pytest.raises(KeyError) as raised:
        coalrank.rank(function, players=range(9), n_jobs=3, checkpoint=tmp_path / "values")
    assert set(raised.value.evaluations) == set(calls)
    assert len((tmp_path / "values").read_text().splitlines()) == len(calls)


KILLED = """
import os, sys, coalrank
calls = []
def function(coalition):
    calls.append(coalition)
    return sum(coalition) if len(calls) <= 50 else os.kill(os.getpid(), 9)
coalrank.rank(function, players=range(1, 31), solutions=["least_squares"], max_evaluations=120, checkpoint=sys.argv[1])
"""


def test_a_checkpoint_outlasts_a_kill_and_can_be_uploaded(tmp_path):
    path, calls = tmp_path / "values.jsonl", []
    assert subprocess.run([sys.executable, "-c", KILLED, path]).returncode == -signal.SIGKILL
    path.write_text(path.read_text() + '{"coalition":["1","2"],"val')
    result = coalrank.rank(counting(calls), **SAMPLED, checkpoint=path)
    assert len(calls) == 70 and len(list(map(json.loads, path.read_text().splitlines()))) == 120
    assert result.json == coalrank.rank(sum, **SAMPLED).json
    assert coalrank.rank(path, solutions=["least_squares"]).order() == result.order()


@pytest.mark.parametrize("players", [["x", "y"], [1, 2], [1, 2, 3, 4]])
def test_a_checkpoint_for_other_players_is_refused_and_left_as_it_is(tmp_path, players):
    coalrank.rank(sum, players=[1, 2, 3], checkpoint=(path := tmp_path / "values"))
    path.write_bytes(before := path.read_bytes() + b'{"coal')
    with pytest.raises(coalrank.Refused, match="for other players"):
        coalrank.rank(len, players=players, checkpoint=path)
    assert path.read_bytes() == before


def test_another_kind_of_file_is_no_checkpoint(tmp_path):
    (path := tmp_path / "notes").write_text("do not lose this")
    with pytest.raises(coalrank.Refused, match="Line 1"):
        coalrank.rank(len, players=[1, 2], checkpoint=path)
    assert path.read_text() == "do not lose this"


def test_the_empty_coalition_can_be_given():
    with pytest.raises(coalrank.Refused, match="`empty`"):
        coalrank.rank(max, players=[1, 2, 3])
    assert coalrank.rank(max, players=[1, 2, 3], empty=0).order() == [["3"], ["2"], ["1"]]


def test_a_chart_shows_itself_in_a_notebook():
    assert coalrank.rank("12 > 1").plot()._repr_png_().startswith(b"\x89PNG")


def test_a_checkpoint_stays_in_place_when_the_function_changes_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run").mkdir()
    coalrank.rank(lambda coalition: os.chdir(tmp_path / "run") or sum(coalition), players=[1, 2], checkpoint="values")
    assert len((tmp_path / "values").read_text().splitlines()) == 4
    assert list((tmp_path / "run").iterdir()) == []


@pytest.mark.parametrize(("cut_off", "calls_again"), [(0, 0), (1, 0), (5, 1)])
def test_a_tail_of_nul_bytes_is_taken_as_cut_off(tmp_path, cut_off, calls_again):
    path, calls = tmp_path / "values", []
    coalrank.rank(sum, players=[1, 2], checkpoint=path)
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) - cut_off] + bytes(4096))
    coalrank.rank(counting(calls), players=[1, 2], checkpoint=path)
    assert (len(calls), path.read_bytes()) == (calls_again, whole)


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_the_users_own_error_comes_back_from_another_process(backend):
    class FitFailed(Exception):
        def __init__(self, size, reason):
            super().__init__(f"{reason} at size {size}")
            self.size, self.lock = size, threading.Lock()

    def function(coalition):
        if len(coalition) == 3:
            raise FitFailed(3, "singular")
        return sum(coalition)

    with parallel_config(backend), pytest.raises(FitFailed) as raised:
        coalrank.rank(function, players=[1, 2, 3], n_jobs=2)
    assert (str(raised.value), raised.value.size) == ("singular at size 3", 3)
    assert sorted(raised.value.evaluations.values()) == [0, 1, 2, 3, 3, 4, 5]


def test_an_async_function_is_awaited_on_one_loop_even_from_a_notebook():
    loops = set()

    async def function(coalition):
        loops.add(asyncio.get_running_loop())
        await asyncio.sleep(0)
        return sum(coalition)

    async def as_in_a_notebook():
        return coalrank.rank(function, players=[1, 2, 3]).order()

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(asyncio.run, as_in_a_notebook()).result() == [["3"], ["2"], ["1"]]
    assert len(loops) == 1


def failing_on_one(coalition):
    return math.nan if coalition == {1} else sum(coalition)


def test_a_nan_is_left_out_with_a_warning_and_not_asked_for_again(tmp_path):
    fields = {"players": [1, 2, 3], "solutions": ["lexcel", "least_squares"], "checkpoint": tmp_path / "values"}
    result = coalrank.rank(failing_on_one, **fields)
    assert result.warnings[-1] == "The function gave nan for {1}. That coalition is left out."
    assert "Only listed coalitions count, 7 in all." in [premise["text"] for premise in result.premises]
    assert result.order() == result.order("least_squares") == [["3"], ["2"], ["1"]]
    assert coalrank.rank(lambda coalition: pytest.fail("It was called."), **fields).json == result.json
    assert coalrank.rank(tmp_path / "values").order() == result.order()


def test_a_nan_ends_the_run_at_once_if_the_solution_needs_every_value():
    with pytest.raises(coalrank.Refused, match=r"nan for \{1\}, and what you asked for needs every value") as raised:
        coalrank.rank(failing_on_one, players=[1, 2, 3], solutions=["shapley"])
    assert set(raised.value.evaluations) == {frozenset(), frozenset({1})}
    with pytest.raises(coalrank.Refused, match="nan for every coalition"):
        coalrank.rank(lambda coalition: math.nan, players=[1, 2])


def test_a_search_goes_round_a_nan():
    def function(coalition):
        return math.nan if coalition == {2, 3} else sum(coalition)

    result = coalrank.rank(function, players=[1, 2, 3], monotonic=True)
    assert result.warnings[-1] == "The function gave nan for {2, 3}. That coalition is left out."
    # Without that value, nothing shows that 2 is better than 1.
    assert not result.json["solutions"]["lexcel"]["certain"]["settled"]
