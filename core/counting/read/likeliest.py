"""The minimal coalitions that are likeliest to form, and their shares of the sum over all of them.

They come from a best-first search of their diagram, and the sum from one pass over it. That sum, and the logarithms
that guide the search, have 40 digits.
"""

import math
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from core.counting.engines.families import Family
from core.model.coalitions import Coalition
from core.model.limits import Watch

# Sums of positive terms lose no digits, so this leaves all those of a float.
DIGITS = 40
_ARITHMETIC = Context(prec=DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)


class Likely(NamedTuple):
    """A minimal coalition, and the product of its members' chances."""

    coalition: Coalition
    chance: Fraction
    share: Fraction | None
    """Of the sum over all the minimal coalitions. None if that is 0."""


def rarities(joining: Sequence[Fraction]) -> list[int]:
    """Give each player a whole number, so that the coalitions with the least sums are the likeliest.

    It is the logarithm of its chance, negated and scaled. Among equal sums, the smaller coalition has the lesser.
    """
    with localcontext(_ARITHMETIC):
        scaled = {chance: int(-_as_decimal(chance).ln().scaleb(DIGITS)) for chance in set(joining) if chance}
    never = 1 + sum(scaled.get(chance, 0) for chance in joining)
    return [scaled.get(chance, never) * (len(joining) + 1) + 1 for chance in joining]


def likeliest(
    first: Sequence[Coalition],
    most: int,
    everyone: Family | Sequence[Coalition],
    joining: Sequence[Fraction],
    watch: Watch,
) -> list[Likely]:
    """List the `most` likeliest with their exact chances, and ties by size and then by their members.

    `first` are the likeliest of `everyone` by `rarities`, and one more than `most` unless there are no more.
    """
    chances = {members: math.prod(map(joining.__getitem__, members), start=Fraction(1)) for members in first}
    total = sum(chances.values(), Fraction())
    if len(first) > most and all(chances.values()):
        # The sum over all is rounded, and must not make one coalition's share look like the whole.
        total = max(total, _sum_of_chances(everyone, joining, watch))
    in_order = sorted(first, key=lambda members: (-chances[members], len(members), members))
    return [
        Likely(members, chances[members], chances[members] / total if total else None) for members in in_order[:most]
    ]


def _sum_of_chances(sets: Family | Sequence[Coalition], joining: Sequence[Fraction], watch: Watch) -> Fraction:
    with localcontext(_ARITHMETIC):
        chances = list(map(_as_decimal, joining))
        if isinstance(sets, Family):
            return Fraction(sets.sum_of_products(chances, watch))
        return Fraction(sum(math.prod(map(chances.__getitem__, members)) for members in sets))


def _as_decimal(number: Fraction) -> Decimal:
    return _ARITHMETIC.divide(number.numerator, number.denominator)
