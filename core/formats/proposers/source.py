"""What the proposers look at: the file's sheet and its table, made by the hints and else by the likeliest guess."""

from dataclasses import dataclass
from functools import cached_property

from core.formats.hints import Hints
from core.formats.left_out import skipped
from core.formats.memory import remembered
from core.formats.proposers.asking import Misfit, skipping
from core.formats.proposers.header import check_shape, looks_like_table, top_of, with_first_row_checked
from core.formats.proposers.separators import parted
from core.formats.reading import file_refusal
from core.formats.recipes import NONE, Texts, line_numbers
from core.formats.tables.blocks import one_block, turned
from core.formats.tables.building import Top, table_at, top_rows
from core.formats.tables.rows import part_of, rows_by_label, tested_column
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table, names_of
from core.model.errors import Refusal, quote
from core.model.notes import Note


@dataclass(frozen=True)
class Source:
    """An opened file under some hints. Its table is built once, for all the layouts."""

    opened: Sheet
    hints: Hints
    part: str | None = None
    """Of the rows that `by` tells apart, only those with this label are read."""

    @cached_property
    def sheet(self) -> Sheet:
        """The rows that count: without the skipped lines, of one block, and the right way up."""
        sheet = self.opened.without(line_numbers(self.hints.skip))
        sheet = parted(sheet.without_bullets() if self.hints.bullets else sheet, self.hints.separator)
        if self.hints.block:
            sheet = one_block(sheet, self.hints.block)
        return turned(sheet) if self.hints.turn else sheet

    @property
    def notes(self) -> list[Note]:
        """What there is to say about the sheet, and about the lines that were skipped."""
        lines = line_numbers(self.hints.skip)
        if not lines:
            return self.sheet.notes
        return [*self.sheet.notes, *skipped(lines, "as asked", parted(self.opened, self.hints.separator).first_cells)]

    @remembered
    def table(self) -> Table:
        """Build the table, without the rows of other parts. Raises `Misfit` if the sheet does not look like one."""
        if not self.hints.says_table and not looks_like_table(self.sheet, self._top()):
            raise Misfit("The file has no column of values. A table needs names, and numbers beside them.")
        return self.any_table()

    @remembered
    def any_table(self) -> Table:
        """Build the same, whatever the sheet looks like. Raises `Misfit` only if it has no columns."""
        table = self._all_parts()
        if self.part is not None:
            parts = self.parts_of(table)
            if self.part not in parts:
                raise Refusal(f"No row is left for {quote(self.part)}. Check `skip` and `block`.", "by")
            table = part_of(table, self.hints.by, parts[self.part])
        return table

    @property
    def conditions(self) -> list[str]:
        """Those of `where` that are still to be met. One about a column of `by` has chosen the part already."""
        if self.part is None:
            return list(self.hints.where)
        whole = self._all_parts()
        labels = {whole.named(name, "by") for name in self.hints.by}
        return [condition for condition in self.hints.where if tested_column(whole, condition) not in labels]

    def parts_of(self, table: Table) -> dict[str, list[int]]:
        """List the rows that have each value of `by`, in the order of first appearance."""
        columns = [table.named(name, "by") for name in self.hints.by]
        if blank_rows := [column.cells.index("") for column in columns if "" in column.distinct]:
            line = table.lines[min(blank_rows)]
            problem = f"a cell under {names_of(columns)} is blank, so the row belongs to no ranking. Fill it in."
            raise file_refusal(line, problem, "by", [skipping(self.hints, [line])])
        return rows_by_label(table, self.hints.by)

    @property
    def header_fields(self) -> dict[str, Texts]:
        """Where the table begins, as the fields of a recipe."""
        top, lines = self._top(), [str(row.line) for row in top_rows(self.sheet)]
        if top.header < top.data:
            return {"header": tuple(lines[top.header : top.data])}
        return {"header": (NONE,), "titles": tuple(lines[: top.data])}

    @remembered
    def _top(self) -> Top:
        check_shape(self.sheet)
        top = top_of(self.sheet, self.hints.header, self.hints.titles, tuple(self.hints.columns))
        # A gate has any number of inputs. In any other table, a row that is too long is a fault.
        return top._replace(is_ragged=self.hints.layout == "gates")

    @remembered
    def _all_parts(self) -> Table:
        table = table_at(self.sheet, self._top())
        return table if table.headed or self.hints.header else with_first_row_checked(table, self.hints)
