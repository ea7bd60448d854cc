"""A layout is a function from a sheet to a request. A new one is that function and an entry here."""

from collections.abc import Callable

from core.formats.cells import is_number
from core.formats.header import VALUE_WORDS, find_header, has_word, is_worded, value_columns
from core.formats.layouts.coalitions import coalitions, lists_coalitions
from core.formats.layouts.indicators import indicators, mark_columns
from core.formats.layouts.lists import SIGN, notation, sets, written_lines
from core.formats.layouts.weights import weights
from core.formats.options import Options, Reading
from core.formats.sheet import Row, Sheet
from core.formats.table import table_of
from core.model.errors import Refusal

Layout = Callable[[Sheet, Options], Reading]

# Each layout, and the options that mean something to it.
LAYOUTS: dict[str, tuple[Layout, set[str]]] = {
    "coalitions": (coalitions, {"coalition", "value", "joiner", "decimal_mark"}),
    "indicators": (indicators, {"value", "decimal_mark"}),
    "weights": (weights, {"player", "weight", "quota", "decimal_mark"}),
    "sets": (sets, {"joiner"}),
    "notation": (notation, set()),
}


def guess_layout(sheet: Sheet, options: Options) -> str:
    if options.quota or options.player or options.weight:
        return "weights"
    if options.coalition:
        return "coalitions"
    rows = [row for row in sheet.first_rows if not row.cells[0].startswith("# ")]
    if options.value or _is_table(rows):
        table = table_of(Sheet(given_rows=sheet.first_rows), options)
        if len(mark_columns(table)) < 2 or any(lists_coalitions(c) for c in table.data_columns if not c.holds_values):
            return "coalitions"
        return "indicators"
    lines = [text for _, text in written_lines(sheet)]
    if 3 * sum(bool(SIGN.search(text)) for text in lines) >= len(lines) > 0:
        return "notation"
    return "sets"


def _is_table(rows: list[Row]) -> bool:
    """Whether there is a column of values. Sets of numbered players have numbers too, but only whole ones."""
    filled = [[cell for cell in row.cells if cell] for row in rows]
    if 2 * sum(cells[0][0] in "{[(" and cells[-1][-1] in "}])" for cells in filled) > len(rows):
        return False
    # A header that says so makes it a table, whose faults are then reported as such.
    headed = any(len(row.cells) > 1 and (is_worded(row) or has_word(row.cells[-1], VALUE_WORDS)) for row in rows[:2])
    if headed and len({len(row.cells) for row in rows[1:]}) <= 1:
        return True
    numeric = value_columns(rows)
    header, start = find_header(rows, ())
    data = filled[start:]
    valued = sum(any(place < len(row.cells) and row.cells[place] for place in numeric) for row in rows[start:])
    if not data or 2 * valued < len(data):
        return False
    if header is not None:
        # Players called F, N, T or Y look like marks, but a real header's words don't come back below it.
        below = {cell for cells in data for cell in cells}
        return not all(len(cell) == 1 and cell.isalpha() for cell in below) or below.isdisjoint(filled[header])
    even = len(set(map(len, data))) == 1
    if not all(cell.isdecimal() for cells in data for cell in cells):
        return even or any(is_number(cell) for cells in data for cell in cells)
    if even and any(len(set(cells)) < len(cells) for cells in data):
        raise Refusal(
            "These numbers could be sets of players, or a table without a header. Add a header, or set `layout`.",
            "layout",
        )
    return False
