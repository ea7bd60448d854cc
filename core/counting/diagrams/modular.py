"""Reads a diagram at roots of unity modulo small primes, and interpolates. Best for large diagrams."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import count

import numpy as np
from flint import fmpz, nmod_poly
from numpy.typing import NDArray

from core.counting.diagrams.nodes import Nodes
from core.counting.method import Tally
from core.counting.polynomials import TOTALS, Poly, chinese_remainder, moduli_above
from core.model.coalitions import Ints
from core.model.limits import Watch

PRIME_BITS = 25
SCRATCH_BYTES = 2**28


def _points(nodes: Nodes, sizes: int) -> int:
    """More than the degree, and odd, so that x = -1 is not among them. For totals, the one point is x = 1."""
    return 1 if sizes == TOTALS else (nodes.players + 1) | 1


def modular_seconds(nodes: Nodes, sizes: int) -> float:
    points = _points(nodes, sizes)
    lanes = points * (nodes.players // PRIME_BITS + 1)
    per_lane = 2e-9 * len(nodes.rows) + 2e-7 * max(nodes.sizes) + 2e-9 * points * len(nodes.sizes)
    return 2e-3 + lanes * (per_lane + 3e-6)


def read_modular(nodes: Nodes, sizes: int, watch: Watch) -> Tally:
    from core.kernels.diagram import interpolate

    points = _points(nodes, sizes)
    primes = moduli_above(1 << nodes.players, _primes(points))
    roots = [_roots_of_unity(points, prime) for prime in primes]
    lanes = [(x, prime) for prime, powers in zip(primes, roots, strict=True) for x in powers]
    p = np.array([x * pow(1 + x, -1, prime) % prime for x, prime in lanes])
    # From chances to counts, and the division that interpolation leaves over.
    scale = np.array([pow(1 + x, nodes.players, prime) * pow(points, -1, prime) % prime for x, prime in lanes])
    values = _evaluate(nodes, p, np.repeat(primes, points), scale, watch).reshape(-1, len(primes), points)
    combine = chinese_remainder(primes)

    @cache
    def of_row(row: int) -> Poly:
        watch(1)
        by_prime = zip(values[row].astype(np.int64), np.array(roots), primes, strict=True)
        return combine([interpolate(*arguments).tolist() for arguments in by_prime])

    return Tally(nodes.players if sizes != TOTALS else TOTALS, of_row(-1), lambda i: of_row(nodes.group_of[i]))


def _primes(points: int) -> Iterator[int]:
    """The primes that have a root of unity of this order, largest first."""
    top = (1 << PRIME_BITS) - 1
    return (number for number in range(top - (top - 1) % points, 2, -points) if fmpz(number).is_prime())


def _roots_of_unity(points: int, prime: int) -> list[int]:
    for base in count(2):
        root = pow(base, (prime - 1) // points, prime)
        powers = [pow(root, power, prime) for power in range(points)]
        if 1 not in powers[1:]:
            return powers
    raise AssertionError


def _evaluate(nodes: Nodes, p: Ints, primes: Ints, scale: Ints, watch: Watch) -> NDArray[np.int32]:
    """For each lane, `scale` times the chance of winning with a member of each group, and last of winning."""
    from core.kernels.diagram import sweep

    width = min(max(SCRATCH_BYTES // (16 * len(nodes.rows)) // 8 * 8, 8), 128, len(p))
    value, share = np.empty((2, len(nodes.rows), width))
    groups = np.array([group for group, _ in nodes.tests])
    found = np.empty((len(nodes.sizes) + 1, len(p)), np.int32)
    for start in range(0, len(p), width):
        watch(start / len(p))
        lanes = slice(min(start, len(p) - width), start + width)
        chance, prime = p[lanes], primes[lanes]
        passing, deciding = _test_chances(nodes, chance, prime)
        slopes = sweep(nodes.rows, nodes.root, passing.astype(float), prime.astype(float), value, share)
        swings = np.zeros((len(nodes.sizes), width), np.int64)
        np.add.at(swings, groups, slopes.astype(np.int64) % prime * deciding % prime)
        met = value[nodes.root].astype(np.int64)
        joined = (met + (1 - chance) * (swings % prime)) % prime * chance % prime
        found[:, lanes] = np.vstack([joined, met]) * scale[lanes] % prime
    return found


def _test_chances(nodes: Nodes, p: Ints, prime: Ints) -> tuple[Ints, Ints]:
    """For each test, the chance that it holds, and the chance that one given member decides it."""
    members, least = np.array([(nodes.sizes[group], least) for group, least in nodes.tests]).T
    passing, deciding = np.zeros((2, len(members), len(p)), np.int64)
    joining, staying = (_powers(chance, members.max(), prime) for chance in (p, (1 - p) % prime))
    distinct, of_lane = np.unique(prime, return_inverse=True)
    for size in set(members.tolist()):
        ways = np.array([_binomials(size - 1, one) for one in distinct.tolist()])[of_lane].T
        # Row k: exactly k of the other members join, and then more than k.
        exactly = ways * joining[:size] % prime * staying[size - 1 :: -1] % prime
        more = exactly.sum(axis=0) - exactly.cumsum(axis=0)
        tests = members == size
        deciding[tests] = exactly[least[tests] - 1]
        passing[tests] = (more[least[tests] - 1] + p * deciding[tests]) % prime
    return passing, deciding


def _powers(base: Ints, count: int, prime: Ints) -> Ints:
    powers = np.ones((count, len(base)), np.int64)
    for power in range(1, count):
        powers[power] = powers[power - 1] * base % prime
    return powers


@lru_cache(maxsize=256)
def _binomials(n: int, prime: int) -> Ints:
    return np.array([int(way) for way in (nmod_poly([1, 1], prime) ** n).coeffs()])
