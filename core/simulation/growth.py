"""Rankings grown from the grand coalition down, or shuffled if they need not be monotonic.

Each sample is one order, cut at every cell's sizes.
"""

import math

import numpy as np

from core.domains.cells import share
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.design import Sampler, Simulation
from core.simulation.judge import CHUNK_SECONDS, Judge, chunk_rows, order_seconds
from core.simulation.tallies import Tallies


def _sample_seconds(simulation: Simulation) -> float:
    placing = 2**simulation.players * simulation.players * 5e-9
    if not simulation.is_papers:
        return placing + order_seconds(simulation, len(simulation.cells))
    prefixes = min(2 * len(simulation.cells), 2**simulation.players)
    return placing + prefixes * simulation.pairs * 3e-9 + len(simulation.cells) * 5e-9


def _units(players: int) -> Ints:
    """What a coalition of each size adds to a key: one to the total, and one to that size's field."""
    units, shifts = np.zeros((players + 1, 3), np.int64), {1: 0, 2: 0}
    for size in range(players, 0, -1):
        word = 1 if size <= 6 else 2
        units[size, 0], units[size, word] = 1, 1 << shifts[word]
        shifts[word] += math.comb(players - 1, size - 1).bit_length()
    return units


def _run(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    from core.kernels.orders import draw_orders

    if simulation.is_papers:
        return _run_papers(simulation, shard, shards, watch)
    judge, samples = Judge(simulation, watch), share(simulation.samples, shard, shards)
    step = chunk_rows(simulation, len(simulation.cells))
    for first in samples[::step]:
        watch((first - samples.start) / len(samples))
        orders = np.empty((min(step, samples.stop - first), 2**simulation.players), np.int16)
        draw_orders(simulation.players, simulation.seed, first, simulation.monotonic, orders)
        judge.tallies.squares += judge.sums(orders, slice(None))[:, 3:6]
    return judge.tallies


def _run_papers(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    from core.kernels.growth import sample_growth

    players, samples = simulation.players, share(simulation.samples, shard, shards)
    tallies = Tallies.empty(players, len(simulation.cells))
    sums, units = np.zeros((len(simulation.cells), 5), np.int64), _units(players)
    step = math.ceil(CHUNK_SECONDS / _sample_seconds(simulation))
    for first in samples[::step]:
        watch((first - samples.start) / len(samples))
        stop = min(first + step, samples.stop)
        sample_growth(players, simulation.seed, first, stop, simulation.ends, units, sums, tallies.witnesses)
    tallies.counts[:, 0], tallies.counts[:, 1:4], tallies.squares[:, :2] = len(samples), sums[:, :3], sums[:, 3:]
    return tallies


GROWTH = Sampler(
    most_players=12,
    seconds=lambda simulation: simulation.samples * _sample_seconds(simulation),
    batches=lambda simulation: simulation.samples,
    run=_run,
)
