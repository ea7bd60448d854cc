"""What is sent to the engine or to a service."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any


@dataclass(frozen=True)
class Request:
    """`data` is JSON, or with a `form`, a file."""

    data: bytes
    form: dict[str, list[str]] | None = None
    file_name: str = ""
    functions: Mapping[str, Any] = field(default_factory=dict)
    """The caller's own solutions, as an `OwnFunction` for each name under which the request mentions one."""


def as_json(value: Any) -> str:
    """Also for tuples, sets, NumPy's numbers and arrays, and decimals, which keep every digit."""
    if isinstance(value, str | int | float | None):
        return json.dumps(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, Fraction):
        return json.dumps(str(value))
    if hasattr(value, "items"):
        return "{" + ",".join(f"{json.dumps(str(key))}:{as_json(part)}" for key, part in value.items()) + "}"
    if hasattr(value, "tolist"):
        return as_json(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return "[" + ",".join(map(as_json, in_order(value))) + "]"
    raise TypeError(f"A request holds text, numbers, lists and mappings, and not {value!r:.80}.")


def in_order(members: Iterable[Any]) -> Iterable[Any]:
    """Sort a set, so that the same call makes the same request."""
    return sorted(members, key=str) if isinstance(members, set | frozenset) else members
