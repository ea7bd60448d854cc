"""The uniform sampler: a Metropolis chain that swaps the classes of two coalitions.

A set of coalitions is a truth table of four words, enough for 8 players, kept in a tuple so that it
stays in registers. A step demotes a coalition that can go down and promotes one that can then go up.
Both directions pass through the same middle state, so the odds are just the ratio of the first choices.
"""

import numpy as np

from core.kernels.bits import HOLDING, Array, inlined, kernel, popcount
from core.kernels.growth import as_words, draw, grow, start_stream
from core.kernels.leads import disagreements, find_keys, find_leads, keep_witness, masks_at

Word = np.uint64
Set = tuple[Word, Word, Word, Word]
ZERO, ONE = Word(0), Word(1)
EMPTY = (ZERO, ZERO, ZERO, ZERO)


@kernel
def _up(word: Word) -> Word:
    found = ZERO
    for player in range(6):
        found |= word << Word(1 << player) & HOLDING[player]
    return found


@kernel
def _down(word: Word) -> Word:
    found = ZERO
    for player in range(6):
        found |= (word & HOLDING[player]) >> Word(1 << player)
    return found


@kernel
def _one_larger(s: Set) -> Set:
    return _up(s[0]), _up(s[1]) | s[0], _up(s[2]) | s[0], _up(s[3]) | s[1] | s[2]


@kernel
def _one_smaller(s: Set) -> Set:
    return _down(s[0]) | s[1] | s[2], _down(s[1]) | s[3], _down(s[2]) | s[3], _down(s[3])


@kernel
def _without(s: Set, t: Set) -> Set:
    return s[0] & ~t[0], s[1] & ~t[1], s[2] & ~t[2], s[3] & ~t[3]


@kernel
def _toggled(s: Set, t: Set) -> Set:
    return s[0] ^ t[0], s[1] ^ t[1], s[2] ^ t[2], s[3] ^ t[3]


@kernel
def _size(s: Set) -> int:
    return popcount(s[0]) + popcount(s[1]) + popcount(s[2]) + popcount(s[3])


@kernel
def _bit(word: Word, place: int) -> Word:
    """The word's set bit with `place` others below it, by halving."""
    shift = 0
    for width in (32, 16, 8, 4, 2, 1):
        lower = popcount(word >> Word(shift) & Word((1 << width) - 1))
        beyond = place >= lower
        shift, place = shift + width * beyond, place - lower * beyond
    return ONE << Word(shift)


@kernel
def _member(s: Set, place: int) -> Set:
    one = popcount(s[0])
    two = one + popcount(s[1])
    three = two + popcount(s[2])
    which = (place >= one) + (place >= two) + (place >= three)
    bit = _bit(s[which], place - (0, one, two, three)[which])
    return bit * Word(which == 0), bit * Word(which == 1), bit * Word(which == 2), bit * Word(which == 3)


@inlined
def _swap(above: Set, upper: Set, lower: Set, whole: Set, everything: Set, stream: Array) -> Set:
    """The two coalitions that change places, or none. One is from the class between the cumulative classes
    `above` and `upper`, and the other from the worse one between `lower` and `whole`."""
    leaving = _without(_without(upper, above), _one_larger(lower))
    choices = _size(leaving)
    if not choices:
        return EMPTY
    moved = _member(leaving, draw(stream, choices))
    outside = _without(everything, _toggled(upper, moved))
    joining = _without(_without(whole, _toggled(lower, moved)), _one_smaller(outside))
    moved = _toggled(moved, _member(joining, draw(stream, _size(joining))))
    back = _size(_without(_without(_toggled(upper, moved), above), _one_larger(_toggled(lower, moved))))
    return EMPTY if draw(stream, back) >= choices else moved


@inlined
def _step(first: Set, second: Set, everything: Set, better: int, worse: int, stream: Array) -> tuple[Set, Set]:
    """One swap among three classes."""
    above, upper = (EMPTY, first) if better == 0 else (first, second)
    lower, whole = (first, second) if worse == 1 else (second, everything)
    moved = _swap(above, upper, lower, whole, everything, stream)
    return _toggled(first, moved) if better == 0 else first, _toggled(second, moved) if worse == 2 else second


