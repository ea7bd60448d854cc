"""A file that may hold several sheets or tables."""

from collections.abc import Callable
from typing import NamedTuple

from core.formats.tables.sheet import Row, Sheet


class Book(NamedTuple):
    """The rows of each page, by what `sheet` calls it, and the function that makes a sheet of the one that is meant."""

    pages: dict[str, list[Row]]
    open: Callable[[str], Sheet]
    is_document: bool
    """Its pages are the tables within a text, and not a workbook's sheets."""
