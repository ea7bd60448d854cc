"""An uploaded file, which is opened once however often it is read."""

import weakref
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from core.formats.containers import open_file
from core.formats.containers.book import Book
from core.formats.containers.text import Decoded
from core.formats.hints import Hints
from core.formats.memory import forget
from core.formats.proposers.draft import Draft
from core.formats.proposers.foreign import refuse_foreign
from core.formats.proposers.separators import parted
from core.formats.proposers.sheets import chosen_page
from core.formats.proposers.source import Source
from core.formats.reading import Reading
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, Limits

# The first trial of a proposal sees only so many rows, and so do the proposers that look for a table's shape.
SAMPLE_ROWS = 2_000
# Reading a table that is already open takes about this long for each character or cell.
SECONDS_PER_CHARACTER = 4e-8
SECONDS_PER_CELL = 1e-6


class File:
    """The bytes of an upload, with whatever has been made of them so far."""

    def __init__(self, data: bytes, limits: Limits = DEFAULT_LIMITS) -> None:
        self._data, self._limits = data, limits
        self._opened: dict[object, Sheet | Reading | Refusal] = {}
        self._documents: dict[object, tuple[Book, Decoded | None]] = {}
        self._whole: File | None = None
        self._part: str | None = None

    def open(self, hints: Hints) -> Source | Reading:
        """Open the file for the proposers; or read it, where its container leaves nothing to guess."""
        content = self._content(hints)
        if isinstance(content, Sheet):
            return Source(content, hints, self._part)
        hints.check_known_to({"encoding", "error"}, content.how)
        return replace(content, body=dict(content.body), notes=list(content.notes))

    def free_tables(self) -> None:
        """Give back the memory of a large file's tables. They are built again if it is read once more."""
        for sheet in self._sheets if self._first_rows else ():
            forget(sheet)

    def part_sizes(self, hints: Hints) -> dict[str, int]:
        """Count the rows that have each value of `by`, in the order of first appearance."""
        content = self._content(hints)
        if not isinstance(content, Sheet):
            raise Refusal(f"Only a table has columns, and this file is {content.how}. Leave `by` out.", "by")
        source = Source(content, hints)
        refuse_foreign(source.sheet)
        return {label: len(rows) for label, rows in source.parts_of(Draft(source).table()).items()}

    def part(self, label: str) -> "File":
        """Make a file of the rows that have one value of `by`. It shares what is open, and is its own sample."""
        part = File(self._data, self._limits)
        part._opened, part._part = self._opened, label
        return part

    @property
    def seconds_to_read_again(self) -> float:
        """Roughly how long one more reading takes, from what has been opened."""
        characters = max([0 if self._whole else len(self._data), *map(_characters_in, self._sheets)])
        cells = [len(sheet.given_rows) * len(sheet.given_rows[0].cells) for sheet in self._sheets if sheet.given_rows]
        return characters * SECONDS_PER_CHARACTER + max(cells, default=0) * SECONDS_PER_CELL

    @property
    def rows(self) -> int:
        """How many lines or rows have been opened."""
        return max((len(sheet.given_rows) + (sheet.text or "").count("\n") for sheet in self._sheets), default=0)

    @property
    def width(self) -> int:
        """How many columns it seems to have."""
        rows = (row for sheet in self._sheets for row in parted(sheet, None).first_rows[-1:])
        return max((len(row.cells) for row in rows), default=1)

    @property
    def sample(self) -> "File":
        """The file's first rows, or the file itself if it has no more."""
        return self._first_rows or self

    def sample_table(self, hints: Hints) -> Table | None:
        """Build a table of the first rows, if they can be one at all. One line without a header is none."""
        with suppress(Refusal):
            source = self.sample.open(hints.but(where=()))
            if isinstance(source, Source) and not source.sheet.is_fault_tree:
                table = source.any_table()
                return table if table.headed or len(table.lines) > 1 else None
        return None

    def sample_sheet(self, hints: Hints) -> Sheet | None:
        """Take the first lines, if the file has lines or rows. A part has none of its own."""
        with suppress(Refusal):
            source = self.sample.open(hints)
            if isinstance(source, Source) and self._part is None:
                return source.sheet
        return None

    @property
    def _sheets(self) -> list[Sheet]:
        return [content for content in self._opened.values() if isinstance(content, Sheet)]

    @cached_property
    def _first_rows(self) -> "File | None":
        if self._whole is not None or self._part is not None or all(_head(sheet) is sheet for sheet in self._sheets):
            return None
        sample = File(self._data, self._limits)
        # A cycle would keep the whole table in memory until the collector comes.
        sample._whole = weakref.proxy(self)
        return sample

    def _content(self, hints: Hints) -> Sheet | Reading:
        key = hints.encoding, hints.sheet, bool(hints.complete_kind)
        if key not in self._opened:
            try:
                self._opened[key] = self._open(hints)
            except Refusal as refusal:
                self._opened[key] = refusal.with_traceback(None)
        content = self._opened[key]
        if isinstance(content, Refusal):
            raise content
        return content

    def _open(self, hints: Hints) -> Sheet | Reading:
        if self._whole is not None:
            whole = self._whole._content(hints)
            return _head(whole) if isinstance(whole, Sheet) else whole
        key = hints.encoding, bool(hints.complete_kind)
        content, decoding = self._documents.get(key) or open_file(self._data, hints, self._limits)
        if isinstance(content, Book):
            if content.is_document:
                self._documents[key] = content, decoding
            content = chosen_page(content, hints.sheet)
        if decoding:
            content.notes[:0] = decoding.notes
            content.fields["encoding"] = decoding.encoding
        return content


def _head(sheet: Sheet) -> Sheet:
    """Cut a sheet down to a sample, or return it as it is if it has no more rows or is no table."""
    table = parted(sheet, None)
    head = table.head(SAMPLE_ROWS)
    return sheet if head is table else replace(sheet, text=head.text, given_rows=head.given_rows)


def _characters_in(sheet: Sheet) -> int:
    """Count the characters of a text, or estimate those of the cells from the last row."""
    if sheet.given_rows:
        return len(sheet.given_rows) * sum(map(len, sheet.given_rows[-1].cells))
    return len(sheet.text or "")
