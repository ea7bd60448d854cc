"""Named columns of cells."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from core.formats.left_out import skipped
from core.formats.memory import remembered
from core.formats.tables.cells import NO, YES, as_word, counts_up, is_missing, is_value, plain_mark_of, read_numbers
from core.formats.tables.durations import in_minutes, minutes_in
from core.formats.tables.sheet import SAMPLE_ROWS
from core.model.coalitions import Ints
from core.model.errors import Refusal, closest, quote, some
from core.model.notes import Note

COLUMNS_TRIED_IN_PAIRS = 30
_INDEX = re.compile(r"|unnamed: ?\d+|\.\.\.1|index|id|#|no\.?|nr\.?|row|rank|rk\.?", re.IGNORECASE)


@dataclass(eq=False)
class Column:
    """A column's heading, its number from 1, and its cells."""

    heading: str
    number: int
    cells: list[str]
    lines: Ints
    """The line of each cell."""
    above: str = ""
    """The upper of two headings."""
    is_ambiguous: bool = False
    """Another column has the same heading."""

    @property
    def name(self) -> str:
        return self.heading if self.heading and not self.is_ambiguous else f"column {self.number}"

    @property
    def title(self) -> str:
        return f"{self.above} {self.heading}".strip()

    def fits(self, pattern: str) -> bool:
        """Say whether its heading fits a pattern, with or without the heading above it."""
        return fits_pattern(self.heading, pattern) or fits_pattern(self.title, pattern)

    @cached_property
    def sample(self) -> list[str]:
        """Cells that say something, from all over the column."""
        spread = self.cells[:: len(self.cells) // SAMPLE_ROWS + 1]
        missing = set(filter(is_missing, set(spread)))
        said = [cell for cell in spread if cell not in missing]
        return said or [cell for cell in dict.fromkeys(self.cells) if not is_missing(cell)][:SAMPLE_ROWS]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def holds_values(self) -> bool:
        return 2 * sum(map(is_value, self.sample)) >= len(self.sample) > 0

    @cached_property
    def holds_durations(self) -> bool:
        """Whether its cells are such as `116:34`. They are numbers only in a column that is named for that."""
        return 2 * sum(minutes_in(cell) is not None for cell in self.sample) >= len(self.sample) > 0

    @cached_property
    def plain_mark(self) -> str | None:
        """The decimal mark of a column that needs no closer look. See `plain_mark_of`."""
        is_plain_at_top = plain_mark_of(self.cells[:SAMPLE_ROWS]) is not None
        return plain_mark_of(self.cells) if is_plain_at_top else None

    @remembered
    def numbers(self, mark: str, field: str) -> list[str]:
        """Write the numbers as Python does, with 1 for Yes and 0 for No. A cell that has none is blamed on `field`."""
        if self.plain_mark in ("", mark):
            return [cell.replace(",", ".") for cell in self.cells] if self.plain_mark == "," else self.cells
        if all(as_word(cell) in YES or as_word(cell) in NO for cell in self.cells):
            return [str(int(as_word(cell) in YES)) for cell in self.cells]
        cells = list(map(in_minutes, self.cells)) if self.holds_durations else self.cells
        return read_numbers(cells, self.lines.tolist(), mark, field)

    @cached_property
    def is_index(self) -> bool:
        """Whether it numbers the rows, by its heading and its cells."""
        if not _INDEX.fullmatch(self.heading) or not self.holds_values:
            return False
        whole = [cell.removesuffix(".0") for cell in self.cells]
        # A row that sums up the others has no number.
        whole = whole if whole[-1] else whole[:-1]
        if not all(map(str.isdecimal, whole)):
            return False
        is_distinct = len(set(whole)) == len(whole)
        return (self.number == 1 and (is_distinct or not self.heading) and set(whole) != {"0", "1"}) or counts_up(whole)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, with each row's line."""

    columns: list[Column]
    lines: Ints
    headed: bool
    notes: list[Note] = field(default_factory=list)
    title: str = ""
    """What stands above it."""

    @cached_property
    def data_columns(self) -> list[Column]:
        """All but those that number the rows."""
        return [column for column in self.columns if not (self.headed and column.is_index)]

    @property
    def first_columns(self) -> list[Column]:
        """As many as can be tried in pairs."""
        return self.columns[:COLUMNS_TRIED_IN_PAIRS]

    def numbers_beside(self, taken: Sequence[Column]) -> list[Column]:
        """List the columns that hold values, but for those that are taken and any that number the rows."""
        return [column for column in self.data_columns if column.holds_values and column not in taken]

    def headed_by(self, heading: str) -> list[Column]:
        return self._by_heading.get(heading, [])

    @cached_property
    def _by_heading(self) -> dict[str, list[Column]]:
        found = defaultdict(list)
        for column in self.columns:
            found[column.heading].append(column)
        return found

    def find(self, name: str) -> list[Column]:
        """List the columns that a name may mean: by heading, in any letter case, or by number."""
        found = self.headed_by(name)
        found = found or [column for column in self.columns if same_heading(column.heading, name)]
        return found or [
            column
            for column in self.columns
            if any(same_heading(alias, name) for alias in (f"column {column.number}", column.title, column.above))
        ]

    def named(self, name: str, field: str) -> Column:
        """Find the one column of this name. Otherwise raise a `Refusal` that blames the field."""
        if len(found := self.find(name)) == 1:
            return found[0]
        problem = "Several columns are" if found else "No column is"
        hint = "" if found else closest(name, [column.name for column in self.columns])
        raise Refusal(f"{problem} called {quote(name)}.{hint} The columns are {names_of(self.columns)}.", field)

    def all_named(self, names: Sequence[str], field: str) -> list[Column]:
        """Find the columns that a repeated field names, each by itself or by a pattern such as `def_p*`."""
        return [column for name in names for column in self._one_or_all(name, field)]

    def is_pattern(self, name: str) -> bool:
        """Say whether a name has a `*` that stands for any text. It does not if a column is called just so."""
        return "*" in name and not self.find(name)

    def matching(self, name: str) -> list[Column]:
        """List the columns that a name or a pattern may mean."""
        return self.find(name) or [column for column in self.columns if column.fits(name)]

    def _one_or_all(self, name: str, field: str) -> list[Column]:
        if not self.is_pattern(name):
            return [self.named(name, field)]
        if found := self.matching(name):
            return found
        problem = f"No column matches the pattern {quote(name)}, in which * stands for any text."
        raise Refusal(f"{problem} The columns are {names_of(self.columns)}.", field)

    def __getitem__(self, column: Column) -> Column:
        """Find what is left here of a column of the table that this one was made from."""
        return self._by_number[column.number]

    @cached_property
    def _by_number(self) -> dict[int, Column]:
        return {column.number: column for column in self.columns}

    def cells_on(self, line: int) -> list[str]:
        """Find the cells of the first row that is on this line."""
        row = int(np.argmax(self.lines == line))
        return [column.cells[row] for column in self.columns]

    def without(self, unwanted: ArrayLike, why: str) -> "Table":
        """Leave out the rows that are flagged, with a note. Raises a `Refusal` if none is left."""
        flags = np.asarray(unwanted, bool)
        if not flags.any():
            return self
        notes = self.notes + skipped(self.lines[flags].tolist(), why, self.cells_on)
        if flags.all():
            problem = f"No row of the table is left. {notes[-1].warning}"
            raise Refusal(f"{problem} Check the file and the columns named.", "file")
        kept = (~flags).tolist()
        lines = self.lines[~flags]
        columns = [replace(column, cells=list(compress(column.cells, kept)), lines=lines) for column in self.columns]
        return replace(self, columns=columns, lines=lines, notes=notes)

    def noting(self, notes: Iterable[Note]) -> "Table":
        """Add to what there is to say about the table."""
        return replace(self, notes=[*self.notes, *notes])

    @remembered
    def with_values(self, column: Column) -> "Table":
        """Leave out the rows that have nothing in this column."""
        if column.plain_mark is not None:
            return self
        missing = set(filter(is_missing, column.distinct))
        return self.without(list(map(missing.__contains__, column.cells)), f"no value under {quote(column.name)}")

    def roles(self, taken: Mapping[str, Sequence[Column | None]]) -> list[tuple[str, str]]:
        """List each column's name, and what it was taken for."""
        role = {column.number: name for name, columns in taken.items() for column in columns if column}
        return [
            (column.name, role.get(column.number) or ("row number" if column.is_index else "not used"))
            for column in self.columns
        ]


def same_heading(one: str, other: str) -> bool:
    """Compare two headings, in any letter case and with spaces for underscores."""
    return one.casefold().replace("_", " ").split() == other.casefold().replace("_", " ").split()


def fits_pattern(heading: str, pattern: str) -> bool:
    """Say whether a heading fits a pattern, in any letter case. Only `*` is special, and stands for any text."""
    return fnmatchcase(heading.casefold(), re.sub(r"[?\[]", r"[\g<0>]", pattern.casefold()))


def column_of(cells: Iterable[str], lines: Iterable[int]) -> Column:
    """Make a column of cells that stand in no table."""
    return Column("", 1, list(cells), np.fromiter(lines, np.int64))


def names_of(columns: Sequence[Column]) -> str:
    """Name the columns for a message."""
    return some((quote(column.name) for column in columns), most=20)
