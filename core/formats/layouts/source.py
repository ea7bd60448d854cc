"""What a layout is given."""

from dataclasses import dataclass
from functools import cached_property

from core.formats.options import Options
from core.formats.tables.building import table_of
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table
from core.formats.tables.totals import without_labelled_totals
from core.model.errors import Refusal


@dataclass(frozen=True)
class Source:
    """A sheet and how to read it. Its table is built once for all the layouts."""

    sheet: Sheet
    options: Options

    @property
    def table(self) -> Table:
        """Raises `Misfit` if the sheet is no table."""
        if isinstance(self._outcome, Refusal):
            raise self._outcome
        return self._outcome

    @cached_property
    def listing_table(self) -> Table:
        """The table for the layouts with a coalition on each row. A vote checks its totals against its weights."""
        return without_labelled_totals(self.table)

    @cached_property
    def _outcome(self) -> Table | Refusal:
        try:
            return table_of(self.sheet, self.options)
        except Refusal as refusal:
            return refusal.with_traceback(None)
