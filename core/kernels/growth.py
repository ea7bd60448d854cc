"""The growth sampler, and its random numbers."""

import numpy as np

from core.kernels.bits import Array, inlined, kernel, popcount
from core.kernels.leads import PAIRS_PER_WORD, disagreements, find_leads, keep_witness, masks_at

STRIDE = np.uint64(0x9E3779B97F4A7C15)


@inlined
def _mixed(state: np.uint64) -> np.uint64:
    state = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ state >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return state ^ state >> np.uint64(31)


@inlined
def start_stream(stream: Array, seed: int, number: int) -> None:
    """SplitMix64. Each sample has a stream of its own, so it is the same whichever shard draws it."""
    stream[0] = _mixed(_mixed(np.uint64(seed) + STRIDE) + np.uint64(number) * STRIDE)


@inlined
def draw(stream: Array, below: int) -> int:
    """Uniform from 0 to `below` - 1, for `below` up to 2,048."""
    stream[0] += STRIDE
    return int(np.int64((_mixed(stream[0]) >> np.uint64(11)) * np.uint64(below) >> np.uint64(53)))


@kernel
def grow(players: int, stream: Array, order: Array, scratch: Array) -> None:
    """Fill `order` from the grand coalition down, each time with one of the maximal coalitions left."""
    waiting, ready = scratch[0], scratch[1]
    for mask in range(1 << players):
        waiting[mask] = players - popcount(mask)
    ready[0], count = (1 << players) - 1, 1
    for place in range(len(order)):
        pick = draw(stream, count)
        mask = rest = order[place] = ready[pick]
        count -= 1
        ready[pick] = ready[count]
        while rest:
            subset = mask ^ rest & -rest
            rest &= rest - 1
            waiting[subset] -= 1
            ready[count] = subset
            count += waiting[subset] == 0


@kernel
def as_words(masks: Array, players: int) -> Array:
    words = np.zeros(max(1 << players >> 6, 1), np.uint64)
    for mask in masks:
        words[mask >> 6] |= np.uint64(1) << np.uint64(mask & 63)
    return words


@kernel
def sample_growth(
    players: int, seed: int, first: int, stop: int, ends: Array, units: Array, sums: Array, witnesses: Array
) -> None:
    """One order serves every cell: ends[cell] are the lengths of its two prefixes.

    units[size] is what a coalition adds to its members' keys. A row of `sums` gets the tie breaks, the
    inversions, the rankings that differ, and the squares of the first two.
    """
    words = (players * (players - 1) // 2 - 1) // PAIRS_PER_WORD + 1
    order, scratch = np.empty(ends.max(), np.int64), np.empty((2, 1 << players), np.int64)
    keys, leads = np.empty((players, 3), np.int64), np.zeros((len(order) + 1, words, 4), np.int64)
    stream, needed = np.empty(1, np.uint64), np.zeros(len(order) + 1, np.bool_)
    for end in ends.ravel():
        needed[end] = True
    for sample in range(first, stop):
        start_stream(stream, seed, sample)
        grow(players, stream, order, scratch)
        keys[:] = 0
        for place, mask in enumerate(order):
            size = popcount(mask)
            for player in range(players):
                for part in range(3):
                    keys[player, part] += units[size, part] * (mask >> player & 1)
            if needed[place + 1]:
                find_leads(keys, leads[place + 1])
        _tally_cells(players, order, ends, leads, sums, witnesses)


@kernel
def _tally_cells(players: int, order: Array, ends: Array, leads: Array, sums: Array, witnesses: Array) -> None:
    unseen = (witnesses[0, 0] < 0) | (witnesses[1, 0] < 0)
    for cell in range(len(ends)):
        first, second = ends[cell, 0], ends[cell, 1]
        ties, inversions = disagreements(masks_at(leads, first, 0), masks_at(leads, second, 0))
        if leads.shape[1] > 1:
            more = disagreements(masks_at(leads, first, 1), masks_at(leads, second, 1))
            ties, inversions = ties + more[0], inversions + more[1]
        sums[cell, 0] += ties
        sums[cell, 1] += inversions
        sums[cell, 2] += ties + inversions > 0
        sums[cell, 3] += ties * ties
        sums[cell, 4] += inversions * inversions
        if unseen and ((ties and witnesses[0, 0] < 0) or (inversions and witnesses[1, 0] < 0)):
            keep_witness(
                witnesses, ties, inversions, as_words(order[:first], players), as_words(order[:second], players)
            )
