"""Kernels on a chunk of a truth table: a bit per coalition, at the position given by its mask."""

import numpy as np

from core.kernels.bits import HOLDING, OF_SIZE, Array, kernel, popcount

ROW = 64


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
def tally(words: Array, first_row: int, sums: Array) -> None:
    """Add up a chunk, read as rows of 64 words: players 0-5 pick the bit, 6-11 the column, the rest the row.

    sums[player, size, column] counts the coalitions that hold the player, by their size without the
    column's players; the last `player` is for all coalitions. Columns are kept apart so that every inner
    loop is a vector operation. The caller folds them, which also gives the counts of players 6-11.
    """
    everyone = len(sums) - 1
    width = min(len(words), ROW)
    found = np.empty(width, np.int64)
    for r in range(len(words) // width):
        row, number = words[r * width : (r + 1) * width], first_row + r
        for size in range(7):
            place, marked = popcount(number) + size, 0
            for column in range(width):
                found[column] = popcount(row[column] & OF_SIZE[size])
                marked |= found[column]
            if not marked:
                continue
            for player in range(min(everyone, 6)):
                line, mask = sums[player, place], OF_SIZE[size] & HOLDING[player]
                for column in range(width):
                    line[column] += popcount(row[column] & mask)
            for player in range(min(everyone, 12), everyone + 1):
                if player == everyone or number >> player - 12 & 1:
                    line = sums[player, place]
                    for column in range(width):
                        line[column] += found[column]
