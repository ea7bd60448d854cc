"""Reads a circuit where each player has a chance of its own, exactly.

The chance that the rule is met is a whole number over the product of the players' denominators, and so is each
derivative. They are found modulo enough primes, so no digit is lost in a subtraction, and true ties tie.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz_mat

from core.counting.engines.circuits.circuit import PRIME_BITS, Circuit
from core.counting.engines.circuits.lanes import Array, in_batches
from core.counting.engines.circuits.points import primes_with_roots
from core.counting.polynomials import moduli_above
from core.model.coalitions import Ints
from core.model.flat import Numbering
from core.model.limits import Watch, within

NUMBERS_COMBINED_AT_ONCE = 16
SECONDS_TO_EXPORT, SECONDS_FOR_EACH_PRIME = 1e-6, 1e-8


def seconds_per_node(joining: Sequence[Fraction]) -> float:
    """Estimate how long each node of a diagram takes to read with these chances."""
    bits = sum(chance.denominator.bit_length() for chance in joining)
    return SECONDS_TO_EXPORT + SECONDS_FOR_EACH_PRIME * bits / PRIME_BITS


def read_chances(circuit: Circuit, joining: Sequence[Fraction], watch: Watch) -> tuple[Fraction, list[Fraction]]:
    """The chance that the rule is met, and its derivative by each player's chance. The chances are decimals."""
    if circuit.is_constant:
        return Fraction(circuit.root), [Fraction()] * len(joining)
    rows, root = _by_player(circuit)
    denominator = math.prod(chance.denominator for chance in joining)
    primes = moduli_above(2 * denominator, primes_with_roots(1))
    met, *deciding = _fractions(
        _residues(rows, root, joining, primes, within(watch, 0, 0.5)), primes, denominator, watch
    )
    return met, deciding


def _residues(rows: Ints, root: int, joining: Sequence[Fraction], primes: list[int], watch: Watch) -> Array:
    """Find the chance and then each derivative, modulo each of the primes."""
    from core.kernels.circuit import sweep

    distinct = Numbering()
    kind_of = distinct.of([chance.as_integer_ratio() for chance in joining])
    chances = np.array([[_residue(above, below, prime) for prime in primes] for above, below in distinct])
    players, nodes = slice(2, 2 + len(joining)), 2 + len(joining) + len(rows)
    found = np.empty((1 + len(joining), len(primes)), np.int32)

    def fill(batches: Iterator[slice], value: Array, share: Array) -> None:
        for lanes in batches:
            value[players] = chances[kind_of, lanes]
            sweep(rows, root, np.array(primes[lanes], float), value, share)
            found[0, lanes], found[1:, lanes] = value[root], share[players]

    in_batches(fill, nodes, len(primes), watch)
    return found


def _residue(numerator: int, denominator: int, prime: int) -> int:
    """Within half the prime from 0, as the kernel needs it."""
    return (numerator * pow(denominator, -1, prime) + prime // 2) % prime - prime // 2


def _fractions(residues: Array, primes: list[int], denominator: int, watch: Watch) -> list[Fraction]:
    """Find the numerators by the Chinese remainder theorem, once for each different row."""
    product = math.prod(primes)
    units = fmpz_mat([[(others := product // prime) * pow(others % prime, -1, prime)] for prime in primes])
    scale = np.array([denominator % prime for prime in primes])
    seen = Numbering()
    which = seen.of([row.tobytes() for row in (residues * scale % primes).astype(np.int32)])
    distinct = np.frombuffer(b"".join(seen), np.int32).reshape(len(seen), -1)
    fractions: list[Fraction] = []
    for start in range(0, len(distinct), NUMBERS_COMBINED_AT_ONCE):
        watch((1 + start / len(distinct)) / 2)
        sums = fmpz_mat(distinct[start : start + NUMBERS_COMBINED_AT_ONCE].tolist()) * units
        # With negations, a derivative may be as low as -1.
        fractions += [
            Fraction(int((total + denominator) % product - denominator), denominator) for total in sums.entries()
        ]
    return [fractions[row] for row in which.tolist()]


def _by_player(circuit: Circuit) -> tuple[Ints, int]:
    """The rows and the root of the same circuit, with a test for each player in place of the groups' tests."""
    first, added = 2 + circuit.players, list[tuple[int, int, int, int]]()

    def at_least(least: int, members: list[int]) -> int:
        """reached[k] is the node for "k of the members so far"."""
        reached = [1] + [0] * least
        for seen, player in enumerate(members, 1):
            for k in range(min(seen, least), max(least - len(members) + seen, 1) - 1, -1):
                added.append((2 + player, reached[k], reached[k - 1], reached[k]))
                reached[k] = first + len(added) - 1
        return reached[least]

    members_of = circuit.members()
    tests = [at_least(least, members_of[group]) for group, least in circuit.tests]
    number = np.concatenate([[0, 1], tests, first + len(added) + np.arange(len(circuit.rows))])
    return np.vstack([np.array(added), number[circuit.rows]]).astype(np.int32), int(number[circuit.root])
