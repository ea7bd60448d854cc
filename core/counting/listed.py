"""Counts for coalitions whose classes are known one by one. They are kept sparse: classes can be many."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from core.counting.class_table import coalition_sizes
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.model.rankings import ListedRanking


class _Row(NamedTuple):
    """One player's counts that are not zero, sorted by class and then size."""

    classes: Ints
    sizes: Ints
    counts: Ints


class ListedCounts:
    """`Counts` from each player's coalitions, given as class * (players + 1) + size.

    With `rest`, the last class holds all the coalitions that are not given.
    """

    linear = False

    def __init__(
        self, players: int, classes: int, cells: Callable[[int], Ints], *, rest: bool, method: str, watch: Watch
    ) -> None:
        self.players, self.classes, self.methods = players, classes, [method]
        self._cells, self._rest, self._watch = cells, rest, watch
        self._row = cache(self._read)
        self._totals = cache(self._add_up)

    def twin(self, player: int) -> int:
        return player

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        self._watch(0)
        classes, totals = self._totals(player)
        rest = (1 << self.players - 1) - int(totals.sum()) if self._rest else 0
        last = [(self.classes - 1, rest)] if rest else []
        if worst_first:
            return chain(last, _entries(classes[::-1], totals[::-1]))
        return chain(_entries(classes, totals), last)

    def sizes(self, player: int, of_class: int) -> Iterator[tuple[int, int]]:
        row = self._row(player)
        if self._rest and of_class == self.classes - 1:
            listed = np.bincount(row.sizes, row.counts, self.players + 1)
            rest = (
                (size, math.comb(self.players - 1, size - 1) - int(listed[size])) for size in range(1, self.players + 1)
            )
            return (entry for entry in rest if entry[1])
        start, stop = row.classes.searchsorted((of_class, of_class + 1))
        return _entries(row.sizes[start:stop], row.counts[start:stop])

    def of_size(self, player: int, size: int, *, above: int) -> Iterator[tuple[int, int]]:
        row = self._row(player)
        chosen = (row.sizes == size) & (row.classes < above)
        yield from _entries(row.classes[chosen], row.counts[chosen])
        if self._rest and above >= self.classes:
            listed = int(row.counts[chosen].sum())
            if count := math.comb(self.players - 1, size - 1) - listed:
                yield self.classes - 1, count

    def _read(self, player: int) -> _Row:
        self._watch(self._row.cache_info().currsize / self.players)
        cells, counts = np.unique(self._cells(player), return_counts=True)
        return _Row(*np.divmod(cells, self.players + 1), counts)

    def _add_up(self, player: int) -> tuple[Ints, Ints]:
        row = self._row(player)
        starts = np.flatnonzero(np.diff(row.classes, prepend=-1))
        return row.classes[starts], np.add.reduceat(row.counts, starts)


def _entries(places: Ints, counts: Ints) -> Iterator[tuple[int, int]]:
    """A few at a time, since most comparisons end within the first."""
    start = 0
    while start < len(places):
        stop = 2 * start + 8
        yield from zip(places[start:stop].tolist(), counts[start:stop].tolist(), strict=True)
        start = stop


def count_listed(ranking: ListedRanking, watch: Watch) -> ListedCounts:
    members, sizes = ranking.flat
    cells = np.repeat(ranking.class_numbers * (ranking.players + 1) + sizes, sizes)
    ends = np.cumsum(np.bincount(members, minlength=ranking.players))
    by_player = np.split(
        cells[np.argsort(members.astype(np.min_scalar_type(ranking.players)), kind="stable")], ends[:-1]
    )
    classes = len(ranking.classes) + ranking.has_rest
    return ListedCounts(
        ranking.players, classes, by_player.__getitem__, rest=ranking.has_rest, method="direct", watch=watch
    )


def count_table(players: int, table: Ints, watch: Watch) -> ListedCounts:
    """Counts from a class table of all coalitions."""
    cells = table.astype(np.int64) * (players + 1) + coalition_sizes(players)

    def cells_of(player: int) -> Ints:
        return cells.reshape(-1, 2, 1 << player)[:, 1].ravel()

    return ListedCounts(players, int(table.max()) + 1, cells_of, rest=False, method="truth_table", watch=watch)
