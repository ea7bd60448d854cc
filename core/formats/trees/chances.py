"""A basic event's chance of having failed, which may depend on the hours of operation."""

from collections.abc import Callable
from decimal import Context, Decimal, InvalidOperation

from core.model.errors import Refusal, quote

Chance = Callable[[Decimal | None], Decimal]
"""Is given the hours. Its `Refusal` follows the words "The event X"."""

GIVE_IT = "Give its chance in `chances`."
# Both a chance and its complement keep so many digits.
DIGITS = 16
# An event that is expected to fail this often is taken to survive with a chance of 1e-300.
MOST_FAILURES = Decimal(690)


def read_hours(text: str | None) -> Decimal | None:
    """Read the field `hours`."""
    try:
        return None if text is None else number_in(text)
    except Refusal:
        raise Refusal(f"Must be a number from 0, such as 8760. Got {quote(text)}.", "hours") from None


def number_in(text: str) -> Decimal:
    """Read a number from 0, as a tree's file writes it."""
    try:
        if (number := Decimal(text.strip())) >= 0 and number.is_finite() and abs(number.adjusted()) < 300:
            return number
    except InvalidOperation:
        pass
    raise Refusal(f"has {quote(text)} where a number from 0 should be. {GIVE_IT}", "chances")


def given_hours(hours: Decimal | None) -> Decimal:
    """Return the hours, which a rate cannot do without, or raise a `Refusal`."""
    if hours is None:
        raise Refusal("has a failure rate, which needs a time. Set `hours` to the time of operation.", "hours")
    return hours


def needs_hours(chance: Chance) -> bool:
    """Find whether a chance that can be read with the hours cannot be read without."""
    try:
        chance(None)
    except Refusal:
        return True
    return False


def failing_within(rate: Decimal, hours: Decimal) -> Decimal:
    """1 − exp(−rate × hours): the chance of failing at least once, at a constant rate and without repair."""
    failures = min(rate * hours, MOST_FAILURES)
    wide = Context(prec=2 * DIGITS + max(-failures.adjusted(), 0))
    surviving = wide.exp(-failures)
    if failures < 1:
        return Context(prec=DIGITS).subtract(1, surviving)
    return Context(prec=400).subtract(1, Context(prec=DIGITS).plus(surviving))
