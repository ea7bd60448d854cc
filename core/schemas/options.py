"""An option is declared once, as a field of a schema. Its form field, its flag and its control derive from that."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from marshmallow import Schema, fields

from coalrank.shapes import Json
from core.schemas.fields import Checked, described

Field = fields.Field[Any]


@dataclass(frozen=True)
class Control:
    """How the console offers an option."""

    label: str
    shown_for: Sequence[str] = ()
    """It is offered first if the reading has one of these facts, which `console/options.js` works out."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """Each value in plain words. The empty one stands for leaving the option out."""
    offers_columns: bool = False
    """Its label is then a role that a column can have."""
    hint: str = ""
    separator: str = ""
    """What a person types between several values."""
    is_rare: bool = False
    is_wide: bool = False
    is_about: str = ""
    """The field whose column it describes. It is cleared when another column takes that role."""


@dataclass(frozen=True)
class AsWords:
    """How a form gives an option whose JSON is no plain value: as a repeated field, which `read` makes JSON of."""

    read: Callable[[list[str]], Any] = list
    bare: str | None = None
    """What the flag means without a value."""
    alias: str | None = None
    """Another name for the field and its flag."""
    is_single: bool = False
    """It is given once."""


def option(description: str, control: Control | None = None, *, words: AsWords | None = None) -> Json:
    """The keywords of a field that is an option."""
    return {"metadata": {"description": description, "control": control, "words": words}}


def source(description: str) -> Json:
    """The keywords of a field that holds what is ranked. In an upload, the file takes its place."""
    return {"metadata": {"description": description, "is_source": True}}


def form_fields(request: Schema) -> dict[str, Field]:
    """The request's options as fields of a form. They only read the text, and the request's schema checks it."""
    found: dict[str, Field] = {}
    for name, declared in request.fields.items():
        details = {"metadata": declared.metadata}
        if declared.metadata.get("words") or isinstance(declared, fields.List):
            found[name] = fields.List(fields.String(), **details)  # type: ignore[arg-type]
        elif not (declared.metadata.get("is_source") or isinstance(declared, Checked)):
            plain = next(kind for kind in (fields.Boolean, fields.Integer, fields.String) if isinstance(declared, kind))
            found[name] = plain(**details)  # type: ignore[arg-type]
    return found


def catalogue(request: Schema, upload: Schema | None) -> list[Json]:
    """Each option as plain JSON, from which the command makes its flags and the console its controls."""
    in_form = {name: declared for name, declared in upload.fields.items() if name != "file"} if upload else {}
    only_json = {name: declared for name, declared in request.fields.items() if name not in in_form}
    entries = []
    for name, declared in (in_form | only_json).items():
        control, words = declared.metadata.get("control"), declared.metadata.get("words")
        validators = request.fields.get(name, declared).validators
        entries.append(
            {
                "name": name,
                "type": _type(declared),
                "description": declared.metadata.get("description", ""),
                "choices": next((list(check.choices) for check in validators if hasattr(check, "choices")), []),
                "in_form": name in in_form,
                "bare": words and words.bare,
                "alias": words and words.alias,
                "is_single": words is not None and words.is_single,
                "is_parsed": words is not None and words.read is not list,
                "control": control and asdict(control),
            }
        )
    return entries


def _type(declared: Field) -> str:
    types = {Checked: "json", fields.Boolean: "switch", fields.Integer: "whole", fields.List: "list"}
    return next((name for kind, name in types.items() if isinstance(declared, kind)), "text")


class OptionSchema(Schema):
    """An entry of `catalogue`, for the OpenAPI document."""

    name = fields.String(required=True)
    type = fields.String(required=True, **described("text, whole, switch, list (of texts) or json."))
    description = fields.String(required=True)
    choices = fields.List(fields.String(), required=True, **described("The allowed values, if they can be listed."))
    in_form = fields.Boolean(required=True, **described("Whether it can go with an upload."))
    bare = fields.String(required=True, allow_none=True, **described("What its flag means without a value."))
    alias = fields.String(required=True, allow_none=True, **described("Another name for it in a form."))
    is_single = fields.Boolean(required=True, **described("Whether it is a list in a form only, and is given once."))
    is_parsed = fields.Boolean(required=True, **described("Whether a form writes it otherwise than JSON does."))
    control = fields.Dict(required=True, allow_none=True, **described("How the console offers it."))
