"""What programs write: JSON and JSON Lines. A record's number, from 1, stands for its line."""

import ast
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, time
from decimal import Decimal
from itertools import chain, islice
from typing import Any, NamedTuple, TypeGuard

from core.formats import exact_json
from core.formats.containers.archives import SMALLER
from core.formats.containers.book import Book
from core.formats.containers.text import as_day_or_moment, decode, tidy
from core.formats.reading import Reading
from core.formats.tables.cells import Typed, is_number
from core.formats.tables.sheet import SAMPLE_ROWS, Row, Sheet
from core.model.errors import Refusal, quote, some
from core.model.limits import Limits
from core.model.notes import assumed

_OBJECTS = re.compile(r'\s*+(?://.*+\s*+)*+(?:\[\s*+)?\{\s*+"(?:[^"\\\n]|\\.)*+"\s*+:')
_LITERAL = re.compile(r"\s*+(?:\w++\s*+=\s*+)?(?P<value>\[\s*+[\[({]|\{\s*+(?:\(|frozenset|(?:'[^']*+'|\d++):))")
# Python's parser takes a hundred times a text's size in memory.
LONGEST_LITERAL = 2**20
_BELOW = {"children", "inputs"}
_PARTS_OF_A_TREE = {"gates", "events", "basic_events", "nodes"}
_FORMS = {"notation", "classes", "values", "packed", "levels", "gates"}
_HEADERS = ("headers", "header", "columns", "fields", "cols")
NESTING_SEARCHED, PARTS_SEARCHED = 3, 30


class _HeadedRows(NamedTuple):
    name: str
    headings: list[str]
    rows: list[list[Any]]


def read_json(text: str, limits: Limits) -> Sheet | Book | Reading | None:
    """Read JSON or Python's form of it. Return None for anything else, and for a plain list, which reads as text."""
    document = _parsed(text) if _OBJECTS.match(text) else _literal(text)
    if document is None:
        return None
    if tables := list(_headed_rows_in(document, NESTING_SEARCHED)):
        return _as_book(tables, limits)
    content = _of_object(document, limits) if isinstance(document, dict) else _of_list(document, limits)
    if content:
        return content
    got = f"has the keys {some(map(quote, document))}" if isinstance(document, dict) else "mixes kinds of entries"
    raise Refusal(
        f"This is JSON of a shape that is not known: it {got}. Send a request with notation, classes, values or"
        ' levels, a list of records such as {"coalition": ["a"], "value": 1}, or a list of sets.',
        "file",
    )


def _literal(text: str) -> Any:
    """Parse a list of lists in JSON; or that, records or a dictionary as Python prints them."""
    if not (start := _LITERAL.match(text)):
        return None
    with suppress(exact_json.BrokenJson):
        return exact_json.loads(text)
    if len(text) > LONGEST_LITERAL:
        return None
    # `literal_eval` runs no code. It takes no call, so a frozenset is written as the set within it.
    written = text[start.start("value") :].replace("frozenset()", "()")
    try:
        value = ast.literal_eval(re.sub(r"frozenset\(\{([^{}]*)\}\)", r"(\1,)", written).strip())
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
        return None
    return _as_json(value)


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        if any(isinstance(key, tuple) for key in value):
            return [{"coalition": key, "value": number} for key, number in value.items()]
        return {str(key): part for key, part in value.items()}
    if _holds_nodes(value):
        return [{str(key): part for key, part in record.items()} for record in value]
    if not isinstance(value, list) or not all(isinstance(row, list | tuple | set) for row in value):
        return None
    return [sorted(row, key=str) if isinstance(row, set) else list(row) for row in value]


def _of_object(document: dict[str, Any], limits: Limits) -> Sheet | Reading | None:
    parts = list(document.values())
    if _are_columns(document):
        return table_of(list(document), list(zip(*parts, strict=True)), limits)
    if _holds_nodes_by_name(gates := document.get("gates")):
        return _of_objects(gates, limits)
    if _FORMS & document.keys() == {"values"} and _holds_numbers_by_name(document["values"]):
        return _with_numbers_inside(document, limits)
    if _FORMS & document.keys() and not _holds_nodes(gates):
        return Reading(document, "a JSON request")
    if not any(isinstance(part, dict | list | str) for part in parts):
        return table_of(["name", "value"], list(document.items()), limits)
    if all(isinstance(part, dict) for part in parts):
        return _of_objects(document, limits)
    return _with_records_inside(document, limits) or _with_numbers_inside(document, limits)


