"""Cells that hold a length of time: `116:34`, `1:56:34`, or `PT6M30S` as ISO 8601 writes it."""

import re
from decimal import Context, Decimal

from core.formats.tables.cells import Typed

_ON_A_CLOCK = re.compile(r"(?:([0-9]{1,9}):(?=[0-5][0-9]:))?([0-9]{1,9}):([0-5][0-9](?:\.[0-9]{1,9})?)")
_ISO = re.compile(r"PT(?=[0-9])(?:([0-9]{1,9})H)?(?:([0-9]{1,9})M)?(?:([0-9]{1,9}(?:\.[0-9]{1,9})?)S)?")
# A third of a minute has no end. This is so many more digits than a rate keeps that equal rates still tie.
_MINUTES = Context(prec=32)


def minutes_in(cell: str) -> Decimal | None:
    """Read a duration as a number of minutes. Return None for any other cell.

    >>> minutes_in("116:30"), minutes_in("1:02:15"), minutes_in("PT06M00.00S"), minutes_in("3:1")
    (Decimal('116.5'), Decimal('62.25'), Decimal('6.00'), None)
    """
    if not (match := _ON_A_CLOCK.fullmatch(cell) or _ISO.fullmatch(cell)):
        return None
    hours, minutes, seconds = (Decimal(part or 0) for part in match.groups())
    return _MINUTES.divide(3600 * hours + 60 * minutes + seconds, 60)


def in_minutes(cell: str) -> str:
    """Write a duration as its number of minutes, and leave any other cell as it is."""
    minutes = minutes_in(cell)
    return cell if minutes is None else Typed(f"{minutes:f}")
