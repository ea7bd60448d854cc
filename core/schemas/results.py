"""Makes the OpenAPI document's schemas of results from their types, so that each field is declared once."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from marshmallow import Schema, fields

from core.schemas.fields import Checked, Choice, described

_PLAIN: Mapping[Any, type[fields.Field[Any]]] = {
    str: fields.String,
    int: fields.Integer,
    float: fields.Float,
    bool: fields.Boolean,
}


@cache
def schema_of(shape: Any) -> type[Schema]:
    """Make the schema of a `TypedDict` that is annotated as `coalrank.shapes` says."""
    declared = {}
    for name, hint in get_type_hints(shape, include_extras=True).items():
        declared[name] = _field(hint, required=name in shape.__required_keys__)
    return type(f"{shape.__name__}Schema", (Schema,), declared)


def _field(hint: Any, **details: Any) -> fields.Field[Any]:
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in tuple(_PLAIN):
        return _PLAIN[hint](**details)
    if is_typeddict(hint):
        return fields.Nested(schema_of(hint), **details)
    if origin is Annotated:
        return _annotated_field(*arguments, **details)
    if origin is Literal:
        return fields.String(validate=Choice(arguments), **details)
    if origin is list:
        return fields.List(_field(arguments[0]), **details)
    if origin is dict:
        return fields.Dict(fields.String(), _field(arguments[1]), **details)
    if origin in (Union, UnionType):
        [kind] = (kind for kind in arguments if kind not in (NoneType, Decimal))
        return _field(kind, allow_none=NoneType in arguments, **details)
    # What is left is `Required` or `NotRequired`, around one type.
    [inner] = arguments
    return _field(inner, **details)


def _annotated_field(hint: Any, *remarks: Any, **details: Any) -> fields.Field[Any]:
    by_type = {type(remark): remark for remark in remarks}
    details |= described(by_type[str]) if str in by_type else {"metadata": {}}
    return Checked(by_type[dict], **details) if dict in by_type else _field(hint, **details)
