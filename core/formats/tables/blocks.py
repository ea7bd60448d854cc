"""The steps that come before a sheet is a table: choosing one of several stacked tables, and turning it."""

import re
from dataclasses import dataclass, field, replace
from itertools import filterfalse, zip_longest

from core.formats.memory import remembered
from core.formats.tables.cells import is_missing, is_number, is_value
from core.formats.tables.sheet import SAMPLE_CELLS, Row, Sheet
from core.model.errors import Refusal, quote
from core.model.notes import assumed

ALL_BLOCKS = "all"
_CONTINUED = re.compile(r"(?<![^\W\d_])(?:continued|contd?|page|fortsetzung|seite|suite)(?![^\W\d_])", re.IGNORECASE)


@dataclass
class Block:
    """One of the tables in a sheet. A section has a title of its own, and shares the header of the table above."""

    title: str
    header: tuple[str, ...]
    header_line: int
    first_line: int
    last_line: int
    labels: set[tuple[str, ...]] = field(default_factory=set)
    """What its rows hold besides numbers."""

    def goes_on_from(self, earlier: "Block") -> bool:
        """Say whether it is more of that table: under the same header and title, with other rows."""
        if self.header != earlier.header or 2 * len(self.labels & earlier.labels) > len(self.labels) > 0:
            return False
        is_section = self.header_line == earlier.header_line
        return is_section or self.title in ("", earlier.title) or bool(_CONTINUED.search(self.title))


def blocks_of(sheet: Sheet) -> list[Block]:
    """List the tables in a sheet, from the top."""
    blocks: list[Block] = []
    for part in [] if sheet.headed or sheet.is_fault_tree else _parts(sheet):
        if blocks and part.goes_on_from(blocks[-1]):
            blocks[-1].last_line = part.last_line
            blocks[-1].labels |= part.labels
        else:
            blocks.append(part)
    return blocks


def _parts(sheet: Sheet) -> list[Block]:
    """Cut the sheet at each title, and at headings above values that come first, follow a gap or repeat the first."""
    rows = list(sheet.rows(strict=False))
    parts: list[Block] = []
    title = ""
    for place, row in enumerate(rows):
        filled = tuple(filterfalse(is_missing, row.cells[:SAMPLE_CELLS] + row.cells[SAMPLE_CELLS:][-1:]))
        if any(map(is_value, filled)):
            if parts:
                _add_row(parts, row.line, filled, title)
            title = ""
        elif len(filled) == 1:
            title = title or filled[0]
        elif _are_values_next(rows[place + 1 : place + 3]):
            is_apart = bool(title) or row.line > rows[place - 1].line + 1
            if not parts or is_apart or filled == parts[0].header:
                parts.append(Block(title, filled, row.line, row.line, row.line))
                title = ""
    return parts


def _are_values_next(rows: list[Row]) -> bool:
    """Say whether values come next. A section's title may stand between a header and its values."""
    untitled = [row for row in rows if any(row.cells[1:])]
    return bool(untitled) and any(map(is_value, untitled[0].cells))


def _add_row(parts: list[Block], line: int, cells: tuple[str, ...], title: str) -> None:
    above = parts[-1]
    if title and above.last_line > above.header_line:
        parts.append(Block(title, above.header, above.header_line, line, line))
    parts[-1].title = parts[-1].title or title
    parts[-1].last_line = line
    if label := tuple(filterfalse(is_number, cells)):
        parts[-1].labels.add(label)


@remembered
def one_block(sheet: Sheet, wanted: str) -> Sheet:
    """Keep just one of the tables, whose lines keep their numbers."""
    if wanted == ALL_BLOCKS:
        return sheet
    blocks = blocks_of(sheet)
    if int(wanted) > len(blocks):
        raise Refusal(f"There is no table {wanted}: the sheet has {len(blocks)}. Correct `block`.", "block")
    block = blocks[int(wanted) - 1]
    called = f", {quote(block.title)}," if block.title else ""
    kept = sheet.only({block.header_line, *range(block.first_line, block.last_line + 1)})
    note = f"Only table {wanted} of {len(blocks)}{called} was read: lines {block.first_line} to {block.last_line}."
    return replace(kept, notes=[*sheet.notes, assumed("block", wanted, note)])


@remembered
def turned(sheet: Sheet) -> Sheet:
    """Make rows of the columns. Titles are left out, and a row's line is the number of the column that it was."""
    rows = list(sheet.rows())
    sheet.limits.check("max_players", len(rows) - 100, "rows to turn", "Leave out `turn`", "turn")
    first = next((place for place, row in enumerate(rows) if any(row.cells[1:])), 0)
    columns = zip_longest(*(row.cells for row in rows[first:]), fillvalue="")
    new_rows = [Row(number, list(cells)) for number, cells in enumerate(columns, 1) if any(cells)]
    note = "The table was turned, so a line's number here is that of a column in the file."
    notes = [*sheet.notes, assumed("turn", True, note)]
    return replace(sheet, text=None, separator=None, given_rows=new_rows, headed=True, notes=notes)
