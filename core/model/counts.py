"""What counting gives to the solutions, so that neither needs to know the other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from core.model.coalitions import Ints


class Counts(Protocol):
    """How many coalitions of each class and size contain each player.

    The iterators skip zeros, and compute no further than they are read.
    """

    players: int
    classes: int

    @property
    def methods(self) -> list[str]:
        """The methods that have run so far, the one that did the most first."""

    @property
    def linear(self) -> bool:
        """True if of any two players one is known to dominate the other."""

    def twin(self, player: int) -> int:
        """A player who is known to be interchangeable with this one, the same for all of them."""

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        """(class, count) over all sizes."""

    def sizes(self, player: int, of_class: int) -> Iterator[tuple[int, int]]:
        """(size, count) within one class, smallest first."""

    def of_size(self, player: int, size: int, *, above: int) -> Iterator[tuple[int, int]]:
        """(class, count) for one size, in the classes better than `above`."""


@dataclass(frozen=True)
class Contests:
    """The outcome of comparing coalitions that differ in one player."""

    wins: Ints
    """wins[i, j] counts the S without either for which S+i is strictly better than S+j."""

    marginal: Ints
    """For each player, the coalitions that it improves by joining minus those that it worsens."""
