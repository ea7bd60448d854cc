"""What reading a file has to say beside the request that it makes: warnings, and premises."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import msgspec

from coalrank.shapes import Json, Premise
from core.model.errors import Refusal, quote

NOTE_FIELDS = ("warnings", "notes")
"""Where a request of a batch carries the notes of its reading."""

# Nothing is known of a bare warning, so it is taken to rest on all that any note does.
_ANY_FIELD = ("higher_is_better", "chances")


@dataclass(frozen=True)
class Note:
    """One thing that a reading noticed or assumed. Where it has both a warning and premises, they say the same."""

    warning: str = ""
    premises: Sequence[Premise] = ()
    rests_on: Sequence[str] = ()
    """Fields of the request. If a later job changes one of them, the note may not hold for that job."""


def premise(field: str, value: Any, text: str) -> Premise:
    """Make the record of an assumption. `field` and `value` are what to send, or to leave out, to change it."""
    return {"field": field, "value": value, "text": text}


def assumed(field: str, value: Any, text: str, rests_on: Sequence[str] = ()) -> Note:
    """Make a note whose one sentence is both a warning and a premise."""
    return Note(text, [premise(field, value, text)], rests_on)


def warnings_in(notes: Sequence[Note]) -> list[str]:
    """List the notes' warnings."""
    return [note.warning for note in notes if note.warning]


def as_fields(notes: Sequence[Note]) -> Json:
    """Write the notes as the fields in `NOTE_FIELDS`."""
    return {"warnings": warnings_in(notes), "notes": msgspec.to_builtins(notes, builtin_types=[Decimal])}


def from_fields(fields: Mapping[str, Any]) -> list[Note]:
    """Read them back, or make notes of bare `warnings`. Raises a `Refusal` if they are malformed."""
    if "notes" not in fields:
        warnings = fields.get("warnings", [])
        if not isinstance(warnings, list):
            raise Refusal(f"Expected a list of sentences, in square brackets, but got {quote(warnings)}.", "warnings")
        return [Note(str(warning), rests_on=_ANY_FIELD) for warning in warnings]
    try:
        return msgspec.convert(fields["notes"], list[Note])
    except msgspec.ValidationError as error:
        raise Refusal(f"{error}. Send them as the job's input has them, or leave them out.", "notes") from None
