"""Guesses whether a sheet is a table, and which of its rows name the columns."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from core.formats import words
from core.formats.hints import Hints
from core.formats.memory import remembered
from core.formats.proposers.asking import Misfit, keeping, skipping
from core.formats.reading import file_refusal
from core.formats.recipes import NONE, Texts
from core.formats.tables.building import Top, top_rows
from core.formats.tables.cells import counts_up, is_missing, is_number, is_value, is_year
from core.formats.tables.sheet import LAST_WORD, WORDS, Row, Sheet
from core.formats.tables.table import Table, fits_pattern, same_heading
from core.model.errors import Proposal, Refusal
from core.model.notes import Note

# Beside a column for each player, a table may have so many others.
SPARE_COLUMNS = 100
_SIGNS = set("=<>≻≺~∼")
MOST_TITLES = 60

ValueColumns = dict[int, bool]
"""The places of the columns that hold values, and whether those are numbers and not marks."""


def check_shape(sheet: Sheet) -> None:
    """Raise `Misfit` if the sheet cannot be a table, and `OverLimit` if it has too many columns."""
    widths = sorted(len(row.cells) for row in top_rows(sheet)) or [0]
    if len(widths) > 1 and widths[-2] > sheet.limits.max_players + SPARE_COLUMNS:
        sheet.limits.check("max_players", widths[-2], "columns", "Send a table with fewer", "file")
    if len(widths) == 1 and widths[0] > SPARE_COLUMNS:
        raise Misfit("The file has one line, and a table needs a row for each entry.")
    if widths[-1] < 2 and not sheet.headed:
        raise Misfit("The file has no columns. A table needs names, and numbers beside them.")


@remembered
def top_of(sheet: Sheet, header: Texts, titles: Texts, wanted: Texts) -> Top:
    """Find where the table begins: below `titles`, and as `header` says or else at the `wanted` headings."""
    rows = top_rows(sheet)
    start = sum(str(row.line) in titles for row in rows)
    if NONE in header:
        return Top(start, start)
    if header:
        places = [place for place, row in enumerate(rows) if str(row.line) in header]
        if len(places) != len(set(header)) or places[-1] - places[0] >= len(places):
            raise Refusal("`header` must be the lines of neighbouring rows near the top that hold text.", "header")
        return Top(places[0], places[-1] + 1)
    top = Top(0, 1) if sheet.headed else _likeliest_top(rows[start:], _value_columns(sheet), wanted)
    return Top(start + top.header, start + top.data)


def with_first_row_checked(table: Table, hints: Hints) -> Table:
    """Note that no header was found. Ask instead if a year stands above small numbers, since it may head them."""
    for column in table.columns:
        if is_year(column.cells[0]) and not hints.skip and all(len(cell) < 4 for cell in column.cells[1:]):
            as_heading = Proposal("It is a heading.", skipping(hints, table.lines[:1]).fields)
            problem = f"{column.cells[0]} could be a heading or a number. Set `skip` to say which."
            raise file_refusal(table.lines[0], problem, "skip", [as_heading, keeping(hints, "It is a number.")])
    return table.noting([Note(f"No header was found, so line {table.lines[0]} was read as data.")])


@remembered
def _value_columns(sheet: Sheet) -> ValueColumns:
    """Find the columns that are mostly values, from their first value down."""
    rows = top_rows(sheet)
    lead: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    for place, column in enumerate(zip_longest(*(row.cells for row in rows if len(row.cells) > 1), fillvalue="")):
        first = next((row for row, cell in enumerate(column) if is_value(cell)), len(column))
        for cell, times in Counter(column[first:]).items():
            if is_value(cell):
                lead[place] += times
                numbers[place] += times if is_number(cell) else -times
            elif not is_missing(cell):
                lead[place] -= times
    return {place: numbers[place] > 0 for place, count in lead.items() if count > 0}


def _likeliest_top(rows: Sequence[Row], columns: ValueColumns, wanted: Sequence[str]) -> Top:
    """Take for the header the row that holds the `wanted` headings, or else the likeliest."""
    top = rows[:MOST_TITLES]
    main = _sure_header(rows, wanted)
    if main is None and not columns:
        first = next((place for place, row in enumerate(top[:-1]) if any(row.cells[1:])), 0)
        return Top(first, first + 1)
    start = next((place for place, row in enumerate(top) if _is_data(row, columns)), len(top))
    if main is None and (main := _likeliest_header(rows, start, columns)) is None:
        return Top(start, start)
    if main + 2 < len(rows) and _is_lower_header(rows, main + 1, columns):
        return Top(main, main + 2)
    has_upper = main > 0 and _is_upper_header(rows[main - 1], rows[main], columns)
    return Top(main - has_upper, main + 1)


def _sure_header(rows: Sequence[Row], wanted: Sequence[str]) -> int | None:
    top = rows[:MOST_TITLES]
    named = (place for place, row in enumerate(top) if wanted and all(_holds(row, name) for name in wanted))
    numbered = (place for place in range(len(top)) if _heads_row_names(rows[place:]))
    return next(named, next(numbered, None))


def _is_upper_header(above: Row, header: Row, columns: ValueColumns) -> bool:
    fits = above.line + 1 == header.line and len(above.cells) == len(header.cells)
    return fits and any(above.cells[1:]) and not _is_data(above, columns)


def looks_like_table(sheet: Sheet, top: Top) -> bool:
    """Say whether the sheet is a table. Sets of numbered players have numbers too, but whole ones, and no header."""
    rows, columns = top_rows(sheet), _value_columns(sheet)
    if sheet.headed:
        return True
    if 2 * sum(map(_is_in_brackets, rows)) > len(rows):
        return False
    if sheet.separator in (WORDS, LAST_WORD) and not _spaces_part_cells(rows[top.data :]):
        return False
    # A header that says so makes it a table, whose faults are then reported as such.
    if any(map(_names_columns, rows[:2])) and len({len(row.cells) for row in rows[1:]}) <= 1:
        return True
    data = rows[top.data :]
    valued = sum(any(place < len(row.cells) and row.cells[place] for place in columns) for row in data)
    return bool(data) and 2 * valued >= len(data) and _has_cells_of_a_table(rows, top)


def _spaces_part_cells(data: list[Row]) -> bool:
    """Say whether every row ends in a number and has no sign. Else single spaces more likely part names or signs."""
    return len(data) > 1 and all(is_number(cells[-1]) and _SIGNS.isdisjoint("".join(cells)) for _, cells in data)


def _is_in_brackets(row: Row) -> bool:
    text = "".join(row.cells)
    return text[0] in "{[(" and text[-1] in "}])"


def _names_columns(row: Row) -> bool:
    return len(row.cells) > 1 and (_is_worded(row) or words.has_word(row.cells[-1], words.VALUE))


def _has_cells_of_a_table(rows: Sequence[Row], top: Top) -> bool:
    data, has_header = rows[top.data :], top.header < top.data
    below = {cell for row in data for cell in row.cells if cell}
    if all(len(cell) == 1 and cell.isalpha() for cell in below):
        # Players called F, N, T or Y look like marks, but a real header's words don't come back below it.
        return has_header and below.isdisjoint(rows[top.data - 1].cells)
    is_even = len({len(row.cells) for row in data if any(row.cells[1:])}) == 1
    return has_header or (is_even and not all(map(str.isdecimal, below)))


def _holds(row: Row, name: str) -> bool:
    return any(same_heading(name, cell) or fits_pattern(cell, name) for cell in row.cells)


def _heads_row_names(rows: Sequence[Row]) -> bool:
    """Say whether the first row has a blank heading over the numbers of the rows, as R and pandas write them."""
    return (
        not rows[0].cells[0]
        and not any(map(is_number, rows[0].cells))
        and counts_up([row.cells[0] for row in rows[1:]])
    )


def _likeliest_header(rows: Sequence[Row], start: int, columns: ValueColumns) -> int | None:
    """Find a row with words where the others have values.

    A title may look like data ("Season, 2024"), and so may a header ("Party, 2024"). The words of headings decide.
    """
    worded = [place for place, row in enumerate(rows[: start + 4]) if _is_row_of_headings(row)]
    candidates = [place for place in range(start) if _could_head(rows[place], columns)]
    later = [place for place in worded if place > start and _could_head(rows[place], columns)]
    if later and not any(place in worded or rows[place].line + 1 == rows[start].line for place in candidates):
        candidates = later
    if not candidates:
        return start if start in worded and not _words_recur(rows[start], rows[start + 1 :]) else None
    return _best_header(rows, candidates, worded, columns)


def _best_header(rows: Sequence[Row], candidates: list[int], worded: list[int], columns: ValueColumns) -> int:
    gap = max((place for place in candidates if place and rows[place].line > rows[place - 1].line + 1), default=0)

    def merit(place: int) -> tuple[int, ...]:
        cells = rows[place].cells
        words_over = _words_over_values(rows[place], columns)
        return words_over, not any(map(is_number, cells)), sum(map(bool, cells[1:])), place in worded, place >= gap

    # Of equally good rows the first, since a later one may be data with a mistake in it.
    return max(candidates, key=merit)


def _is_lower_header(rows: Sequence[Row], place: int, columns: ValueColumns) -> bool:
    """Say whether a row without values is a second header. Its words show that, or a gap in either header."""
    upper, lower = rows[place - 1], rows[place]
    if not _words_over_values(lower, columns) or any(map(is_number, lower.cells)):
        return False
    if _is_worded(lower) and not _words_recur(lower, rows[place + 1 :]):
        return True
    names = [cell for number, cell in enumerate(lower.cells) if number not in columns]
    return (
        not any(map(is_value, lower.cells))
        and not any(names)
        and bool(names or len(set(upper.cells)) < len(upper.cells))
    )


def _is_worded(row: Row) -> bool:
    return any(cell.casefold() in words.HEADINGS for cell in row.cells)


def _is_row_of_headings(row: Row) -> bool:
    return len(row.cells) > 1 and _is_worded(row)


def _is_data(row: Row, columns: ValueColumns) -> bool:
    said = any(place < len(row.cells) and not is_missing(row.cells[place]) for place in columns)
    return said and not _words_over_values(row, columns)


def _words_over_values(row: Row, columns: ValueColumns) -> int:
    cells = ((row.cells[place], numeric) for place, numeric in columns.items() if place < len(row.cells))
    return sum(not is_missing(cell) and not (is_number if numeric else is_value)(cell) for cell, numeric in cells)


def _could_head(row: Row, columns: ValueColumns) -> bool:
    remark = row.cells[0].endswith(":") or row.cells[0].startswith("# ")
    is_wide = len(row.cells) > 1 and (sum(map(bool, row.cells)) > 1 or not row.cells[0])
    return is_wide and not remark and bool(_words_over_values(row, columns))


def _words_recur(first: Row, rows: Sequence[Row]) -> bool:
    """Say whether what looked like a heading is a name that other rows have too."""
    headings = {cell for cell in first.cells if cell.casefold() in words.HEADINGS and not is_value(cell)}
    return any(headings.intersection(re.findall(r"\w+", cell)) for row in rows for cell in row.cells)
