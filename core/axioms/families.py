"""Random rankings that meet the axioms' premises.

Among many players, rankings that are drawn one by one hardly ever have two players tied, or the same key. So each
that is drawn brings a family: one in which the first two players are interchangeable, and near relatives of that.
"""

from collections.abc import Sequence

import numpy as np

from core.domains import tables
from core.domains.domain import Domain
from core.domains.tables import Tables

# For each relative, whose coalitions move up by one class: those with the first player only, or with the second.
_MOVES = [(), (0,), (0, 1), (0, 1), (0, 1), (0, 1, 1), (0, 0, 1, 1)]
FAMILY = 1 + len(_MOVES)


def drawn_in_families(
    domain: Domain, players: int, classes: Sequence[int], count: int, random: np.random.Generator
) -> Tables:
    """Draw so many rankings of the domain. None has more classes than the most of `classes`."""
    drawn = domain.drawn(players, classes, -(-count // FAMILY), random)
    alike = np.minimum(drawn, tables.renamed(drawn, [1, 0, *range(2, players)]))
    family = [drawn]
    for moves in _MOVES:
        relative = alike.copy()
        for player in moves:
            _move_one_up(relative, player, domain.monotonic, random)
        family.append(relative)
    return tables.renumbered(np.stack(family, axis=-1).reshape(len(drawn), -1)[:, :count])


def _move_one_up(classes: Tables, player: int, monotonic: bool, random: np.random.Generator) -> None:
    """In each ranking, move up a coalition that has this one of the first two players, if any can move."""
    masks = np.arange(1 << player, len(classes), 4)
    ceilings = np.array([tables.ceilings(classes, mask) for mask in masks.tolist()]) if monotonic else 0
    can_move = classes[masks] > ceilings
    chosen = (can_move * random.random(can_move.shape)).argmax(axis=0)
    rankings = np.arange(classes.shape[1])
    classes[masks[chosen], rankings] -= can_move[chosen, rankings]
