"""Kernels on many rankings at once. `tables[mask, ranking]` is a coalition's class."""

import numpy as np

from core.kernels.bits import Array, kernel, popcount, without_allocation
from core.kernels.codes import BY_CONTESTS, BY_WINS, BY_WORTHS, RELATIONS, SHAPLEY
from core.kernels.growth import STRIDE
from core.kernels.solutions import (
    ALONE,
    PAIRS_PER_WORD,
    count_wins,
    numbers_by_contests,
    numbers_by_worths,
    pairs_decided,
    pairs_related,
    reduce_counts,
    words_for_pairs,
)


@kernel
def cut_orders(orders: Array, ends: Array, tables: Array) -> None:
    """Fill the tables from orders of the coalitions, each of which is cut into classes at its row of `ends`."""
    levels = ends.shape[1]
    for ranking in range(len(orders)):
        start = 0
        for level in range(levels + 1):
            end = ends[ranking, level] if level < levels else len(tables)
            for place in range(np.uint64(start), np.uint64(end)):
                tables[np.uint64(orders[ranking, place]), ranking] = level
            start = end


@kernel
def cumulative_classes(tables: Array, levels: int) -> Array:
    """Write the coalitions down to each level as a truth table: sets[word, level, ranking]."""
    sets = np.zeros((max(len(tables) >> 6, 1), levels, tables.shape[1]), np.uint64)
    for level in range(levels):
        for mask in range(len(tables)):
            classes, words, place = tables[mask], sets[mask >> 6, level], np.uint64(mask & 63)
            for ranking in range(len(classes)):
                words[ranking] |= np.uint64(classes[ranking] <= level) << place
    return sets


@kernel
def number_columns(values: Array) -> tuple[Array, Array]:
    """Give equal columns the same number, from 0. Returns each column's number, and each number's first column."""
    rows, columns = values.shape
    hashes = np.zeros(columns, np.uint64)
    for row in values:
        for column in range(columns):
            hashes[column] = (hashes[column] ^ hashes[column] >> np.uint64(29) ^ np.uint64(row[column])) * STRIDE

    bits = 2 + int(np.log2(columns + 1))
    slots = np.full(1 << bits, -1, np.int32)
    numbers, firsts, found = np.empty(columns, np.int64), np.empty(columns, np.int64), 0
    for column in range(columns):
        slot = np.int64(hashes[column] >> np.uint64(64 - bits))
        while slots[slot] >= 0:
            other = firsts[slots[slot]]
            is_same = hashes[other] == hashes[column]
            for row in range(rows if is_same else 0):
                is_same &= values[row, other] == values[row, column]
            if is_same:
                break
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            slots[slot], firsts[found], found = found, column, found + 1
        numbers[column] = slots[slot]
    return numbers, firsts[:found]


@kernel
def reduce_sets(players: int, sets: Array, weights: Array) -> tuple[Array, Array]:
    """Make the masks and the indices of each of sets[word, number]. `weights` are Shapley's by size."""
    masks = np.zeros((sets.shape[1], words_for_pairs(players), ALONE + players, 2), np.int64)
    indices, counts = np.zeros((len(masks), 2, players), np.int64), np.empty((players, players + 1), np.int64)
    for number in range(len(masks)):
        counts[:] = 0
        for mask in range(1 << players):
            if sets[mask >> 6, number] >> np.uint64(mask & 63) & np.uint64(1):
                for player in range(players):
                    counts[player, popcount(mask)] += mask >> player & 1
        reduce_counts(counts, weights, masks[number], indices[number])
    return masks, indices


@kernel
def find_leads(tables: Array, codes: Array, masks: Array, indices: Array, ends: Array) -> Array:
    """Find leads[solution, word, 0, ranking], the pairs whose first player is ahead, and with 1 those behind."""
    players = indices.shape[2]
    leads = np.empty((len(codes), masks.shape[1], 2, len(ends)), np.int64)
    scratch = np.empty(len(tables), np.int8), np.empty((players, players), np.int64), np.empty((1, players), np.int64)
    _fill_leads(tables, codes, masks, indices, ends, scratch, leads)
    return leads


@without_allocation
def _fill_leads(
    tables: Array, codes: Array, masks: Array, indices: Array, ends: Array, scratch: tuple[Array, ...], leads: Array
) -> None:
    classes, wins, numbers = scratch
    words, all_codes, own_numbers = masks.shape[1], codes.sum(), numbers[0]
    for ranking in range(len(ends)):
        for mask in range(len(tables) if all_codes & BY_CONTESTS else 0):
            classes[mask] = tables[mask, ranking]
        if all_codes & BY_WINS:
            count_wins(classes, wins)
        for solution in range(len(codes)):
            code = codes[solution]
            if code & BY_CONTESTS & ~RELATIONS:
                numbers_by_contests(code, classes, wins, own_numbers)
            elif code & BY_WORTHS:
                numbers_by_worths(int(code == SHAPLEY), indices, ends, ranking, own_numbers)
            for word in range(words):
                if code & RELATIONS:
                    ahead, behind = pairs_related(code, masks, ends, ranking, word, wins)
                else:
                    ahead, behind = pairs_decided(code, masks, ends, ranking, word, numbers, 0)
                leads[solution, word, 0, ranking], leads[solution, word, 1, ranking] = ahead, behind


@kernel
def spread_leads(leads: Array, verdicts: Array) -> None:
    """Fill verdicts[i, j, ranking] from one solution's leads: 1 if i is ahead, plus 2 if it is behind."""
    pair = 0
    for i in range(len(verdicts)):
        for j in range(i):
            word, place = divmod(pair, PAIRS_PER_WORD)
            aheads, behinds, ours, theirs = leads[word, 0], leads[word, 1], verdicts[i, j], verdicts[j, i]
            for ranking in range(len(ours)):
                ahead, behind = aheads[ranking] >> place & 1, behinds[ranking] >> place & 1
                ours[ranking], theirs[ranking] = ahead + 2 * behind, behind + 2 * ahead
            pair += 1
