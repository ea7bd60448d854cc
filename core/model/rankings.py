"""The two kinds of coalitional ranking. Classes are numbered from 0, the best."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from core.model.coalitions import Coalition, Ints, flatten
from core.model.rules import Rule


@dataclass(frozen=True)
class ListedRanking:
    """Coalitions listed in classes, none of them empty. With `rest_last`, all others form one more."""

    players: int
    classes: tuple[tuple[Coalition, ...], ...]
    rest_last: bool = False

    @cached_property
    def coalitions(self) -> list[Coalition]:
        """The listed coalitions, best first."""
        return list(chain.from_iterable(self.classes))

    @cached_property
    def class_numbers(self) -> Ints:
        """The class of each of `coalitions`."""
        return np.repeat(np.arange(len(self.classes)), list(map(len, self.classes)))

    @cached_property
    def flat(self) -> tuple[Ints, Ints]:
        """The members of all of `coalitions` in one array, and their sizes."""
        return flatten(self.coalitions)

    @property
    def has_rest(self) -> bool:
        """Whether there is a last class of unlisted coalitions."""
        return self.rest_last and len(self.coalitions) < 1 << self.players

    @property
    def is_total(self) -> bool:
        return self.rest_last or len(self.coalitions) == 1 << self.players


@dataclass(frozen=True)
class MonotonicRanking:
    """A coalition's class is the first level whose rule it meets. Those that meet none come last."""

    players: int
    levels: tuple[Rule, ...]


Ranking = ListedRanking | MonotonicRanking