def _headed_rows_in(part: Any, depth: int) -> Iterator[_HeadedRows]:
    """Find the objects that hold a list of headers beside a list of rows, down to this depth."""
    if isinstance(part, dict):
        headers: list[Any] = next((part[key] for key in _HEADERS if isinstance(part.get(key), list)), [])
        headings = [_name_of(header) for header in headers]
        lists = [rows for rows in part.values() if _are_rows(rows, len(headings))] if headings else []
        if len(lists) == 1 and all(isinstance(heading, str) for heading in headings):
            yield _HeadedRows(cell_text(part.get("name")), headings, lists[0])
            return
    if depth and isinstance(part, dict | list):
        for inner in islice(part.values() if isinstance(part, dict) else part, PARTS_SEARCHED):
            yield from _headed_rows_in(inner, depth - 1)


def _are_rows(part: Any, width: int) -> bool:
    return isinstance(part, list) and bool(part) and all(isinstance(row, list) and len(row) == width for row in part)


def _as_book(tables: list[_HeadedRows], limits: Limits) -> Sheet | Book:
    """Make a page of each table, under its name if all have their own, and else under its number."""
    sheets = [table_of(table.headings, table.rows, limits) for table in tables]
    if len(sheets) == 1:
        return sheets[0]
    titles = [table.name for table in tables]
    if len(set(filter(None, titles))) < len(titles):
        titles = [str(number) for number in range(1, len(titles) + 1)]
    for title, sheet in zip(titles, sheets, strict=True):
        sheet.fields["sheet"] = title
        sheet.notes.append(assumed("sheet", title, f"Of the {len(sheets)} tables, only {quote(title)} was read."))
    pages = dict(zip(titles, sheets, strict=True))
    return Book({title: sheet.given_rows for title, sheet in pages.items()}, pages.__getitem__, is_document=False)


def _holds_numbers_by_name(part: Any) -> bool:
    """Most will do, so that the others are reported."""
    return isinstance(part, dict) and 2 * sum(is_number(cell_text(cell)) for cell in part.values()) > len(part) > 1


def _with_numbers_inside(document: dict[str, Any], limits: Limits) -> Sheet | None:
    """Make a table of the one map from names to numbers that an object wraps, such as a game's values."""
    maps = [key for key, part in document.items() if _holds_numbers_by_name(part)]
    if "values" not in maps and len(maps) != 1:
        return None
    key = "values" if "values" in maps else maps[0]
    return _noting_the_rest(table_of(["name", key], list(document[key].items()), limits), document, [key])


def _noting_the_rest(sheet: Sheet, document: dict[str, Any], read: list[str]) -> Sheet:
    if others := [key for key in document if key not in read]:
        only = f"Only the records under {some(map(quote, read))} were read, and not {some(map(quote, others))}."
        sheet.notes.append(assumed("file", others, only))
    return sheet


def _of_objects(document: dict[str, dict[str, Any]], limits: Limits) -> Sheet:
    """Make a table of records by name or by number; or of pandas' columns, which hold their cells by row number."""
    row_numbers = list(dict.fromkeys(chain.from_iterable(document.values())))
    if row_numbers and all(str(number).isdecimal() for number in row_numbers):
        return table_of(list(document), [[part.get(row) for part in document.values()] for row in row_numbers], limits)
    is_tree = any(not _BELOW.isdisjoint(record) for record in document.values())
    if all(map(str.isdecimal, document)) and not is_tree:
        return _records(list(document.values()), limits)
    return _records([{"name" if is_tree else "key": key, **record} for key, record in document.items()], limits)


def _are_columns(document: dict[str, Any]) -> bool:
    columns = list(document.values())
    if not all(isinstance(column, list) for column in columns) or _is_request(document):
        return False
    if len(columns) == 1:
        return all(isinstance(entry, list) for entry in columns[0])
    return len(set(map(len, columns))) == 1 and not all(map(_holds_nodes, columns))


def _holds_nodes(part: Any) -> bool:
    return isinstance(part, list) and bool(part) and all(isinstance(entry, dict) for entry in part)


