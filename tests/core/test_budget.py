"""What is tried under a budget, and the sizes that are counted before a result is made."""

import gc
import itertools
import subprocess
import sys
import time

import pytest

from core.answers import answer
from core.answers.kinds import RANKING
from core.formats import exact_json
from core.model.budget import Budget, discount_collections
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, Limits, OverLimit, unwatched
from core.schemas import read_request
from tests.cases import random_sets

ENDLESS = 10**6


def test_attempts_share_the_budget_and_only_cpu_time_counts(monkeypatch):
    """The clock moves by one at each look."""
    monkeypatch.setattr(time, "thread_time", itertools.count().__next__)
    budget, looks = Budget(100), []

    def work(watch):
        for _ in range(60):
            looks.append(watch(0))
        return "done"

    assert [budget.attempt(work) for _ in range(3)] == ["done", None, None]
    assert 90 < len(looks) < 100


def test_loading_a_module_is_not_held_against_the_first_request(monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "thread_time", lambda: clock[0])

    def work(watch):
        monkeypatch.setitem(sys.modules, "loaded_once", sys)
        clock[0] += 5
        watch(0)
        return "done"

    assert [Budget(1).attempt(work) for _ in range(2)] == ["done", None]


def test_the_collector_is_not_held_against_the_request_that_meets_it(monkeypatch):
    """Each collection takes five seconds on this clock."""
    clock = [0]
    monkeypatch.setattr(time, "thread_time", lambda: clock[0])

    def collecting(phase, details):
        clock[0] += 5 if phase == "start" else 0

    def work(watch):
        gc.collect(0)
        watch(0)
        return "done"

    before = list(gc.callbacks)
    try:
        gc.callbacks.append(collecting)
        assert Budget(1).attempt(work) is None
        gc.callbacks.pop()
        discount_collections()
        gc.callbacks.append(collecting)
        assert Budget(1).attempt(work) == "done"
    finally:
        gc.callbacks[:] = before


def test_a_fault_is_the_same_within_the_budget_and_after_it():
    body = {"classes": [random_sets(1, 50, 90, 5)["minimal"]], "completion": "monotone", "method": "truth_table"}
    with pytest.raises(Refusal, match="at most 38") as at_once:
        RANKING.read(body, DEFAULT_LIMITS, Budget(ENDLESS))
    accepted = RANKING.read(body, DEFAULT_LIMITS, Budget(1e-9))
    with pytest.raises(Refusal) as later:
        RANKING.answer(accepted, unwatched)
    assert str(later.value) == str(at_once.value)
    assert read_request("ranking", {"notation": "1 > 2"}).is_small


def test_no_budget_is_large_enough_to_start_a_process(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", lambda *arguments, **details: pytest.fail("A process was started."))
    body = {"levels": [{"all": [random_sets(1, 90, 200, 4), {"not": "p0"}]}], "completion": "monotone"}
    assert RANKING.read(body, DEFAULT_LIMITS, Budget(ENDLESS)).prepared is None


@pytest.mark.parametrize(("field", "value"), [("describe", 1000), ("minimal", True)])
def test_listed_coalitions_count_by_the_bytes_of_their_names(field, value):
    """There are 252 majorities of five, and a name takes 303 bytes with its quotes and its comma."""
    voters = [chr(0x4E00 + number) * 100 for number in range(10)]
    body = {"levels": [{"weights": dict.fromkeys(voters, 1), "quota": 5}], "solutions": ["lexcel"], field: value}
    listed = 252 * 5 * 303
    assert len(exact_json.dumps(answer("ranking", body, Limits(max_result_bytes=listed + 10_000))).encode()) > listed
    with pytest.raises(OverLimit, match="COALRANK_MAX_RESULT_BYTES") as refused:
        answer("ranking", body, Limits(max_result_bytes=listed - 1))
    assert refused.value.field == field
