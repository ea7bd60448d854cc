"""Many rankings as one array, and the ways to make other rankings of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from core.counting.engines.class_table import without_and_with
from core.domains.cells import Orders
from core.model.coalitions import Coalition, Ints, members_of

Tables = NDArray[np.int8]
"""A row for each coalition, by its mask, and a column for each ranking. A lower class is better, and 0 the best."""

Flags = NDArray[np.bool_]


def of_orders(orders: Orders, ends: Ints) -> Tables:
    """Cut each order of the coalitions into classes, after as many coalitions as its row of `ends` says."""
    from core.kernels.tables import cut_orders

    tables = np.empty(orders.shape[::-1], np.int8)
    cut_orders(orders, ends, tables)
    return tables


def players_in(tables: Tables) -> int:
    """Count the players."""
    return len(tables).bit_length() - 1


def classes_in(tables: Tables) -> NDArray[np.int8]:
    """Count each ranking's classes, which must be numbered without gaps."""
    return tables.max(axis=0) + 1


def as_bytes(tables: Tables) -> list[bytes]:
    """Write each column as bytes."""
    return tables.T.copy().view(f"V{len(tables)}").ravel().tolist()


def from_bytes(columns: list[bytes]) -> Tables:
    """Read what `as_bytes` wrote."""
    return np.frombuffer(b"".join(columns), np.int8).reshape(len(columns), -1).T.copy()


def listed(table: Tables) -> list[list[Coalition]]:
    """List the coalitions of each class of one ranking."""
    return [list(map(members_of, np.flatnonzero(table == number).tolist())) for number in range(table.max() + 1)]


def renumbered(tables: Tables) -> Tables:
    """Number each ranking's classes without gaps."""
    closed = tables.copy()
    for number in range(tables.max(initial=0)):
        is_empty = (tables != number).all(axis=0)
        closed -= (tables > number) & is_empty
    return closed


def merged(tables: Tables, upper: int | NDArray[np.int8]) -> Tables:
    """Join the class `upper` and the next below it, if there is one."""
    return tables - (tables > upper)


def renamed(tables: Tables, new_names: Sequence[int]) -> Tables:
    """Put the player new_names[i] in the place of each player i."""
    masks = np.arange(len(tables))
    old_masks = sum((masks >> new & 1) << old for old, new in enumerate(new_names))
    return tables[old_masks]


def without_player(tables: Tables, player: int) -> Tables:
    """Make two rankings of the other players from each: one in which this player never joins, and one where it has."""
    halves = without_and_with(np.arange(len(tables)), player)
    return renumbered(np.hstack([tables[masks.ravel()] for masks in halves]))


def ceilings(tables: Tables, mask: int) -> NDArray[np.int8]:
    """Find the best class that a coalition can have in each monotonic ranking: the worst of its supersets'."""
    larger = [mask | 1 << player for player in range(players_in(tables)) if not mask >> player & 1]
    return tables[larger].max(axis=0, initial=0)


def are_monotonic(tables: Tables) -> Flags:
    """Find the rankings in which no player makes a coalition worse."""
    found = np.ones(tables.shape[1], bool)
    for player in range(players_in(tables)):
        without, joined = without_and_with(np.arange(len(tables)), player)
        found &= (tables[joined.ravel()] <= tables[without.ravel()]).all(axis=0)
    return found