def _holds_nodes_by_name(part: Any) -> TypeGuard[dict[str, dict[str, Any]]]:
    nodes = list(part.values()) if isinstance(part, dict) else []
    return _holds_nodes(nodes) and all(not _BELOW.isdisjoint(node) for node in nodes)


def _with_records_inside(document: dict[str, Any], limits: Limits) -> Sheet | None:
    """Make a table of the records that an object wraps, or of the tree whose top it is."""
    if not _BELOW.isdisjoint(document) and not {"type", "name", "id"}.isdisjoint(document):
        return _records([document], limits)
    lists = [key for key, part in document.items() if _holds_nodes(part)]
    if len(lists) != 1 and not (lists and set(lists) <= _PARTS_OF_A_TREE):
        return None
    return _noting_the_rest(_records([record for key in lists for record in document[key]], limits), document, lists)


def _of_list(document: list[Any], limits: Limits) -> Sheet | None:
    if all(isinstance(record, dict) for record in document):
        return _records(document, limits)
    if all(isinstance(row, list) and row for row in document):
        limits.check("max_coalitions", len(document), "rows", SMALLER, "file")
        return Sheet(given_rows=_rows(document), limits=limits)
    return None


def _flattened(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Make a record of each nested node of a tree, and have its parent name it."""
    flat = list(records)
    for place, record in enumerate(flat):
        for key in _BELOW.intersection(record):
            if isinstance(record[key], list) and any(isinstance(part, dict) for part in record[key]):
                flat += [part for part in record[key] if isinstance(part, dict)]
                flat[place] = record | {key: list(map(_name_of, record[key]))}
    return flat


def _name_of(node: Any) -> Any:
    return node.get("id", node.get("name", "")) if isinstance(node, dict) else node


def _is_request(document: dict[str, Any]) -> bool:
    """Tell a request from a table. A column may be called `values` too, but holds no objects."""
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


def _unnested(record: dict[str, Any], keys: list[str]) -> dict[str, Any]:
    """Make the fields of the objects under these keys the record's own, with the key before any that would clash."""
    flat = dict(record)
    for key in keys:
        inner = flat.pop(key) if isinstance(flat.get(key), dict) else {}
        flat |= {f"{key}.{name}" if name in flat else str(name): part for name, part in inner.items()}
    return flat


def _nested_keys(record: dict[str, Any]) -> list[str]:
    """List the keys under which a record keeps its switches; and its measures, if it has no number of its own."""
    has_number = any(is_number(cell_text(part)) for part in record.values())
    objects = {key: part for key, part in record.items() if isinstance(part, dict)}
    return [key for key, part in objects.items() if not has_number or all(isinstance(v, bool) for v in part.values())]


def _records(records: list[dict[str, Any]], limits: Limits) -> Sheet:
    if any(not _BELOW.isdisjoint(record) for record in records[:SAMPLE_ROWS]):
        records = _flattened(records)
    elif records and (keys := _nested_keys(records[0])):
        records = [_unnested(record, keys) for record in records]
    headings = list(dict.fromkeys(chain.from_iterable(records)))
    limits.check("max_body_bytes", 4 * len(headings) * len(records), "bytes, as a table,", SMALLER, "file")
    return table_of(headings, [list(map(record.get, headings)) for record in records], limits)


def table_of(headings: list[str], records: Sequence[Sequence[Any]], limits: Limits) -> Sheet:
    """Make a sheet of records whose cells are typed, under these headings."""
    limits.check("max_coalitions", len(records), "records", SMALLER, "file")
    return Sheet(given_rows=[Row(0, list(map(tidy, headings))), *_rows(records)], headed=True, limits=limits)


def _rows(records: Sequence[Sequence[Any]]) -> list[Row]:
    rows = (Row(line, list(map(cell_text, record))) for line, record in enumerate(records, 1))
    return [row for row in rows if any(row.cells)]


def cell_text(value: Any) -> str:
    """Write a typed cell as a person would."""
    if isinstance(value, bytes):
        value = decode(value, None).text if value else ""
    if isinstance(value, date | time):
        return as_day_or_moment(value)
    if isinstance(value, str):
        return " ".join(tidy(value).strip().splitlines())
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).upper()
    if isinstance(value, int | float | Decimal):
        return Typed(value)
    return tidy(json.dumps(value, ensure_ascii=False, default=_inner_text))


def _inner_text(value: Any) -> str:
    return cell_text(value) if isinstance(value, bytes) else str(value)
