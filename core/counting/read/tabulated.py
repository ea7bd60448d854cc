"""The counts of a small ranking, all made at once. That is cheaper than choosing which of them to avoid."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import compress
from operator import mul

import numpy as np

from core.counting.engines.class_table import UNLISTED, class_table, coalition_sizes
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.model.rankings import ListedRanking, Ranking

# Within both bounds, the table takes about a tenth of a millisecond.
MOST_PLAYERS = 10
MOST_COUNTS = 8_000


def is_worth_tabulating(ranking: Ranking) -> bool:
    """Whether the ranking has so few coalitions and classes that all its counts are made in a moment."""
    if ranking.players > MOST_PLAYERS:
        return False
    most_classes = 1 + len(ranking.classes if isinstance(ranking, ListedRanking) else ranking.levels)
    return most_classes * (ranking.players + 1) ** 2 <= MOST_COUNTS


class TabulatedCounts:
    """`Counts` from the class of every coalition, kept in plain lists."""

    linear = False
    is_complete = True

    def __init__(self, ranking: Ranking, watch: Watch) -> None:
        classes = class_table(ranking, watch)
        self.players, self.classes = ranking.players, int(classes.max()) + 1
        self.methods = ["direct" if isinstance(ranking, ListedRanking) else "truth_table"]

        # The last row is of all coalitions, and a first class is for those that are not listed.
        rows, masks, sizes = _memberships(self.players)
        shape = self.players + 1, self.classes - UNLISTED, self.players + 1
        cells = (rows * shape[1] + classes[masks] - UNLISTED) * shape[2] + sizes
        counts = np.bincount(cells, minlength=shape[0] * shape[1] * shape[2]).reshape(shape)[:, 1:]
        self._by_size: list[list[list[int]]] = counts.tolist()
        self._totals: list[list[int]] = counts.sum(axis=2).tolist()

    def twin(self, player: int) -> int:
        return player

    def are_symmetric(self, first: int, second: int) -> bool:
        return self._by_size[first] == self._by_size[second]

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        entries = _without_zeros(self._totals[player])
        return reversed(list(entries)) if worst_first else entries

    def occupied(self, player: int) -> Iterator[int]:
        return compress(range(self.classes), self._totals[player])

    def occupied_sizes(self, player: int, *, above: int) -> Iterable[int]:
        return range(1, self.players + 1)

    def sizes(self, player: int, of_class: int) -> Iterator[tuple[int, int]]:
        return _without_zeros(self._by_size[player][of_class])

    def of_size(self, player: int, size: int, *, above: int) -> Iterator[tuple[int, int]]:
        return _without_zeros([of_class[size] for of_class in self._by_size[player][:above]])

    def worth(self, player: int | None, worths: Sequence[int]) -> int:
        return sum(map(mul, self._totals[self._row(player)], worths))

    def worth_by_size(self, player: int | None, worths: Sequence[int]) -> list[int]:
        of_each_size = zip(*self._by_size[self._row(player)], strict=True)
        return [sum(map(mul, counts, worths)) for counts in of_each_size]

    def _row(self, player: int | None) -> int:
        return self.players if player is None else player


@cache
def _memberships(players: int) -> tuple[Ints, Ints, Ints]:
    """List each player with each of its coalitions, as a mask and a size. One further player is in all of them."""
    masks = np.arange(1 << players)
    rows, held = np.nonzero((masks | 1 << players) >> np.arange(players + 1)[:, None] & 1)
    return rows, held, coalition_sizes(players)[held].astype(np.int64)


def _without_zeros(counts: list[int]) -> Iterator[tuple[int, int]]:
    return compress(enumerate(counts), counts)
