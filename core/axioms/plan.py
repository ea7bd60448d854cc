"""What a check is asked to do, which rankings that takes, and about how long."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from core.domains.cells import share
from core.domains.domain import Domain, Size
from core.domains.verdicts import seconds_for_verdicts
from core.kernels.codes import have_kernels

ALWAYS_LISTED = 10_000
"""Even a search at random goes through a size that has no more rankings than this."""
SECONDS_FOR_A_SIZE = 0.003


class Draws(NamedTuple):
    """So many rankings to be drawn at random, of these players and with any of these numbers of classes."""

    players: int
    classes: Sequence[int]
    rankings: int

    @property
    def largest(self) -> Size:
        """The size with the most classes."""
        return Size(self.players, max(self.classes))


@dataclass(frozen=True)
class Check:
    """Solutions, axioms, and the rankings on which they are to be tried."""

    solutions: Sequence[str]
    axioms: Sequence[str]
    domain: Domain
    samples: int | None = None
    """None for a check that goes through the whole domain."""
    seed: int = 0

    @cached_property
    def listed(self) -> dict[Size, int]:
        """The sizes whose rankings are all gone through, from the smallest, with their numbers."""
        counts = {size: self.domain.count(size) for size in self.domain.sizes}
        return {size: count for size, count in counts.items() if self.samples is None or count <= ALWAYS_LISTED}

    @cached_property
    def draws(self) -> list[Draws]:
        """The samples, shared evenly among the numbers of players that have a size too large to be gone through."""
        if self.samples is None:
            return []
        sizes = [size for size in self.domain.sizes if size not in self.listed] or self.domain.sizes[-1:]
        all_players = sorted({size.players for size in sizes})
        return [
            Draws(
                players,
                classes=[size.classes for size in sizes if size.players == players],
                rankings=len(share(self.samples, place, len(all_players))),
            )
            for place, players in enumerate(all_players)
        ]

    @cached_property
    def seconds(self) -> float:
        """Roughly, on one core. It sets the number of shards, so it depends on the request alone."""
        listing = SECONDS_FOR_A_SIZE * len(self.listed)
        listing += sum(count * self.seconds_for_one(size, is_drawn=False) for size, count in self.listed.items())
        return listing + sum(
            draws.rankings * self.seconds_for_one(draws.largest, is_drawn=True) for draws in self.draws
        )

    def seconds_for_one(self, size: Size, *, is_drawn: bool) -> float:
        """Estimate the time for all the axioms on one ranking, with those that they make of it."""
        players, classes = size
        coalitions = 2**players
        pairs = 1 if have_kernels(self.solutions) else players * (players - 1)
        # Responsiveness moves coalitions up. In a monotonic ranking few can move, and not far.
        moves = math.sqrt(coalitions) / 4 if self.domain.monotonic else coalitions * classes / 16
        judged = 4 + classes + moves * min(pairs, 4)
        judging = seconds_for_verdicts(self.solutions, players, classes) + 1e-10 * coalitions * classes
        if is_drawn:
            # Drawn rankings share no cumulative classes.
            judging += 2e-9 * coalitions * players * classes
        return judged * judging + 3e-10 * pairs * coalitions**2
