"""A recipe in the making."""

from collections.abc import Sequence
from typing import Any

from core.formats.proposers.asking import skipping
from core.formats.proposers.decimal_marks import guess_mark
from core.formats.proposers.source import Source
from core.formats.reading import file_refusal
from core.formats.recipes import NONE, Kind, OfTable, Texts, as_field, line_numbers, mark_by_fields
from core.formats.tables.cells import is_value
from core.formats.tables.rows import meeting, tested_column
from core.formats.tables.sheet import Line
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, Refusal, quote
from core.model.notes import Note


class Draft:
    """The hints, with what one proposer has added to them so far and what it has noticed."""

    def __init__(self, source: Source) -> None:
        self.source, self.hints, self.sheet = source, source.hints, source.sheet
        self.fields: dict[str, Any] = self.sheet.fields | self.hints.given
        self.notes: list[Note] = []
        self.value_role = ""
        """For the judge: what the column of values or weights looks like."""
        self.is_spelt = False
        """For the judge: the cells are coalitions by their very form, so nothing about the names was guessed."""
        self._marks: dict[str, str] = {}

    def guess(self, **fields: object) -> None:
        """Fill in those of the fields that are not yet set."""
        self.fields = fields | self.fields

    def amend(self, field: str, value: object, line: int, reason: str) -> None:
        """Set a field because of what a line holds. A complete recipe is never amended: the line is refused."""
        if self.hints.complete_kind:
            written = as_field(value)
            problem = f"it seems that {reason}, and the recipe does not say so."
            advice = f"Set `{field}` to {quote(written)}, or correct the line."
            choice = Proposal(f"Take it that {reason}.", {field: written})
            raise file_refusal(line, f"{problem} {advice}", field, [choice])
        self.fields[field] = value

    def listed(self, field: str) -> Texts:
        """Look up what a repeated field holds so far."""
        return self.fields.get(field, ())

    def add_word(self, field: str, word: str, line: int, meaning: str) -> None:
        """Amend a repeated field with a word that a line holds, unless it is there already."""
        if word not in self.listed(field):
            self.amend(field, (*self.listed(field), word), line, f"{quote(word)} stands for {meaning}")

    def add_titles(self, titles: Sequence[Line]) -> None:
        """Amend `titles` with those of these lines that it lacks."""
        self.guess(titles=(NONE,))
        known = line_numbers(self.listed("titles"))
        if new := [title for title in titles if title.number not in known]:
            lines = tuple(map(str, sorted([*known, *(title.number for title in new)])))
            self.amend("titles", lines, new[0].number, f"{quote(new[0].text)} is a title")

    def recipe(self, kind: type[Kind], **guesses: object) -> Kind:
        """Freeze the draft, with some last guesses."""
        self.guess(**guesses)
        fields = self._mark_fields() | self.fields
        if issubclass(kind, OfTable):
            fields = self.source.header_fields | fields
        return kind(**{name: fields[name] for name in kind.names() & fields.keys()})

    def table(self, *, whatever_it_looks_like: bool = False) -> Table:
        """Take the table's rows that meet each condition of `where`. Raises `Misfit` if the sheet is no table."""
        table = self.source.any_table() if whatever_it_looks_like else self.source.table()
        if unknown := set(self.hints.other_mark).difference(column.name for column in table.columns):
            raise Refusal(f"No column is called exactly {quote(min(unknown))}. Correct `other_mark`.", "other_mark")
        for condition in self.source.conditions:
            column = tested_column(table, condition)
            table = meeting(table, condition, self.mark_of(column) if column.holds_values else ".")
        return table

    def numbers(self, table: Table, column: Column, field: str) -> list[str]:
        """Read a column's numbers, and keep their mark. A fault may come of a second header, which is then offered."""
        try:
            return table[column].numbers(self.mark_of(table[column]), field)
        except Refusal as refusal:
            if not table.headed or any(is_value(other.cells[0]) for other in table.columns):
                raise
            choices = [*refusal.choices, skipping(self.hints, table.lines[:1])]
            raise Refusal(str(refusal), refusal.field, choices) from None

    def mark_of(self, column: Column) -> str:
        """Find a column's decimal mark, and keep it for the recipe."""
        if self.hints.decimal_mark:
            return mark_by_fields(column.name, self.hints.decimal_mark, self.hints.other_mark)
        if column.name not in self._marks and (mark := guess_mark(column, self.sheet.usual_mark)):
            self._marks[column.name] = mark
        return self._marks.get(column.name) or self._main_mark

    @property
    def _main_mark(self) -> str:
        return next(iter(self._marks.values()), self.sheet.usual_mark or ".")

    def _mark_fields(self) -> dict[str, Any]:
        others = tuple(name for name, mark in self._marks.items() if mark != self._main_mark)
        return {"decimal_mark": self._main_mark, "other_mark": others}
