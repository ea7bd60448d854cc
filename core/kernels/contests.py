"""Kernels that compare coalitions which differ in one player. A lower class is better; -1 is unlisted."""

import numpy as np

from core.kernels.bits import Array, kernel


@kernel
def compare_in_table(table: Array, first: int, second: int) -> tuple[int, int]:
    """How often S+first beats S+second, and how often it loses, in a table of classes by mask.

    `first` and `second` are masks of one player, first > second; `second` may be 0, for S itself.
    """
    wins = losses = 0
    run = second or first
    for outer in range(0, len(table), 2 * first):
        for start in range(outer, outer + first, 2 * run):
            for base in range(np.uint64(start), np.uint64(start + run)):
                ours, theirs = table[base + np.uint64(first)], table[base + np.uint64(second)]
                wins += (ours >= 0) & (ours < theirs)
                losses += (theirs >= 0) & (theirs < ours)
    return wins, losses


@kernel
def compare_in_groups(starts: Array, players: Array, classes: Array, ties_win: int, wins: Array) -> None:
    """For every two entries of a group, add one to wins[better player, worse player]."""
    for group in range(len(starts) - 1):
        for a in range(starts[group], starts[group + 1]):
            for b in range(starts[group], starts[group + 1]):
                wins[players[a], players[b]] += classes[a] < classes[b] + ties_win
