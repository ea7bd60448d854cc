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
    sizes = sets.all_sides.sets.sizes
    if sizes.max() > len(sets.names):
        # Such a coalition names someone twice, and is refused by its place.
        return {"values": entries(sets.take(np.arange(sizes.argmax() % len(sets) + 1)), columns)}
    packed: Json = {"names": sets.names, **_packed_side(sets.sets, len(sets.names))}
    if sets.against:
        packed["against"] = _packed_side(sets.against, len(sets.names))
    return {"packed": packed | {COLUMNS[key]: " ".join(numbers) for key, numbers in columns.items()}}


def _packed_side(sets: FlatSets, names: int) -> Json:
    members, sizes = (base64.b64encode(array.astype(_width(names)).tobytes()).decode() for array in sets)
    return {"sizes": sizes, "members": members}


def compact(body: Json, listing: Listing | None) -> Json:
    """Rewrite a valid request as it is best stored."""
    if "values" not in body or not listing or plain_bytes(listing.sets) <= PLAIN_BYTES:
        return body
    if any(None in column for key, column in listing.columns.items() if key != "value"):
        return body
    return list_form(listing.sets, listing.columns) | {name: value for name, value in body.items() if name != "values"}


def entries(sets: NamedSets, columns: Mapping[str, Sequence[str]]) -> list[Json]:
    """Write the sets and their numbers in the form `values`."""
    sides = {"coalition": sets.lists()}
    if sets.against:
        sides["against"] = NamedSets(sets.names, sets.against).lists()
    keys = *sides, *columns
    rows = zip(*sides.values(), *(map(Decimal, numbers) for numbers in columns.values()), strict=False)
    return [dict(zip(keys, row, strict=True)) for row in rows]


def plain_bytes(sets: NamedSets) -> int:
    """About the size of the list in the form `values`, but for its numbers."""
    return (39 if sets.against else 26) * len(sets) + int(
        sets.uses @ np.array([len(str(name).encode(errors="replace")) + 3 for name in sets.names], int)
    )


def unpacked_sets(packed: Json) -> NamedSets:
    """Read the coalitions of a list in the form `packed`."""
    names = packed["names"]
    sets = _unpacked_side(packed, len(names), "packed")
    if "against" not in packed:
        return NamedSets(names, sets)
    side = packed["against"]
    if not isinstance(side, dict) or side.keys() != {"sizes", "members"}:
        raise Refusal(f"Expected an object with sizes and members, but got {quote(side)}.", "packed.against")
    against = _unpacked_side(side, len(names), "packed.against")
    if len(against.sizes) != len(sets.sizes):
        raise Refusal(f"There are {len(sets.sizes):,} coalitions. Give opponents for each of them.", "packed.against")
    return NamedSets(names, sets, against)


def _unpacked_side(side: Json, names: int, path: str) -> FlatSets:
    sets = FlatSets(*(_integers(side[key], names, f"{path}.{key}") for key in ("members", "sizes")))
    if sets.sizes.sum() != len(sets.members) or sets.members.max(initial=-1) >= names:
        raise Refusal("`sizes` must add up to the length of `members`, which are places in `names`.", path)
    return sets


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
