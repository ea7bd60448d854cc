"""The error that users see, and how it quotes what they sent."""

import json
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple


class Way(NamedTuple):
    """One way to settle a doubt: what it means, and the fields that say so."""

    reads: str
    fields: dict[str, str | list[str]]


class Refusal(Exception):
    """A request that cannot be answered. The message gives the cause and the way out."""

    def __init__(self, message: str, field: str | None = None, choices: Iterable[Way] = ()) -> None:
        super().__init__(message)
        self.field = field
        self.choices = list(choices)


def quote(value: object, longest: int = 80) -> str:
    """A user's value as JSON, cut to fit in a message."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=float)
    except RecursionError:
        text = "[[[…]]]"
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return text.encode(errors="replace").decode()


def some(items: Iterable[str], most: int = 10) -> str:
    """The first few items, and how many others there are."""
    rest = iter(items)
    shown = ", ".join(islice(rest, most))
    others = sum(1 for _ in rest)
    return f"{shown} and {others:,} more" if others else shown


def place_in(text: str, start: int) -> str:
    """A place in a user's text, and what stands there."""
    line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
    place = f"line {line}, character {column}" if "\n" in text.rstrip() else f"character {column}"
    return f"{place} ({quote(text[start : start + 24])})"
