"""The form that comes with a file: how to read it, and the flat options of the request."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from marshmallow import Schema, fields

from core.formats.hints import HINT_NAMES, SHARED_OPTIONS, Hints
from core.formats.layouts.values import error_for_all
from core.formats.packed import renamed
from core.formats.reading import Reading
from core.formats.recipes import REQUEST_OPTIONS
from core.model.errors import FieldsGiven, Refusal, quote
from core.schemas.file_fields import FileSchema
from core.schemas.loading import load
from core.schemas.options import form_fields

Form = Mapping[str, list[str]]

_RECIPE_FIELDS = HINT_NAMES - REQUEST_OPTIONS - {"subject", "group_column"}


def upload_schema(request: Schema, title: str, **more: fields.Field[Any]) -> Schema:
    """Make the form that stands for this request: a file, how to read it, and the request's options."""
    options = {name: field for name, field in form_fields(request).items() if name not in FileSchema().fields}
    description = "A file, how to read it, and the options of a JSON request. A list is a repeated field."
    return type(f"{title}Schema", (FileSchema,), {"__doc__": description, **options, **more})()


@dataclass(frozen=True)
class UploadForm:
    """The fields that came with a file. Looking at them raises a `Refusal` if the schema does not accept them."""

    schema: Schema
    sent: Form

    @cached_property
    def loaded(self) -> dict[str, Any]:
        """The fields, checked and as JSON."""
        return load_form(self.schema, self.sent)

    @cached_property
    def hints(self) -> Hints:
        """Those that say how to read the file."""
        return Hints(self.loaded)

    def adding(self, fields: FieldsGiven) -> "UploadForm":
        """Make the form with these in place of its fields of the same names."""
        return UploadForm(self.schema, with_fields(self.sent, fields)) if fields else self

    def joined_with(self, reading: Reading) -> Reading:
        """Add the form's options to the reading's request. Raises a `Refusal` where the two disagree."""
        hints = self.hints
        options = {name: value for name, value in self.loaded.items() if name not in HINT_NAMES - SHARED_OPTIONS}
        if reading.layout in ("json", "game"):
            options |= error_for_all(hints.error)
        if reading.layout == "game" and hints.players and set(hints.players).isdisjoint(reading.body["players"]):
            reading = replace(reading, body=renamed(reading.body, hints.players), how="a shapiq game")
        for name in options.keys() & reading.body.keys():
            if name in ("chances", "groups") and reading.layout != "json":
                options[name] = reading.body[name] | options[name]
            elif name != "subject":
                _check_agree(name, options[name], reading.body[name])
        names = [name for name in self.loaded if name in _RECIPE_FIELDS and name not in reading.fields]
        given = {name: _as_field(self.schema, name, self.sent[name]) for name in names}
        recipe = {"groups" if name == "group_column" else name: value for name, value in reading.fields.items()}
        return replace(reading, body=reading.body | options, fields=recipe | given)


def with_fields(form: Form, fields: FieldsGiven) -> Form:
    """Put these in place of the form's fields of the same names."""
    return {**form, **{name: [value] if isinstance(value, str) else value for name, value in fields.items()}}


def _as_field(schema: Schema, name: str, sent: list[str]) -> str | list[str]:
    values = list(filter(None, sent))
    return values if isinstance(schema.fields[name], fields.List) else values[0]


def _check_agree(name: str, in_form: Any, in_file: Any) -> None:
    adds_players = name == "players" and isinstance(in_file, list) and set(map(str, in_file)) <= set(in_form)
    if in_form != in_file and not adds_players:
        raise Refusal(f"The form gives {quote(in_form)}, and the file {quote(in_file)}. Keep one of them.", name)


def load_form(schema: Schema, form: Form) -> dict[str, Any]:
    """Check the form's fields, and return them as JSON."""
    given: dict[str, Any] = {"file": b""}
    for name, sent in _without_aliases(schema, form).items():
        # A browser sends the fields that were left blank.
        if not (values := list(filter(None, sent))):
            continue
        is_list = isinstance(schema.fields.get(name), fields.List)
        if len(values) > 1 and not is_list and name in schema.fields:
            raise Refusal(f"Given {len(values)} times, as {quote(values)}. Give it once.", name)
        given[name] = values if is_list else values[0]
    loaded = load(schema, given)
    del loaded["file"]
    column = loaded.pop("groups")[0] if _names_a_column(loaded.get("groups", [])) else None
    for name in loaded:
        if words := schema.fields[name].metadata.get("words"):
            loaded[name] = words.read(loaded[name])
    return loaded | {"group_column": column} if column else loaded


def _names_a_column(groups: list[str]) -> bool:
    return len(groups) == 1 and "=" not in groups[0] and not groups[0].startswith("{")


def _without_aliases(schema: Schema, form: Form) -> Form:
    plain = dict(form)
    for name, declared in schema.fields.items():
        if (words := declared.metadata.get("words")) and words.alias in plain:
            plain[name] = [*plain.get(name, []), *plain.pop(words.alias)]
    return plain
