"""What counting gives to the solutions, so that neither needs to know the other."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np

from core.model.coalitions import Ints


class Entries(Protocol):
    """How many coalitions of each class and size contain a player: all that it takes to compare two.

    The iterators skip zeros, and compute no further than they are read.
    """

    players: int
    classes: int

    def twin(self, player: int) -> int:
        """A player who is known to be interchangeable with this one, the same for all of them."""

    def are_symmetric(self, first: int, second: int) -> bool:
        """True if the two are proved to have the same counts, which may take a search."""

    def totals(self, player: int, *, worst_first: bool = False) -> Iterator[tuple[int, int]]:
        """(class, count) over all sizes."""

    def occupied(self, player: int) -> Iterator[int]:
        """Best first, the classes in which the player's counts can first differ from another's, and perhaps others."""

    def occupied_sizes(self, player: int, *, above: int) -> Iterable[int]:
        """Ascending, the sizes of the player's coalitions in the classes better than `above`, and perhaps others."""

    def sizes(self, player: int, of_class: int) -> Iterator[tuple[int, int]]:
        """(size, count) within one class, smallest first."""

    def of_size(self, player: int, size: int, *, above: int) -> Iterator[tuple[int, int]]:
        """(class, count) for one size, in the classes better than `above`."""


class Counts(Entries, Protocol):
    """The entries of all players, and what is known of the ranking as a whole."""

    @property
    def methods(self) -> list[str]:
        """The methods that have run so far, the one that did the most first."""

    @property
    def is_complete(self) -> bool:
        """True if every count has been made already, so that no reading of one is worth avoiding."""

    @property
    def linear(self) -> bool:
        """True if of any two players one is known to dominate the other."""

    def worth(self, player: int | None, worths: Sequence[int]) -> int:
        """What the coalitions with the player, or all coalitions, are worth together, given each class's worth."""

    def worth_by_size(self, player: int | None, worths: Sequence[int]) -> list[int]:
        """The same for each size, from 0."""


class Worths(NamedTuple):
    """What a coalition of each class is worth, over a common denominator."""

    numerators: Sequence[int]
    denominator: int = 1


@dataclass(frozen=True)
class Contests:
    """The outcome of comparing coalitions that differ in one player.

    Write d(i, j) for the number of S without either for which S+i is strictly better than S+j.
    """

    wins: Callable[[], Ints]
    """All of d, which is the costly part."""

    lead: Callable[[int, int], int]
    """d(i, j) - d(j, i)."""

    standing: Callable[[int], int]
    """The rivals over whom a player leads, minus those who lead over it."""

    marginal: Callable[[int], int]
    """The coalitions that a player improves by joining, minus those that it worsens."""

    @classmethod
    def of(cls, wins: Ints, marginal: Ints) -> "Contests":
        return cls(
            lambda: wins,
            lambda i, j: int(wins[i, j] - wins[j, i]),
            lambda i: int(np.sign(wins[i] - wins[:, i]).sum()),
            lambda i: int(marginal[i]),
        )


class Importances(NamedTuple):
    """A rule whose players join independently. All the numbers are exact."""

    chance: Fraction
    """That the rule is met."""
    joining: Sequence[Fraction]
    """Each player's chance of joining."""
    deciding: Sequence[Fraction]
    """For each player, the chance that the others meet the rule with it and not without it."""
