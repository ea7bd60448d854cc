"""What-if changes: players who join as one, stay away, are in every coalition, or won't work together."""

from collections.abc import Sequence
from dataclasses import dataclass

ABSENT, PRESENT = -1, -2


@dataclass(frozen=True)
class Changes:
    """How the players of a ranking become those who are ranked."""

    players: int
    """How many there are afterwards."""
    image: Sequence[int]
    """For each player as given: the player that it is, or is part of, afterwards; or ABSENT, or PRESENT."""
    apart: Sequence[tuple[int, int]] = ()
    """Pairs of the players afterwards."""
    barred: frozenset[int] = frozenset()
    """The players afterwards who are apart from one who is present. They are still ranked, and can never matter."""