@kernel
def _walk(first: Set, second: Set, everything: Set, swaps: Array, steps: int, stream: Array) -> tuple[Set, Set]:
    for step in range(steps if len(swaps) else 0):
        swap = step % len(swaps)
        first, second = _step(first, second, everything, swaps[swap, 0], swaps[swap, 1], stream)
    return first, second


@kernel
def _as_set(masks: Array) -> Set:
    words = as_words(masks, 8)
    return words[0], words[1], words[2], words[3]


@kernel
def run_chain(
    players: int, seed: int, number: int, ends: Array, swaps: Array, lengths: tuple[int, int, int], witnesses: Array
) -> tuple[int, int, int]:
    """The tie breaks, inversions and differing rankings of one chain, which starts from a growth sample.

    `swaps` are the pairs of classes that are not empty. `lengths` are the steps before the first
    sample, the steps between samples, and the samples.
    """
    burn_in, spacing, samples = lengths
    stream, order = np.empty(1, np.uint64), np.empty(1 << players, np.int64)
    start_stream(stream, seed, number)
    grow(players, stream, order, np.empty((2, 1 << players), np.int64))
    everything = _as_set(order)
    state = _walk(_as_set(order[: ends[0]]), _as_set(order[: ends[1]]), everything, swaps, burn_in, stream)
    words = np.empty((2, max(1 << players >> 6, 1)), np.uint64)
    keys, leads = np.empty((players, 3), np.int64), np.empty((2, 1, 4), np.int64)
    all_ties = all_inversions = differing = 0
    for _ in range(samples):
        state = _walk(state[0], state[1], everything, swaps, spacing, stream)
        for which in range(2):
            for w in range(words.shape[1]):
                words[which, w] = state[which][w]
            find_keys(words[which], keys)
            find_leads(keys, leads[which])
        ties, inversions = disagreements(masks_at(leads, 0, 0), masks_at(leads, 1, 0))
        if ties + inversions:
            all_ties, all_inversions, differing = all_ties + ties, all_inversions + inversions, differing + 1
            keep_witness(witnesses, ties, inversions, words[0], words[1])
    return all_ties, all_inversions, differing


@inlined
def _row(sets: Array, row: int) -> Set:
    return sets[row, 0], sets[row, 1], sets[row, 2], sets[row, 3]


@kernel
def chain_samples(
    players: int, seed: int, number: int, ends: Array, swaps: Array, lengths: tuple[int, int, int]
) -> Array:
    """The same chain for any number of classes. Gives each sample's cumulative classes."""
    burn_in, spacing, samples = lengths
    stream, order = np.empty(1, np.uint64), np.empty(1 << players, np.int64)
    start_stream(stream, seed, number)
    grow(players, stream, order, np.empty((2, 1 << players), np.int64))
    # With the empty set before the cumulative classes, and everything after them.
    sets, found = np.zeros((len(ends) + 2, 4), np.uint64), np.empty((samples, len(ends), 4), np.uint64)
    for level in range(len(ends) + 1):
        words = as_words(order[: ends[level]] if level < len(ends) else order, 8)
        for word in range(4):
            sets[level + 1, word] = words[word]
    for sample in range(samples):
        for step in range((spacing + burn_in * (sample == 0)) * (len(swaps) > 0)):
            better, worse = swaps[step % len(swaps), 0], swaps[step % len(swaps), 1]
            above, upper, lower, whole = (
                _row(sets, better),
                _row(sets, better + 1),
                _row(sets, worse),
                _row(sets, worse + 1),
            )
            moved = _swap(above, upper, lower, whole, _row(sets, len(ends) + 1), stream)
            for level in range(better + 1, worse + 1):
                for word in range(4):
                    sets[level, word] ^= moved[word]
        for level in range(len(ends)):
            for word in range(4):
                found[sample, level, word] = sets[level + 1, word]
    return found
