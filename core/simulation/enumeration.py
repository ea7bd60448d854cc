"""Every ranking of a cell, one after the other, for any solutions and any number of classes."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.design import Simulation, share
from core.simulation.judge import Judge, Orders, chunk_rows
from core.simulation.tallies import Tallies

MOST_PLAYERS = 5
"""For monotonic rankings. Six players have 7,828,354 upward-closed sets, too many to pair up."""


def upward_closed_sets(players: int) -> tuple[NDArray[Any], Ints]:
    """Each as a truth table, ascending, and the starts of the blocks that agree on the last player's coalitions.

    A set is a pair of sets of one player fewer: those with the last player contain those without.
    """
    upsets, blocks = np.array([0, 1], np.uint64), []
    for player in range(players):
        blocks = [upsets[upsets & ~upper == 0] | upper << np.uint64(1 << player) for upper in upsets]
        upsets = np.concatenate(blocks)
    return upsets, np.cumsum([0, *map(len, blocks)])


@cache
def _layers(players: int) -> list[NDArray[Any]]:
    """The upward-closed sets by their size."""
    upsets, _ = upward_closed_sets(players)
    return [upsets[np.bitwise_count(upsets) == size] for size in range(2**players + 1)]


@cache
def _within(players: int, smaller: int, larger: int) -> NDArray[np.bool_]:
    return _layers(players)[smaller][:, None] & ~_layers(players)[larger] == 0


def rankings_in(simulation: Simulation, cell: int) -> int:
    """Exactly, or 10^30 for a number that is at least as large."""
    players, ends = simulation.players, [0, *simulation.ends[cell].tolist(), 2**simulation.players]
    steps = list(pairwise(ends))
    if not simulation.monotonic:
        digits = sum(
            math.lgamma(end + 1) - math.lgamma(start + 1) - math.lgamma(end - start + 1) for start, end in steps
        )
        return math.prod(math.comb(end, start) for start, end in steps) if digits < math.log(1e30) else 10**30
    return int(_chains(players, tuple(sorted(set(ends))))[0])


@lru_cache(maxsize=4096)
def _chains(players: int, sizes: tuple[int, ...]) -> NDArray[np.float64]:
    """Count the nested upward-closed sets of these sizes that end in each set of the last. Cells share beginnings."""
    if len(sizes) == 1:
        return np.ones(1)
    return _chains(players, sizes[:-1]) @ _within(players, sizes[-2], sizes[-1])


def run(simulation: Simulation, shard: int, shards: int, watch: Watch) -> Tallies:
    """Judge shard k of n of every cell's rankings."""
    judge, done = Judge(simulation, watch), 0
    total = sum(rankings_in(simulation, cell) for cell in range(len(simulation.cells))) / shards
    for cell in range(len(simulation.cells)):
        turn = (shard + cell) % shards
        for orders in (_monotonic if simulation.monotonic else _unrestricted)(simulation, cell, turn, shards):
            watch(min(done / total, 1))
            judge.sums(orders, slice(cell, cell + 1))
            done += len(orders)
    return judge.tallies


def _unrestricted(simulation: Simulation, cell: int, turn: int, turns: int) -> Iterator[Orders]:
    from core.kernels.orders import numbered_orders

    total, coalitions = rankings_in(simulation, cell), 2**simulation.players
    numbers, step = share(total, turn, turns), chunk_rows(simulation, 1)
    sizes = np.diff([0, *simulation.ends[cell], coalitions])
    for first in numbers[::step]:
        orders = np.empty((min(step, numbers.stop - first), coalitions), np.int16)
        numbered_orders(sizes, total, first, orders)
        yield orders


def _monotonic(simulation: Simulation, cell: int, turn: int, turns: int) -> Iterator[Orders]:
    """Shards take turns over the first cumulative class that leaves a wide choice."""
    from core.kernels.orders import nested_orders

    players, ends, step = simulation.players, simulation.ends[cell].tolist(), chunk_rows(simulation, 1)
    layers = [_layers(players)[end] for end in ends]
    dealt = next(level for level, layer in enumerate(layers) if 4 * len(layer) >= max(map(len, layers)))

    def extended(chains: NDArray[Any], level: int) -> Iterator[NDArray[Any]]:
        if level == len(layers):
            yield from (chains[start : start + step] for start in range(0, len(chains), step))
            return
        layer = layers[level][turn::turns] if level == dealt else layers[level]
        for start in range(0, len(chains), 1024):
            rows, columns = np.nonzero(chains[start : start + 1024, -1:] & ~layer == 0)
            yield from extended(np.column_stack([chains[start + rows], layer[columns]]), level + 1)

    for chains in extended(np.zeros((1, 1), np.uint64), 0):
        orders = np.empty((len(chains), 2**players), np.int16)
        nested_orders(np.ascontiguousarray(chains[:, 1:, None]), orders)
        yield orders
