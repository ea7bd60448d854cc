"""What programs write: JSON, JSON Lines and Parquet. A record's number, from 1, stands for its line."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from core.formats import exact_json
from core.formats.containers.archives import SMALLER, damage_refused
from core.formats.containers.text import tidy
from core.formats.options import Reading
from core.formats.tables.cells import Typed
from core.formats.tables.sheet import Row, Sheet
from core.model.errors import Refusal, quote, some
from core.model.limits import Limits

_OBJECTS = re.compile(r'\s*+(?://.*+\s*+)*+(?:\[\s*+)?\{\s*+"(?:[^"\\\n]|\\.)*+"\s*+:')
_LISTS = re.compile(r"\s*+\[\s*+\[")
_FORMS = {"notation", "classes", "values", "packed", "levels", "gates"}


def read_json(text: str, limits: Limits) -> Sheet | Reading | None:
    """None if the text is not JSON, or is a plain list, which reads as well as text."""
    if _OBJECTS.match(text):
        document = _parsed(text)
    elif _LISTS.match(text):
        try:
            document = exact_json.loads(text)
        except exact_json.BrokenJson:
            return None
    else:
        return None
    if isinstance(document, dict):
        is_columns = all(isinstance(column, list) for column in document.values()) and not _is_request(document)
        if is_columns and len(document) == 1:
            is_columns = all(isinstance(entry, list) for column in document.values() for entry in column)
        if is_columns and len(set(map(len, document.values()))) == 1:
            return _table(list(document), list(zip(*document.values(), strict=True)), limits)
        if _FORMS & document.keys():
            return Reading(document, "a JSON request")
        if not any(isinstance(value, dict | list | str) for value in document.values()):
            return _table(["name", "value"], list(document.items()), limits)
        if all(isinstance(value, dict) for value in document.values()):
            return _records(list(document.values()), limits)
    elif all(isinstance(record, dict) for record in document):
        return _records(document, limits)
    elif all(isinstance(row, list) and row for row in document):
        limits.check("max_coalitions", len(document), "rows", SMALLER, "file")
        return Sheet(given_rows=_rows(document), limits=limits)
    got = f"has the keys {some(map(quote, document))}" if isinstance(document, dict) else "mixes kinds of entries"
    raise Refusal(
        f"This is JSON of a shape that is not known: it {got}. Send a request with notation, classes, values or"
        ' levels, a list of records such as {"coalition": ["a"], "value": 1}, or a list of sets.',
        "file",
    )


def _is_request(document: dict[str, Any]) -> bool:
    """A table's column may be called `values` too, but holds no objects."""
    return any(
        isinstance(entry, dict if form != "classes" else list) for form in _FORMS for entry in document.get(form, ())
    )


def _parsed(text: str) -> Any:
    try:
        return exact_json.loads(text)
    except exact_json.BrokenJson as broken:
        lines = [line.strip() for line in text.split("\n") if line.strip()]
        if len(lines) > 1 and all(line[0] == "{" and line[-1] == "}" for line in lines):
            return _parsed("[" + ",\n".join(lines) + "]")
        raise Refusal(f"{broken} Correct it: JSON has no comments, and no comma before a bracket.", "file") from None


def _records(records: list[dict[str, Any]], limits: Limits) -> Sheet:
    headings = list(dict.fromkeys(chain.from_iterable(records)))
    limits.check("max_body_bytes", 4 * len(headings) * len(records), "bytes, as a table,", SMALLER, "file")
    return _table(headings, [list(map(record.get, headings)) for record in records], limits)


def _table(headings: list[str], records: Sequence[Sequence[Any]], limits: Limits) -> Sheet:
    limits.check("max_coalitions", len(records), "records", SMALLER, "file")
    return Sheet(given_rows=[Row(0, list(map(tidy, headings))), *_rows(records)], headed=True, limits=limits)


def _rows(records: Sequence[Sequence[Any]]) -> list[Row]:
    rows = (Row(line, list(map(cell_text, record))) for line, record in enumerate(records, 1))
    return [row for row in rows if any(row.cells)]


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return " ".join(tidy(value).strip().splitlines())
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    if isinstance(value, int | float | Decimal):
        return Typed(value)
    return tidy(json.dumps(value, ensure_ascii=False, default=str))


def read_parquet(data: bytes, limits: Limits) -> Sheet:
    import pyarrow as pa
    from pyarrow import parquet

    with damage_refused("Parquet file"):
        about = parquet.read_metadata(pa.BufferReader(data))
        chunks = [about.row_group(g).column(c) for g in range(about.num_row_groups) for c in range(about.num_columns)]
        size = sum(max(chunk.total_uncompressed_size, 4 * chunk.num_values) for chunk in chunks)
        limits.check("max_coalitions", about.num_rows, "rows", SMALLER, "file")
        limits.check("max_body_bytes", size, "bytes, once unpacked,", SMALLER, "file")
        # One long text may stand for any number of rows, so the size is known only batch by batch.
        widest = max((chunk.total_uncompressed_size for chunk in chunks), default=0)
        step = max(2 * limits.max_body_bytes // (widest + 1), 16)
        file, size = parquet.ParquetFile(pa.BufferReader(data)), 0
        records: list[Sequence[Any]] = []
        for batch in file.iter_batches(step, use_threads=False):
            columns = [c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in batch.columns]
            size += sum(column.nbytes for column in columns)
            limits.check("max_body_bytes", size, "bytes, once unpacked,", SMALLER, "file")
            records += zip(*(column.to_pylist() for column in columns), strict=True)
        return _table([re.sub(r"__index_level_\d+__", "", name) for name in file.schema_arrow.names], records, limits)
