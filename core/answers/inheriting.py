"""Requests that start from another: from a batch's `defaults`, or from an earlier job's input."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from coalrank.shapes import Json
from core.formats import exact_json
from core.model.notes import Note
from core.schemas.questions import FORMS


class Input(NamedTuple):
    """A request, with the notes and the name of any file that it was read from.

    What it has from an earlier job is still JSON text, which `exact_json.parsed` reads.
    """

    body: Any
    notes: Sequence[Note] = ()
    file_name: str | None = None


Inputs = Callable[[str], Input]
"""Gives the input of the asker's ranking or comparison that has this id. Raises a `Refusal` if there is none."""

_NOT_INHERITED = ("label", "webhook", "pair")
# A long list of `values` is stored as `packed`, so either replaces the other.
_LISTS = {"values", "packed"}
_FILE_CONTENT = (*FORMS, "gates")


def overlaid(base: Json, fields: Json) -> Json:
    """Put these fields in place of the base's own. A null removes one.

    >>> overlaid({"explain": True, "decimals": 2}, {"decimals": None, "scores": True})
    {'explain': True, 'scores': True}
    """
    return {name: value for name, value in (base | fields).items() if value is not None}


def differing(fields: Json, base: Json) -> Json:
    """Find the fields that make these when they are overlaid on the base.

    >>> differing({"explain": True, "scores": True}, {"explain": True, "decimals": 2})
    {'decimals': None, 'scores': True}
    """
    removed = {name: None for name in base if name not in fields}
    return removed | {name: value for name, value in fields.items() if name not in base or value != base[name]}


def names_a_job(body: Any) -> bool:
    """Whether a body, which has not been checked, starts from an earlier job."""
    return isinstance(body, dict) and isinstance(body.get("from_job"), str)


def with_earlier_input(body: Any, inputs: Inputs | None, *, is_comparison: bool) -> Input:
    """Replace a body's `from_job` by that job's input, and keep those of its notes that still hold.

    Whatever is wrong with the body is left to its schema.
    """
    if inputs is None or not names_a_job(body):
        return Input(body)
    earlier = inputs(body["from_job"])
    given = {name: value for name, value in body.items() if name != "from_job"}
    base = {name: value for name, value in earlier.body.items() if name not in _NOT_INHERITED}
    if is_comparison and "pair" in earlier.body:
        base["pair"] = earlier.body["pair"]
    elif not is_comparison and exact_json.is_same(base.get("method"), "difference"):
        del base["method"]
    if not _LISTS.isdisjoint(given):
        given = dict.fromkeys(_LISTS) | given

    changed = {name for name, value in given.items() if not exact_json.is_same(base.get(name), value)}
    if not changed.isdisjoint(_FILE_CONTENT):
        return Input(overlaid(base, given))
    notes = [note for note in earlier.notes if changed.isdisjoint(note.rests_on)]
    return Input(overlaid(base, given), notes, earlier.file_name)
