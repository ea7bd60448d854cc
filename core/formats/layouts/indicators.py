"""A column for each player, marked in the rows whose coalition holds it, and a column of values."""

from collections import Counter
from itertools import compress

from core.formats.cells import DASHES, NO, TICKS, YES, as_word
from core.formats.header import VALUE_WORDS, has_word
from core.formats.layouts.coalitions import entries
from core.formats.options import Options, Reading, file_refusal
from core.formats.sheet import Sheet
from core.formats.table import Column, Table, names_of, table_of
from core.model.errors import Refusal, quote

BLANK = {"", *DASHES}
MARKS = YES | NO | BLANK | {"x"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks"}


def indicators(sheet: Sheet, options: Options) -> Reading:
    table = table_of(sheet, options)
    if not table.headed:
        raise Refusal(
            "The columns of marks have no header. Add a row of the players' names, or set `layout`.", "layout"
        )
    marked = mark_columns(table)
    value = table.choose("value", _value_candidates(table, marked))
    numbers = table.numbers(value)
    players = [column for column in table.data_columns if column is not value and _mostly_marks(column)]
    players = [column for column in players if any(column.cells) or not has_word(column.heading, _REMARKS)]
    names = [column.name for column in players]
    if not names or len(set(names)) < len(names) or not all(column.heading for column in players):
        raise Refusal(
            f"Each player needs one column of marks with its own heading, but found: {names_of(players)}.", "file"
        )
    words = {as_word(cell) for column in players for cell in set(column.cells)}
    present = YES if words & YES else {"x", "×", "✗", "✘", "✕"}
    if words & YES and "x" in words and not words & TICKS:
        raise Refusal("x is mixed with other marks, and could mean in or out. Use 1 and 0 throughout.", "file")
    flags = [_flags(column, table.lines, present) for column in players]
    members = [list(compress(names, row)) for row in zip(*flags, strict=True)]
    how = f"indicators of {names_of(players)}, and values from {quote(value.name)}"
    if ignored := [column for column in table.data_columns if column is not value and column not in players]:
        how += f", ignoring {names_of(ignored)}"
    return Reading({"players": names, "values": entries(members, numbers)}, how, table.lines, table.warnings)


def mark_columns(table: Table) -> list[Column]:
    return [
        column
        for column in table.data_columns
        if any(column.cells) and all(as_word(cell) in MARKS for cell in set(column.cells))
    ]


def _mostly_marks(column: Column) -> bool:
    """A column with a slip in it is still a player's, so that the slip is reported and not passed over."""
    words = Counter(map(as_word, column.cells))
    marks = sum(count for word, count in words.items() if word in MARKS - BLANK)
    return marks >= sum(count for word, count in words.items() if word not in MARKS)


def _value_candidates(table: Table, marked: list[Column]) -> list[Column]:
    if numeric := [column for column in table.data_columns if column.holds_values and column not in marked]:
        return numeric
    return [column for column in marked if has_word(column.heading, VALUE_WORDS)] or marked


def _flags(column: Column, lines: list[int], present: set[str]) -> list[bool]:
    words = set(map(as_word, column.cells))
    # Beside 0 or FALSE, a blank is a missing answer; beside ticks it is the usual way to say no.
    unclear = words - MARKS | (words & {""} if any(word[0].isalnum() for word in words & NO) else set())
    for line, cell in zip(lines, column.cells, strict=True) if unclear else ():
        if as_word(cell) in unclear:
            raise file_refusal(line, f"{quote(cell)} under {quote(column.name)} says neither in nor out. Write 1 or 0.")
    return [as_word(cell) in present for cell in column.cells]
