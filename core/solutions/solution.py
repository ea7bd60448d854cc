"""What a solution is, and the registry of them."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Coalition, Ints
from core.model.counts import Contests, Counts, Importances, Worths
from core.solutions.ridge import Fit, Sample, fitted

Order = list[list[int]]
"""Ties of players, best first, each in ascending order."""

Score = int | Fraction | float | Sequence["Score"]
"""The only float is infinity."""

Kept = TypeVar("Kept")


class Listed(NamedTuple):
    """A ranking as a caller's own function is to see it."""

    names: list[str]
    classes: list[list[Coalition]]


class Evidence:
    """What solutions read. Each part is computed when a solution first needs it."""

    def __init__(
        self,
        counts: Counts,
        contests: Callable[[], Contests],
        worths: Callable[[], Worths] | None = None,
        *,
        importances: Callable[[], Importances] | None = None,
        sample: Callable[[], Sample] | None = None,
        vote_order: Order | None = None,
        listed: Callable[[], Listed] | None = None,
    ) -> None:
        """`vote_order` is the order by dominance, where that has been found without counting."""
        self.counts, self.vote_order = counts, vote_order
        self._contests, self._worths, self._importances, self._sample = contests, worths, importances, sample
        self._listed = listed
        self._kept: dict[Hashable, Any] = {}
        self._running: dict[int, tuple[Ints, NDArray[Any]]] = {}

    def running_totals(self, player: int) -> tuple[Ints, NDArray[Any]]:
        """The classes that hold the player, and its running sum before the first and after each."""
        twin = self.counts.twin(player)
        if twin not in self._running:
            totals = dict(self.counts.totals(twin))
            sums = [0, *accumulate(totals.values())]
            self._running[twin] = (
                np.array(list(totals), np.int64),
                np.array(sums, np.int64 if sums[-1] < 2**63 else object),
            )
        return self._running[twin]

    @cached_property
    def contests(self) -> Contests:
        return self._contests()

    @cached_property
    def worths(self) -> Worths:
        """Unless they were given, a coalition is worth the number of classes below it."""
        return self._worths() if self._worths else Worths(range(self.counts.classes)[::-1])

    @cached_property
    def importances(self) -> Importances:
        assert self._importances is not None
        return self._importances()

    @cached_property
    def listed(self) -> Listed:
        """Every coalition that has a class, written out."""
        assert self._listed is not None
        return self._listed()

    @cached_property
    def fit(self) -> Fit:
        """The players' effects, by least squares."""
        assert self._sample is not None
        return fitted(self._sample())

    def remembered(self, key: Hashable, find: Callable[[], Kept]) -> Kept:
        """What `find` returns, which is called only the first time that the key is asked for."""
        if key not in self._kept:
            self._kept[key] = find()
        return self._kept[key]


@dataclass(frozen=True)
class Verdict:
    """Who wins a pair, and the first entry at which they differ: first player minus second."""

    winner: int | None = None
    difference: int | Fraction | float | None = None
    in_class: int | None = None
    size: int | None = None
    comparable: bool = True
    counts: tuple[int, int] | None = None
    """The two players' entries there."""


@dataclass(frozen=True)
class Scoring:
    """A player's score, and how many numbers it holds for so many players and classes."""

    of: Callable[[Evidence, int], Score]
    numbers: Callable[[int, int], int]


class Solution(Protocol):
    """A way to rank players from a ranking of their coalitions."""

    is_order: ClassVar[bool]

    @property
    def about(self) -> "About": ...

    def rank(self, evidence: Evidence) -> list[list[int]]:
        """An `Order`; or, if not `is_order`, for each player those whom it is at least as good as."""

    def compare(self, evidence: Evidence, first: int, second: int) -> Verdict: ...


@dataclass(frozen=True)
class About:
    """What is known of a solution without running it."""

    name: str
    definition: str
    source: str
    title: str
    """Used only if `coalrank.titles` has none, which is where the client finds them too."""
    when: str
    """One line on when to use it."""
    scoring: Scoring | None = None
    needs_sizes: bool = False
    needs_contests: bool = False
    needs_wins: bool = False
    """Of the contests, it reads more than who leads by how much."""
    needs_worths: bool = False
    needs_chances: bool = False
    is_estimate: bool = False
    """It reads the values as a noisy sample. Every other solution is exact."""

    @property
    def reads_counts(self) -> bool:
        """Whether all that it needs is the ranking of the coalitions."""
        return not (self.needs_chances or self.is_estimate)


GUESTS: ContextVar[Mapping[str, Solution]] = ContextVar("guests", default=MappingProxyType({}))
"""The solutions that only the present call knows: its caller's own functions."""


class _Registry(dict[str, Solution]):
    """The solutions by name. A guest is found by its name too, but is never listed."""

    def __missing__(self, name: str) -> Solution:
        return GUESTS.get()[name]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in GUESTS.get()


SOLUTIONS: dict[str, Solution] = _Registry()


def about(function: Callable[..., Any], source: str, *, title: str = "", when: str = "", **traits: Any) -> About:
    """A function's name is the solution's, and the first paragraph of its docstring is the definition."""
    definition = " ".join((function.__doc__ or "").split("\n\n")[0].split())
    return About(function.__name__, definition, source, title or function.__name__, when, **traits)
