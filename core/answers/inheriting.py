"""Requests that start from another: from a batch's `defaults`, or from an earlier job's input."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from coalrank.shapes import Json
from core.model.notes import Note
from core.schemas.questions import FORMS


class Input(NamedTuple):
    """A request, with the notes and the name of any file that it was read from."""

    body: Any
    notes: Sequence[Note] = ()
    file_name: str | None = None


Inputs = Callable[[str], Input]
"""Gives the input of the asker's ranking or comparison that has this id. Raises a `Refusal` if there is none."""

_NOT_INHERITED = ("label", "webhook", "pair")
_FILE_CONTENT = (*FORMS, "gates")


def overlaid(base: Json, fields: Json) -> Json:
    """Put these fields in place of the base's own. A null removes one.

    >>> overlaid({"explain": True, "decimals": 2}, {"decimals": None, "scores": True})
    {'explain': True, 'scores': True}
    """
    return {name: value for name, value in (base | fields).items() if value is not None}


def with_earlier_input(body: Any, inputs: Inputs | None, *, is_comparison: bool) -> Input:
    """Replace a body's `from_job` by that job's input, and keep those of its notes that still hold.

    Whatever is wrong with the body is left to its schema.
    """
    if inputs is None or not isinstance(body, dict) or not isinstance(body.get("from_job"), str):
        return Input(body)
    earlier = inputs(body["from_job"])
    base = {name: value for name, value in earlier.body.items() if name not in _NOT_INHERITED}
    if is_comparison and "pair" in earlier.body:
        base["pair"] = earlier.body["pair"]
    elif not is_comparison and base.get("method") == "difference":
        del base["method"]
    given = {name: value for name, value in body.items() if name != "from_job"}

    changed = {name for name, value in given.items() if value != base.get(name)}
    if not changed.isdisjoint(_FILE_CONTENT):
        return Input(overlaid(base, given))
    notes = [note for note in earlier.notes if changed.isdisjoint(note.rests_on)]
    return Input(overlaid(base, given), notes, earlier.file_name)
