"""The error that users see, and how it quotes what they sent."""

import difflib
import heapq
import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

LONGEST_MATCHED = 100
MATCHING_STEPS = 300_000
COMPLETING = "To count a set if some subset of it meets the rule, set `completion` to monotone."
_AS_JSON = json.JSONEncoder(ensure_ascii=False, default=float).encode

FieldsGiven = Mapping[str, str | list[str]]
Fields = dict[str, str | list[str]]
"""Fields of a form. A list is a repeated field."""


class Proposal(NamedTuple):
    """Fields that might settle a doubt, and what they mean. One that has been tried is offered as a choice."""

    reads: str
    fields: FieldsGiven
    is_evident: bool = False
    """It needs nobody's consent, so it is taken without asking if no other proposal makes sense."""
    players: Sequence[str] = ()
    """The first few whom it would rank, once it has been tried."""

    def then(self, further: "Proposal") -> "Proposal":
        """Join this proposal with the answer to a question that follows from it."""
        fields = {**self.fields, **further.fields}
        return Proposal(f"{self.reads} {further.reads}", fields, self.is_evident and further.is_evident)


class Refusal(Exception):
    """A request that cannot be answered. The message gives the cause and the way out."""

    code = ""
    """The problem's `code`, where that does not follow from its other fields."""

    def __init__(
        self, message: str, field: str | None = None, choices: Iterable[Proposal] = (), *, is_about_layout: bool = False
    ) -> None:
        """`is_about_layout` says that a file was not understood, and not that it has a fault."""
        super().__init__(message)
        self.field = field
        self.choices = list(choices)
        self.is_about_layout = is_about_layout
        self.faulty_entries: Sequence[str] = ()
        """If the fault is one of single entries of a list, the paths of those that have it."""
        self.faulty_lines: Sequence[int] = ()
        """The same for the rows of a file, which could be read without them."""


class OutOfReach(Refusal):
    """The request is valid, and no method can answer it within the limits."""

    code = "out_of_reach"


class Contradiction(Refusal):
    """The request is wrong and not just unclear, though a choice may mend it."""

    code = "invalid_request"


class Negation(Refusal):
    """The rule has a negation, so it may not be monotonic. The way on is its monotone completion."""

    def __init__(self, message: str, field: str) -> None:
        reads = "Count a set if some subset of it meets the rule, as minimal cut sets do."
        super().__init__(message, field, [Proposal(reads, {"completion": "monotone"})])


class UnknownJob(Refusal):
    """There is no such job, or it is another key's."""

    def __init__(self, job_id: str, field: str | None = None) -> None:
        super().__init__(f"There is no job {quote(job_id)}. It may have been deleted. The history lists yours.", field)


def quote(value: object, longest: int = 80) -> str:
    """A user's value as JSON, cut to fit in a message."""
    try:
        text = _AS_JSON(value)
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


def closest(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the nearest choice, with a space before it; or nothing, if none is near."""
    # Matching takes time that grows with the product of two lengths, and so is done with a few likely choices.
    word, letters = word[:LONGEST_MATCHED], set(word[:LONGEST_MATCHED])
    short = [choice for choice in choices if len(choice) <= 2 * LONGEST_MATCHED]
    most = MATCHING_STEPS // (len(word) + 1) ** 2
    likely = heapq.nsmallest(most, short, key=lambda choice: len(letters.symmetric_difference(choice)))
    match = difflib.get_close_matches(word, likely, n=1)
    return f" Did you mean {quote(match[0])}?" if match else ""


def place_in(text: str, start: int) -> str:
    """A place in a user's text, and what stands there."""
    line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
    place = f"line {line}, character {column}" if "\n" in text.rstrip() else f"character {column}"
    return f"{place} ({quote(text[start : start + 24])})"
