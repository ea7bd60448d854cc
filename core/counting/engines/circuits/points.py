"""Reads a circuit at roots of unity, and interpolates. Best for the totals, and for all sizes."""

from collections.abc import Iterator
from functools import cache
from itertools import count

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from core.counting.engines.circuits.circuit import PRIME_BITS, Circuit
from core.counting.engines.circuits.lanes import Array, in_batches
from core.counting.engines.circuits.variables import Variable, counts_themselves
from core.counting.method import Tally
from core.counting.polynomials import TOTALS, Poly, chinese_remainder, moduli_above
from core.model.coalitions import Ints
from core.model.limits import Watch


def _points(players: int, sizes: int) -> int:
    """More than the degree, and odd, so that x = -1 is not among them. For totals, the one point is x = 1."""
    return 1 if sizes == TOTALS else (players + 1) | 1


def points_seconds(nodes: float, players: int, groups: int, sizes: int, bits: int) -> float:
    """For coefficients of so many bits."""
    return 2e-3 + _points(players, sizes) * (bits // PRIME_BITS + 1) * (5e-9 * nodes + 1e-8 * groups + 3e-6)


def read_points(circuit: Circuit, sizes: int, watch: Watch, variable: Variable | None = None) -> Tally:
    """The totals are read in x, and so are the sizes unless another variable is given."""
    from core.kernels.circuit import interpolate

    points, variable = _points(circuit.players, sizes), variable or counts_themselves(circuit.players)
    primes = moduli_above(variable.most - variable.least, primes_with_roots(points))
    roots = [_roots_of_unity(points, prime) for prime in primes] if points > 1 else [np.ones(len(primes), np.int64)]
    at, prime = np.concatenate(roots), np.repeat(primes, points)
    # The division that interpolation leaves over and, in x, the step from chances to counts.
    scale = np.repeat([pow(points, -1, one) for one in primes], points)
    if variable.name == "x":
        p, scale = at * _power(1 + at, prime - 2, prime) % prime, scale * _power(1 + at, circuit.players, prime) % prime
    else:
        p = at if variable.name == "p" else (1 - at) % prime
    met, swings = _evaluated(circuit, p, primes, watch)
    combine = chinese_remainder(primes, variable.least)

    if sizes == TOTALS:
        # With one number for each group, all of them are combined at once.
        with_member = p * ((met + (1 - p) * swings) % prime) % prime
        totals = combine((np.vstack([with_member, met % prime]) * scale % prime).T.tolist())
        return Tally(TOTALS, Poly([totals[len(swings)]]), lambda player: Poly([totals[circuit.group_of[player]]]))

    def counts(chances: Ints, players: int) -> Poly:
        watch(1)
        values = (chances % prime * scale % prime).reshape(len(primes), points)
        residues = [interpolate(*for_prime).tolist() for for_prime in zip(values, roots, primes, strict=True)]
        return variable.by_size(combine(residues), players)

    @cache
    def of_group(group: int) -> Poly:
        """The others' coalitions that win with one given member, and then that member."""
        given_member = (met + (1 - p) * swings[group]) % prime
        if variable.name == "x":
            return counts(p * given_member, circuit.players)
        return counts(given_member, circuit.players - 1).left_shift(1)

    def are_alike(first: int, second: int) -> bool:
        """The counts are made from these residues alone."""
        ours, theirs = swings[circuit.group_of[first]], swings[circuit.group_of[second]]
        # The last lane alone tells most pairs apart.
        return ours[-1] == theirs[-1] and np.array_equal(ours, theirs)

    winning = counts(met, circuit.players)
    return Tally(circuit.players, winning, lambda player: of_group(circuit.group_of[player]), are_alike)


def primes_with_roots(points: int) -> Iterator[int]:
    """The primes that have a root of unity of this order, largest first."""
    top = (1 << PRIME_BITS) - 1
    return (number for number in range(top - (top - 1) % points, 2, -points) if fmpz(number).is_prime())


def _roots_of_unity(points: int, prime: int) -> Ints:
    for base in count(2):
        root = pow(base, (prime - 1) // points, prime)
        powers = _power(np.full(points, root), np.arange(points), np.full(points, prime))
        if 1 not in powers[1:]:
            return powers
    raise AssertionError


def _power(base: Ints, exponent: Ints | int, prime: Ints) -> Ints:
    power, base = np.ones_like(base), base % prime
    for bit in range(int(np.max(exponent)).bit_length()):
        power, base = np.where(exponent >> bit & 1, power * base % prime, power), base * base % prime
    return power


def _evaluated(circuit: Circuit, p: Ints, primes: list[int], watch: Watch) -> tuple[Ints, NDArray[np.int32]]:
    """The chances that the rule is met, and that a group's member decides it."""
    from core.kernels import chances
    from core.kernels.circuit import sweep

    kinds, kind_of = circuit.kinds_of_tests()
    kinds, ways = _with_binomials(kinds, primes)
    group_of, groups = np.array([group for group, _ in circuit.tests]), len(circuit.sizes)
    which = np.repeat(range(len(primes)), len(p) // len(primes))
    met, swings = np.empty(len(p), np.int64), np.empty((groups, len(p)), np.int32)
    tests, moduli = slice(2, 2 + len(circuit.tests)), np.array(primes, float)[which]

    def fill(batches: Iterator[slice], value: Array, share: Array) -> None:
        for lanes in batches:
            prime, at = moduli[lanes], p[lanes].astype(float)
            holding, deciding = chances.chances_of_tests(kinds, ways.take(which[lanes], 1), at, prime)
            value[tests] = holding[kind_of]
            sweep(circuit.rows, circuit.root, prime, value, share)
            met[lanes] = value[circuit.root]
            swings[:, lanes] = chances.swings(share[tests], deciding, kind_of, group_of, groups, prime)

    in_batches(fill, circuit.nodes, len(p), watch)
    return met, swings


def _with_binomials(kinds: Ints, primes: list[int]) -> tuple[Ints, Ints]:
    """The kinds with a third column, which says where their C(members - 1, k) begin, and those modulo each prime."""
    sizes, size_of = np.unique(kinds[:, 0], return_inverse=True)
    ways = [int(way) for members in sizes.tolist() for way in (Poly([1, 1]) ** (members - 1)).coeffs()]
    residues = np.array(ways, object)[:, None] % np.array(primes, object)
    return np.column_stack([kinds, (np.cumsum(sizes) - sizes)[size_of]]), residues.astype(float)
