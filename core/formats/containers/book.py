"""A file that may hold several sheets or tables."""

from collections.abc import Callable
from typing import NamedTuple

from core.formats.tables.cells import is_value
from core.formats.tables.sheet import SAMPLE_ROWS, Row, Sheet
from core.model.notes import Note, premise


class Book(NamedTuple):
    """The rows of each page, by what `sheet` calls it, and the function that makes a sheet of the one that is meant."""

    pages: dict[str, list[Row]]
    open: Callable[[str], Sheet]
    is_document: bool
    """Its pages are the tables within a text, and not a workbook's sheets."""


def holds_values(rows: list[Row]) -> bool:
    """Say whether a table has a value in any of the first rows below its header."""
    return any(any(map(is_value, row.cells)) for row in rows[1:SAMPLE_ROWS])


def document_of(tables: list[list[Row]], open_table: Callable[[list[Row]], Sheet]) -> Book:
    """Number a document's tables from 1. Where there are several, the one that is opened says which it is."""
    numbered = {str(number): rows for number, rows in enumerate(tables, 1)}

    def open_page(number: str) -> Sheet:
        sheet = open_table(numbered[number])
        if len(numbered) > 1:
            only = premise("sheet", number, f"Only table {number} of {len(numbered)} was read.")
            sheet.notes.append(Note(premises=[only]))
            sheet.fields["sheet"] = number
        return sheet

    return Book(numbered, open_page, is_document=True)
