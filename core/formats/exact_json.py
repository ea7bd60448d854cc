"""JSON whose decimals stay exact, and in which a key given twice is an error and not an overwrite."""

import json
from collections import Counter
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

import msgspec

from core.model.errors import Refusal, quote

_ATOMS = {str, int, float, bool, Decimal}
# Equal values can differ in length, as 1 and 1.000 do.
_LONGER_IF_EQUAL = 30


class BrokenJson(Refusal):
    """The text is not JSON at all."""


def loads(data: bytes | str) -> Any:
    """NaN and Infinity are read, so that the schema can refuse them by the name of their field."""
    with suppress(ValueError, ArithmeticError, RecursionError, Refusal):
        text = data.decode() if isinstance(data, bytes) else data
        value = loads_own(text)
        # The quick reader lets a later key overwrite an earlier one, which would lose a colon.
        if "\\u003" not in text and dumps(value).count(":") == text.count(":"):
            return value
    try:
        return json.loads(data, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise BrokenJson(f"This is not JSON: {error.msg} at line {error.lineno}, column {error.colno}.") from None
    except UnicodeDecodeError as error:
        raise BrokenJson(f"This is not JSON: byte {error.start} is not UTF-8. Send it as UTF-8.") from None
    except RecursionError:
        raise Refusal("The JSON is nested far deeper than COALRANK_MAX_NESTING allows. Flatten it.") from None
    except (ValueError, InvalidOperation):
        raise Refusal("A number in the JSON has thousands of digits. Round it.") from None


def loads_own(text: str | msgspec.Raw) -> Any:
    """Quicker, for what `dumps` wrote: it has no key twice and no NaN."""
    return msgspec.json.Decoder(float_hook=Decimal).decode(text)


def dumps(value: Any, *, sort: bool = False) -> str:
    """Compact JSON, in which a `Decimal` is a number with all its digits."""
    try:
        return msgspec.json.Encoder(decimal_format="number", order="sorted" if sort else None).encode(value).decode()
    except UnicodeEncodeError as error:
        raise Refusal(f"The text {quote(error.object)} holds half of a surrogate pair. Complete it.") from None
    except ValueError:
        raise Refusal("JSON has only finite numbers. Take out each NaN and Infinity.") from None


def plain(value: Any, depth: int = 200) -> Any:
    """Tuples, sets and NumPy's types as the types of JSON. What is nested deeper is left for a schema to refuse."""
    if type(value) in _ATOMS or not depth:
        return value
    if isinstance(value, dict):
        return {plain(key): plain(part, depth - 1) for key, part in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [part if type(part) in _ATOMS else plain(part, depth - 1) for part in value]
    return plain(value.tolist(), depth - 1) if hasattr(value, "tolist") else value


def members_of(text: str) -> dict[str, msgspec.Raw]:
    """Split an object that `dumps` wrote into its members, whose values stay text. `dumps` passes those on as is."""
    return msgspec.json.decode(text, type=dict[str, msgspec.Raw])


def parsed(members: dict[str, Any]) -> dict[str, Any]:
    """Read those of an object's values that are still text."""
    return {name: loads_own(value) if isinstance(value, msgspec.Raw) else value for name, value in members.items()}


def unparsed_bytes(members: Any) -> int:
    """Add up the sizes of an object's values that are still text."""
    values = members.values() if isinstance(members, dict) else ()
    return sum(len(value) for value in values if isinstance(value, msgspec.Raw))


def is_same(stored: Any, value: Any) -> bool:
    """Whether two values are equal, of which the first may still be text. A far longer text is not even read."""
    if not isinstance(stored, msgspec.Raw):
        return stored == value
    return len(stored) <= _LONGER_IF_EQUAL * len(dumps(value)) and loads_own(stored) == value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise Refusal(f"The key {quote(key)} is given twice in one object. Keep one of them.")
    return found
