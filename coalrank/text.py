"""Users' text and results' numbers, made fit to show."""

import csv
import math
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from coalrank.shapes import Number

# From here on a number is written with a power of ten.
LARGE = 10**9
NEARLY_ONE, BARELY_MORE = 0.999999999, 1.000000001
INFINITE = "infinite"


def printable(text: str) -> str:
    """On one line, and without the characters that would steer a terminal or that XML cannot hold."""
    if text.isprintable():
        return text
    return "".join("\ufffd" if unicodedata.category(sign) in ("Cc", "Cs", "Cn") else sign for sign in text)


def without_controls(text: str) -> str:
    """The same for a text of several lines."""
    return "\n".join(printable(line.removesuffix("\r")) for line in text.split("\n"))


def columns_wide(text: str) -> int:
    """How many columns of a terminal the text takes."""
    return sum((unicodedata.east_asian_width(sign) in "WF") + (not unicodedata.combining(sign)) for sign in text)


def first_few(items: Sequence[str], most: int) -> str:
    """The first items, and how many others there are.

    >>> first_few(["a", "b", "c"], 2)
    'a, b and 1 more'
    """
    shown = ", ".join(items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def names_between_commas(text: str) -> list[str]:
    """Split a list of names that was typed. One that holds a comma may stand in double quotes.

    >>> names_between_commas('a, b,"Smith, Jr."')
    ['a', 'b', 'Smith, Jr.']
    """
    return [name.strip() for name in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])]


def capital(phrase: str) -> str:
    """Give the first letter a capital, and leave the others as they are."""
    return phrase[0].upper() + phrase[1:]


def braced(coalition: Sequence[str]) -> str:
    """A coalition as the paper writes it."""
    return "{" + ", ".join(coalition) + "}"


def in_notation(classes: Iterable[Iterable[Sequence[str]]], players: Iterable[str]) -> str:
    """Write a ranking as the literature does, with small coalitions first in a class. Only digits go without braces.

    >>> in_notation([[["1", "2"], ["3"]], [[]]], players="123")
    '3 ~ 12 > {}'
    """
    are_digits = all(len(name) == 1 and name.isdigit() for name in players)

    def written(coalition: Sequence[str]) -> str:
        return "".join(coalition) if coalition and are_digits else braced(coalition)

    ties = (sorted(tie, key=lambda coalition: (len(coalition), coalition)) for tie in classes)
    return " > ".join(" ~ ".join(map(written, tie)) for tie in ties)


def listed(items: Sequence[str], most: int = 5) -> str:
    """For a sentence.

    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    if len(items) > most:
        return first_few(items, most)
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int) -> str:
    """Write a count for a sentence.

    >>> [counted(count) for count in (0, 1234, 2**40)]
    ['none', '1,234', 'about 1.1 × 10^12']
    """
    if count < LARGE:
        return f"{count:,}" if count else "none"
    mantissa, exponent = f"{Decimal(count):.1e}".split("e+")
    return f"about {mantissa} × 10^{exponent}"


def why_tied(*, are_interchangeable: bool) -> str:
    """Give the reason why a lexicographic solution ties two players."""
    return "the two are interchangeable" if are_interchangeable else "their counts are equal"


def rounded(number: Number, digits: int = 3) -> str:
    """Round to so many digits that matter, but keep all those before the point.

    >>> [rounded(number) for number in (1234.5, 0.012345, 0.5, 1.2345e-9, Decimal("1e-400"))]
    ['1,234', '0.0123', '0.5', '1.23e-9', '1e-400']
    """
    if 10 ** (digits - 1) <= abs(Decimal(number)) < LARGE:
        return f"{number:,.0f}"
    near = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(Decimal(number))
    return f"{near:f}" if -5 < near.adjusted() < 9 else f"{near:e}".replace("e+", "e")


def rounded_chance(number: Number) -> str:
    """Round what may be a chance. One that is just below 1 gets more digits, so that it does not look certain.

    >>> [rounded_chance(number) for number in (0.12345, 0.99971, 1 - 1e-12, 1)]
    ['0.123', '0.9997', 'over 0.999999999', '1']
    """
    if NEARLY_ONE < number < 1:
        return f"over {NEARLY_ONE}"
    return _unlike_one(number) if number < 1 else rounded(number)


def rounded_value(number: Number | None) -> str:
    """Round a player's value. A factor that is just above 1 gets more digits, and null stands for infinity.

    >>> [rounded_value(number) for number in (0.99971, 1.00023, 1 + 1e-12, 2.345, None)]
    ['0.9997', '1.0002', 'under 1.000000001', '2.35', 'infinite']
    """
    if number is None:
        return INFINITE
    if 1 < number < BARELY_MORE:
        return f"under {BARELY_MORE}"
    return _unlike_one(number) if number > 1 else rounded_chance(number)


def _unlike_one(number: Number) -> str:
    digits = 3
    while number != 1 and rounded(number, digits) == "1":
        digits += 1
    return rounded(number, digits)


def with_margin(value: Number, error: float) -> str:
    """Write an estimate with two standard errors on either side, to the digits that the error leaves.

    >>> with_margin(2.1234, 0.2345)
    '2.12 ± 0.47'
    """
    if not 1e-7 < error < 1e9 or abs(float(value)) > 1e6 * error:
        return f"{rounded(value)} ± {rounded(2 * error, 2)}"
    decimals = max(1 - math.floor(math.log10(2 * error)), 0)
    return f"{value:z,.{decimals}f} ± {2 * error:,.{decimals}f}"


def amount(weight: Number) -> str:
    """Write a weight with all its digits.

    >>> amount(1234.50), amount(10**20 + 1)
    ('1,234.5', '100,000,000,000,000,000,001')
    """
    digits = f"{Decimal(str(weight)):,f}"
    return digits.rstrip("0").removesuffix(".") if "." in digits else digits
