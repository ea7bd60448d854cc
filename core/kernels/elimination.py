"""Kernels that work on tables of a circuit's nodes, and make each different node once.

A table has an entry for each way that its variables can be in or out, and most entries repeat. `rows` holds the
nodes from number `first` on, `slots` is a hash table of their numbers, and `made[0]` says how many there are.
"""

import numpy as np

from core.kernels.bits import Array, inlined, kernel


@inlined
def _slot(chance: int, low: int, high: int, slots: Array) -> int:
    mixed = (chance * 0x2545F4914F6CDD1D + low) * 0x2545F4914F6CDD1D + high
    return (mixed * 0x2545F4914F6CDD1D >> 31) & (len(slots) - 1)


@inlined
def _node(chance: int, low: int, high: int, rows: Array, slots: Array, first: int, made: Array) -> int:
    """The node for low + chance * (high - low)."""
    if low == high or chance == 0:
        return low
    if chance == 1:
        return high
    if low == 0 and high == 1:
        return chance
    slot = _slot(chance, low, high, slots)
    while slots[slot]:
        row = slots[slot] - first
        if rows[row, 0] == chance and rows[row, 1] == low and rows[row, 2] == high:
            return slots[slot]
        slot = (slot + 1) & (len(slots) - 1)
    row = made[0]
    rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3] = chance, low, high, low
    slots[slot], made[0] = first + row, row + 1
    return first + row


@kernel
def multiply(left: Array, right: Array, rows: Array, slots: Array, first: int, made: Array) -> None:
    """Entry by entry, into `left`. There must be room for as many new nodes."""
    for k in range(len(left)):
        left[k] = _node(min(left[k], right[k]), 0, max(left[k], right[k]), rows, slots, first, made)


@kernel
def average(low: Array, high: Array, test: int, rows: Array, slots: Array, first: int, made: Array) -> None:
    """The two halves of a table, weighted by the chance of the test that tells them apart, into `low`."""
    for k in range(len(low)):
        low[k] = _node(test, low[k], high[k], rows, slots, first, made)


@kernel
def rehash(rows: Array, slots: Array, first: int) -> None:
    for row in range(len(rows)):
        slot = _slot(rows[row, 0], rows[row, 1], rows[row, 2], slots)
        while slots[slot]:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = first + row


@kernel
def needed(rows: Array, first: int) -> Array:
    """Which nodes the last one depends on."""
    flags = np.zeros(first + len(rows), np.bool_)
    flags[:first], flags[-1] = True, True
    for row in range(len(rows) - 1, -1, -1):
        if flags[first + row]:
            for part in range(4):
                flags[rows[row, part]] = True
    return flags
