"""What a reason or a warning claims, as plain records. `sentences` puts them in words, and tests check them."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from core.model.coalitions import Coalition


@dataclass(frozen=True)
class Place:
    """A class of the ranking, and what it can truly be called."""

    number: int
    called: Literal["nth", "winning", "losing", "worst", "unlisted", "uncovered"]
    """`uncovered` is for the coalitions that contain no listed one."""
    value: Decimal | None


@dataclass(frozen=True)
class BetterAlone:
    """The better player's singleton is in this class. The other's is in a worse one, or has no class at all."""

    place: Place
    other_has_class: bool


@dataclass(frozen=True)
class OneCoalition:
    """This coalition is the whole of its class, and holds just one of the two players."""

    place: Place
    coalition: Coalition
    is_nth_coalition: bool
    """Every better class has one coalition too, so the class's number is also the coalition's."""
    from_worst: bool
    """The count starts from the worst class, and the player who is in the coalition loses."""


@dataclass(frozen=True)
class InClass:
    """How many coalitions of a class, perhaps of one size, hold the better and the worse player."""

    place: Place
    size: int | None
    counts: tuple[int, int]
    level_in: Literal["better", "worse", ""]
    """The classes in each of which the two have equal counts."""
    example: Coalition | None
    """One of those coalitions that holds the better player and not the other."""


@dataclass(frozen=True)
class AboveAlone:
    """How many coalitions of a size hold each player, among those that are better than the two singletons."""

    size: int
    counts: tuple[int, int]
    singletons_have_class: bool
    """If not, every coalition that has a class counts."""


@dataclass(frozen=True)
class Witness:
    """Some other voters win together with the better player, and lose together with the worse."""

    size: int
    first_members: Coalition


@dataclass(frozen=True)
class Reason:
    """Why one player is ahead of another."""

    better: int
    worse: int
    claim: BetterAlone | OneCoalition | InClass | AboveAlone | Witness


@dataclass(frozen=True)
class Tie:
    """The two players have equal counts wherever the solution looks."""

    pair: tuple[int, int]
    are_interchangeable: bool
    """They are proved able to swap places in every coalition."""


@dataclass(frozen=True)
class FewDecide:
    """Lex-cel's order stays the same however the coalitions below the best few are ranked among themselves."""

    deciding: int
    listed: int
    are_rows: bool
    """Each coalition was given once, so that it is a row of the user's list."""


@dataclass(frozen=True)
class Idle:
    """No coalition's class changes when one of these players joins it."""

    players: list[int]
    in_completion: bool = False
    """The result also has chances of the rule as it is written, to which they may matter."""


@dataclass(frozen=True)
class Alike:
    """The players of each group are in just the same rows."""

    groups: list[list[int]]


@dataclass(frozen=True)
class NoEffects:
    """No penalty fits the values better than having no effects at all."""


@dataclass(frozen=True)
class NotCounted:
    """A level's minimal coalitions could not be counted. `level` is None where there is only one."""

    level: int | None


@dataclass(frozen=True)
class FewListed:
    """Fewer of a level's minimal coalitions were found than were asked for, and there may be more."""

    level: int | None
    found: int


@dataclass(frozen=True)
class NoLikeliest:
    """The likeliest minimal coalitions could not be found."""


Caution = FewDecide | Idle | Alike | NoEffects | NotCounted | FewListed | NoLikeliest
"""What a warning claims."""
