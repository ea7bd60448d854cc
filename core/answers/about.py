"""A few words on what sets a job apart from others on the same input, for the history."""

from coalrank.shapes import Json
from coalrank.terms import CHANGES
from coalrank.text import first_few, printable

ABOUT_FIELDS = ("pair", "subject", *CHANGES)
NAMED, LONGEST = 3, 300

_HEADINGS = {"groups": "as one", "absent": "without", "present": "committed", "apart": "apart"}
_HEADINGS_OF_A_TREE = _HEADINGS | {"absent": "cannot fail", "present": "failed"}


def about(request: Json) -> str | None:
    """Name the pair and the changes of a request that its schema has accepted, if it has any.

    >>> about({"pair": ["a", "b"], "groups": {"Left": ["c", "d"]}, "apart": [["a", "Left"]]})
    'a against b; as one: Left; apart: a and Left'
    """
    headings = _HEADINGS_OF_A_TREE if request.get("subject") == "fault_tree" else _HEADINGS
    phrases = [" against ".join(map(str, request["pair"]))] if "pair" in request else []
    for field in filter(request.get, CHANGES):
        items = [" and ".join(map(str, item)) if field == "apart" else str(item) for item in request[field]]
        phrases.append(f"{headings[field]}: {first_few(items, NAMED)}")
    text = "; ".join(phrases)
    return printable(text if len(text) <= LONGEST else f"{text[: LONGEST - 1]}…") or None
