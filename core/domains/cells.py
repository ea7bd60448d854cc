"""Every ranking whose classes have given sizes, one after the other."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Ints

Orders = NDArray[np.int16]
"""A row for each ranking: all the coalitions' masks, best first."""

COUNTLESS = 10**30
"""Stands for any number of rankings that is at least as large, or cannot be found."""
MOST_PLAYERS_COUNTED = 5
"""For monotonic rankings. Six players have 7,828,354 upward-closed sets, too many to pair up."""
PAIRS_OF_SETS_AT_ONCE = 2**20
SHARD_SECONDS = 0.5
MOST_SHARDS = 128


@dataclass(frozen=True)
class Cell:
    """The rankings of so many players whose classes have given sizes."""

    players: int
    ends: tuple[int, ...]
    """The sizes of the cumulative classes, but for the last one, which has all the coalitions."""
    monotonic: bool

    @property
    def _is_restricted(self) -> bool:
        """The one ranking of one class is monotonic anyway, for any number of players."""
        return self.monotonic and bool(self.ends)

    def count(self) -> int:
        """Count the rankings, up to `COUNTLESS`."""
        ends = [0, *self.ends, 2**self.players]
        if self._is_restricted:
            return int(_chains(self.players, tuple(sorted(set(ends))))[0])
        steps = list(pairwise(ends))
        logarithm = sum(
            math.lgamma(end + 1) - math.lgamma(start + 1) - math.lgamma(end - start + 1) for start, end in steps
        )
        if logarithm >= math.log(COUNTLESS):
            return COUNTLESS
        return math.prod(math.comb(end, start) for start, end in steps)

    def orders(self, turn: int, turns: int, most_rows: int) -> Iterator[Orders]:
        """Yield one of so many shares of the rankings, in chunks. The shares make up all of them, each once."""
        return (_monotonic if self._is_restricted else _unrestricted)(self, turn, turns, most_rows)


def shards_for(seconds: float) -> int:
    """Give one shard to a moment's work, and otherwise an even number, so that two workers end together."""
    return 1 if seconds < SHARD_SECONDS / 4 else min(2 * math.ceil(seconds / SHARD_SECONDS / 2), MOST_SHARDS)


def share(work: int, shard: int, shards: int) -> range:
    """One shard's stretch of so many pieces of work."""
    return range(work * shard // shards, work * (shard + 1) // shards)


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


@lru_cache(maxsize=4096)
def _chains(players: int, sizes: tuple[int, ...]) -> NDArray[np.float64]:
    """Count the nested upward-closed sets of these sizes that end in each set of the last. Cells share beginnings."""
    if len(sizes) == 1:
        return np.ones(1)
    return _chains(players, sizes[:-1]) @ _within(players, sizes[-2], sizes[-1])


def _unrestricted(cell: Cell, turn: int, turns: int, most_rows: int) -> Iterator[Orders]:
    from core.kernels.orders import numbered_orders

    total, coalitions = cell.count(), 2**cell.players
    numbers = share(total, turn, turns)
    sizes = np.diff([0, *cell.ends, coalitions])
    for first in numbers[::most_rows]:
        orders = np.empty((min(most_rows, numbers.stop - first), coalitions), np.int16)
        numbered_orders(sizes, total, first, orders)
        yield orders


def _monotonic(cell: Cell, turn: int, turns: int, most_rows: int) -> Iterator[Orders]:
    """Shards take turns over the first cumulative class that leaves a wide choice."""
    from core.kernels.orders import nested_orders

    layers = [_layers(cell.players)[end] for end in cell.ends]
    dealt = next(level for level, layer in enumerate(layers) if 4 * len(layer) >= max(map(len, layers)))
    layers[dealt] = layers[dealt][turn::turns]

    def extended(chains: NDArray[Any], level: int) -> Iterator[NDArray[Any]]:
        if level == len(layers):
            yield from (chains[start : start + most_rows] for start in range(0, len(chains), most_rows))
            return
        layer = layers[level]
        step = 1 + PAIRS_OF_SETS_AT_ONCE // (1 + len(layer))
        for start in range(0, len(chains), step):
            rows, columns = np.nonzero(chains[start : start + step, -1:] & ~layer == 0)
            yield from extended(np.column_stack([chains[start + rows], layer[columns]]), level + 1)

    for chains in extended(np.zeros((1, 1), np.uint64), 0):
        orders = np.empty((len(chains), 2**cell.players), np.int16)
        nested_orders(np.ascontiguousarray(chains[:, 1:, None]), orders)
        yield orders
