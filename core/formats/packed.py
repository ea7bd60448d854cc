"""The form `packed`: the same as `values`, with each name written once. Long lists are stored this way."""

import base64
import binascii
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from coalrank.shapes import Json
from core.model.coalitions import Ints
from core.model.errors import Refusal, quote
from core.model.flat import FlatSets, Listing, NamedSets

COLUMNS = {"value": "values", "weight": "weights", "error": "errors"}
"""What an entry of `values` may hold beside its coalition, and the name of that column in `packed`."""

# Up to here, a list is as quick to store and read in full.
PLAIN_BYTES = 100_000


def list_form(sets: NamedSets, columns: Mapping[str, Sequence[str]]) -> Json:
    """Write a request's list in the form that suits its length. `columns` has numbers as text, by an entry's key."""
    if plain_bytes(sets) <= PLAIN_BYTES:
        return {"values": entries(sets, columns)}
    width = _width(len(sets.names))
    members, sizes = (base64.b64encode(array.astype(width).tobytes()).decode() for array in sets.sets)
    if sets.sets.sizes.max() > len(sets.names):
        # Such a coalition names someone twice, and is refused by its place.
        return {"values": entries(sets.take(np.arange(sets.sets.sizes.argmax() + 1)), columns)}
    texts = {COLUMNS[key]: " ".join(numbers) for key, numbers in columns.items()}
    return {"packed": {"names": sets.names, "sizes": sizes, "members": members, **texts}}


def compact(body: Json, listing: Listing | None) -> Json:
    """Rewrite a valid request as it is best stored."""
    if "values" not in body or not listing or plain_bytes(listing.sets) <= PLAIN_BYTES:
        return body
    if any(None in column for key, column in listing.columns.items() if key != "value"):
        return body
    return list_form(listing.sets, listing.columns) | {name: value for name, value in body.items() if name != "values"}


def entries(sets: NamedSets, columns: Mapping[str, Sequence[str]]) -> list[Json]:
    """Write the sets and their numbers in the form `values`."""
    keys = "coalition", *columns
    rows = zip(sets.lists(), *(map(Decimal, numbers) for numbers in columns.values()), strict=False)
    return [dict(zip(keys, row, strict=True)) for row in rows]


def plain_bytes(sets: NamedSets) -> int:
    """About the size of the list in the form `values`, but for its numbers."""
    return 26 * len(sets) + int(
        sets.uses @ np.array([len(str(name).encode(errors="replace")) + 3 for name in sets.names], int)
    )


def unpacked_sets(packed: Json) -> NamedSets:
    """Read the coalitions of a list in the form `packed`."""
    names = packed["names"]
    sets = FlatSets(*(_integers(packed[key], len(names), f"packed.{key}") for key in ("members", "sizes")))
    if sets.sizes.sum() != len(sets.members) or sets.members.max(initial=-1) >= len(names):
        raise Refusal("`sizes` must add up to the length of `members`, which are places in `names`.", "packed")
    return NamedSets(names, sets)


def unpacked(body: Json, most_bytes: int) -> Json:
    """Put `values` in place of a valid request's `packed`, unless that would be too large to post."""
    if (packed := body.get("packed")) is None:
        return body
    sets = unpacked_sets(packed)
    texts = {key: packed[column] for key, column in COLUMNS.items() if column in packed}
    if plain_bytes(sets) + sum(len(text) + 10 * len(sets) for text in texts.values()) > 0.95 * most_bytes:
        return body
    rest = {name: value for name, value in body.items() if name != "packed"}
    return {"values": entries(sets, {key: text.split() for key, text in texts.items()}), **rest}


def renamed(body: Json, names: Sequence[str]) -> Json:
    """Give other names to the `players` of a list of values."""
    if len(names) != len(body["players"]):
        raise Refusal(f"The game has {len(body['players'])} players. Name each of them, in order.", "players")
    new = dict(zip(body["players"], names, strict=True))
    if packed := body.get("packed"):
        return {"players": list(names), "packed": {**packed, "names": [new[name] for name in packed["names"]]}}
    listed = [{**entry, "coalition": [new[name] for name in entry["coalition"]]} for entry in body["values"]]
    return {"players": list(names), "values": listed}


def _width(names: int) -> str:
    return "<u1" if names < 2**8 else "<u2" if names < 2**16 else "<u4"


def _integers(text: Any, names: int, path: str) -> Ints:
    try:
        return np.frombuffer(binascii.a2b_base64(text, strict_mode=True), _width(names)).astype(np.int64)
    except (TypeError, ValueError):
        raise Refusal(f"Expected {_width(names)[-1]}-byte integers in base64, but got {quote(text)}.", path) from None
