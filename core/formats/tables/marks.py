"""Columns that mark each row as in or out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from core.formats.reading import file_refusal
from core.formats.tables.cells import DASHES, NO, TICKS, YES, as_word, is_missing, is_number
from core.formats.tables.table import Column, Table
from core.model.errors import Refusal, quote, some
from core.model.flat import FlatSets, NamedSets

BLANK = {"", *DASHES}
MARKS = YES | NO | BLANK | {"x"}


def mark_columns(table: Table) -> list[Column]:
    return [column for column in table.data_columns if column.sample and has_only_marks(column)]


def has_only_marks(column: Column) -> bool:
    return MARKS.issuperset(map(as_word, set(column.sample))) and MARKS.issuperset(map(as_word, column.distinct))


def has_mostly_marks(column: Column) -> bool:
    """A column with a slip in it is still a player's, so that the slip is reported and not passed over."""
    if has_only_marks(column):
        return True
    cells = Counter(column.cells[:: len(column.cells) // 2000 + 1])
    marks = sum(times for cell, times in cells.items() if as_word(cell) in MARKS - BLANK)
    return marks >= sum(times for cell, times in cells.items() if as_word(cell) not in MARKS)


def has_slip(column: Column) -> bool:
    """Whether it would be a column of marks but for cells that are no numbers either, such as #DIV/0!."""
    return has_mostly_marks(column) and not any(
        is_number(cell) and as_word(cell) not in MARKS for cell in column.sample
    )


def marked_sets(table: Table, columns: Sequence[Column], names: list[str], *, coefficients: bool = False) -> NamedSets:
    """With `coefficients`, any number is in, and NA is out."""
    columns = [table[column] for column in columns]
    if marks := table.options.mark:
        if not any(column.distinct.intersection(marks) for column in columns):
            raise Refusal(f"No player's column holds {some(map(quote, marks))}. Correct `mark`.", "mark")
        return NamedSets(names, FlatSets.marked(np.column_stack([np.isin(column.cells, marks) for column in columns])))
    present = set() if coefficients else _marks_for_in(columns)
    flags = np.empty((len(table.lines), len(columns)), bool)
    for place, column in enumerate(columns):
        _check(column, table, coefficients)
        is_in = {cell: not is_missing(cell) if coefficients else as_word(cell) in present for cell in column.distinct}
        flags[:, place] = np.frombuffer(bytes(map(is_in.__getitem__, column.cells)), bool)
    return NamedSets(names, FlatSets.marked(flags))


def _marks_for_in(columns: list[Column]) -> set[str]:
    """A cross means in only where nothing else does."""
    words = {as_word(cell) for column in columns for cell in column.distinct}
    if words & YES and "x" in words and not words & TICKS:
        raise Refusal("x is mixed with other marks, and could mean in or out. Use 1 and 0 throughout.", "file")
    return set(YES) if words & YES else {"x", "×", "✗", "✘", "✕"}


def _check(column: Column, table: Table, coefficients: bool) -> None:
    if coefficients:
        unclear = {cell for cell in column.distinct if not (is_missing(cell) or cell == "+" or is_number(cell))}
    else:
        # Beside 0 or FALSE, a blank is a missing answer; beside ticks it is the usual way to say no.
        says_no = any(as_word(cell) in NO and cell[0].isalnum() for cell in column.distinct)
        unclear = {cell for cell in column.distinct if as_word(cell) not in MARKS or (says_no and not cell)}
    for line, cell in zip(table.lines, column.cells, strict=True) if unclear else ():
        if cell in unclear:
            raise file_refusal(
                line,
                f"{quote(cell)} under {quote(column.name)} says neither in nor out. Write 1 or 0, or list the"
                " columns of the players in `players`.",
            )
