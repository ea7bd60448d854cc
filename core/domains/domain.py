"""The rankings of so many players with up to so many classes: how many they are, a list of them, and samples."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.domains.cells import COUNTLESS, MOST_PLAYERS_COUNTED, Cell, upward_closed_sets
from core.domains.tables import Tables, of_orders, renumbered
from core.model.coalitions import Ints

MOST_PLAYERS = 10
MOST_CLASSES = 64
"""A class is one byte, with room for a new one between any two."""
MOST_PLAYERS_LISTED = 6
"""For monotonic rankings, whose cumulative classes are one word each."""

# A batch is small enough for the processor's cache, and large enough that Python's share of the work is slight.
BYTES_IN_A_BATCH = 2**22
MOST_IN_A_BATCH = 15_000
FEWEST_IN_A_BATCH = 8


class Size(NamedTuple):
    """The rankings of exactly so many players and classes. Sizes compare as counterexamples do."""

    players: int
    classes: int

    @property
    def batch(self) -> int:
        """How many rankings of this size are handled at once. Each may bring a few others for each class."""
        fitting = BYTES_IN_A_BATCH // (2**self.players * self.classes**2)
        return max(min(fitting, MOST_IN_A_BATCH), FEWEST_IN_A_BATCH)


class Domain(NamedTuple):
    """The rankings of 2 up to so many players, with 1 up to so many classes."""

    players: int
    classes: int
    monotonic: bool

    def sizes_of(self, players: int) -> list[Size]:
        """List the sizes with so many players, the smallest first."""
        return [Size(players, classes) for classes in range(1, 1 + min(self.classes, 2**players))]

    @property
    def sizes(self) -> list[Size]:
        """All of them, the smallest first."""
        return [size for players in range(2, self.players + 1) for size in self.sizes_of(players)]

    def count(self, size: Size) -> int:
        """Count the rankings of one size, up to `COUNTLESS`."""
        return _count(size, self.monotonic)

    def listed(self, size: Size, shard: int = 0, shards: int = 1) -> Iterator[Tables]:
        """Yield one shard's share of the rankings of one size, in batches."""
        return _in_batches(self._pieces(size, shard, shards), size.batch)

    def drawn(self, players: int, classes: Sequence[int], count: int, random: np.random.Generator) -> Tables:
        """Draw rankings. Each is an order of the coalitions that is cut, at random, into one of the `classes` counts.

        A monotonic order grows from the grand coalition down, so not all monotonic rankings are equally likely.
        """
        from core.kernels.orders import draw_orders

        coalitions = 2**players
        orders = np.empty((count, coalitions), np.int16)
        draw_orders(players, int(random.integers(2**63)), 0, self.monotonic, orders)
        cuts = random.permuted(np.tile(np.arange(1, coalitions), (count, 1)), axis=1)[:, : max(classes) - 1]
        is_unused = np.arange(1, max(classes)) >= random.choice(classes, (count, 1))
        return renumbered(of_orders(orders, np.sort(np.where(is_unused, coalitions, cuts), axis=1)))

    def _pieces(self, size: Size, shard: int, shards: int) -> Iterator[Tables]:
        """A small cell goes to one shard, and a large one to as many as it has batches."""
        for number, ends in enumerate(combinations(range(1, 2**size.players), size.classes - 1)):
            cell = Cell(size.players, ends, self.monotonic)
            turns = 1 if shards == 1 else min(math.ceil(cell.count() / size.batch), shards)
            turn = (shard + number) % shards
            if turn < turns:
                for orders in cell.orders(turn, turns, size.batch):
                    yield of_orders(orders, np.tile(np.array(ends, np.int64), (len(orders), 1)))


def _in_batches(pieces: Iterable[Tables], least: int) -> Iterator[Tables]:
    waiting: list[Tables] = []
    rankings = 0
    for piece in pieces:
        waiting.append(piece)
        rankings += piece.shape[1]
        if rankings >= least:
            yield np.hstack(waiting)
            waiting, rankings = [], 0
    if rankings:
        yield np.hstack(waiting)


@cache
def _count(size: Size, monotonic: bool) -> int:
    """Rankings whose classes may be empty are easy to count, and inclusion and exclusion leaves the others."""
    total = 0
    for empty in range(size.classes):
        ways = _with_empty_classes(size.players, size.classes - empty, monotonic)
        if ways is None:
            return COUNTLESS
        total += (-1) ** empty * math.comb(size.classes, empty) * ways
    return min(total, COUNTLESS)


@cache
def _with_empty_classes(players: int, classes: int, monotonic: bool) -> int | None:
    """Count the ways to put every coalition in one of so many classes. None if that is too much work."""
    if not monotonic or classes == 1:
        return classes ** (2**players)
    if players <= MOST_PLAYERS_COUNTED:
        return _chains_within(players, classes - 1)[-1]
    if Size(players, classes) == (MOST_PLAYERS_LISTED, 2):
        # An upward-closed set is a nested pair of those of one player fewer.
        return _with_empty_classes(players - 1, 3, monotonic)
    return None


@cache
def _chains_within(players: int, length: int) -> NDArray[np.object_]:
    """Count, for each upward-closed set, the ways to nest so many such sets within it."""
    if length == 0:
        return np.ones(len(upward_closed_sets(players)[0]), object)
    sums = _chains_within(players, length - 1).copy()
    for larger, smaller in _steps_down(players):
        sums[larger] += sums[smaller]
    return sums


@cache
def _steps_down(players: int) -> list[tuple[Ints, Ints]]:
    """For each coalition from the largest, the upward-closed sets that can lose it, and what they then are.

    Adding along these steps, in this order, gives each set the sum over all of its subsets.
    """
    upsets, _ = upward_closed_sets(players)
    steps = []
    for mask in reversed(range(2**players)):
        without = upsets & ~np.uint64(1 << mask)
        places = upsets.searchsorted(without)
        can_lose = (without != upsets) & (upsets[places] == without)
        steps.append((np.flatnonzero(can_lose), places[can_lose]))
    return steps
