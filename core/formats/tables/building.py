"""From a sheet to a table, without its titles, its repeated headers and the rows that `where` leaves out."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate
from typing import Any

import numpy as np

from core.formats.options import Misfit, Options, file_refusal, skipped
from core.formats.tables.cells import is_missing, is_number, is_value, read_numbers
from core.formats.tables.grid import grid_of
from core.formats.tables.header import Top, counts_up, find_top, is_table, value_columns
from core.formats.tables.sheet import ALIGNED, LAST_WORD, WORDS, Row, Sheet
from core.formats.tables.table import Column, Table
from core.model.errors import Refusal, Way, quote

_CONDITION = re.compile(r"(.+?)(!=|<=|>=|==?|<|>)(.*)", re.DOTALL)
_SIGN = re.compile(r"[=<>≻≺~∼]")
_COMPARE: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def table_of(sheet: Sheet, options: Options) -> Table:
    """Raises `Misfit` if the sheet is no table, unless the options say that it is."""
    rows = [row for row in sheet.first_rows if not row.cells[0].startswith("# ")] or sheet.first_rows
    widths = sorted(len(row.cells) for row in rows)
    if len(rows) > 1 and widths[-2] > sheet.limits.max_players + 100:
        sheet.limits.check("max_players", widths[-2], "columns", "Send a table with fewer", "file")
    is_said = options.columns or options.quota or options.where or options.layout in ("coalitions", "indicators")
    if len(rows) == 1 and widths[0] > 100:
        raise Misfit("The file has one line, and a table needs a row for each entry.")
    columns = value_columns(rows)
    top = Top(0, 1) if sheet.headed else find_top(rows, columns, options.columns)
    if widths[-1] < 2 and not sheet.headed:
        raise Misfit("The file has no columns. A table needs names, and numbers beside them.")
    if not (is_said or sheet.headed or (is_table(rows, columns, top) and _spaces_part_cells(sheet, rows, top))):
        raise Misfit("The file has no column of values. A table needs names, and numbers beside them.")
    if top.data >= len(rows):
        raise Refusal("The file has no rows of data: a table needs names, and numbers beside them.", "file")
    table = _table(sheet, rows, top, options)
    for condition in options.where:
        kept = table.without(np.logical_not(_meets(table, condition)), f"not {quote(condition)}")
        left_out = len(table.lines) - len(kept.lines)
        table = replace(
            kept, warnings=[*table.warnings, f"Left out for not meeting {quote(condition)}: {left_out:,} of the rows."]
        )
    return table


def _spaces_part_cells(sheet: Sheet, rows: list[Row], top: Top) -> bool:
    """Single spaces more often part names or signs, so it takes a number at the end of every row, and no sign."""
    if sheet.separator not in (WORDS, LAST_WORD):
        return True
    data = rows[top.data :]
    return len(data) > 1 and all(is_number(cells[-1]) and not _SIGN.search(" ".join(cells)) for _, cells in data)


def _table(sheet: Sheet, rows: list[Row], top: Top, options: Options) -> Table:
    header, data = [row.cells for row in rows[top.header : top.data]], rows[top.data :]
    model = rows[top.data - 1] if header else data[0]
    # R and pandas leave the heading of the row names out altogether.
    if header and {len(row.cells) for row in data} == {len(model.cells) + 1}:
        names = [row.cells[0] for row in data]
        if counts_up(names) or (sheet.separator == ALIGNED and all(map(str.isdecimal, names))):
            header = [["", *cells] for cells in header]
    width = max(map(len, header or [model.cells]))
    lines, cells = grid_of(sheet, data[0], model, width)
    columns = [
        Column(heading, number, own, above)
        for number, ((heading, above), own) in enumerate(zip(_headings(header, width), cells, strict=True), 1)
        if heading or any(own)
    ]
    times = Counter(column.heading for column in columns)
    for column in columns:
        column.is_ambiguous = times[column.heading] > 1
    titles = [row.line for row in sheet.first_rows if row.line < rows[top.header].line]
    table = Table(columns, lines, options, sheet.usual_mark, bool(header), skipped(titles, "above the table"))
    if not header:
        _check_first_row(table)
    return _without_remarks(table, header, sheet.headed)


def _headings(header: list[list[str]], width: int) -> list[tuple[str, str]]:
    """Each column's heading, and the one above it, which spans the blanks to its right."""
    upper, lower = ([*cells, *[""] * width][:width] for cells in [[], [], *header][-2:])
    spanning: Iterator[str] = accumulate(upper, lambda left, own: own or left)
    return [(low, span) if low else (up, "") for up, span, low in zip(upper, spanning, lower, strict=True)]


def _without_remarks(table: Table, header: list[list[str]], is_regular: bool) -> Table:
    first, others = table.columns[0], table.columns[1:]
    if is_regular or not others:
        return table
    remarks = np.array([cell.startswith("# ") for cell in first.cells]) if "# " in "".join(first.cells) else False
    if first.number == 1 and all("" in column.cells for column in others):
        rows = zip(first.cells, *(column.cells for column in others), strict=True)
        remarks = remarks | np.array([not any(row[1:]) and not is_value(row[0]) for row in rows])
    table = table.without(remarks, "no value")
    for cells in header:
        names = tuple(cells[one.number - 1] if one.number <= len(cells) else "" for one in table.columns[:50])
        if names[-1] in table.columns[: len(names)][-1].cells:
            rows = zip(*(column.cells for column in table.columns[:50]), strict=True)
            table = table.without([row == names for row in rows], "the header again")
    return table


def _check_first_row(table: Table) -> None:
    for column in table.columns:
        is_year = re.fullmatch(r"(19|20)\d\d", column.cells[0])
        if is_year and not table.options.skip and all(len(cell) < 4 for cell in column.cells[1:]):
            raise file_refusal(
                table.lines[0],
                f"{column.cells[0]} could be a heading or a number. Set `skip` to say which.",
                "skip",
                [
                    Way("It is a heading.", table.options.skipping(table.lines[:1]).fields),
                    table.options.keeping("It is a number."),
                ],
            )
    table.warnings.append(f"No header was found, so line {table.lines[0]} was read as data.")


def _meets(table: Table, condition: str) -> list[bool]:
    """Numbers are compared as numbers, and anything else as text, which puts dates like 2022-05-08 in order."""
    if not (match := _CONDITION.fullmatch(condition)):
        raise Refusal(f"{quote(condition)} is not a condition. Write one like MIN>=100 or team=Red.", "where")
    column, compare, wanted = table.named(match[1].strip(), "where"), _COMPARE[match[2]], match[3].strip()
    said = {cell: line for cell, line in zip(column.cells, table.lines.tolist(), strict=True) if not is_missing(cell)}
    is_order = match[2][0] in "<>"
    if is_number(wanted) and (is_order or all(map(is_number, said))):
        mark = table.options.decimal_mark
        [bound] = map(Decimal, read_numbers([wanted], [0], "," if "," in wanted else ".", None))
        numbers = map(Decimal, read_numbers(list(said), list(said.values()), mark, table.usual_mark))
        met = {cell for cell, number in zip(said, numbers, strict=True) if compare(number, bound)}
        return [cell in met or (match[2] == "!=" and cell not in said) for cell in column.cells]
    if is_order and not all(re.fullmatch(r"\d{4}-\d\d.*", cell) for cell in (wanted, *said)):
        raise Refusal(f"In {quote(condition)}, {match[2]} needs numbers, or dates like 2022-05-08.", "where")
    return [compare(cell, wanted) and (cell in said or not is_order) for cell in column.cells]
