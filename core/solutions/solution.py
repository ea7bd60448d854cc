"""What a solution is, and the registry of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Ints
from core.model.counts import Contests, Counts

Order = list[list[int]]
"""Ties of players, best first, each in ascending order."""

Score = int | Sequence["Score"]


class Evidence:
    """What solutions read. Each part is computed when a solution first needs it."""

    def __init__(self, counts: Counts, contests: Callable[[], Contests]) -> None:
        self.counts = counts
        self._contests = contests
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


@dataclass(frozen=True)
class Verdict:
    """Who wins a pair, and the first entry at which they differ: first player minus second."""

    winner: int | None = None
    difference: int | None = None
    in_class: int | None = None
    size: int | None = None
    comparable: bool = True


@dataclass(frozen=True)
class Scoring:
    """A player's score, and how many numbers it holds for so many players and classes."""

    of: Callable[[Evidence, int], Score]
    numbers: Callable[[int, int], int]


class Solution(Protocol):
    is_order: ClassVar[bool]

    @property
    def about(self) -> "About": ...

    def rank(self, evidence: Evidence) -> list[list[int]]:
        """An `Order`; or, if not `is_order`, for each player those whom it is at least as good as."""

    def compare(self, evidence: Evidence, first: int, second: int) -> Verdict: ...


@dataclass(frozen=True)
class About:
    name: str
    definition: str
    source: str
    scoring: Scoring | None = None
    needs_sizes: bool = False
    needs_contests: bool = False


SOLUTIONS: dict[str, Solution] = {}


def about(function: Callable[..., Any], source: str, **traits: Any) -> About:
    """A function's name is the solution's, and the first paragraph of its docstring is the definition."""
    definition = " ".join((function.__doc__ or "").split("\n\n")[0].split())
    return About(function.__name__, definition, source, **traits)
