"""Strict fields. Those for bulk data check a whole list at once, many times faster than nested fields."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import Any

from marshmallow import ValidationError, fields, validate

from core.model.errors import Refusal, closest, quote
from core.model.flat import NamedSets

MOST_ERRORS = 20
LONGEST_NAME = 1_000
MOST_DIGITS = 400
_ORDINARY = re.compile(r"(?:[-+]?+[0-9]{1,99}+(?:\.[0-9]{1,99}+)?+(?:[eE][-+]?+[0-9]{1,2}+)?+(?: |\Z))*+")
_ANY = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,9})?")

Name = str | int
Names = list[Name]

NAME = {"oneOf": [{"type": "string", "minLength": 1, "maxLength": LONGEST_NAME}, {"type": "integer"}]}
NAMES = {"type": "array", "items": NAME}
FAMILY = {"type": "array", "items": NAMES}


def check_list(value: Any, path: str, of: str) -> list[Any]:
    """The value, if it is a list. `of` says what it should hold."""
    if not isinstance(value, list):
        raise Refusal(f"Expected a list of {of}, in square brackets, but got {quote(value)}.", path)
    return value


def is_name(name: Name) -> bool:
    """Whether a text or a number is neither blank nor too long."""
    if isinstance(name, int):
        return name.bit_length() < 3 * LONGEST_NAME
    return bool(name.strip()) and len(name) <= LONGEST_NAME


def check_name(name: Any, path: str) -> None:
    """Refuse whatever cannot name a player."""
    if type(name) not in (str, int):
        raise Refusal(f"A name is text or a whole number, not {quote(name)}. Put it in quotes.", path)
    if not is_name(name):
        raise Refusal(f"The name {quote(name)} is blank or too long. Use 1 to {LONGEST_NAME:,} characters.", path)


def named_sets(family: Sequence[Any], path: Callable[[int], str]) -> NamedSets:
    """A list of coalitions. Only a list with a fault in it is read item by item."""
    if set(map(type, family)) <= {list} and set(map(type, chain.from_iterable(family))) <= {str, int}:
        named = NamedSets.of(family)
        if all(map(is_name, named.names)):
            return named
    for place, coalition in enumerate(family):
        for name in check_list(coalition, path(place), "names"):
            check_name(name, path(place))
    raise AssertionError


def check_number(value: Any, path: str) -> Decimal:
    """Only the number counts, and not its type: a decimal without a point comes back from storage as an integer."""
    if type(value) in (int, float, Decimal):
        number = Decimal(repr(value) if type(value) is float else value)
        if number.is_finite() and abs(number.adjusted()) < MOST_DIGITS >= len(number.as_tuple().digits):
            return number
    raise Refusal(f"Expected a finite number of at most {MOST_DIGITS} digits, but got {quote(value)}.", path)


def check_numbers(values: list[Any], path: Callable[[int], str]) -> list[str]:
    """As `check_number` for each, but as text. A list of ordinary numbers is passed as a whole."""
    if set(map(type, values)) <= {Decimal, int, float}:
        with suppress(ValueError):
            if _ORDINARY.fullmatch(" ".join(texts := list(map(str, values)))):
                return texts
    return [str(check_number(value, path(place))) for place, value in enumerate(values)]


def numbers_in(text: Any, path: str) -> list[str]:
    """The numbers of a text that has a space between each two."""
    if not isinstance(text, str):
        raise Refusal(f"Expected one text of numbers with spaces between them, but got {quote(text)}.", path)
    numbers = text.split()
    for place, number in enumerate(() if _ORDINARY.fullmatch(text) else numbers):
        check_number(Decimal(number) if _ANY.fullmatch(number) else number, f"{path}[{place}]")
    return numbers


class Choice(validate.OneOf):
    """One of some words. A mistake gets a suggestion."""

    def __init__(self, choices: Collection[str]) -> None:
        super().__init__(list(choices))
        # The solutions take in a caller's own for the length of one call.
        self._known = choices

    def __call__(self, value: Any) -> Any:
        if value not in self._known:
            raise ValidationError(f"Must be one of: {self.choices_text}.{self._suggestion(value)}")
        return value

    def _suggestion(self, word: str) -> str:
        letters = "".join(filter(str.isalpha, word[:100])).lower()
        if "criticality" in self._known and re.search("fussel|vesely|^fv$", letters):
            return " What most reports print as Fussell-Vesely, (P − P without the player) / P, is criticality."
        return closest(word, self.choices)


class Choices(fields.List[str]):
    """A list of such words. It is checked only as far as its mistakes can be shown, since a suggestion takes time."""

    def __init__(self, choices: Collection[str], **kwargs: Any) -> None:
        super().__init__(fields.String(validate=Choice(choices)), **kwargs)
        self._choices = choices

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> list[Any]:
        items = value if isinstance(value, list) else []
        mistakes = [place for place, item in enumerate(items) if not self._is_choice(item)]
        shown = items[: mistakes[MOST_ERRORS]] if len(mistakes) > MOST_ERRORS else value
        return super()._deserialize(shown, *args, **kwargs)

    def _is_choice(self, item: Any) -> bool:
        return isinstance(item, str) and item in self._choices


class Flag(fields.Boolean):
    """Only true or false: 1 and "no" are mistakes."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError("Must be true or false.")
        return value


class Whole(fields.Integer):
    """A whole number in a range, and not a text or a decimal that looks like one."""

    def __init__(self, least: int, most: int | None = None, **kwargs: Any) -> None:
        wanted = f"a whole number from {least}" + ("" if most is None else f" to {most}")
        messages: dict[str, Any] = {"invalid": f"Must be {wanted}.", "required": f"It is needed. Give {wanted}."}
        in_range = validate.Range(least, most, error=messages["invalid"])
        super().__init__(strict=True, validate=in_range, error_messages=messages, **kwargs)


class Checked(fields.Field[Any]):
    """A field whose JSON Schema is given outright, and which a function reads."""

    def __init__(
        self, shape: dict[str, Any], description: str = "", read: Callable[[Any, str], Any] | None = None, **kwargs: Any
    ) -> None:
        super().__init__(**(described(description) | kwargs))
        self.shape, self._read = shape, read

    def _deserialize(self, value: Any, attr: str | None, *args: Any, **kwargs: Any) -> Any:
        return self._read(value, attr or "") if self._read else value


def read_names(value: Any, path: str) -> list[str]:
    """Distinct names, as text."""
    named_sets([value], lambda _: path)
    names: dict[str, None] = {}
    for name in map(str, value):
        if name in names:
            raise Refusal(f"{quote(name)} is listed twice. List each player once.", path)
        names[name] = None
    return list(names)


def described(description: str) -> dict[str, Any]:
    """The keywords that give a field its description in the OpenAPI document."""
    return {"metadata": {"description": description}}


def closed_object(description: str, properties: dict[str, Any], required: Iterable[str] = ()) -> dict[str, Any]:
    """Make the JSON Schema of an object that has no other properties than these."""
    closed = {"required": list(required), "additionalProperties": False}
    return {"type": "object", "description": description, "properties": properties, **closed}
