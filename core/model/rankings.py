"""The two kinds of coalitional ranking. Classes are numbered from 0, the best."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from core.model.coalitions import Coalition, Ints
from core.model.flat import FlatClasses, FlatSets
from core.model.numbers import Numbers
from core.model.rules import Rule, minimal


@dataclass(frozen=True)
class ListedRanking:
    """Coalitions listed in classes, none of them empty. With `rest_last`, all others form one more."""

    players: int
    classes: Sequence[Sequence[Coalition]]
    rest_last: bool = False

    @cached_property
    def _flat_classes(self) -> FlatClasses:
        return FlatClasses.of(self.classes)

    @property
    def flat(self) -> FlatSets:
        """The listed coalitions, best first."""
        return self._flat_classes.sets

    @property
    def class_numbers(self) -> Ints:
        """The class of each listed coalition."""
        return self._flat_classes.numbers

    @cached_property
    def coalitions(self) -> list[Coalition]:
        """The same as `flat`, at the cost of an object for each."""
        return self.flat.tuples()

    @property
    def length(self) -> int:
        return self._flat_classes.length

    @property
    def has_rest(self) -> bool:
        """Whether there is a last class of unlisted coalitions."""
        return self.rest_last and self.length < 1 << self.players

    @property
    def is_total(self) -> bool:
        return self.rest_last or self.length == 1 << self.players

    def as_levels(self) -> "MonotonicRanking":
        """Each class as a level, which is the same ranking if this one is monotonic and total."""
        return MonotonicRanking(self.players, tuple(map(minimal, self.classes)))


@dataclass(frozen=True)
class Values:
    """What the entries of a list are worth, and by how much each may be off."""

    numbers: Numbers
    errors: Numbers | None
    higher_is_better: bool
    entries: Callable[[], Ints]
    """The entry that each of the ranking's coalitions came from."""
    errors_given: Callable[[Decimal], Numbers]
    """What `errors` would be if the request gave this `error` for all."""


@dataclass(frozen=True)
class MonotonicRanking:
    """A coalition's class is the first level whose rule it meets. Those that meet none come last."""

    players: int
    levels: tuple[Rule, ...]
    order: Coalition = ()
    """Some of the players, in an order in which the rules are known to have a small diagram."""


Ranking = ListedRanking | MonotonicRanking
