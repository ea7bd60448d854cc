"""Loads a schema, and turns what it rejects into refusals that name the field and the value."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from marshmallow import Schema, ValidationError, fields, missing, validate

from core.model.errors import Refusal, closest, quote, some
from core.schemas.fields import MOST_ERRORS, described
from core.schemas.options import Control, option

LABEL_RULES = [validate.Length(max=200), validate.Regexp(r"^[^\x00]*$", error="Must not hold a NUL character.")]


class Refusals(Refusal):
    """Several at once."""

    def __init__(self, refusals: list[Refusal]) -> None:
        super().__init__(str(refusals[0]), refusals[0].field)
        self.refusals = refusals


class Submission(Schema):
    """What every job may carry."""

    label = fields.String(
        allow_none=True,
        validate=LABEL_RULES,
        **option(
            "Your own name for the job, by which the history can be filtered.",
            Control("A name for the history", ["read"], is_rare=True, is_wide=True),
        ),
    )
    webhook = fields.String(
        allow_none=True,
        validate=validate.Length(max=2000),
        **described("A URL that gets one signed call when the job ends. The operator must allow its host."),
    )


ENVELOPE = Submission()


def load(schema: Schema, body: Any) -> dict[str, Any]:
    """The body's fields, checked and with their defaults."""
    if not isinstance(body, dict):
        raise Refusal(f"A request is a JSON object, in curly brackets, not {quote(body)}.")
    check_known(schema, body)
    try:
        return _narrowed(schema, frozenset(body)).load(body)
    except ValidationError as error:
        raise Refusals(list(islice(_refusals(error.messages, body, ""), MOST_ERRORS))) from None


@lru_cache(maxsize=256)
def _narrowed(schema: Schema, given: frozenset[str]) -> Schema:
    """Make the schema without the fields that loading would only pass over, which takes most of its time."""
    always = {name for name, field in schema.fields.items() if field.required or field.load_default is not missing}
    return type(schema)(only=[name for name in schema.fields if name in given or name in always])


def check_known(schema: Schema, body: dict[str, Any], path: str = "") -> None:
    """Refuse the fields that the schema lacks."""
    if unknown := [key for key in body if key not in schema.fields]:
        known = some(schema.fields, most=70)
        raise Refusals(
            [
                Refusal(
                    f"There is no field {quote(key)}.{closest(key, schema.fields)} The fields are {known}.",
                    path + quote(key)[1:-1],
                )
                for key in unknown[:MOST_ERRORS]
            ]
        )


def _refusals(messages: Any, value: Any, path: str) -> Iterator[Refusal]:
    if isinstance(messages, dict):
        for key, inner in messages.items():
            if isinstance(key, int):
                yield from _refusals(inner, value[key], f"{path}[{key}]")
            else:
                yield from _refusals(inner, value.get(key, missing), f"{path}.{key}".lstrip("."))
    else:
        yield Refusal(" ".join(messages) + ("" if value is missing else f" Got {quote(value)}."), path)
