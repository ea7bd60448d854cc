"""From what a program holds to what the service takes: a JSON body, or a file with a form."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from pathlib import Path
from typing import Any

from coalrank.bodies import Request, as_json, in_order
from coalrank.bundles import pack
from coalrank.errors import Refused
from coalrank.own import OwnFunction, by_name
from coalrank.ranking import Ranking

Fields = dict[str, Any]
_FORMS = ("notation", "classes", "values", "packed", "levels")
_NOTATION = re.compile(r"[>~≻∼]|\\(?:succ|sim)(?![A-Za-z])")
_PATH = re.compile(r"~[\w.-]*[/\\].*|[^>≻]*\.[A-Za-z]\w{1,6}")


class Typed(tuple[str, ...]):
    """A field as it was typed on a command line. Only a form can carry it."""


def as_request(source: Any, given: Mapping[str, Any]) -> Request:
    """What is sent for a call's first argument and its keywords."""
    # Beside `from_job`, None removes one of that job's fields.
    fields = {name: value for name, value in given.items() if value is not None or given.get("from_job")}
    functions: dict[str, OwnFunction] = {}
    request = _from_source(source, by_name(fields, functions))
    return replace(request, functions={**request.functions, **functions})


def _from_source(source: Any, fields: Fields) -> Request:
    if source is None:
        return Request(as_json(fields).encode())
    if isinstance(source, Ranking):
        return as_request(None, source.as_fields() | fields)
    if isinstance(source, str | os.PathLike):
        return _from_text(source, fields)
    if hasattr(source, "read"):
        return _file(source.read(), fields, Path(str(getattr(source, "name", ""))).name)
    if isinstance(source, list | tuple) and source and all(map(_is_path, source)):
        return _from_paths([Path(one).expanduser() for one in source], fields)
    if isinstance(source, bytes):
        return _file(source, fields)
    if hasattr(source, "columns"):
        return _from_frame(source, fields)
    if hasattr(source, "items"):
        return _from_items(list(source.items()), fields)
    raise TypeError(
        f"A {type(source).__name__} cannot be ranked. Pass a path, a list of paths, notation, a frame, a mapping or a"
        " function. For any other list, say what it is: classes=…, values=… or levels=…."
    )


def entry(coalition: Any, value: Any) -> Fields:
    """An entry of `values`. A lone player stands for its coalition."""
    number = Decimal(value.numerator) / value.denominator if isinstance(value, Fraction) else value
    return {"coalition": coalition if _is_collection(coalition) else [coalition], "value": number}


def _is_path(value: Any) -> bool:
    if isinstance(value, str):
        return os.path.exists(value) or bool(_PATH.fullmatch(value))  # noqa: PTH110  Path's own raises on a long text.
    return isinstance(value, os.PathLike)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _from_text(source: str | os.PathLike[str], fields: Fields) -> Request:
    path = os.path.expanduser(source)  # noqa: PTH111  Path's own raises on notation that starts with a tie.
    if isinstance(source, str) and not os.path.exists(path):  # noqa: PTH110  Path's own raises on a long text.
        if "\n" in source.strip():
            return _file(source, fields)
        if _NOTATION.search(source) and not _PATH.fullmatch(source):
            is_typed = any(isinstance(value, Typed) for value in fields.values())
            return (
                _file(source, {"layout": "notation", **fields})
                if is_typed
                else as_request(None, {"notation": source, **fields})
            )
    return _from_paths([Path(path)], fields)


def _from_paths(paths: list[Path], fields: Fields) -> Request:
    if len(paths) == 1:
        return _file(paths[0].read_bytes(), fields, paths[0].name)
    packed = io.BytesIO()
    pack([(path.name, io.BytesIO(path.read_bytes())) for path in paths], packed)
    return _file(packed.getvalue(), fields, ", ".join(path.name for path in paths))


def _file(content: bytes | str, fields: Fields, name: str = "") -> Request:
    form = {key: _words(value) for key, value in fields.items()}
    return Request(content.encode() if isinstance(content, str) else content, form, name)


def _words(value: Any) -> list[str]:
    if hasattr(value, "items"):
        return [as_json(value)]
    return list(map(_word, in_order(value) if _is_collection(value) else [value]))


def _word(value: Any) -> str:
    if _is_collection(value):
        return json.dumps(list(map(str, in_order(value))))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _from_items(items: list[tuple[Any, Any]], fields: Fields) -> Request:
    """Coalitions with values; players with weights, if there is a quota; or a whole request."""
    if any(key in _FORMS and not isinstance(value, Number) for key, value in items):
        return as_request(None, dict(items) | fields)
    if "quota" in fields:
        return _table(["player", "weight"], items, {"player": "player", "weight": "weight", **fields})
    if items and all(isinstance(key, str) for key, _ in items):
        # A key such as "a+b" is for the reader of files to understand.
        return _table(["coalition", "value"], items, fields)
    return as_request(None, {"values": [entry(*item) for item in items], **fields})


def _from_frame(frame: Any, fields: Fields) -> Request:
    if hasattr(frame, "iter_rows"):
        return _table(frame.columns, frame.iter_rows(), fields)
    if not hasattr(frame, "itertuples"):
        raise TypeError(f"A {type(frame).__name__} cannot be ranked. Make it a DataFrame of pandas or polars first.")
    # Numbers that pandas made up for rows or columns are not the user's data.
    has_headings = type(frame.columns).__name__ != "RangeIndex"
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    headings = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else name for name in frame.columns]
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return _table(headings if has_headings else None, rows, fields)


def _table(headings: Iterable[Any] | None, rows: Iterable[Iterable[Any]], fields: Fields) -> Request:
    text, has_points = io.StringIO(), False

    def cell(value: Any) -> Any:
        nonlocal has_points
        if isinstance(value, str | int | None):
            return value
        if isinstance(value, float) and (math.isnan(value) or (value.is_integer() and abs(value) < 2**53)):
            return None if math.isnan(value) else int(value)
        if isinstance(value, Mapping):
            raise Refused(f"The cell {value!r:.80} holds a mapping. Give each of its parts a column.")
        if _is_collection(value):
            return json.dumps(list(map(str, in_order(value))), ensure_ascii=False)
        has_points |= isinstance(value, Number) and "." in str(value)
        return value

    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([] if headings is None else [headings])
    writer.writerows(map(cell, row) for row in rows)
    return _file(text.getvalue(), {"decimal_mark": ".", **fields} if has_points else fields)
