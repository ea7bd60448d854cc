"""A model's expressions as they were written, and what can be wrong with one."""

from dataclasses import dataclass, field
from decimal import MAX_PREC, Context, Decimal, DivisionByZero, InvalidOperation, Overflow
from typing import NamedTuple

from core.model.errors import quote

LARGEST_EXPONENT = 300
# A chance keeps 16 digits. The others are for what a subtraction loses.
ARITHMETIC = Context(prec=40, Emax=LARGEST_EXPONENT, Emin=-350, traps=[DivisionByZero, InvalidOperation, Overflow])
EXACT = Context(prec=MAX_PREC)
"""For taking a number from 1 without rounding."""
TRUTH = {"true": True, "1": True, "false": False, "0": False}


class Place(NamedTuple):
    """A line of a model, to follow the word "line". The file is named only where there are several."""

    line: int
    file: str = ""

    def __str__(self) -> str:
        return f"{self.line} of {quote(self.file)}" if self.file else str(self.line)


@dataclass(slots=True, eq=False)
class Term:
    """An element of Open-PSA's stochastic layer, with those within it. A definition holds just one."""

    tag: str
    attributes: dict[str, str]
    place: Place
    scope: str = ""
    """The full path of the container that it stands in."""
    parts: list["Term"] = field(default_factory=list)


class Fault(Exception):
    """Why something has no value. The message follows words such as `the event "pump"`."""

    def __init__(self, message: str, place: Place | None = None, *, lacks_hours: bool = False) -> None:
        super().__init__(message)
        self.place, self.lacks_hours = place, lacks_hours


def number_in(text: str) -> Decimal:
    """Read a number as a model writes it, with all its digits. Raises a `Fault` for anything else."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise Fault(f"has {quote(text)} where a number should be") from None
    if not number.is_finite() or abs(number.adjusted()) >= LARGEST_EXPONENT or len(text) > LARGEST_EXPONENT + 100:
        raise Fault(f"has {quote(text)}, and a number may have at most {LARGEST_EXPONENT} digits")
    return number


def require(holds: bool, what: str) -> None:
    """Raise a `Fault` that says that an expression has `what`, unless this holds."""
    if not holds:
        raise Fault(f"has {what}")
