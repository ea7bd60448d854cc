"""Any two solutions, more classes, and rankings that are not monotonic."""

import json
import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations

import pytest

from core.answers import answer, simulation_result
from core.domains import verdicts
from core.model.errors import Refusal
from core.model.players import ranks
from core.schemas import read_request
from core.simulation import judge, run_shard
from core.simulation.tallies import COUNTS, KINDS
from core.solutions import SOLUTIONS
from tests.reference import Reference, subsets, upward_closed_sets


def simulate(**body):
    return answer("simulation", {"seed": 1, **body})


def disagreements(first, second):
    first, second = ranks(first), ranks(second)
    leads = [(first[i] - first[j], second[i] - second[j]) for i, j in combinations(first, 2)]
    found = [sum(own) for own in zip(*((a == 0 != b, a * b < 0, b == 0 != a) for a, b in leads), strict=True)]
    return dict(zip((f"{kind}s" for kind in KINDS), found, strict=True), rankings=1, differing=int(any(found)))


def by_definition(players, rankings, pair):
    totals = Counter()
    for classes in rankings:
        totals.update(disagreements(*map(Reference(range(players), list(filter(None, classes))).order, pair)))
    return {name: totals[name] for name in COUNTS}


@pytest.mark.parametrize("monotonic", [True, False])
@pytest.mark.parametrize("name", [name for name in judge.CODES if SOLUTIONS[name].is_order])
def test_each_fast_form_against_the_registry(monkeypatch, name, monotonic):
    pair = [name, "l1" if name == "lexcel" else "lexcel"]
    bodies = [
        {"players": 5, "samples": 12, "cells": [[14, 3, 0], [0, 9, 9], [27, 2, 2], [20, 7, 5], [5, 21, 3]]},
        {"players": 7, "samples": 3, "cells": [[50, 30, 30, 9, 3, 2, 1], [60, 0, 0, 60, 1, 1, 1]]},
        {"players": 12, "samples": 1, "cells": [[2000]]},
    ]
    fast = [simulate(**body, solutions=pair, monotonic=monotonic) for body in bodies]
    monkeypatch.setattr(judge, "have_kernels", lambda solutions: False)
    monkeypatch.setattr(verdicts, "CODES", {})
    assert fast == [simulate(**body, solutions=pair, monotonic=monotonic) for body in bodies]


def test_a_new_solution_needs_no_kernel(monkeypatch):
    """The mirror image of lex-cel inverts every pair that lex-cel does not tie."""
    monkeypatch.setitem(
        SOLUTIONS,
        "upside_down",
        replace(SOLUTIONS["lexcel"], more_wins=False, entries=lambda *own: SOLUTIONS["lexcel"].entries(*own)),
    )
    [cell] = simulate(players=3, sampler="exhaustive", cells=[[2]], solutions=["lexcel", "upside_down"])["cells"]
    assert (cell["rankings"], cell["inversions"], cell["tie_breaks"]) == (3, 6, 0)


@pytest.mark.parametrize("pair", [("l2", "lp_star"), ("copeland", "dual_lexcel")])
def test_every_monotonic_ranking_of_four_classes(pair):
    upsets, everything = upward_closed_sets(range(5)), frozenset(subsets(range(5)))
    layers = [[upset for upset in upsets if len(upset) == size] for size in (3, 26, 30)]
    chains = [(a, b, c) for a in layers[0] for b in layers[1] if a <= b for c in layers[2] if b <= c]
    expected = by_definition(5, ([a, b - a, c - b, everything - c] for a, b, c in chains), pair)
    assert simulate(players=5, sampler="exhaustive", cells=[[3, 23, 4]], solutions=list(pair))["totals"] == expected


def test_every_ranking_whether_monotonic_or_not():
    everything = set(subsets(range(5)))
    rankings = ([{a}, everything - {a, b}, {b}] for a, b in permutations(everything, 2))
    found = simulate(players=5, sampler="exhaustive", cells=[[1, 30]], monotonic=False, solutions=["lp", "lexcel"])
    assert found["totals"] == by_definition(5, rankings, ("lp", "lexcel"))


@pytest.mark.parametrize(
    ("sampler", "body"),
    [
        ("uniform", {"players": 5, "cells": [[13, 2, 2], [6, 0, 10]]}),
        ("uniform", {"players": 4, "cells": [[3, 2, 2, 1, 3, 2, 1]]}),
        ("uniform", {"players": 4, "cells": [[5, 3]], "monotonic": False}),
        ("growth", {"players": 4, "cells": [[5, 3], [1, 9]], "monotonic": False}),
    ],
)
def test_samples_follow_the_exhaustive_count(sampler, body):
    body = {**body, "solutions": ["dual_lexcel", "lp"], "samples": 40_000}
    for cell, exact in zip(*(simulate(**body, sampler=name)["cells"] for name in (sampler, "exhaustive")), strict=True):
        assert all(abs(cell[rate] - exact[rate]) <= 4.5 * error for rate, error in cell["errors"].items())
        assert exact["differing"] and max(cell["errors"].values()) < 0.004


@pytest.mark.parametrize("monotonic", [True, False])
@pytest.mark.parametrize("sampler", ["growth", "uniform", "exhaustive"])
def test_shards_do_not_matter_and_each_example_shows_its_kind(sampler, monotonic):
    body = {"players": 4, "sampler": sampler, "samples": 301, "seed": 2, "monotonic": monotonic}
    simulation = read_request(
        "simulation", {**body, "cells": [[0, 5, 9], [2, 1, 12], [4, 0, 11]], "solutions": ["lp", "lexcel"]}
    )
    whole, pieces = (simulation_result(simulation, [run_shard(simulation, k, n) for k in range(n)]) for n in (1, 5))
    assert whole["totals"] == pieces["totals"]
    assert set(pieces["examples"]) == {kind for kind in KINDS if pieces["totals"][f"{kind}s"]} != set()
    for kind, example in pieces["examples"].items():
        assert disagreements(*map(Reference.of(example).order, example["solutions"]))[f"{kind}s"]


@pytest.mark.parametrize(
    "body",
    [
        {"players": 12, "samples": 10**9},
        {"players": 8, "sampler": "uniform", "samples": 10**6},
        {"players": 6, "sampler": "exhaustive", "solutions": ["l1", "l2"]},
        {"players": 5, "sampler": "exhaustive", "monotonic": False},
        {"players": 5, "sampler": "exhaustive", "cells": [[4] * 7]},
    ],
)
def test_what_cannot_finish_is_refused_with_a_request_that_would(body):
    with pytest.raises(Refusal) as refusal:
        read_request("simulation", body)
    assert read_request("simulation", body | json.loads(re.search(r"\{.*\}", str(refusal.value))[0]))


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"solutions": ["lexcel", "dominance"]}, "two different ones"),
        ({"solutions": ["l1", "l1"]}, "two different ones"),
        ({"cells": [[1, 2], [3]]}, "differ in length"),
        ({"cells": [[1] * 8]}, "1 to 7"),
        ({"cells": [[20, 20, 1]]}, r"\[20, 12, 0\] would fit"),
    ],
)
def test_refusals(body, words):
    with pytest.raises(Refusal, match=words):
        read_request("simulation", {"players": 5, **body})
