"""Reads a circuit at roots of unity, and interpolates. Best for the totals, and for all sizes."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import count

import numpy as np
from flint import fmpz, nmod_poly

from core.counting.engines.circuits.circuit import PRIME_BITS, Circuit
from core.counting.method import Tally
from core.counting.polynomials import TOTALS, Poly, chinese_remainder, moduli_above
from core.model.coalitions import Ints
from core.model.limits import Watch

SCRATCH_BYTES = 2**28


def _points(players: int, sizes: int) -> int:
    """More than the degree, and odd, so that x = -1 is not among them. For totals, the one point is x = 1."""
    return 1 if sizes == TOTALS else (players + 1) | 1


def points_seconds(nodes: float, players: int, groups: int, sizes: int) -> float:
    points = _points(players, sizes)
    return 2e-3 + points * (players // PRIME_BITS + 1) * (5e-9 * nodes + 1e-8 * groups + 3e-6)


def read_points(circuit: Circuit, sizes: int, watch: Watch) -> Tally:
    from core.kernels.circuit import interpolate

    points = _points(circuit.players, sizes)
    primes = moduli_above(1 << circuit.players, primes_with_roots(points))
    roots = [_roots_of_unity(points, prime) for prime in primes] if points > 1 else [np.ones(len(primes), np.int64)]
    prime = np.repeat(primes, points)
    inverses = _power(1 + (x := np.concatenate(roots)), prime - 2, prime)
    lanes = _Lanes(circuit, x * inverses % prime, prime, watch)
    # From chances to counts, and the division that interpolation leaves over.
    scale = _power(1 + x, circuit.players, prime) * _power(points + 0 * x, prime - 2, prime) % prime
    combine = chinese_remainder(primes)

    def counts(chances: Ints) -> Poly:
        watch(1)
        values = (chances * scale % prime).reshape(len(primes), points)
        if points == 1:
            return combine(values.tolist())
        return combine([interpolate(*own).tolist() for own in zip(values, roots, primes, strict=True)])

    of_group = cache(lambda group: counts(lanes.joined(group)))
    return Tally(
        circuit.players if sizes != TOTALS else TOTALS, counts(lanes.met), lambda i: of_group(circuit.group_of[i])
    )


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


class _Lanes:
    """The circuit evaluated in every lane: one chance `p` modulo one prime."""

    def __init__(self, circuit: Circuit, p: Ints, prime: Ints, watch: Watch) -> None:
        from core.kernels.circuit import sweep

        self._p, self._prime = p, prime
        kinds, self._kind_of = circuit.kinds_of_tests()
        holding, self._deciding = _test_chances(kinds, p, prime)
        passing = np.where(2 * holding > prime, holding - prime, holding).astype(np.float32)
        self._tests_of = defaultdict(list)
        for test, (group, _) in enumerate(circuit.tests):
            self._tests_of[group].append(test)
        self.met, self._slopes = np.empty(len(p), np.int64), np.empty((len(circuit.tests), len(p)), np.int32)
        width = min(max(SCRATCH_BYTES // (16 * circuit.nodes) // 8 * 8, 4), 64, len(p))
        # A residue between -2^24 and 2^24 fits in half the room, and reading them is what takes the time.
        value, share = np.empty((circuit.nodes, width), np.float32), np.empty((circuit.nodes, width))
        tests = slice(2, 2 + len(circuit.tests))
        for start in range(0, len(p), width):
            watch(start / len(p))
            lanes = slice(min(start, len(p) - width), start + width)
            np.take(passing[:, lanes], self._kind_of, axis=0, out=value[tests])
            sweep(circuit.rows, circuit.root, prime[lanes].astype(float), value, share)
            self.met[lanes], self._slopes[:, lanes] = value[circuit.root], share[tests]

    def joined(self, group: int) -> Ints:
        """The chance that a given member of the group is in, and the rule is met."""
        p, prime, tests = self._p, self._prime, self._tests_of[group]
        swing = sum(self._slopes[test] * self._deciding[self._kind_of[test]] % prime for test in tests) % prime
        return (self.met + (1 - p) * swing) % prime * p % prime


def _test_chances(kinds: Ints, p: Ints, prime: Ints) -> tuple[Ints, Ints]:
    """For each kind of test, the chance that it holds, and the chance that one given member decides it."""
    passing, deciding = np.zeros((2, len(kinds), len(p)), np.int64)
    kind_of = {(members, least): kind for kind, (members, least) in enumerate(kinds.tolist())}
    distinct, of_lane = np.unique(prime, return_inverse=True)
    one_less = (1 - p) * _power(p, prime - 2, prime) % prime
    for members in set(kinds[:, 0].tolist()):
        ways = np.array([_binomials(members - 1, one) for one in distinct.tolist()]).T
        # Downwards from all of the other members: the chance of one way for so many to join, and that more do.
        one_way, more = _power(p, members - 1, prime), np.zeros_like(p)
        for others in reversed(range(int(kinds[kinds[:, 0] == members, 1].min()) - 1, members)):
            exactly = ways[others][of_lane] * one_way % prime
            if (kind := kind_of.get((members, others + 1))) is not None:
                passing[kind], deciding[kind] = (more + p * exactly) % prime, exactly
            one_way, more = one_way * one_less % prime, more + exactly
    return passing, deciding


@lru_cache(maxsize=256)
def _binomials(n: int, prime: int) -> Ints:
    return np.array([int(way) for way in (nmod_poly([1, 1], prime) ** n).coeffs()])
