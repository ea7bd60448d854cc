"""Results as JSON text, and back. A number is a float, unless it is too small or too large for one."""

import json
import sys
from decimal import Decimal
from typing import Any

from coalrank.bodies import as_json
from coalrank.shapes import Number

_SMALLEST, _LARGEST = sys.float_info.min, sys.float_info.max


def loads(text: str | bytes) -> Any:
    """Read JSON.

    >>> loads("[0.5, 0.0, 1e-400]")
    [0.5, 0.0, Decimal('1E-400')]
    """
    return json.loads(text, parse_float=_number)


def dumps(value: Any, **style: Any) -> str:
    """Write what `loads` has read. `style` is for `json.dumps`, which does the work unless there is a decimal."""
    try:
        return json.dumps(value, **style)
    except TypeError:
        return as_json(value)


def _number(digits: str) -> Number:
    nearest = float(digits)
    if _SMALLEST <= abs(nearest) <= _LARGEST:
        return nearest
    return Decimal(digits) or nearest
