"""Kernels for a circuit's tests, "at least so many of a group have joined", when each player joins with chance p.

A column is one value of p modulo one prime, as in `circuit`.
"""

import numpy as np

from core.kernels.bits import Array, kernel
from core.kernels.circuit import reduced


@kernel
def chances_of_tests(kinds: Array, ways: Array, p: Array, primes: Array) -> tuple[Array, Array]:
    """For each kind of test, the chance that it holds, and the chance that one given member decides it.

    `kinds` has sorted rows (members, least, start), and `ways[start + k]` is C(members - 1, k). The binomial terms are
    summed from the top by Horner's rule, and get their powers of p afterwards, so nothing is divided.
    """
    lanes, inverses = len(primes), 1.0 / primes
    holding, deciding = np.empty((len(kinds), lanes)), np.empty((len(kinds), lanes))
    power, tail, others = np.empty(lanes), np.empty(lanes), 0
    for kind in range(len(kinds) - 1, -1, -1):
        members, least, start = kinds[kind, 0], kinds[kind, 1], kinds[kind, 2]
        if kind == len(kinds) - 1 or members != kinds[kind + 1, 0]:
            power[:], tail[:], others = 1, 0, members
        while others >= least:
            others -= 1
            for k in range(lanes):
                deciding[kind, k] = reduced(ways[start + others, k] * power[k], primes[k], inverses[k])
            for k in range(lanes):
                holding[kind, k] = deciding[kind, k] + tail[k]
            _times(tail, p, primes, inverses)
            for k in range(lanes):
                tail[k] += deciding[kind, k]
            for k in range(lanes):
                power[k] = reduced(power[k] * (1 - p[k]), primes[k], inverses[k])
    for kind in range(len(kinds)):
        if kind == 0 or kinds[kind, 0] != kinds[kind - 1, 0]:
            power[:], others = 1, 0
        while others < kinds[kind, 1] - 1:
            others += 1
            _times(power, p, primes, inverses)
        _times(deciding[kind], power, primes, inverses)
        _times(holding[kind], power, primes, inverses)
        _times(holding[kind], p, primes, inverses)
    return holding, deciding


@kernel
def _times(row: Array, factors: Array, primes: Array, inverses: Array) -> None:
    for k in range(len(row)):
        row[k] = reduced(row[k] * factors[k], primes[k], inverses[k])


@kernel
def swings(slopes: Array, deciding: Array, kind_of: Array, group_of: Array, groups: int, primes: Array) -> Array:
    """For each group, the chance that one given member decides the rule, from the rule's slope by each test."""
    found, inverses = np.zeros((groups, len(primes))), 1.0 / primes
    for test in range(len(slopes)):
        swing, decides = found[group_of[test]], deciding[kind_of[test]]
        for k in range(len(primes)):
            swing[k] = reduced(swing[k] + slopes[test, k] * decides[k], primes[k], inverses[k])
    return found
