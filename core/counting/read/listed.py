"""Counts for coalitions whose classes are known one by one. They are kept sparse: classes can be many."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from core.counting.engines.class_table import coalition_sizes, without_and_with
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.model.rankings import ListedRanking

Cells = Callable[[int], Ints]


class _Row(NamedTuple):
    """One player's counts that are not zero, sorted by class and then size."""

    classes: Ints
    sizes: Ints
    counts: Ints


class ListedCounts:
    """`Counts` from each player's coalitions, given as class * (players + 1) + size.

    With `rest`, the last class holds all the coalitions that are not given. `empty` is the class of the empty one.
    """

    linear = False
    is_complete = False

    def __init__(
        self,
        players: int,
        classes: int,
        cells: Cells,
        *,
        rest: bool,
        method: str,
        watch: Watch,
        empty: int | None = None,
    ) -> None:
        self.players, self.classes, self.methods = players, classes, [method]
        self._cells, self._rest, self._watch = cells, rest, watch
        self._empty = empty
        self._occupied: dict[tuple[int, int], list[int]] = {}
        self._rows: dict[int, _Row] = {}
        self._totals: dict[int, tuple[Ints, Ints]] = {}
        self._worths: Sequence[int] = ()
        self._sums: dict[int, list[int]] = {}

    def twin(self, player: int) -> int:
        return player

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        self._watch(0)
        classes, totals = self._added_up(player)
        rest = (1 << self.players - 1) - int(totals.sum()) if self._rest else 0
        last = [(self.classes - 1, rest)] if rest else []
        if worst_first:
            return chain(last, _entries(classes[::-1], totals[::-1]))
        return chain(_entries(classes, totals), last)

    def are_symmetric(self, first: int, second: int) -> bool:
        return False

    def occupied_sizes(self, player: int, *, above: int) -> Iterable[int]:
        if self._rest and above >= self.classes:
            return range(1, self.players + 1)
        if (player, above) not in self._occupied:
            row = self._row(player)
            sizes = row.sizes[: row.classes.searchsorted(above)]
            self._occupied[player, above] = np.flatnonzero(np.bincount(sizes)).tolist()
        return self._occupied[player, above]

    def occupied(self, player: int) -> Iterator[int]:
        return (number for number, _ in self.totals(player))

    def worth(self, player: int | None, worths: Sequence[int]) -> int:
        return sum(self.worth_by_size(player, worths))

    def worth_by_size(self, player: int | None, worths: Sequence[int]) -> list[int]:
        """The class of the rest, if there is one, must be worth nothing."""
        if self._worths is not worths:
            self._worths, self._worth_array, self._sums = worths, np.array(worths, object), {}
        if player is None:
            # A coalition of r players has been counted once for each of them.
            sums = map(sum, zip(*(self.worth_by_size(one, worths) for one in range(self.players)), strict=True))
            nobody = 0 if self._empty is None else worths[self._empty]
            return [total // size if size else nobody for size, total in enumerate(sums)]
        if player not in self._sums:
            row, totals = self._row(player), np.zeros(self.players + 1, object)
            np.add.at(totals, row.sizes, self._worth_array[row.classes] * row.counts.astype(object))
            self._sums[player] = totals.tolist()
        return self._sums[player]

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
        if not self._rest and size not in self.occupied_sizes(player, above=above):
            return iter(())
        row = self._row(player)
        chosen = np.flatnonzero((row.sizes == size) & (row.classes < above))
        counts = row.counts[chosen]
        rest = math.comb(self.players - 1, size - 1) - int(counts.sum()) if self._rest and above >= self.classes else 0
        return chain(_entries(row.classes[chosen], counts), [(self.classes - 1, rest)] if rest else ())

    def _row(self, player: int) -> _Row:
        if player not in self._rows:
            self._watch(len(self._rows) / self.players)
            cells = np.sort(self._cells(player))
            starts = np.flatnonzero(np.diff(cells, prepend=-1))
            self._rows[player] = _Row(*np.divmod(cells[starts], self.players + 1), np.diff(starts, append=len(cells)))
        return self._rows[player]

    def _added_up(self, player: int) -> tuple[Ints, Ints]:
        if player not in self._totals:
            row = self._row(player)
            starts = np.flatnonzero(np.diff(row.classes, prepend=-1))
            self._totals[player] = row.classes[starts], np.add.reduceat(row.counts, starts)
        return self._totals[player]


def _entries(places: Ints, counts: Ints) -> Iterator[tuple[int, int]]:
    """A few at a time, since most comparisons end within the first."""
    return zip(places.tolist(), counts.tolist(), strict=True) if len(places) <= 32 else _in_batches(places, counts)


def _in_batches(places: Ints, counts: Ints) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(places):
        stop = 2 * start + 8
        yield from zip(places[start:stop].tolist(), counts[start:stop].tolist(), strict=True)
        start = stop


def count_listed(ranking: ListedRanking, watch: Watch) -> ListedCounts:
    """The counts of a list, straight from its coalitions."""
    sizes = ranking.flat.sizes
    by_player = ranking.flat.by_player(ranking.class_numbers * (ranking.players + 1) + sizes, ranking.players)
    classes = len(ranking.classes) + ranking.has_rest
    empty = next(iter(ranking.class_numbers[sizes == 0].tolist()), None)
    return ListedCounts(
        ranking.players,
        classes,
        by_player.__getitem__,
        rest=ranking.has_rest,
        method="direct",
        watch=watch,
        empty=empty,
    )


def count_table(players: int, table: Ints, watch: Watch) -> ListedCounts:
    """Counts from a class table of all coalitions."""
    cells = table.astype(np.int64) * (players + 1) + coalition_sizes(players)

    def cells_of(player: int) -> Ints:
        return without_and_with(cells, player)[1].ravel()

    return ListedCounts(
        players, int(table.max()) + 1, cells_of, rest=False, method="truth_table", watch=watch, empty=int(table[0])
    )
