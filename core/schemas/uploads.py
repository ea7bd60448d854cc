"""The form that comes with a file: how to read it, and the flat options of the request."""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from typing import Any

from marshmallow import Schema, fields, validate

from core.formats.files import read_file
from core.formats.layouts import LAYOUTS
from core.formats.options import Options, Reading
from core.model.errors import Refusal, quote
from core.model.limits import Limits
from core.schemas.fields import Choice, described
from core.schemas.loading import load


def _words(description: str) -> fields.List[str]:
    return fields.List(fields.String(), **described(description))


class RankingUploadSchema(Schema):
    """A file, how to read it, and the options of a JSON request. A list is a repeated field."""

    file = fields.Raw(required=True, metadata={"type": "string", "format": "binary"})
    layout = fields.String(validate=Choice(LAYOUTS), **described("Guessed unless given."))
    coalition = _words("The column of coalitions, or several columns with a name each.")
    value = fields.String(**described("The column of values."))
    player = fields.String(**described("The column of players."))
    weight = fields.String(**described("The column of weights."))
    quota = _words("A number or a percentage. Each quota is one level, best first.")
    joiner = fields.String(
        validate=validate.Length(max=10), **described("What stands between names; or `space`, or `none`.")
    )
    decimal_mark = fields.String(validate=Choice([".", ","]))
    encoding = fields.String(validate=validate.Regexp(r"^[A-Za-z0-9_-]{1,30}$"), **described("Such as cp1250."))
    sheet = fields.String(**described("The sheet of a workbook."))

    players = _words("As in a JSON request.")
    higher_is_better = fields.Boolean()
    decimals = fields.Integer()
    completion = fields.String()
    repeats = fields.String()
    solutions = _words("As in a JSON request.")
    scores = _words("true, false, or players.")
    method = fields.String()
    minimal = fields.Boolean()
    label = fields.String()
    webhook = fields.String()


class ComparisonUploadSchema(RankingUploadSchema):
    """The same, and the two players to compare."""

    pair = _words("The two players.")


def read_upload(schema: Schema, data: bytes, form: Mapping[str, list[str]], limits: Limits) -> Reading:
    given: dict[str, Any] = {"file": data}
    for name, sent in form.items():
        # A browser sends the fields that were left blank.
        if not (values := list(filter(None, sent))):
            continue
        is_list = isinstance(schema.fields.get(name), fields.List)
        if len(values) > 1 and not is_list and name in schema.fields:
            raise Refusal(f"Given {len(values)} times, as {quote(values)}. Give it once.", name)
        given[name] = values if is_list else values[0]
    loaded = load(schema, given)
    del loaded["file"]
    options = Options(
        **{field.name: loaded.pop(field.name) for field in dataclass_fields(Options) if field.name in loaded}
    )
    reading = read_file(data, options, limits)
    if len(scores := loaded.get("scores", [])) == 1 and scores[0].lower() in ("true", "false"):
        loaded["scores"] = scores[0].lower() == "true"
    for name in loaded.keys() & reading.body.keys():
        own = reading.body[name]
        adds_players = name == "players" and isinstance(own, list) and all(str(one) in loaded[name] for one in own)
        if loaded[name] != own and not adds_players:
            raise Refusal(f"The form gives {quote(loaded[name])}, and the file {quote(own)}. Keep one of them.", name)
    reading.body.update(loaded)
    return reading
