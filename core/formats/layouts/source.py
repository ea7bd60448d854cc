"""What a layout is given."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from core.formats.hints import Hints
from core.formats.recipes import NONE, line_numbers
from core.formats.tables.blocks import one_block, turned
from core.formats.tables.building import sheet_steps, table_of
from core.formats.tables.rows import filtered, gathered, part_of, rows_by_label
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table
from core.formats.tables.totals import without_labelled_totals
from core.model.errors import Refusal, quote

Tables = dict[object, Any]
"""What has been built from one file, by the options that it depends on."""


@dataclass(frozen=True)
class Source:
    """A sheet and how to read it. Its table is built once for all the layouts, and for all the ways that are tried."""

    sheet: Sheet
    options: Hints
    whole_sheet: Sheet
    """Before any block was chosen or any line skipped."""
    built: Tables
    part: str | None = None

    @classmethod
    def of(cls, whole: Sheet, options: Hints, built: Tables, part: str | None = None) -> "Source":
        """The first steps of a recipe: part the cells, skip lines, choose a block, and turn it."""
        key = "sheet", sheet_steps(options)
        if key not in built:
            sheet = whole.parted_by(options.separator) if options.separator else whole
            if lines := line_numbers(options.skip):
                sheet = sheet.without(set(lines))
            if options.block:
                sheet = one_block(sheet, options.block)
            built[key] = turned(sheet) if options.turn else sheet
        return cls(built[key], options, whole, built, part)

    @property
    def unfiltered(self) -> "Source | None":
        """The same with the rows that the user left out, if there are any."""
        if not self.options.where and not line_numbers(self.options.skip):
            return None
        skip = tuple(line for line in self.options.skip if line == NONE)
        return Source.of(self.whole_sheet, self.options.but(where=(), skip=skip), self.built, self.part)

    @property
    def table(self) -> Table:
        """Raises `Misfit` if the sheet is no table."""
        if isinstance(self._outcome, Refusal):
            raise self._outcome
        return self._outcome

    @cached_property
    def listing_table(self) -> Table:
        """The table for the layouts with a coalition on each row. A vote checks its totals against its weights."""
        table = without_labelled_totals(self.table)
        return gathered(table) if self.options.gather else table

    @property
    def any_table(self) -> Table | None:
        """The sheet as a table even if it does not look like one, or None if it cannot be one."""
        if self.sheet.is_xml or self.sheet.is_galileo or not self.sheet.first_rows:
            return None
        outcome = self._built(is_said=True)
        return None if isinstance(outcome, Refusal) else replace(outcome, options=self.options)

    @cached_property
    def _outcome(self) -> Table | Refusal:
        outcome = self._built(is_said=self.options.says_table)
        if isinstance(outcome, Refusal):
            return outcome
        try:
            return filtered(replace(outcome, options=self.options, notes=list(outcome.notes)))
        except Refusal as refusal:
            return refusal.with_traceback(None)

    def _built(self, *, is_said: bool) -> Table | Refusal:
        try:
            if self.part is not None:
                return self._part(self.part)
            return table_of(self.sheet, self.options, self.built, is_said=is_said)
        except Refusal as refusal:
            return refusal.with_traceback(None)

    def _part(self, label: str) -> Table:
        key = "parts", sheet_steps(self.options), tuple(self.options.header)
        if key not in self.built:
            whole = table_of(self.sheet, self.options, self.built, is_said=True)
            self.built[key] = whole, rows_by_label(whole)
        whole, rows_of = self.built[key]
        if label not in rows_of:
            raise Refusal(f"No row is left for {quote(label)}. Check `skip` and `block`.", "by")
        return part_of(whole, rows_of[label])
