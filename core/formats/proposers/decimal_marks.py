"""Guesses whether a point or a comma stands before the decimals of a column's numbers."""

from collections.abc import Iterator

from core.formats.memory import remembered
from core.formats.reading import file_refusal
from core.formats.tables.cells import Typed, readings
from core.formats.tables.table import Column
from core.model.errors import Proposal, quote


@remembered
def guess_mark(column: Column, usual: str | None) -> str | None:
    """Take the mark that the column shows, or else the usual one. Return None if it reads the same with either.

    Raises a `Refusal` that offers both, where nothing settles a number such as `1,200`.
    """
    if column.plain_mark in ("", usual or "."):
        return column.plain_mark or None
    if mark := shown_mark(column):
        return mark
    doubtful = [(row, cell) for row, cell in _written(column) if len(set(readings(cell).values())) > 1]
    if not doubtful:
        return None
    for row, cell in doubtful:
        if not usual and "," in cell:
            found = readings(cell)
            problem = f"{quote(cell)} could be {found['.']} or {found[',']}. Set `decimal_mark` to . or , to say which."
            choices = [Proposal(f"{quote(cell)} is {found[mark]}.", {"decimal_mark": mark}) for mark in ".,"]
            raise file_refusal(column.lines[row], problem, "decimal_mark", choices)
    return usual or "."


def shown_mark(column: Column) -> str | None:
    """Find the mark without which some cell is no number. Raises a `Refusal` if the column needs both."""
    first_row_with: dict[str, int] = {}
    for row, cell in _written(column):
        if len(found := readings(cell)) == 1:
            first_row_with.setdefault(next(iter(found)), row)
            if column.plain_mark:
                break
    if len(first_row_with) > 1:
        earlier, later = first_row_with.values()
        problem = (
            f"{quote(column.cells[later])} and {quote(column.cells[earlier])} on line {column.lines[earlier]} use"
            " different decimal marks. Write the whole column with one of them; `decimal_mark` says which."
        )
        raise file_refusal(column.lines[later], problem, "decimal_mark")
    return next(iter(first_row_with), None)


def _written(column: Column) -> Iterator[tuple[int, str]]:
    """List the cells that were written as text, with their rows. A spreadsheet's own numbers have no mark."""
    return ((row, cell) for row, cell in enumerate(column.cells) if not isinstance(cell, Typed))
