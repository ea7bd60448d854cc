"""A reading of a table, as the witnesses see it."""

from dataclasses import dataclass
from functools import cached_property

from core.formats.hints import Hints
from core.formats.reading import Ranked, Reading
from core.formats.roles import role_of
from core.formats.tables.table import Column, Table

MOST_WITNESSES = 100


@dataclass(frozen=True)
class Case:
    """A reading, the rows that it has read, and the fields that it was made with."""

    reading: Reading
    ranked: Ranked
    table: Table
    hints: Hints

    def taken_for(self, *roles: str) -> list[Column]:
        """List the columns that the reading uses in one of these roles."""
        names = {name for name, role in self.reading.columns if role in roles}
        return [column for column in self.table.columns if column.name in names]

    def column_in(self, field: str) -> Column:
        """Find the column that a field of the recipe names. One column may be named by several."""
        return self.table.named(str(self.reading.fields[field]), field)

    @cached_property
    def value(self) -> Column:
        """The column of the values, or of a vote's weights."""
        return self.table.named(self.ranked.value_name, "value")

    @cached_property
    def unused(self) -> list[Column]:
        """The columns that it leaves out, from the left."""
        return self.taken_for("not used")[:MOST_WITNESSES]

    def unused_that_hold(self, *roles: str) -> list[Column]:
        """List those of them that look like one of these."""
        return [column for column in self.unused if role_of(column) in roles]
