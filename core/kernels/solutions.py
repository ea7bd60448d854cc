"""The solutions, compiled, for rankings of all the coalitions of a few players.

Each cumulative class is reduced once to masks with a bit for each pair of players: who is ahead in it by the total,
by each size, and by all sizes from the smallest. A lexicographic solution is then a few steps, each of which decides
some of the pairs that are still tied. The other orders give each player a number.

The pairs (i, j) with j < i are numbered by i and then by j. `ends[ranking, level]` says where the masks and the
indices of a ranking's cumulative classes are.
"""

import numpy as np

from core.kernels.bits import Array, inlined, kernel
from core.kernels.codes import (
    BY_CONTESTS,
    BY_WORTHS,
    COPELAND,
    CP_MAJORITY,
    CUMULATIVE_DOMINANCE,
    DOMINANCE,
    DUAL_LEXCEL,
    L1,
    L2,
    LP,
    LP_STAR,
    ORDINAL_BANZHAF,
)

PAIRS_PER_WORD = 60
# The rows of masks. That of size r is ALONE - 1 + r; OUTSIDE marks the pairs of which neither is in alone.
TOTAL, SIZES, OUTSIDE, ALONE = 0, 1, 2, 3


@inlined
def words_for_pairs(players: int) -> int:
    """Count the words that it takes to have a bit for each pair."""
    return (players * (players - 1) // 2 - 1) // PAIRS_PER_WORD + 1


@kernel
def reduce_counts(counts: Array, weights: Array, masks: Array, indices: Array) -> None:
    """Fill the masks and the indices of one cumulative class, from its counts by player and size."""
    players, pair = len(counts), 0
    masks[:], indices[:] = 0, 0
    for i in range(players):
        for size in range(1, players + 1):
            indices[0, i] += counts[i, size]
            indices[1, i] += counts[i, size] * weights[size]
        for j in range(i):
            word, bit = pair // PAIRS_PER_WORD, 1 << pair % PAIRS_PER_WORD
            pair, first = pair + 1, 0
            for size in range(players, 0, -1):
                lead = counts[i, size] - counts[j, size]
                masks[word, ALONE - 1 + size, 0] |= bit * (lead > 0)
                masks[word, ALONE - 1 + size, 1] |= bit * (lead < 0)
                first = lead if lead else first
            for row, lead in ((TOTAL, indices[0, i] - indices[0, j]), (SIZES, first)):
                masks[word, row, 0] |= bit * (lead > 0)
                masks[word, row, 1] |= bit * (lead < 0)
            masks[word, OUTSIDE, 0] |= bit * (counts[i, 1] + counts[j, 1] == 0)


@inlined
def _refined(ahead: int, behind: int, among: int, masks: Array, end: int, word: int, row: int) -> tuple[int, int]:
    tied = among & ~(ahead | behind)
    return ahead | tied & masks[end, word, row, 0], behind | tied & masks[end, word, row, 1]


@inlined
def _leads_by_number(numbers: Array, side: int, word: int) -> tuple[int, int]:
    ahead = behind = 0
    pair = -word * PAIRS_PER_WORD
    for i in range(numbers.shape[1]):
        for j in range(i):
            if 0 <= pair < PAIRS_PER_WORD:
                ahead |= int(numbers[side, i] > numbers[side, j]) << pair
                behind |= int(numbers[side, i] < numbers[side, j]) << pair
            pair += 1
    return ahead, behind


@inlined
def pairs_decided(
    code: int, masks: Array, ends: Array, cell: int, word: int, numbers: Array, side: int
) -> tuple[int, int]:
    """Find the pairs whose first player is ahead under an order, and those where it is behind.

    Counts down to a class decide as those within it do.
    """
    ahead = behind = 0
    levels, players = ends.shape[1], numbers.shape[1]
    if code & (BY_WORTHS | BY_CONTESTS):
        return _leads_by_number(numbers, side, word)
    for level in range(levels):
        end = ends[cell, levels - 1 - level if code == DUAL_LEXCEL else level]
        row = SIZES if code == L1 else TOTAL
        if code & (LP | LP_STAR):
            row = ALONE
        ahead, behind = _refined(ahead, behind, -1, masks, end, word, row)
        if code == L2:
            ahead, behind = _refined(ahead, behind, -1, masks, end, word, SIZES)
    if code == LP:
        # All that is above the two singletons is read at once, at the last end that holds neither.
        taken = 0
        for level in range(levels - 1, -1, -1):
            outside = masks[ends[cell, level], word, OUTSIDE, 0]
            ahead, behind = _refined(ahead, behind, outside & ~taken, masks, ends[cell, level], word, SIZES)
            taken |= outside
    if code == LP_STAR:
        # Size by size, and within a size class by class.
        for row in range(ALONE + 1, ALONE + players):
            for level in range(levels):
                end = ends[cell, level]
                ahead, behind = _refined(ahead, behind, masks[end, word, OUTSIDE, 0], masks, end, word, row)
    return ahead, behind


@inlined
def numbers_by_worths(which: int, indices: Array, ends: Array, cell: int, numbers: Array) -> None:
    """A coalition is worth one for each cumulative class that holds it. What all players get alike is left out."""
    numbers[:] = 0
    for level in range(ends.shape[1]):
        if level == 0 or ends[cell, level] != ends[cell, level - 1]:
            for player in range(len(numbers)):
                numbers[player] += indices[ends[cell, level], which, player]


@inlined
def _contest(classes: Array, ours: int, theirs: int) -> tuple[int, int]:
    """For how many coalitions S with neither mask S + ours is better than S + theirs, and for how many worse."""
    free = (len(classes) - 1) ^ ours ^ theirs
    rest = won = lost = 0
    while True:
        lead = classes[np.uint64(rest | theirs)] - classes[np.uint64(rest | ours)]
        won += lead > 0
        lost += lead < 0
        # The next subset of `free`.
        rest = (rest - free) & free
        if not rest:
            return won, lost


@kernel
def count_wins(classes: Array, wins: Array) -> None:
    """Set wins[i, j] to the number of coalitions S for which S+i is better than S+j."""
    for i in range(len(wins)):
        wins[i, i] = 0
        for j in range(i):
            wins[i, j], wins[j, i] = _contest(classes, 1 << i, 1 << j)


@kernel
def numbers_by_contests(code: int, classes: Array, wins: Array, numbers: Array) -> None:
    """Give each player its number, of which more is better."""
    players = len(numbers)
    if code == ORDINAL_BANZHAF:
        for i in range(players):
            improved, worsened = _contest(classes, 1 << i, 0)
            numbers[i] = improved - worsened
        return
    for i in range(players):
        numbers[i] = 0
        for j in range(players):
            if code == COPELAND:
                numbers[i] += np.sign(wins[i, j] - wins[j, i])
            else:
                numbers[i] = min(numbers[i], -wins[j, i])


@inlined
def pairs_related(code: int, masks: Array, ends: Array, cell: int, word: int, wins: Array) -> tuple[int, int]:
    """The same as `pairs_decided` for a relation. A pair that is both ahead and behind cannot be compared."""
    ahead = behind = 0
    if code == CUMULATIVE_DOMINANCE:
        for level in range(ends.shape[1]):
            ahead |= masks[ends[cell, level], word, TOTAL, 0]
            behind |= masks[ends[cell, level], word, TOTAL, 1]
        return ahead, behind
    pair = -word * PAIRS_PER_WORD
    for i in range(len(wins)):
        for j in range(i):
            if 0 <= pair < PAIRS_PER_WORD and code == CP_MAJORITY:
                ahead |= int(wins[i, j] > wins[j, i]) << pair
                behind |= int(wins[i, j] < wins[j, i]) << pair
            if 0 <= pair < PAIRS_PER_WORD and code == DOMINANCE:
                ahead |= int(wins[i, j] > 0) << pair
                behind |= int(wins[j, i] > 0) << pair
            pair += 1
    return ahead, behind
