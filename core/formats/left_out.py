"""The notes for lines of a file that are left out."""

from collections.abc import Callable, Iterable, Sequence

from core.formats.reading import LINES_NAMED, lines_in_words
from core.formats.tables.cells import is_missing, is_number
from core.model.notes import Note, premise

# Up to here each row has a premise of its own, which names it.
ROWS_NAMED = 10
LONGEST_NAME = 60

CellsOf = Callable[[int], Iterable[str]]
"""Gives the cells of the row on a line."""


def skipped(lines: Sequence[int], why: str, cells_of: CellsOf = lambda line: ()) -> list[Note]:
    """Make the note for rows of data that are left out, if there are any."""
    return left_out(lines, why, f"Skipped {lines_in_words(lines)}: {why}.", cells_of) if len(lines) else []


def left_out(lines: Sequence[int], why: str, warning: str, cells_of: CellsOf) -> list[Note]:
    """Make the same with a warning of the caller's own."""
    if len(lines) > ROWS_NAMED:
        premises = [premise("skip", list(lines[:LINES_NAMED]), _all_left_out(lines, why))]
    else:
        premises = [premise("skip", line, _one_left_out(line, why, cells_of(line))) for line in lines]
    return [Note(warning, premises)]


def passed_over(lines: Sequence[int], why: str) -> list[Note]:
    """Make the note for lines around the data, such as titles, if there are any."""
    if not lines:
        return []
    around = premise("file", list(lines[:LINES_NAMED]), _all_left_out(lines, why))
    return [Note(f"Skipped {lines_in_words(lines)}: {why}.", [around])]


def _all_left_out(lines: Sequence[int], why: str) -> str:
    return f"{lines_in_words(lines).capitalize()} {'are' if len(lines) > 1 else 'is'} left out ({why})."


def _one_left_out(line: int, why: str, cells: Iterable[str]) -> str:
    """Name the row by its first text, unless the reason does, as "a Total row" would."""
    name = next((cell for cell in cells if not is_missing(cell) and not is_number(cell)), "")
    if len(name) > LONGEST_NAME:
        name = f"{name[: LONGEST_NAME - 1]}…"
    is_named = name and why != f"a {name} row"
    return f"Line {line}, {name}, is left out ({why})." if is_named else f"Line {line} is left out ({why})."
