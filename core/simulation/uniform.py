"""Every monotonic ranking of a cell equally likely, from independent Markov chains.

A chain's samples are correlated, so each chain is one batch, and the errors come from their spread. Rankings
that need not be monotonic need no chain: the growth sampler shuffles them evenly.
"""

import math
from functools import cache
from itertools import combinations, pairwise

import numpy as np

from core.domains.cells import share
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.design import Sampler, Simulation
from core.simulation.growth import GROWTH
from core.simulation.judge import Judge, order_seconds
from core.simulation.tallies import Tallies

FEWEST_CHAINS = 20
LONGEST_CHAIN = 20_000
SPACING = 15
BURN_IN_PER_COALITION = 4


def _chains(simulation: Simulation) -> int:
    if not simulation.monotonic:
        return GROWTH.batches(simulation)
    return min(simulation.samples, max(FEWEST_CHAINS, -(-simulation.samples // LONGEST_CHAIN)))


def _slowness(simulation: Simulation) -> int:
    """More classes have more kinds of swap, each of which is to get as many turns as with three."""
    return max(math.comb(simulation.cells.shape[1] + 1, 2) // 3, 1)


def _burn_in(simulation: Simulation) -> int:
    return _slowness(simulation) * BURN_IN_PER_COALITION << max(simulation.players, 6)


def _seconds(simulation: Simulation) -> float:
    if not simulation.monotonic:
        return GROWTH.seconds(simulation)
    steps = _chains(simulation) * _burn_in(simulation) + simulation.samples * SPACING * _slowness(simulation)
    judging = (
        0 if simulation.is_papers else simulation.samples * order_seconds(simulation, 1) + _chains(simulation) * 1e-4
    )
    return len(simulation.cells) * steps * 1e-7 + len(simulation.cells) * judging


@cache
def _swaps(*filled: bool) -> Ints:
    return np.array(list(combinations(np.flatnonzero(filled), 2)), np.int64).reshape(-1, 2)


def _run(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    if not simulation.monotonic:
        return GROWTH.run(simulation, shard, shards, watch)
    judge, chains = Judge(simulation, watch), _chains(simulation)
    work = share(len(simulation.cells) * chains, shard, shards)
    for number in work:
        watch((number - work.start) / len(work))
        cell, chain = divmod(number, chains)
        samples = len(share(simulation.samples, chain, chains))
        found = _run_chain(simulation, judge, number, cell, samples)
        judge.tallies.squares[cell] += [count**2 / samples for count in found]
    return judge.tallies


def _run_chain(simulation: Simulation, judge: Judge, number: int, cell: int, samples: int) -> list[int]:
    """Adds to the judge's counts, and returns how many of each kind of disagreement there were."""
    from core.kernels.orders import nested_orders
    from core.kernels.uniform import chain_samples, run_chain

    players, ends, tallies = simulation.players, simulation.ends[cell], judge.tallies
    swaps = _swaps(*(start < end for start, end in pairwise([0, *ends.tolist(), 1 << players])))
    lengths = _burn_in(simulation), SPACING * _slowness(simulation), samples
    if simulation.is_papers:
        ties, inversions, differing = run_chain(
            players, simulation.seed, number, ends, swaps, lengths, tallies.witnesses
        )
        tallies.counts[cell, :4] += samples, ties, inversions, differing
        return [ties, inversions, 0]
    orders = np.empty((samples, 1 << players), np.int16)
    nested_orders(chain_samples(players, simulation.seed, number, ends, swaps, lengths), orders)
    return judge.sums(orders, slice(cell, cell + 1))[0, :3].tolist()


UNIFORM = Sampler(most_players=8, seconds=_seconds, batches=_chains, run=_run)
