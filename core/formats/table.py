"""A sheet as named columns, without its titles, totals and index."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import compress

from core.formats.cells import NO, YES, as_word, is_missing, is_value, read_numbers
from core.formats.header import find_header, same_heading
from core.formats.options import Options, file_refusal, lines_in_words
from core.formats.sheet import SAMPLE_ROWS, Row, Sheet
from core.model.errors import Refusal, quote, some

_TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?(?:totals?|totale|totaal|gesamt|gesamtsumme|insgesamt|summe|合计|总计|合計|итого)"
    r"(?: général| general)?:?",
    re.IGNORECASE,
)
_INDEX = re.compile(r"|unnamed: ?\d+|\.\.\.1|index|id|#|no\.?|nr\.?|row|rank", re.IGNORECASE)


@dataclass(eq=False)
class Column:
    heading: str
    number: int
    cells: list[str]

    @property
    def name(self) -> str:
        return self.heading or f"column {self.number}"

    @cached_property
    def sample(self) -> list[str]:
        """Cells that say something, from all over the column."""
        said = [cell for cell in self.cells if not is_missing(cell)]
        return said[:: len(said) // SAMPLE_ROWS + 1]

    @cached_property
    def holds_values(self) -> bool:
        return 2 * sum(map(is_value, self.sample)) >= len(self.sample) > 0

    @cached_property
    def is_index(self) -> bool:
        if not _INDEX.fullmatch(self.heading):
            return False
        whole = [cell.removesuffix(".0") for cell in self.cells]
        if not all(cell.isdecimal() and len(cell) < 19 for cell in whole) or len(set(whole)) < len(whole):
            return False
        return self.number == 1 or list(map(int, whole)) in (list(range(len(whole))), list(range(1, len(whole) + 1)))


@dataclass
class Table:
    columns: list[Column]
    lines: list[int]
    options: Options
    usual_mark: str | None
    headed: bool
    warnings: list[str] = field(default_factory=list)

    @property
    def data_columns(self) -> list[Column]:
        return [column for column in self.columns if not (self.headed and column.is_index)]

    def named(self, name: str, option: str) -> Column:
        found = [column for column in self.columns if column.name == name]
        found = found or [column for column in self.columns if same_heading(column.name, name)]
        if len(found) != 1:
            problem = "Several columns are" if found else "No column is"
            raise Refusal(f"{problem} called {quote(name)}. The columns are {names_of(self.columns)}.", option)
        return found[0]

    def choose(self, option: str, candidates: Sequence[Column]) -> Column:
        """The column that an option names, or else the only one that it could be."""
        if name := getattr(self.options, option):
            return self.named(name, option)
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            raise Refusal(f"The {option} could be {names_of(candidates)}. Set `{option}` to one of them.", option)
        raise Refusal(
            f"No column looks like the {option}. Set `{option}` to one of {names_of(self.columns)}, or set `layout`.",
            option,
        )

    def skip(self, unwanted: Sequence[bool], why: str) -> None:
        if any(unwanted):
            self.warnings.append(f"Skipped {lines_in_words(list(compress(self.lines, unwanted)))}: {why}.")
            kept = [not flag for flag in unwanted]
            self.lines = list(compress(self.lines, kept))
            for column in self.columns:
                column.cells = list(compress(column.cells, kept))
        if not self.lines:
            raise Refusal("The table has no row with a value. Check the file and the columns named.", "file")

    def numbers(self, column: Column) -> list[Decimal]:
        """The column's values, after skipping the rows that have none. Yes is 1 and No is 0."""
        self.skip(list(map(is_missing, column.cells)), f"no value under {quote(column.name)}")
        if all(as_word(cell) in YES or as_word(cell) in NO for cell in column.cells):
            return [Decimal(as_word(cell) in YES) for cell in column.cells]
        return read_numbers(column.cells, self.lines, self.options.decimal_mark, self.usual_mark)


def names_of(columns: Sequence[Column]) -> str:
    return some((quote(column.name) for column in columns), most=20)


def table_of(sheet: Sheet, options: Options) -> Table:
    header, start = find_header(sheet.first_rows, options.columns)
    rows = sheet.rows[start:]
    if not rows:
        raise Refusal("The file has no rows of data: a table needs names, and numbers beside them.", "file")
    headings = _headings(sheet.rows[header] if header is not None else None, rows)
    padded = (
        row.cells if len(row.cells) == len(headings) else (row.cells + [""] * len(headings))[: len(headings)]
        for row in rows
    )
    columns = [
        Column(heading, number, list(cells))
        for number, (heading, cells) in enumerate(zip(headings, zip(*padded, strict=True), strict=True), 1)
        if heading or any(cells)
    ]
    table = Table(columns, [row.line for row in rows], options, sheet.usual_mark, headed=header is not None)
    if titles := [row.line for row in sheet.rows[: start if header is None else header]]:
        table.warnings.append(f"Skipped {lines_in_words(titles)}: above the table.")
    if header is None:
        _check_first_row(table)
    names = [column.heading for column in columns]
    table.skip([not any(row.cells[1:]) and not is_value(row.cells[0]) for row in rows], "no value")
    table.skip(
        [list(cells) == names for cells in zip(*(column.cells for column in columns), strict=True)], "the header again"
    )
    table.skip(_totals(table), "a Total row")
    return table


def _headings(header: Row | None, rows: list[Row]) -> list[str]:
    """A row that is wider than the header has an unquoted separator in it, and its cells are out of place."""
    widths = [len(row.cells) for row in rows]
    model = header or rows[0]
    headings = list(header.cells) if header else [""] * len(model.cells)
    # R leaves the heading of its row names out altogether.
    if header and set(widths) == {len(headings) + 1} and [row.cells[0] for row in rows[:3]] == ["1", "2", "3"]:
        return ["", *headings]
    for row in compress(rows, (width > len(headings) for width in widths)):
        if any(row.cells[len(headings) :]):
            raise file_refusal(
                row.line,
                f"there are {len(row.cells)} cells, but line {model.line} has {len(headings)}. Put quotes around"
                " a cell that holds the separator, and give every column a heading.",
            )
    return headings


def _check_first_row(table: Table) -> None:
    for column in table.columns:
        years = [bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in column.cells]
        if years[0] and sum(years) == 1 and all(len(cell) < 4 for cell in column.cells[1:]):
            raise file_refusal(
                table.lines[0],
                f"{column.cells[0]} could be a heading or a number. If it is a heading, name it in `weight` or"
                " `value`; if not, add a header.",
            )
    table.warnings.append(f"No header was found, so line {table.lines[0]} was read as data.")


def _totals(table: Table) -> list[bool]:
    """A row that begins with the word, unless that is also a player in other rows."""
    flags = [False] * len(table.lines)
    for column in table.columns[:2]:
        words = {cell for cell in column.cells if len(cell) < 20 and _TOTAL.fullmatch(cell)}
        for word in words:
            inside = re.compile(rf"(?:[-+|,;(\[{{'] ?{re.escape(word)}(?!\w)|(?<!\w){re.escape(word)} ?[-+|,;])")
            if not any(map(inside.search, column.cells)):
                flags = [flag or cell == word for flag, cell in zip(flags, column.cells, strict=True)]
    return flags
