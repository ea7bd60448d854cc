"""The sifter's process: how it starts, how much it may hold, and what follows if it is lost."""

import os
import sys
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

from core.answers import answer
from core.counting.engines.diagrams.sifter import Program
from core.counting.engines.diagrams.sifting import LEAST_BYTES, SifterLost, Sifting, can_sift
from core.model.errors import OutOfReach
from core.model.limits import Limits, unwatched
from tests.cases import orders, random_sets

pytestmark = pytest.mark.skipif(not can_sift(), reason="dd has no CUDD for this platform")

BOTH = Program(variables=2, steps=[(True, [0, 1])], root=4, is_completed=False)
NEGATED = {"levels": [{"formula": "a and not b or c and d"}], "completion": "monotone", "solutions": ["lexcel"]}


def killing(times):
    """Make a watch that kills so many of the sifters that start from now on."""
    known, killed = set(psutil.Process().children()), []

    def watch(done):
        for child in set(psutil.Process().children()) - known:
            known.add(child)
            if len(killed) < times:
                child.kill()
                killed.append(child)

    return watch


def diagram(program, watch=unwatched, memory=2**28):
    with closing(Sifting(program, memory)) as sifting:
        return sifting.nodes(watch)


def test_a_sifter_that_is_killed_is_started_again_and_then_reported_as_killed():
    assert len(diagram(BOTH, killing(1)).rows) == 2
    with pytest.raises(SifterLost, match="killed by signal 9"):
        diagram(BOTH, killing(2))


def test_it_has_the_parents_path_and_is_not_disturbed_by_prints(tmp_path, monkeypatch):
    """Its own start would neither find dd nor be silent."""
    packages = str(Path(find_spec("dd").origin).parents[1])
    (tmp_path / "sitecustomize.py").write_text(f"import sys; sys.path.remove({packages!r}); print('Welcome')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert len(diagram(BOTH).rows) == 2


def test_a_rule_with_negation_falls_back_and_the_refusal_has_the_true_cause(monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    monkeypatch.setattr("core.counting.engines.diagrams.search.SIFT_AFTER_SECONDS", -1)
    monkeypatch.setattr("core.counting.simplify.negation.compile_tiny_rule", lambda *arguments: None)
    assert orders(answer("ranking", NEGATED)) == {"lexcel": [["a"], ["c", "d"], ["b"]]}
    hard = {"levels": [{"all": [random_sets(1, 90, 200, 4), {"not": "p0"}]}], "completion": "monotone"}
    with pytest.raises(OutOfReach, match=r"several orders of the players, and the process .* could not start"):
        answer("ranking", hard, Limits(job_memory_bytes=2**27))


def test_the_interpreter_counts_towards_the_sifters_memory():
    """Python and CUDD alone take more than 16 MiB. Running out of memory is an outcome, and not a loss."""
    assert diagram(BOTH, memory=2**24) is None
    assert diagram(BOTH, memory=LEAST_BYTES) is not None
