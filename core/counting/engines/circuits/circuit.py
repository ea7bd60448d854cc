"""The form that is evaluated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.counting.simplify.groups import Test
from core.model.coalitions import Ints

PRIME_BITS = 25
"""Products of two residues, and sums of a few of them, are then exact in a float."""


@dataclass(frozen=True)
class Circuit:
    """Nodes 0 and 1 are those numbers. Then come the chances of the `tests`, and then a node for each row."""

    group_of: list[int]
    sizes: list[int]
    tests: list[Test]
    rows: NDArray[np.int32]
    """Four earlier nodes (chance, low, high, below), for the value low + chance * (high - below)."""
    root: int
    levels: Ints | None = None
    """In a diagram, the place of each row's variable in the order."""

    @classmethod
    def constant(cls, players: int, *, is_met: bool) -> "Circuit":
        """Make the diagram of a rule that is met always or never."""
        return cls([0] * players, [players], [], np.empty((0, 4), np.int32), int(is_met), np.arange(0))

    @property
    def players(self) -> int:
        return len(self.group_of)

    @property
    def nodes(self) -> int:
        return 2 + len(self.tests) + len(self.rows)

    @property
    def is_constant(self) -> bool:
        """Whether the rule is met always or never, which negations can hide."""
        return self.root < 2

    def members(self) -> list[list[int]]:
        """The players of each group."""
        members: list[list[int]] = [[] for _ in self.sizes]
        for player, group in enumerate(self.group_of):
            members[group].append(player)
        return members

    def kinds_of_tests(self) -> tuple[Ints, Ints]:
        """The different (members, least) that the tests have, and which of them each is."""
        return np.unique([(self.sizes[group], least) for group, least in self.tests], axis=0, return_inverse=True)
