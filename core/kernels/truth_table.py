"""Kernels on a chunk of a truth table: a bit per coalition, at the position given by its mask."""

import numpy as np

from core.kernels.bits import HOLDING, OF_SIZE, Array, kernel, popcount

ROW = 64
LOWEST_BITS = np.uint64(0x0101010101010101)


@kernel
def supersets(masks: Array, chunk: int, bits: int) -> Array:
    """The coalitions that contain one of `masks`, among those whose players from `bits` on are `chunk`.

    Mark the sets that fit the chunk, then add each player in turn to everything marked: a shift
    within a word for the first six, and an OR of two runs of words for the others.
    """
    words = np.zeros(1 << max(bits - 6, 0), np.uint64)
    for mask in masks:
        if mask >> bits & ~chunk == 0:
            place = mask & (1 << bits) - 1
            words[place >> 6] |= np.uint64(1) << np.uint64(place & 63)
    for w in range(len(words)):
        word = words[w]
        for player in range(6):
            word |= word << np.uint64(1 << player) & HOLDING[player]
        words[w] = word
    for player in range(6, bits):
        run = 1 << player - 6
        for start in range(0, len(words), 2 * run):
            without, joined = words[start : start + run], words[start + run : start + 2 * run]
            for w in range(run):
                joined[w] |= without[w]
    return words


@kernel
def tally_within_rows(rows: Array, first_row: int, sums: Array) -> None:
    """A chunk is rows of 64 words: players 0-5 pick the bit, 6-11 the column, and the rest the row.

    sums[player, size, column] counts the coalitions that hold one of players 0-5 (6 is for all coalitions),
    by their size without the column's players. Byte b of counters[size, shift, column] counts bit 8b + shift,
    so one addition counts eight bits. A byte is enough for 2^10 rows, of which at most 252 have one size.
    """
    assert len(rows) <= 1024
    width = rows.shape[1]
    counters = np.zeros((popcount(len(rows) - 1) + 1, 8, width), np.uint64)
    for r in range(len(rows)):
        size = popcount(r)
        for shift in range(8):
            for column in range(width):
                counters[size, shift, column] += rows[r, column] >> np.uint64(shift) & LOWEST_BITS
    for size in range(len(counters)):
        for bit in range(64):
            place, byte = popcount(first_row) + size + popcount(bit), np.uint64(bit & 56)
            for player in range(7):
                if player == 6 or bit >> player & 1:
                    for column in range(width):
                        sums[player, place, column] += np.int64(counters[size, bit & 7, column] >> byte) & 255


@kernel
def tally_across_rows(rows: Array, first_row: int, counts: Array) -> None:
    """counts[player - 12, size] for the players who pick the row, from each row's counts by size.

    A word's seven counts by size are packed in nine bits each. That is enough to add up the columns
    of one size: at most 20 of them, with at most 20 coalitions of one size each.
    """
    packed, by_column_size, by_size = np.empty(ROW, np.int64), np.empty(7, np.int64), np.empty(13, np.int64)
    for r in range(len(rows)):
        for column in range(ROW):
            fields = 0
            for size in range(7):
                fields |= popcount(rows[r, column] & OF_SIZE[size]) << 9 * size
            packed[column] = fields
        by_column_size[:], by_size[:] = 0, 0
        for column in range(ROW):
            by_column_size[popcount(column)] += packed[column]
        for extra in range(7):
            for size in range(7):
                by_size[extra + size] += by_column_size[extra] >> 9 * size & 511
        number = first_row + r
        for player in range(len(counts)):
            if number >> player & 1:
                for size in range(13):
                    counts[player, popcount(number) + size] += by_size[size]
