"""An uploaded file, which is opened once however many ways it is read."""

import weakref
from dataclasses import replace
from functools import cached_property

from core.formats.containers import open_file
from core.formats.hints import Hints
from core.formats.layouts import read_sheet
from core.formats.layouts.source import Source, Tables
from core.formats.reading import Reading
from core.formats.tables.rows import rows_by_label
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, Limits

# Proposers and the first trial of a way see only so many rows.
SAMPLE_ROWS = 2_000
# Reading a table that is already open takes about this long for each character or cell.
SECONDS_PER_CHARACTER = 4e-8
SECONDS_PER_CELL = 1e-6


class File:
    """The bytes of an upload, with whatever has been made of them so far."""

    def __init__(self, data: bytes, limits: Limits = DEFAULT_LIMITS, most_rows: int | None = None) -> None:
        self._data, self._limits, self._most_rows = data, limits, most_rows
        self._opened: dict[object, Sheet | Reading | Refusal] = {}
        self._whole: File | None = None
        self._tables: Tables = {}
        self._part: str | None = None

    def read(self, options: Hints) -> Reading:
        """The request that the file stands for under these options."""
        content = self._content(options)
        if isinstance(content, Sheet):
            return read_sheet(Source.of(content, options, self._tables, self._part))
        options.check_known_to({"encoding", "error"}, content.how)
        return replace(content, body=dict(content.body), notes=list(content.notes))

    def free_tables(self) -> None:
        """Give back the memory of a large file's tables. They are built again if it is read once more."""
        if self._first_rows:
            self._tables.clear()

    def part_sizes(self, options: Hints) -> dict[str, int]:
        """How many rows have each value of `by`, in the order of first appearance."""
        content = self._content(options)
        if not isinstance(content, Sheet):
            raise Refusal(f"Only a table has columns, and this file is {content.how}. Leave `by` out.", "by")
        table = Source.of(content, options, self._tables).table
        return {label: len(rows) for label, rows in rows_by_label(table).items()}

    def part(self, label: str) -> "File":
        """The rows that have one value of `by`, as a file. It shares what has been opened, and is its own sample."""
        part = File(self._data, self._limits, SAMPLE_ROWS)
        part._opened, part._tables, part._part = self._opened, self._tables, label
        return part

    @property
    def seconds_to_read_again(self) -> float:
        """Roughly how long one more reading takes, from what has been opened."""
        sheets = [content for content in self._opened.values() if isinstance(content, Sheet)]
        characters = max([len(self._data), *(len(sheet.text or "") for sheet in sheets)])
        cells = max(
            (len(sheet.given_rows) * len(sheet.first_rows[0].cells) for sheet in sheets if sheet.given_rows), default=0
        )
        return characters * SECONDS_PER_CHARACTER + cells * SECONDS_PER_CELL

    @property
    def sample(self) -> "File":
        """The file's first rows, or the file itself if it has no more."""
        return self._first_rows or self

    @cached_property
    def _first_rows(self) -> "File | None":
        sheets = [content for content in self._opened.values() if isinstance(content, Sheet)]
        if self._most_rows or all(sheet.head(SAMPLE_ROWS) is sheet for sheet in sheets):
            return None
        sample = File(self._data, self._limits, SAMPLE_ROWS)
        # A cycle would keep the whole table in memory until the collector comes.
        sample._whole = weakref.proxy(self)
        return sample

    def sample_table(self, options: Hints) -> Table | None:
        """The first rows as a table, if they can be one at all."""
        source = self._sample_source(options.but(where=()))
        return source.any_table if source else None

    def sample_sheet(self, options: Hints) -> Sheet | None:
        """The first lines, if the file has lines or rows. A part has none of its own."""
        source = self._sample_source(options) if self._part is None else None
        return source.sheet if source else None

    def _sample_source(self, options: Hints) -> Source | None:
        try:
            content = self.sample._content(options)
            return Source.of(content, options, self.sample._tables, self._part) if isinstance(content, Sheet) else None
        except Refusal:
            return None

    def _content(self, options: Hints) -> Sheet | Reading:
        opening = options.encoding, options.sheet
        if opening not in self._opened:
            try:
                self._opened[opening] = self._open(options)
            except Refusal as refusal:
                self._opened[opening] = refusal.with_traceback(None)
        if isinstance(content := self._opened[opening], Refusal):
            raise content
        return content

    def _open(self, opening: Hints) -> Sheet | Reading:
        if self._whole is None:
            return open_file(self._data, opening, self._limits)
        content = self._whole._content(opening)
        return content.head(SAMPLE_ROWS) if isinstance(content, Sheet) else content
