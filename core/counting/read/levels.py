"""Counts for a monotonic ranking: count each cumulative class, then subtract the one before."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from typing import Protocol

from core.counting.choose.choice import AUTO, Brief
from core.counting.choose.pieces import divide
from core.counting.polynomials import TOTALS, Poly
from core.counting.simplify.gates import simplified, smallest_size
from core.counting.simplify.symmetry import Symmetries
from core.counting.simplify.twins import is_linear, twins
from core.model.coalitions import uncovered
from core.model.limits import Watch
from core.model.rankings import MonotonicRanking
from core.model.rules import ALWAYS, NEVER, Minimal, Rule, any_of, support

# Sizes are counted up to each of these in turn, since most players part at a small one.
DEPTHS = (4, 6, 7, 8, 10, 12, 16, 32, 64)
# Among so few players, all sizes are counted sooner than a symmetry is found.
PLAYERS_WITHOUT_SYMMETRY_SEARCH = 32


class Cumulative(Protocol):
    """Counts by size of the coalitions that meet a rule: all of them, and those with a player."""

    def winning(self, sizes: int) -> Poly: ...

    def containing(self, player: int, sizes: int) -> Poly: ...

    def are_alike(self, first: int, second: int) -> bool:
        """True only if the two have equal counts at every size. It counts nothing new."""


class LevelCounts:
    """`Counts` that are computed when first read. With `all_sizes`, small sizes get no pass of their own."""

    is_complete = False

    def __init__(self, ranking: MonotonicRanking, brief: Brief, watch: Watch, *, all_sizes: bool = False) -> None:
        self.players = ranking.players
        self._brief, self._job_watch = brief, watch
        self._step = 0
        self._levels = [rule for rule in ranking.levels if rule != NEVER] + [ALWAYS]
        del self._levels[self._levels.index(ALWAYS) + 1 :]
        self._levels = [simplified(rule, self._watch) for rule in self._levels]
        if len(self._levels) == 2:
            self._brief = replace(brief, twin_of=self.twin)
        smallest = min(map(smallest_size, self._levels[:-1]), default=0)
        self._passes = [
            *(depth for depth in DEPTHS if smallest <= depth < self.players / 2 and not all_sizes),
            self.players,
        ]
        self._cumulative = cache(self._arrange)
        self._containing = cache(self._count)
        self._in_class = cache(self._subtract)
        self._entries = cache(self._list_entries)
        self._class_levels = self._levels_that_add()
        self.classes = len(self._class_levels)

    @property
    def methods(self) -> list[str]:
        ran = [name for name, _ in self._brief.players_counted.most_common()]
        return ran or ["direct" if self._brief.method == AUTO else self._brief.method]

    @cached_property
    def linear(self) -> bool:
        return is_linear(self.players, self._levels)

    @cached_property
    def _twins(self) -> list[int]:
        return twins(self.players, self._levels, self._watch)

    def twin(self, player: int) -> int:
        return self._twins[player]

    def are_symmetric(self, first: int, second: int) -> bool:
        if self.players <= PLAYERS_WITHOUT_SYMMETRY_SEARCH or len(self._passes) == 1:
            return False
        pair = self.twin(first), self.twin(second)
        if all(self._cumulative(level).are_alike(*pair) for level in self._class_levels[:-1]):
            return True
        ours, theirs = (self._entries(player, 0, 0, self._passes[0]) for player in pair)
        return ours == theirs and self._symmetries.tie(*pair)

    @cached_property
    def _symmetries(self) -> Symmetries:
        return Symmetries(self._twins, self._levels, self._watch)

    def is_idle(self, player: int) -> bool:
        """Whether the player never changes a coalition's class: it is then in exactly half of every class."""
        player = self.twin(player)
        return all(
            2 * self._containing(player, number, TOTALS) == self._containing(None, number, TOTALS)
            for number in range(self.classes - 1)
        )

    def named_players(self) -> set[int]:
        """Those whom the simplified rules still name. If the rules are lists of sets, just these matter."""
        return {player for level in self._class_levels for player in support(self._cumulative_rule(level))}

    def occupied_sizes(self, player: int, *, above: int) -> Iterable[int]:
        return range(1, self.players + 1 if above else 0)

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        for number in range(self.classes)[:: -1 if worst_first else 1]:
            if total := int(self._in_class(player, number, TOTALS)[0]):
                yield number, total

    def occupied(self, player: int) -> Iterator[int]:
        """The last class is whatever the others leave, so two players never first differ there."""
        return iter(range(self.classes - 1))

    def worth(self, player: int | None, worths: Sequence[int]) -> int:
        return int(self._worth(player, worths, TOTALS)[0])

    def worth_by_size(self, player: int | None, worths: Sequence[int]) -> list[int]:
        return list(map(int, self._worth(player, worths, self.players).coeffs()))

    def _worth(self, player: int | None, worths: Sequence[int], sizes: int) -> Poly:
        return sum(
            (self._in_class(player, number, sizes) * worth for number, worth in enumerate(worths) if worth), Poly()
        )

    def sizes(self, player: int, of_class: int) -> Iterator[tuple[int, int]]:
        for known, sizes in pairwise([0, *self._passes]):
            yield from self._entries(player, of_class, known, sizes)

    def _list_entries(self, player: int, number: int, known: int, sizes: int) -> list[tuple[int, int]]:
        counts = self._in_class(player, number, sizes).coeffs()[known + 1 :]
        return [(size, int(count)) for size, count in enumerate(counts, known + 1) if count]

    def of_size(self, player: int, size: int, *, above: int) -> Iterator[tuple[int, int]]:
        sizes = next(sizes for sizes in self._passes if sizes >= size)
        for number in range(min(above, self.classes)):
            if count := self._in_class(player, number, sizes)[size]:
                yield number, int(count)

    def _counter(self, rule: Rule) -> Cumulative:
        return divide(self.players, rule, self._brief, self._watch)

    def _arrange(self, level: int) -> Cumulative:
        return self._counter(self._cumulative_rule(level))

    def _cumulative_rule(self, level: int) -> Rule:
        """Met by the coalitions at this level or a better one."""
        rule = any_of(self._levels[: level + 1])
        return simplified(rule, self._watch) if level else rule

    def _levels_that_add(self) -> list[int]:
        """The levels whose class is not empty. The first and the last always are such."""
        rules = self._levels[:-1]
        families = [rule.sets for rule in rules if isinstance(rule, Minimal)]
        if len(rules) == 1:
            adds = [True]
        elif len(families) == len(rules):
            adds = [bool(sets) for sets in uncovered(families, self._watch)]
        else:
            totals = [Poly(), *(self._at(level, TOTALS).winning(TOTALS) for level in range(len(rules)))]
            adds = [totals[level] != totals[level + 1] for level in range(len(rules))]
        return [level for level, added in enumerate([*adds, True]) if added]

    def _subtract(self, player: int | None, number: int, sizes: int) -> Poly:
        return self._containing(player, number, sizes) - self._containing(player, number - 1, sizes)

    def _count(self, player: int | None, number: int, sizes: int) -> Poly:
        if number < 0:
            return Poly()
        counter = self._at(self._class_levels[number], sizes)
        return counter.winning(sizes) if player is None else counter.containing(player, sizes)

    def _at(self, level: int, sizes: int) -> Cumulative:
        """A level's counter. Progress is laid out as every level's totals, then every level's sizes."""
        self._step = min(level, self._steps - 1) + (self._steps if sizes != TOTALS else 0)
        self._watch(0)
        return self._cumulative(level)

    @property
    def _steps(self) -> int:
        return max(len(self._levels) - 1, 1)

    def _watch(self, done: float) -> None:
        self._job_watch((self._step + done) / (2 * self._steps))
