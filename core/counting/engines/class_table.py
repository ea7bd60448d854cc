"""The class of every coalition, in an array indexed by the coalition's mask. For few players only."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import flatten, masks_of
from core.model.limits import Watch, unwatched
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import Gate, Leaf, Minimal, Rule, Weighted, fold

MOST_PLAYERS = 24
UNLISTED = -1

Table = NDArray[Any]


def class_table(ranking: Ranking, watch: Watch = unwatched) -> Table:
    """Classes are numbered without gaps."""
    if isinstance(ranking, ListedRanking):
        return _of_listed(ranking)
    table = level_table(ranking, watch)
    used = np.zeros(len(ranking.levels) + 1, bool)
    used[table] = True
    return (np.cumsum(used, dtype=np.int32) - 1)[table]


def without_and_with(table: Table, player: int) -> tuple[Table, Table]:
    """Views of the coalitions that lack the player, and of the same coalitions once it has joined."""
    halves = table.reshape(-1, 2, 1 << player)
    return halves[:, 0], halves[:, 1]


def subset_sums(weights: Sequence[int]) -> Table:
    """The weight of every coalition, by mask: Python's own integers where 64 bits are too few."""
    sums = np.zeros(1 << len(weights), np.int64 if sum(weights) < 2**62 else object)
    for player, weight in enumerate(weights):
        sums[1 << player : 2 << player] = sums[: 1 << player] + weight
    return sums


def coalition_sizes(players: int) -> Table:
    """The size of every coalition, by mask."""
    return np.bitwise_count(np.arange(1 << players, dtype=np.uint32))


def all_weights(players: int, rule: Weighted) -> list[int]:
    """Each player's weight, which is 0 for those who do not vote."""
    weight_of = dict(zip(rule.voters, rule.weights, strict=True))
    return [weight_of.get(player, 0) for player in range(players)]


def _of_listed(ranking: ListedRanking) -> Table:
    table = np.full(1 << ranking.players, len(ranking.classes) if ranking.rest_last else UNLISTED, np.int32)
    table[masks_of(*ranking.flat)] = ranking.class_numbers
    return table


def level_table(ranking: MonotonicRanking, watch: Watch = unwatched) -> Table:
    """The first level that each coalition meets."""
    players, last = ranking.players, len(ranking.levels)
    table = np.full(1 << players, last, np.int32)
    # All the lists of sets share one pass upwards, however many levels they are.
    listed = [(rule.sets, level) for level, rule in enumerate(ranking.levels) if isinstance(rule, Minimal)]
    if listed:
        masks = masks_of(*flatten([members for sets, _ in listed for members in sets]))
        np.minimum.at(table, masks, np.array([level for sets, level in listed for _ in sets], np.int32))
        for player in range(players):
            watch(0)
            without, joined = without_and_with(table, player)
            np.minimum(joined, without, out=joined)
    for level, rule in enumerate(ranking.levels):
        if not isinstance(rule, Minimal):
            table[met(players, rule, watch) & (table > level)] = level
    return table


def met(players: int, rule: Rule, watch: Watch) -> Table:
    """Whether each coalition meets the rule."""

    def of_leaf(leaf: Leaf) -> Table:
        watch(0)
        return np.packbits(_leaf_met(players, leaf))

    def both(left: Table, right: Table) -> Table:
        watch(0)
        return left & right

    def of_gate(gate: Gate, parts: list[Table]) -> Table:
        watch(0)
        return gate.combine(parts, both, np.bitwise_or)

    return np.unpackbits(fold(rule, of_leaf, of_gate), count=1 << players).view(bool)


def _leaf_met(players: int, leaf: Leaf) -> Table:
    if isinstance(leaf, Minimal):
        table = np.zeros(1 << players, bool)
        table[masks_of(*flatten(leaf.sets))] = True
        for player in range(players):
            without, joined = without_and_with(table, player)
            joined |= without
        return table
    # Ranks within one half stand in for the weights, which may be too large for an array.
    weights, half = all_weights(players, leaf), players // 2
    low, high = (subset_sums(side).astype(object) for side in (weights[:half], weights[half:]))
    ordered = np.sort(low)
    return (ordered.searchsorted(low) >= ordered.searchsorted(leaf.quota - high)[:, None]).ravel()
