"""A batch of rankings as an axiom sees it. In every array, the last axis is that of the rankings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from core.domains import tables
from core.domains.domain import Domain
from core.domains.tables import Flags, Tables
from core.domains.verdicts import Verdicts, verdicts_of
from core.kernels.codes import have_kernels
from core.model.coalitions import Ints
from core.model.limits import Watch

Pairs = Ints
"""Two rows: the player i of each pair, and the player j."""


@dataclass(frozen=True)
class Setting:
    """What all the rankings of one search have in common."""

    solutions: Sequence[str]
    domain: Domain
    watch: Watch
    tries_all_pairs: bool = False
    """Otherwise the first pair stands for all, if all the solutions are built in: those are neutral."""

    def pairs_among(self, players: int) -> Pairs:
        """List the pairs on which the axioms are to be tried."""
        is_neutral = have_kernels(self.solutions)
        return all_pairs(players)[:, :1] if is_neutral and not self.tries_all_pairs else all_pairs(players)


class Rankings:
    """Rankings of the same players, and the solutions' verdicts on them, which are found when they are first read."""

    def __init__(self, classes: Tables, setting: Setting) -> None:
        self.tables, self.setting = classes, setting
        self.players = tables.players_in(classes)
        self.pairs = setting.pairs_among(self.players)

    def like(self, classes: Tables) -> "Rankings":
        """Make other rankings of the same search."""
        return Rankings(classes, self.setting)

    def take(self, places: Ints) -> "Rankings":
        """Pick the rankings at these places."""
        picked = self.like(self.tables.take(places, axis=1))
        if "all_verdicts" in vars(self):
            picked.all_verdicts = self.all_verdicts.take(places, axis=-1)
        return picked

    def where(self, flags: Flags) -> "Rankings":
        """Pick the rankings that are flagged."""
        return self if flags.all() else self.take(np.flatnonzero(flags))

    @cached_property
    def classes(self) -> NDArray[np.int8]:
        """How many each ranking has."""
        return tables.classes_in(self.tables)

    @cached_property
    def all_verdicts(self) -> Verdicts:
        """By solution, player i, player j and ranking."""
        return verdicts_of(self.setting.solutions, self.tables, self.setting.watch)

    @cached_property
    def verdicts(self) -> Verdicts:
        """By solution, pair and ranking."""
        return self.all_verdicts[:, *self.pairs]

    @cached_property
    def others(self) -> Ints:
        """For each pair, the masks of the coalitions S with neither of its players, from the smallest."""
        return np.array([_masks_without(self.players, i, j) for i, j in self.pairs.T.tolist()])

    @cached_property
    def by_size(self) -> list[slice]:
        """For each size from 0, the places of the S of that size."""
        starts = np.bitwise_count(self.others[0]).searchsorted(np.arange(self.players)).tolist()
        return [slice(starts[size], starts[size + 1]) for size in range(self.players - 1)]

    @cached_property
    def with_i(self) -> Tables:
        """The class of S+i, by pair, S and ranking."""
        return self.tables[self.others | 1 << self.pairs[0, :, None]]

    @cached_property
    def with_j(self) -> Tables:
        """The class of S+j, likewise."""
        return self.tables[self.others | 1 << self.pairs[1, :, None]]

    @cached_property
    def wins(self) -> Flags:
        """Whether S+i is better than S+j, by pair, S and ranking."""
        return self.with_i < self.with_j

    @cached_property
    def losses(self) -> Flags:
        """Whether it is worse, likewise."""
        return self.with_i > self.with_j


@cache
def all_pairs(players: int) -> Pairs:
    """List every pair of different players, both ways round, beginning with the first two."""
    return np.array(np.nonzero(~np.eye(players, dtype=bool)))


@cache
def _masks_without(players: int, i: int, j: int) -> list[int]:
    return sorted((mask for mask in range(2**players) if not mask & (1 << i | 1 << j)), key=int.bit_count)
