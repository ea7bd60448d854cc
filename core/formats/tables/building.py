"""From a sheet to a table, without its titles and its repeated headers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from core.formats.hints import Hints
from core.formats.left_out import passed_over
from core.formats.proposers.asking import Misfit, keeping, skipping
from core.formats.reading import file_refusal
from core.formats.recipes import NONE
from core.formats.tables.cells import is_number, is_value, is_year
from core.formats.tables.grid import grid_of
from core.formats.tables.header import Top, counts_up, find_top, is_table, value_columns
from core.formats.tables.sheet import ALIGNED, LAST_WORD, WORDS, Row, Sheet
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, Refusal
from core.model.notes import Note

# Beside a column for each player, a table may have so many others.
SPARE_COLUMNS = 100
COLUMNS_COMPARED = 50
_SIGNS = set("=<>≻≺~∼")


def sheet_steps(hints: Hints) -> tuple[object, ...]:
    """List all that decides which rows and cells a sheet has."""
    return hints.encoding, hints.sheet, hints.separator, hints.skip, hints.block, hints.turn


def table_of(sheet: Sheet, options: Hints, built: dict[Any, Any], *, is_said: bool) -> Table:
    """Raises `Misfit` if the sheet is no table, unless it `is_said` to be one. `built` keeps the tables of a file."""
    rows = [row for row in sheet.first_rows if not row.cells[0].startswith("# ")] or sheet.first_rows
    _check_shape(sheet, rows)
    columns = value_columns(rows)
    if options.header:
        top = _given_top(rows, options)
    else:
        top = Top(0, 1) if sheet.headed else find_top(rows, columns, options.columns)
    if not (is_said or sheet.headed or (is_table(rows, columns, top) and _spaces_part_cells(sheet, rows, top))):
        raise Misfit("The file has no column of values. A table needs names, and numbers beside them.")
    if top.data >= len(rows):
        raise Refusal("The file has no rows of data: a table needs names, and numbers beside them.", "file")
    key = sheet_steps(options), top
    if key not in built:
        built[key] = _table(sheet, rows, top, options)
    table = replace(built[key], options=options)
    return table if table.headed or options.header else _with_first_row_checked(table)


def _check_shape(sheet: Sheet, rows: list[Row]) -> None:
    widths = sorted(len(row.cells) for row in rows)
    if len(rows) > 1 and widths[-2] > sheet.limits.max_players + SPARE_COLUMNS:
        sheet.limits.check("max_players", widths[-2], "columns", "Send a table with fewer", "file")
    if len(rows) == 1 and widths[0] > SPARE_COLUMNS:
        raise Misfit("The file has one line, and a table needs a row for each entry.")
    if widths[-1] < 2 and not sheet.headed:
        raise Misfit("The file has no columns. A table needs names, and numbers beside them.")


def _given_top(rows: list[Row], options: Hints) -> Top:
    if NONE in options.header:
        return Top(0, 0)
    places = [place for place, row in enumerate(rows) if str(row.line) in options.header]
    if len(places) != len(set(options.header)) or places[-1] - places[0] >= len(places):
        raise Refusal("`header` must be the lines of neighbouring rows near the top that hold text.", "header")
    return Top(places[0], places[-1] + 1)


def _spaces_part_cells(sheet: Sheet, rows: list[Row], top: Top) -> bool:
    """Single spaces more often part names or signs, so it takes a number at the end of every row, and no sign."""
    if sheet.separator not in (WORDS, LAST_WORD):
        return True
    data = rows[top.data :]
    return len(data) > 1 and all(is_number(cells[-1]) and _SIGNS.isdisjoint("".join(cells)) for _, cells in data)


def _table(sheet: Sheet, rows: list[Row], top: Top, options: Hints) -> Table:
    header_rows, data = rows[top.header : top.data], rows[top.data :]
    header = [row.cells for row in header_rows]
    model = header_rows[-1] if header else data[0]
    if header and _lacks_first_heading(sheet, model, data):
        header = [["", *cells] for cells in header]
    width = max(map(len, header or [model.cells]))
    lines, cells = grid_of(sheet, data[0], model, width)
    columns = _columns(_headings(header, width), cells)
    titles = [row.line for row in sheet.first_rows if row.line < rows[top.header].line]
    header_lines = [row.line for row in header_rows]
    table = Table(columns, lines, options, sheet.usual_mark, header_lines, passed_over(titles, "above the table"))
    if sheet.headed or len(columns) < 2:
        return table
    return _without_repeated_header(_without_remarks(table), header)


def _lacks_first_heading(sheet: Sheet, header: Row, data: list[Row]) -> bool:
    """R and pandas leave the heading of the row names out altogether."""
    if {len(row.cells) for row in data} != {len(header.cells) + 1}:
        return False
    names = [row.cells[0] for row in data]
    return counts_up(names) or (sheet.separator == ALIGNED and all(map(str.isdecimal, names)))


def _columns(headings: list[tuple[str, str]], cells: list[list[str]]) -> list[Column]:
    every = zip(headings, cells, strict=True)
    columns = [Column(heading, number, below, above) for number, ((heading, above), below) in enumerate(every, 1)]
    columns = [column for column in columns if column.heading or any(column.cells)]
    times = Counter(column.heading for column in columns)
    for column in columns:
        column.is_ambiguous = times[column.heading] > 1
    return columns


def _headings(header: list[list[str]], width: int) -> list[tuple[str, str]]:
    """Each column's heading, and the one above it, which spans the blanks to its right."""
    upper, lower = ([*cells, *[""] * width][:width] for cells in [[], [], *header][-2:])
    spanning: Iterator[str] = accumulate(upper, lambda left, cell: cell or left)
    return [(low, span) if low else (up, "") for up, span, low in zip(upper, spanning, lower, strict=True)]


def _without_remarks(table: Table) -> Table:
    """Comments, and rows that have only a word in their first cell."""
    first, *others = table.columns
    remarks = np.zeros(len(table.lines), bool)
    if "# " in "".join(first.cells):
        remarks |= [cell.startswith("# ") for cell in first.cells]
    if first.number == 1 and all("" in column.cells for column in others):
        rows = zip(first.cells, *(column.cells for column in others), strict=True)
        remarks |= [not any(row[1:]) and not is_value(row[0]) for row in rows]
    return table.without(remarks, "no value")


def _without_repeated_header(table: Table, header: list[list[str]]) -> Table:
    for cells in header:
        columns = table.columns[:COLUMNS_COMPARED]
        names = tuple(cells[column.number - 1] if column.number <= len(cells) else "" for column in columns)
        if names[-1] in columns[-1].cells:
            rows = zip(*(column.cells for column in columns), strict=True)
            table = table.without([row == names for row in rows], "the header again")
    return table


def _with_first_row_checked(table: Table) -> Table:
    """A year above small numbers may head its column."""
    options = table.options
    for column in table.columns:
        if is_year(column.cells[0]) and not options.skip and all(len(cell) < 4 for cell in column.cells[1:]):
            ways = [
                Proposal("It is a heading.", skipping(options, table.lines[:1]).fields),
                keeping(options, "It is a number."),
            ]
            problem = f"{column.cells[0]} could be a heading or a number. Set `skip` to say which."
            raise file_refusal(table.lines[0], problem, "skip", ways)
    no_header = Note(f"No header was found, so line {table.lines[0]} was read as data.")
    return replace(table, notes=[*table.notes, no_header])
