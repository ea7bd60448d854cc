"""What there is to say about numbers whose cells hold more than a number."""

from collections.abc import Iterable

from core.formats.tables.cells import spread_of
from core.formats.tables.durations import minutes_in
from core.formats.tables.table import Column
from core.model.errors import quote
from core.model.notes import Note, assumed, premise


def notes_on_durations(columns: Iterable[Column]) -> list[Note]:
    """Say of each column of durations what unit its numbers have."""
    notes = []
    for column in columns:
        if column.holds_durations:
            cell, minutes = next((cell, found) for cell in column.sample if (found := minutes_in(cell)) is not None)
            example = f"{quote(cell)} is {round(minutes, 2).normalize():f}"
            text = f"The durations under {quote(column.name)} are counted in minutes, so {example}."
            notes.append(Note(premises=[premise("file", column.name, text)]))
    return notes


def notes_on_margins(column: Column, advice: str) -> list[Note]:
    """Warn that the margin in cells such as `23 ± 3` is not used, if the column has any."""
    cell = None if column.plain_mark is not None else next(filter(spread_of, column.cells), None)
    if cell is None:
        return []
    unused = f"Under {quote(column.name)}, the margin after ± is not used, as in {quote(cell)}."
    return [assumed("error", None, f"{unused} {advice}", rests_on=["error"])]
