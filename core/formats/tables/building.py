"""From a sheet to a table, without its titles and its repeated headers."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from operator import eq
from typing import NamedTuple

import numpy as np

from core.formats.left_out import passed_over
from core.formats.memory import remembered
from core.formats.tables.cells import as_word, counts_up, is_value
from core.formats.tables.grid import grid_of
from core.formats.tables.marks import MARKS
from core.formats.tables.sheet import ALIGNED, Row, Sheet
from core.formats.tables.table import Column, Table
from core.model.coalitions import Ints
from core.model.errors import Refusal

COLUMNS_COMPARED = 50


class Top(NamedTuple):
    """How a table begins, as places among its first rows: titles, up to two rows of headings, and the data."""

    header: int
    data: int
    is_ragged: bool = False
    """A row may have more cells than the first."""


def top_rows(sheet: Sheet) -> list[Row]:
    """List the first rows that are no comment, among which a table begins."""
    return [row for row in sheet.first_rows if not row.cells[0].startswith("# ")] or sheet.first_rows


@remembered
def table_at(sheet: Sheet, top: Top) -> Table:
    """Build the table that begins there. Raises a `Refusal` if it has no rows, or a row with too many cells."""
    rows = top_rows(sheet)
    header_rows, data = rows[top.header : top.data], rows[top.data :]
    if not data:
        raise Refusal("The file has no rows of data: a table needs names, and numbers beside them.", "file")
    header = [row.cells for row in header_rows]
    model = header_rows[-1] if header else data[0]
    if header and _lacks_first_heading(sheet, model, data):
        header = [["", *cells] for cells in header]
    width = max(map(len, header or [model.cells]))
    if top.is_ragged:
        width = max(width, *(len(row.cells) for row in sheet.rows()))
    lines, cells = grid_of(sheet, data[0], model, width)
    columns = _columns(_headings(header, width), cells, lines)
    titles = [row for row in sheet.first_rows if row.line < rows[top.header].line]
    title = " ".join([sheet.caption, *(row.cells[0] for row in titles)])
    table = Table(columns, lines, bool(header), passed_over([row.line for row in titles], "above the table"), title)
    if sheet.headed or len(columns) < 2:
        return table
    return _without_repeated_header(_without_remarks(table, may_have_comments="#" in (sheet.text or "#")), header)


def _lacks_first_heading(sheet: Sheet, header: Row, data: list[Row]) -> bool:
    """Say whether the row names have no heading at all, as R and pandas write them."""
    if {len(row.cells) for row in data} != {len(header.cells) + 1}:
        return False
    names = [row.cells[0] for row in data]
    return counts_up(names) or (sheet.separator == ALIGNED and all(map(str.isdecimal, names)))


def _columns(headings: list[tuple[str, str]], cells: list[list[str]], lines: Ints) -> list[Column]:
    every = zip(headings, cells, strict=True)
    columns = [
        Column(heading, number, below, lines, above) for number, ((heading, above), below) in enumerate(every, 1)
    ]
    columns = [column for column in columns if column.heading or any(column.cells)]
    spanned = {left for left, right in pairwise(columns) if _is_spanned(left, right)}
    columns = [column for column in columns if column not in spanned]
    times = Counter(column.heading for column in columns)
    for column in columns:
        column.is_ambiguous = times[column.heading] > 1
    return columns


def _is_spanned(column: Column, right: Column) -> bool:
    """Say whether a column has nothing but the text of cells that span its neighbour too, as one of colours has."""
    if not right.heading or column.heading not in ("", right.heading) or right.holds_values or not right.sample:
        return False
    return all(cell in ("", beside) for cell, beside in zip(column.cells, right.cells, strict=True))


def _headings(header: list[list[str]], width: int) -> list[tuple[str, str]]:
    """Pair each column's heading with the one above it, which spans the blanks to its right."""
    upper, lower = ([*cells, *[""] * width][:width] for cells in [[], [], *header][-2:])
    spanning: Iterator[str] = accumulate(upper, lambda left, cell: cell or left)
    return [(low, span) if low else (up, "") for up, span, low in zip(upper, spanning, lower, strict=True)]


def _without_remarks(table: Table, *, may_have_comments: bool) -> Table:
    """Leave out comments, rows that have only a word in their first cell, and rows that are one merged cell."""
    first, *others = table.columns
    remarks = np.zeros(len(table.lines), bool)
    if may_have_comments:
        remarks |= [cell.startswith("# ") for cell in first.cells]
    if first.number <= 1 + bool(first.heading) and all("" in column.cells for column in others):
        rows = zip(first.cells, *(column.cells for column in others), strict=True)
        remarks |= [not any(row[1:]) and not is_value(row[0]) for row in rows]
    if any(map(eq, first.cells, others[-1].cells)) and any(column.holds_values for column in others):
        rows = zip(first.cells, *(column.cells for column in others), strict=True)
        remarks |= [len(set(row)) == 1 and not is_value(row[0]) and as_word(row[0]) not in MARKS for row in rows]
    return table.without(remarks, "no value")


def _without_repeated_header(table: Table, header: list[list[str]]) -> Table:
    for cells in header:
        columns = table.columns[:COLUMNS_COMPARED]
        names = tuple(cells[column.number - 1] if column.number <= len(cells) else "" for column in columns)
        if names[-1] in columns[-1].cells:
            rows = zip(*(column.cells for column in columns), strict=True)
            table = table.without([row == names for row in rows], "the header again")
    return table
