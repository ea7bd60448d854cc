"""Every ranking, once. For the paper's question, the best class runs only over one of each family of renamings."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.domains.cells import upward_closed_sets
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.design import Sampler, Simulation
from core.simulation.judge import Judge, chunk_rows, order_seconds
from core.simulation.tallies import Tallies

UPSETS_PER_CHUNK = 2**18


@dataclass(frozen=True)
class _Catalogue:
    """All upward-closed sets; see `core.kernels.exhaustive` for the arrays."""

    upsets: NDArray[Any]
    blocks: Ints
    leads: Ints
    weights: NDArray[Any]


# For 6 players it takes seconds to make and 140 MB to keep, and a worker's next shard will want it.
_catalogues: dict[int, _Catalogue] = {}


def _neighbour_swaps(players: int) -> list[int]:
    """Swaps of players k and k + 1 that go through every order of the players (plain changes)."""
    if players == 1:
        return []
    swaps, sweep = [], list(range(players - 1))
    for number, inner in enumerate([*_neighbour_swaps(players - 1), None]):
        swaps += sweep if number % 2 else sweep[::-1]
        if inner is not None:
            swaps.append(inner + 1 - number % 2)
    return swaps


def _catalogue(players: int, watch: Watch) -> _Catalogue:
    from core.kernels.exhaustive import pack_leads, weigh

    if players not in _catalogues:
        upsets, blocks = upward_closed_sets(players)
        leads, weights = np.empty(len(upsets), np.int64), np.empty(len(upsets), np.int16)
        swaps = np.array(_neighbour_swaps(players))
        for start in range(0, len(upsets), UPSETS_PER_CHUNK):
            watch(0)
            stop = min(start + UPSETS_PER_CHUNK, len(upsets))
            pack_leads(players, upsets[start:stop], leads[start:stop])
            weigh(upsets, swaps, start, stop, weights)
        _catalogues[players] = _Catalogue(upsets, blocks, leads, weights)
    return _catalogues[players]


def _run(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    from core.kernels.exhaustive import find_witnesses, tally_supersets

    if not simulation.is_papers:
        return _judge_all(simulation, shard, shards, watch)
    coalitions, known = 1 << simulation.players, _catalogue(simulation.players, watch)
    tallies = Tallies.empty(simulation.players, len(simulation.cells))
    first_sizes, end_sizes = simulation.ends.T
    wanted = np.zeros((coalitions + 1, coalitions + 1), bool)
    wanted[first_sizes, end_sizes] = True
    grid = np.zeros((*wanted.shape, 4), np.int64)
    # Small sets have many supersets and large ones few, so shards take turns rather than stretches.
    places = np.flatnonzero(known.weights)[shard::shards]
    for number, place in enumerate(places.tolist()):
        watch(number / len(places))
        size = int(known.upsets[place]).bit_count()
        if wanted[size].any():
            found = tally_supersets(known.upsets, known.leads, known.blocks, place, coalitions // 2)
            grid[size] += found * int(known.weights[place])
            if (found[wanted[size], 1:3].any(axis=0) & (tallies.witnesses[:2, 0] < 0)).any():
                find_witnesses(known.upsets, known.leads, place, wanted[size], tallies.witnesses)
    tallies.counts[:, :4] = grid[first_sizes, end_sizes]
    return tallies


def _judge_all(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    """Judge shard k of n of every cell's rankings."""
    judge, done = Judge(simulation, watch), 0
    total = _rankings_in(simulation) / shards
    for cell in range(len(simulation.cells)):
        turn = (shard + cell) % shards
        for orders in simulation.cell(cell).orders(turn, shards, chunk_rows(simulation, 1)):
            watch(min(done / total, 1))
            judge.sums(orders, slice(cell, cell + 1))
            done += len(orders)
    return judge.tallies


def _rankings_in(simulation: Simulation) -> int:
    return sum(simulation.cell(cell).count() for cell in range(len(simulation.cells)))


def _seconds(simulation: Simulation) -> float:
    if simulation.is_papers:
        return 60 if simulation.players == 6 else 0.1
    listing = 4e-9 * simulation.cells.shape[1] * 2**simulation.players
    return _rankings_in(simulation) * (order_seconds(simulation, 1) + listing)


EXHAUSTIVE = Sampler(
    most_players=6,
    seconds=_seconds,
    batches=lambda simulation: 0,
    run=_run,
)
