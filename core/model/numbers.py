"""Exact numbers in bulk. They are sorted as floats, and read digit for digit only where floats cannot tell."""

import math
import sys
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Ints
from core.model.flat import Numbering

Number = str | Decimal | Fraction | int
"""Text is a decimal that has been checked and not yet read."""

Numbers = NDArray[Any]

SAMPLE = 20_000


def as_array(numbers: Sequence[Number]) -> Numbers:
    """The numbers as they are, in an array of objects."""
    return np.fromiter(numbers, object, len(numbers))


def exact(number: Number) -> Fraction:
    """The number as a fraction."""
    return Fraction(Decimal(number) if isinstance(number, str) else number)


def as_ratio(number: Number) -> tuple[int, int]:
    """Its numerator and denominator."""
    return (Decimal(number) if isinstance(number, str) else number).as_integer_ratio()


def as_float(number: Number | float) -> float:
    """The nearest float, or an infinity."""
    try:
        return float(number)
    except OverflowError:
        return np.inf if Fraction(number) > 0 else -np.inf


def as_floats(numbers: Numbers) -> NDArray[np.float64]:
    """The same for each."""
    try:
        return numbers.astype(float)
    except OverflowError:
        return np.array(list(map(as_float, numbers)))


def as_decimal(number: Number) -> Decimal:
    """For showing. A fraction that does not end is cut after 28 digits."""
    return Decimal(number.numerator) / number.denominator if isinstance(number, Fraction) else Decimal(number)


def dense_ranks(numbers: Numbers) -> Ints:
    """Give the least number 0, and each greater one 1 more. Equal numbers get equal ranks."""
    # Rounded values come many times each, and then it pays to parse each only once.
    if len(numbers) > SAMPLE and 2 * len(set(numbers[:SAMPLE])) < SAMPLE:
        distinct = Numbering()
        places = distinct.of(numbers.tolist())
        return _dense_ranks(as_array(list(distinct)))[places]
    return _dense_ranks(numbers)


def _dense_ranks(numbers: Numbers) -> Ints:
    _, ranks = np.unique(as_floats(numbers), return_inverse=True)
    models = np.empty(len(numbers), object)
    models[ranks] = numbers
    differs = models[ranks] != numbers
    if not differs.any():
        return ranks
    unsure = np.flatnonzero(np.isin(ranks, ranks[differs]))
    # Decimals compare exactly, also with fractions, and many times faster than those.
    values = {number: Decimal(number) if isinstance(number, str) else number for number in set(numbers[unsure])}
    place = {value: place for place, value in enumerate(sorted(set(values.values())))}
    ranks *= len(place)
    ranks[unsure] += [place[values[number]] for number in numbers[unsure]]
    return np.unique(ranks, return_inverse=True)[1]


def as_digits(number: int | Fraction) -> str:
    """Such as `-3/4`. Python's own `str` refuses numbers of more than 4,300 digits."""
    try:
        return str(number)
    except ValueError:
        numerator, denominator = (f"{Decimal(part):f}" for part in number.as_integer_ratio())
        return numerator if denominator == "1" else f"{numerator}/{denominator}"


def as_json_number(number: float | Fraction) -> float | Decimal:
    """Make a float; or a decimal of as many digits, where the number is too small or too large for one.

    A chance below 1 stays below 1.
    """
    nearest = as_float(number)
    if number and not sys.float_info.min <= abs(nearest) <= sys.float_info.max:
        return Context(prec=17, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(*map(Decimal, number.as_integer_ratio()))
    return math.nextafter(1, 0) if nearest == 1 and number < 1 else nearest


def as_exact_decimal(number: Fraction) -> Decimal:
    """For a sum of decimals, which keeps every digit."""
    return Context(prec=2000).divide(Decimal(number.numerator), number.denominator)
