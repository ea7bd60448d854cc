import random
import statistics
from collections import defaultdict

import pytest

from core.answers import answer, simulation_result
from core.schemas import read_request
from core.simulation import Tallies, run_shard
from tests.reference import Reference, subsets

RATES = "tie_break_rate", "inversion_rate"


def cells(**body):
    return answer("simulation", {"seed": 1, **body})["cells"]


def distance(cell, exact):
    """In standard errors, for the rate that is further off."""
    return max(abs(cell[rate] - exact[rate]) / (cell["errors"][rate] or 1e-12) for rate in RATES)


def growth_law(first_size, second_size):
    """The rates under growth, from the chance of every pair of prefixes, for 5 players."""
    everything = set(subsets(range(5)))
    above = {coalition: {coalition | {player} for player in range(5)} - {coalition} for coalition in everything}
    chances = {(frozenset(), frozenset()): 1.0}
    for placed_count in range(first_size + second_size):
        following = defaultdict(float)
        for (first, placed), chance in chances.items():
            maximal = [coalition for coalition in everything - placed if above[coalition] <= placed]
            for coalition in maximal:
                grown = placed | {coalition}
                following[grown if placed_count < first_size else first, grown] += chance / len(maximal)
        chances = following
    rates = dict.fromkeys(RATES, 0.0)
    for (first, placed), chance in chances.items():
        found = Reference(range(5), [first, placed - first, everything - placed]).disagreements()
        for rate, count in zip(RATES, found, strict=True):
            rates[rate] += chance * count / 10
    return rates


def test_growth_follows_its_exact_law_and_the_uniform_law_fails_the_same_test():
    exact = growth_law(16, 1)
    [grown], [uniform] = (
        cells(players=5, cells=[[16, 1]], samples=400_000, sampler=name) for name in ("growth", "uniform")
    )
    assert distance(grown, exact) < 4
    assert distance(uniform, exact) > 10


def test_uniform_follows_the_exhaustive_count_and_growth_fails_the_same_test():
    body = {"players": 5, "cells": [[16, 4], [16, 0], [0, 15], [14, 18], [13, 1], [8, 8]], "samples": 100_000}
    exact, uniform, grown = (cells(**body, sampler=name) for name in ("exhaustive", "uniform", "growth"))
    assert max(map(distance, uniform, exact)) < 4.5
    assert distance(grown[0], exact[0]) > 10


def test_uniform_is_symmetric_for_eight_players():
    """A class that is empty may stand anywhere, and each place uses another kind of swap."""
    one, *others = cells(players=8, sampler="uniform", cells=[[120, 0], [0, 120], [120, 136]], samples=40_000)
    assert all(distance(other, one) < 6 for other in others)
    assert one["inversion_rate"] > 0.01


@pytest.mark.parametrize("sampler", ["growth", "uniform"])
def test_the_errors_match_the_spread_between_seeds(sampler):
    runs = [cells(players=6, cells=[[30, 5]], samples=1000, sampler=sampler, seed=seed)[0] for seed in range(80)]
    for rate in RATES:
        claimed = statistics.mean(run["errors"][rate] for run in runs)
        assert 0.75 < statistics.stdev(run[rate] for run in runs) / claimed < 1.3


@pytest.mark.parametrize(
    ("sampler", "players"), [("growth", n) for n in (5, 7, 9, 12)] + [("uniform", n) for n in (6, 7, 8)]
)
def test_the_fast_tally_is_the_ordinary_rankings(sampler, players):
    """With one sample, the example is the very ranking that was tallied."""
    rng, checked = random.Random(players), 0
    for seed in range(40 if players < 12 else 6):
        first = rng.randint(2**players // 3, 2**players * 3 // 5)
        sizes = [first, rng.choice([0, 1, 2**players // 8])]
        result = answer(
            "simulation", {"players": players, "sampler": sampler, "samples": 1, "seed": seed, "cells": [sizes]}
        )
        [cell] = result["cells"]
        assert set(result["examples"]) == {kind for kind in ("tie_break", "inversion") if cell[f"{kind}s"]}
        assert cell["errors"] == dict.fromkeys([*RATES, "reverse_tie_break_rate"])
        for body in result["examples"].values():
            found = answer("ranking", body)["disagreements"]
            assert (found["tie_breaks"], found["inversions"]) == (cell["tie_breaks"], cell["inversions"])
            checked += 1
    assert checked >= 3


@pytest.mark.parametrize("sampler", ["growth", "uniform", "exhaustive"])
def test_the_counts_do_not_depend_on_the_shards(sampler):
    simulation = read_request("simulation", {"players": 5, "sampler": sampler, "samples": 101, "seed": 7, "step": 4})
    whole = simulation_result(simulation, [run_shard(simulation, 0, 1)])
    stored = {shard: run_shard(simulation, shard, 7).to_bytes() for shard in (4, 0, 6, 2, 5, 1, 3)}
    pieces = simulation_result(simulation, (Tallies.from_bytes(stored[shard]) for shard in range(7)))
    assert [{**cell, "errors": None} for cell in pieces["cells"]] == [
        {**cell, "errors": None} for cell in whole["cells"]
    ]
    for kind, body in pieces["examples"].items():
        assert Reference.of(body).disagreements()[kind == "inversion"] > 0
    assert len(pieces["examples"]) == 2


def test_the_default_grid_and_the_order_of_given_cells():
    assert [cell["sizes"] for cell in cells(players=2, step=2)] == [
        [0, 0, 4],
        [0, 2, 2],
        [0, 4, 0],
        [2, 0, 2],
        [2, 2, 0],
        [4, 0, 0],
    ]
    assert [cell["sizes"] for cell in cells(players=3, cells=[[5, 1], [0, 2]])] == [[5, 1, 2], [0, 2, 6]]
    assert len(read_request("simulation", {"players": 10}).cells) == 257 * 258 // 2
