"""What a counting method is. Each module of `methods` has one subclass, and is found by itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from core.counting.polynomials import Poly
from core.model.limits import Watch
from core.model.rules import Rule


class Unsuitable(Exception):
    """The method cannot count this rule, or not within its budget. The message says why."""


class Impatient(Exception):
    """The method steps aside for one whose cost is known, and is asked again if that one fails."""


@dataclass(frozen=True)
class Tally:
    """The winning coalitions, and those among them that contain a player, right up to `sizes`."""

    sizes: int
    winning: Poly
    containing: Callable[[int], Poly]


@dataclass
class Method(ABC):
    """Counts the coalitions of `players` players that meet `rule`, in at most `memory` bytes."""

    players: int
    rule: Rule
    memory: int
    watch: Watch

    name: ClassVar[str]
    needs_sets: ClassVar[bool] = False
    """It reads only `Minimal` rules, so others are written out as sets when it is asked for by name."""
    splits: ClassVar[bool] = False
    """It is given a rule's independent parts one by one even when it is asked for by name."""
    predictable: ClassVar[bool] = True
    """Its estimate is a bound rather than a hope."""

    @abstractmethod
    def estimate(self, sizes: int) -> float:
        """Roughly the seconds that `count` takes, found at once; infinite if `auto` is to pass it over."""

    @abstractmethod
    def count(self, sizes: int, patience: float) -> Tally:
        """Count, in at least the detail asked for. Another method could do it in `patience` seconds."""
