"""The forms that list coalitions, each read into one `Listing`."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate, chain
from operator import itemgetter
from typing import Any

import numpy as np

from core.formats.notation import most_coalitions, parse_notation
from core.formats.packed import COLUMNS, unpacked_sets
from core.model.errors import Refusal, quote
from core.model.flat import Listing, NamedSets
from core.model.limits import Limits
from core.schemas.fields import NAMES, check_list, check_numbers, named_sets, numbers_in

_NUMBER, _FROM_ZERO = {"type": "number"}, {"type": "number", "minimum": 0}
_TEXT = {"type": "string"}
_SIDES = "coalition", "against"
ENTRY = {
    "type": "object",
    "title": "CoalitionValue",
    "properties": {
        "coalition": NAMES,
        "against": {**NAMES, "description": "The opponents. If one entry has them, then every entry must."},
        "value": _NUMBER,
        "weight": _FROM_ZERO,
        "error": _FROM_ZERO,
    },
    "required": ["coalition", "value"],
    "additionalProperties": False,
}
_PACKED_SIDE = {
    "type": "object",
    "title": "PackedOpponents",
    "properties": {"sizes": _TEXT, "members": _TEXT},
    "required": ["sizes", "members"],
    "additionalProperties": False,
}
PACKING = (
    "`names` has each name once. `members` has the members of all coalitions in a row, as places in `names` from 0, and"
    " `sizes` how many each coalition has. Both are unsigned little-endian integers in base64: of one byte for up to"
    " 255 names, of two for up to 65,535, and otherwise of four. `values`, `weights` and `errors` are each one text of"
    " numbers, with a space between each two."
)
PACKED: dict[str, Any] = {
    "type": "object",
    "title": "PackedValues",
    "properties": {
        "names": NAMES,
        "against": _PACKED_SIDE,
        **dict.fromkeys(("sizes", "members", *COLUMNS.values()), _TEXT),
    },
    "required": ["names", "sizes", "members", "values"],
    "additionalProperties": False,
}


def read_listing(form: str, value: Any, players: Sequence[str], limits: Limits) -> Listing:
    """The coalitions of a request whose `form` lists them."""

    def allow(coalitions: int) -> None:
        limits.check("max_coalitions", coalitions, "coalitions", "List fewer, or use `levels`", form)

    if form == "notation":
        allow(most_coalitions(value))
        notation = parse_notation(value, set(players))
        return _of_classes(notation.classes, lambda entry: f"notation, coalition {entry + 1}", notation.warnings)
    return {"classes": _read_classes, "values": _read_values, "packed": _read_packed}[form](value, allow)


def _of_classes(classes: Sequence[list[Any]], path: Callable[[int], str], warnings: list[str]) -> Listing:
    numbers = np.repeat(np.arange(len(classes)), list(map(len, classes)))
    return Listing(named_sets(list(chain.from_iterable(classes)), path), path, numbers, warnings=warnings)


def _read_classes(value: Any, allow: Callable[[int], None]) -> Listing:
    if set(map(type, check_list(value, "classes", "classes"))) - {list}:
        for number, tie in enumerate(value):
            check_list(tie, f"classes[{number}]", "coalitions")
    allow(sum(map(len, value)))
    starts = [0, *accumulate(map(len, value))]

    def place(entry: int) -> str:
        number = bisect_right(starts, entry) - 1
        return f"classes[{number}][{entry - starts[number]}]"

    return _of_classes(value, place, [])


def _read_values(value: Any, allow: Callable[[int], None]) -> Listing:
    allow(len(check_list(value, "values", "coalitions with values")))
    shapes = set(map(tuple, value)) if set(map(type, value)) <= {dict} else None
    if shapes is None or not all(map(_is_entry, shapes)):
        place = next(place for place, entry in enumerate(value) if type(entry) is not dict or not _is_entry(entry))
        expected = "Expected an object with `coalition` and `value`, and perhaps `against`, `weight` or `error`"
        raise Refusal(f"{expected}, but got {quote(value[place])}.", f"values[{place}]")

    def column(key: str) -> list[Any]:
        numbers = check_numbers([entry.get(key, 0) for entry in value], lambda entry: f"values[{entry}].{key}")
        if all(key in shape for shape in shapes):
            return numbers
        return [number if key in entry else None for number, entry in zip(numbers, value, strict=True)]

    def where(entry: int) -> str:
        return f"values[{entry}].coalition"

    columns = {key: column(key) for key in COLUMNS if key == "value" or any(key in shape for shape in shapes)}
    if any("against" in shape for shape in shapes):
        return Listing(_two_sides(value), where, columns=columns)
    return Listing(named_sets(list(map(itemgetter("coalition"), value)), where), where, columns=columns)


def _two_sides(entries: list[dict[str, Any]]) -> NamedSets:
    for place, entry in enumerate(entries):
        if "against" not in entry:
            problem = "This entry lacks the `against` that others have. Give every entry its opponents, or none."
            raise Refusal(problem, f"values[{place}]")

    def where(place: int) -> str:
        side, entry = divmod(place, len(entries))
        return f"values[{entry}].{_SIDES[side]}"

    return named_sets([entry[side] for side in _SIDES for entry in entries], where).as_two_sides()


def _is_entry(keys: Any) -> bool:
    return {"coalition", "value"} <= set(keys) <= {*_SIDES, *COLUMNS}


def _read_packed(value: Any, allow: Callable[[int], None]) -> Listing:
    if not isinstance(value, dict) or not set(PACKED["required"]) <= set(value) <= set(PACKED["properties"]):
        raise Refusal(f"Expected an object with {', '.join(PACKED['required'])}, but got {quote(value)}.", "packed")
    named_sets([value["names"]], lambda _: "packed.names")
    sets = unpacked_sets(value)
    allow(len(sets))
    for key in COLUMNS.values():
        if isinstance(value.get(key), str):
            allow(value[key].count(" "))
    columns = {key: numbers_in(value[name], f"packed.{name}") for key, name in COLUMNS.items() if name in value}
    if any(len(numbers) != len(sets) for numbers in columns.values()):
        raise Refusal(f"There are {len(sets):,} coalitions. Give one number for each of them.", "packed")
    return Listing(sets, lambda entry: f"packed[{entry}]", columns=columns)
