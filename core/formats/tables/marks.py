"""Columns that mark each row as in or out."""

import numpy as np

from core.formats.memory import remembered
from core.formats.reading import row_refusal
from core.formats.recipes import Texts
from core.formats.tables.cells import DASHES, NO, TICKS, YES, as_word, is_missing, is_number
from core.formats.tables.table import Column, Table
from core.model.errors import Refusal, quote, some
from core.model.flat import FlatSets, NamedSets

BLANK = {"", *DASHES}
MARKS = YES | NO | BLANK | {"x"}
CROSSES, COEFFICIENTS = "crosses", "coefficients"
_CROSSES = {"x", "×", "✗", "✘", "✕"}


@remembered
def marked_sets(table: Table, columns: tuple[Column, ...], names: Texts, marks: str, mark: Texts = ()) -> NamedSets:
    """Read a set from each row. With any `mark`, that is in and all else is out. Otherwise `marks` says what is in.

    Raises a `Refusal` at a cell that says neither in nor out.
    """
    if mark and not any(column.distinct.intersection(mark) for column in columns):
        raise Refusal(f"No player's column holds {some(map(quote, mark))}. Correct `mark`.", "mark")
    written = set().union(*(column.distinct for column in columns))
    is_in = {cell: cell in mark for cell in written} if mark else _meanings(written, marks)
    flags = np.empty((len(table.lines), len(columns)), bool)
    for place, column in enumerate(columns):
        _check(column, is_in, may_be_blank=bool(mark) or marks == COEFFICIENTS)
        flags[:, place] = np.frombuffer(bytes(map(is_in.__getitem__, column.cells)), bool)
    return NamedSets(list(names), FlatSets.marked(flags))


def _meanings(cells: set[str], marks: str) -> dict[str, bool]:
    """Say of each cell that has a meaning whether it is in."""
    if marks == COEFFICIENTS:
        return {cell: not is_missing(cell) for cell in cells if is_missing(cell) or cell == "+" or is_number(cell)}
    word_of = {cell: as_word(cell) for cell in cells}
    if marks == CROSSES:
        return {cell: word in _CROSSES for cell, word in word_of.items() if word in MARKS - YES}
    # A cross says out only beside a mark that says in, and an x only beside a tick.
    words = set(word_of.values())
    unclear = set() if words & TICKS else {"x"} if words & YES else _CROSSES
    return {cell: word in YES for cell, word in word_of.items() if word in MARKS - unclear}


def _check(column: Column, is_in: dict[str, bool], *, may_be_blank: bool) -> None:
    unclear = column.distinct - is_in.keys()
    # Beside 0 or FALSE, a blank is a missing answer; beside ticks it is the usual way to say no.
    if not may_be_blank and any(as_word(cell) in NO and cell[0].isalnum() for cell in column.distinct):
        unclear |= column.distinct & {""}
    if unclear:
        rows = [row for row, cell in enumerate(column.cells) if cell in unclear]
        problem = (
            f"{quote(column.cells[rows[0]])} under {quote(column.name)} says neither in nor out. Write 1 or 0, or"
            " list the columns of the players in `players`."
        )
        raise row_refusal(column.lines[rows].tolist(), problem, "marks")
