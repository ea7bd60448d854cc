"""Every monotonic ranking of a cell equally likely, from independent Markov chains.

A chain's samples are correlated, so each chain is one batch, and the errors come from their spread.
"""

from functools import cache
from itertools import combinations

import numpy as np

from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.design import Sampler, Simulation, share
from core.simulation.tallies import Tallies

FEWEST_CHAINS = 20
LONGEST_CHAIN = 20_000
SPACING = 15
BURN_IN_PER_COALITION = 4


def _chains(simulation: Simulation) -> int:
    return min(simulation.samples, max(FEWEST_CHAINS, -(-simulation.samples // LONGEST_CHAIN)))


def _burn_in(simulation: Simulation) -> int:
    return BURN_IN_PER_COALITION << max(simulation.players, 6)


def _seconds(simulation: Simulation) -> float:
    steps = _chains(simulation) * _burn_in(simulation) + simulation.samples * SPACING
    return len(simulation.cells) * steps * 1e-7


@cache
def _swaps(*filled: bool) -> Ints:
    return np.array(list(combinations(np.flatnonzero(filled), 2)), np.int64).reshape(-1, 2)


def _run(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    from core.kernels.uniform import run_chain

    players, chains = simulation.players, _chains(simulation)
    tallies = Tallies.empty(players, len(simulation.cells))
    work = share(len(simulation.cells) * chains, shard, shards)
    for number in work:
        watch((number - work.start) / len(work))
        cell, chain = divmod(number, chains)
        first, end = ends = simulation.ends[cell]
        swaps = _swaps(first > 0, end > first, end < 1 << players)
        samples = len(share(simulation.samples, chain, chains))
        lengths = _burn_in(simulation), SPACING, samples
        ties, inversions, differing = run_chain(
            players, simulation.seed, number, ends, swaps, lengths, tallies.witnesses
        )
        tallies.counts[cell] += samples, ties, inversions, differing
        tallies.squares[cell] += ties**2 / samples, inversions**2 / samples
    return tallies


UNIFORM = Sampler(most_players=8, seconds=_seconds, batches=_chains, run=_run)
