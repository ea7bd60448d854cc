"""Counts for a monotonic ranking: count each cumulative class, then subtract the one before."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Protocol

from core.counting.choice import AUTO, Plan
from core.counting.parts import divide
from core.counting.polynomials import TOTALS, Poly
from core.counting.structure import is_linear, simplified, twins
from core.model.coalitions import uncovered
from core.model.limits import Watch
from core.model.rankings import MonotonicRanking
from core.model.rules import ALWAYS, NEVER, Minimal, Rule, any_of

# Sizes up to this one are counted first, because they separate most players at a fraction of the cost.
SMALL_SIZES = 8


class Cumulative(Protocol):
    def winning(self, sizes: int) -> Poly: ...

    def containing(self, player: int, sizes: int) -> Poly: ...


class LevelCounts:
    """`Counts` that are computed when first read. With `all_sizes`, small sizes get no pass of their own."""

    def __init__(self, ranking: MonotonicRanking, plan: Plan, watch: Watch, *, all_sizes: bool = False) -> None:
        self.players = ranking.players
        self._plan, self._job_watch = plan, watch
        self._step = 0
        self._levels = [rule for rule in ranking.levels if rule != NEVER] + [ALWAYS]
        del self._levels[self._levels.index(ALWAYS) + 1 :]
        self._levels = [simplified(rule, self._watch) for rule in self._levels]
        self._passes = [self.players] if all_sizes or self.players <= SMALL_SIZES else [SMALL_SIZES, self.players]
        self._cumulative = cache(self._arrange)
        self._containing = cache(self._count)
        self._in_class = cache(self._subtract)
        self._class_levels = self._levels_that_add()
        self.classes = len(self._class_levels)

    @property
    def methods(self) -> list[str]:
        ran = [name for name, _ in self._plan.players_counted.most_common()]
        return ran or ["direct" if self._plan.method == AUTO else self._plan.method]

    @cached_property
    def linear(self) -> bool:
        return is_linear(self.players, self._levels)

    @cached_property
    def _twins(self) -> list[int]:
        return twins(self.players, self._levels, self._watch)

    def twin(self, player: int) -> int:
        return self._twins[player]

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        for number in range(self.classes)[:: -1 if worst_first else 1]:
            if total := int(self._in_class(player, number, TOTALS)[0]):
                yield number, total

    def occupied(self, player: int) -> Iterator[int]:
        return iter(range(self.classes))

    def worth(self, player: int | None, worths: Sequence[int]) -> int:
        return int(self._worth(player, worths, TOTALS)[0])

    def worth_by_size(self, player: int | None, worths: Sequence[int]) -> list[int]:
        return list(map(int, self._worth(player, worths, self.players).coeffs()))

    def _worth(self, player: int | None, worths: Sequence[int], sizes: int) -> Poly:
        return sum(
            (self._in_class(player, number, sizes) * worth for number, worth in enumerate(worths) if worth), Poly()
        )

    def sizes(self, player: int, of_class: int) -> Iterator[tuple[int, int]]:
        known = 0
        for sizes in self._passes:
            counts = self._in_class(player, of_class, sizes)
            yield from ((size, int(count)) for size in range(known + 1, sizes + 1) if (count := counts[size]))
            known = sizes

    def of_size(self, player: int, size: int, *, above: int) -> Iterator[tuple[int, int]]:
        sizes = next(sizes for sizes in self._passes if sizes >= size)
        for number in range(min(above, self.classes)):
            if count := self._in_class(player, number, sizes)[size]:
                yield number, int(count)

    def _counter(self, rule: Rule) -> Cumulative:
        return divide(self.players, rule, self._plan, self._watch)

    def _arrange(self, level: int) -> Cumulative:
        rule = any_of(self._levels[: level + 1])
        return self._counter(simplified(rule, self._watch) if level else rule)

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
