"""Kernels that evaluate a decision diagram modulo primes below 2^25.

A lane is one point modulo one prime. Products of two residues are exact in a float64, whose vector
instructions are much faster than integer division.
"""

import numpy as np

from core.kernels.bits import Array, inlined, kernel


@inlined
def _reduced(number: float, prime: float, inverse: float) -> float:
    return number - np.rint(number * inverse) * prime


@kernel
def sweep(nodes: Array, root: int, chances: Array, primes: Array, value: Array, share: Array) -> Array:
    """Fill in each node's `value` going up, and return the root's derivative by each test's chance.

    Going down, `share` is the root's derivative by a node's value. Both arrays are scratch space.
    """
    lanes = len(primes)
    inverses = 1.0 / primes
    value[0], value[1] = 0, 1
    for node in range(2, len(nodes)):
        chance, low = chances[nodes[node, 0]], value[nodes[node, 1]]
        high, below, own = value[nodes[node, 2]], value[nodes[node, 3]], value[node]
        for k in range(lanes):
            own[k] = _reduced(low[k] + chance[k] * (high[k] - below[k]), primes[k], inverses[k])
    share[:] = 0
    share[root] = 1
    slopes = np.zeros(chances.shape)
    whole, part = np.empty(lanes), np.empty(lanes)
    for node in range(len(nodes) - 1, 1, -1):
        chance, slope = chances[nodes[node, 0]], slopes[nodes[node, 0]]
        high, below, own = value[nodes[node, 2]], value[nodes[node, 3]], share[node]
        for k in range(lanes):
            whole[k] = _reduced(own[k], primes[k], inverses[k])
            part[k] = _reduced(whole[k] * chance[k], primes[k], inverses[k])
        for k in range(lanes):
            slope[k] += _reduced(whole[k] * (high[k] - below[k]), primes[k], inverses[k])
        _add(share[nodes[node, 1]], whole, 1.0)
        _add(share[nodes[node, 2]], part, 1.0)
        _add(share[nodes[node, 3]], part, -1.0)
    return slopes


@inlined
def _add(target: Array, source: Array, sign: float) -> None:
    for k in range(len(source)):
        target[k] += sign * source[k]


@kernel
def interpolate(values: Array, roots: Array, prime: int) -> Array:
    """`len(roots)` times the coefficients of the polynomial with these values at the roots of unity."""
    length = len(roots)
    coefficients = np.empty(length, np.int64)
    for degree in range(length):
        total = power = 0
        for value in values:
            total += value * roots[power]
            power = power - degree if power >= degree else power - degree + length
        coefficients[degree] = total % prime
    return coefficients
