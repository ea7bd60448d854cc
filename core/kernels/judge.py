"""Compares two solutions on many rankings. A ranking is an order of the coalitions, cut at a cell's `ends`.

Each beginning of the order is a cumulative class, and is reduced once for all the cells.
"""

import numpy as np

from core.kernels.bits import Array, kernel, popcount
from core.kernels.codes import BY_CONTESTS, BY_WINS, BY_WORTHS, SHAPLEY
from core.kernels.solutions import (
    ALONE,
    count_wins,
    numbers_by_contests,
    numbers_by_worths,
    pairs_decided,
    reduce_counts,
    words_for_pairs,
)


@kernel
def tally_orders(
    players: int, orders: Array, ends: Array, codes: Array, weights: Array, sums: Array, witnesses: Array
) -> None:
    """`codes` name the two solutions, and `weights` are Shapley's by size. See `Judge` for the sums."""
    coalitions, words = 1 << players, words_for_pairs(players)
    needed = np.zeros(coalitions + 1, np.bool_)
    needed[ends.ravel()] = True
    masks = np.zeros((coalitions + 1, words, ALONE + players, 2), np.int64)
    indices, counts = np.zeros((coalitions + 1, 2, players), np.int64), np.zeros((players, players + 1), np.int64)
    places, classes = np.empty(coalitions, np.int16), np.empty(coalitions, np.int8)
    numbers, wins = np.empty((2, players), np.int64), np.empty((players, players), np.int64)
    for order in orders:
        _read_order(order, needed, weights, counts, places, masks, indices)
        for cell in range(len(ends)):
            if (codes[0] | codes[1]) & BY_CONTESTS:
                _classes(places, ends, cell, classes)
            if (codes[0] | codes[1]) & BY_WINS:
                count_wins(classes, wins)
            for side in range(2):
                if codes[side] & BY_CONTESTS:
                    numbers_by_contests(codes[side], classes, wins, numbers[side])
                elif codes[side] & BY_WORTHS:
                    numbers_by_worths(int(codes[side] == SHAPLEY), indices, ends, cell, numbers[side])
            ties = inversions = reverse = 0
            for word in range(words):
                ahead, behind = pairs_decided(codes[0], masks, ends, cell, word, numbers, 0)
                other_ahead, other_behind = pairs_decided(codes[1], masks, ends, cell, word, numbers, 1)
                ties += popcount((other_ahead | other_behind) & ~(ahead | behind))
                reverse += popcount((ahead | behind) & ~(other_ahead | other_behind))
                inversions += popcount(ahead & other_behind | behind & other_ahead)
            if ties + inversions + reverse:
                sums[cell, 6] += 1
                for kind, found in enumerate((ties, inversions, reverse)):
                    sums[cell, kind] += found
                    sums[cell, 3 + kind] += found * found
                    if found and witnesses[kind, 0] < 0:
                        _classes(places, ends, cell, witnesses[kind])


@kernel
def _read_order(
    order: Array, needed: Array, weights: Array, counts: Array, places: Array, masks: Array, indices: Array
) -> None:
    counts[:] = 0
    for place in range(len(order) + 1):
        if needed[place]:
            reduce_counts(counts, weights, masks[place], indices[place])
        if place < len(order):
            places[order[place]] = place
            for player in range(len(counts)):
                counts[player, popcount(np.int64(order[place]))] += order[place] >> player & 1


@kernel
def _classes(places: Array, ends: Array, cell: int, classes: Array) -> None:
    classes[:] = 0
    for level in range(ends.shape[1]):
        end = ends[cell, level]
        for mask in range(len(places)):
            classes[mask] += places[mask] >= end
