"""Guesses what parts the cells of a text."""

from collections import Counter

from core.formats.memory import remembered
from core.formats.tables.cells import is_value
from core.formats.tables.sheet import ALIGNED, LAST_WORD, SAMPLE_CELLS, WORDS, Row, Sheet


def parted(sheet: Sheet, given: str | None) -> Sheet:
    """Part a sheet's cells at the separator that is given, or else declared, or else likeliest."""
    if sheet.is_fault_tree:
        return sheet
    separator = given or sheet.declared_separator or _likeliest(sheet)
    return sheet.parted_by(separator) if separator else sheet


@remembered
def _likeliest(sheet: Sheet) -> str | None:
    """Choose the tidiest. Single spaces count only where nothing else parts the cells, since names hold spaces too."""
    for separators in (["\t", ";", ",", "|", ALIGNED], [WORDS, LAST_WORD]):
        scores = {separator: _tidiness(sheet.sample_rows(separator), separator) for separator in separators}
        best = max(scores, key=scores.__getitem__)
        if scores[best] > (False, 0):
            return best
    return None


def _tidiness(sample: list[Row], separator: str) -> tuple[bool, int]:
    """Score the rows: by whether they hold values, then by how many are equally wide, valued and quoted whole."""
    rows = [row.cells for row in sample if len(row.cells) > 1]
    valued = sum(any(map(is_value, cells[:SAMPLE_CELLS] + cells[-1:])) for cells in rows)
    even = max(Counter(map(len, rows)).values(), default=0)
    cut_in_quotes = sum(any(cell.count('"') % 2 for cell in cells[:SAMPLE_CELLS]) for cells in rows)
    if separator == WORDS and even < len(rows):
        return False, 0
    # Two bars side by side join names, and would leave an empty cell between each two.
    doubled = sum("" in cells[1:-1] for cells in rows) if separator == "|" else 0
    return valued * 2 > len(rows) > 0, even + valued - cut_in_quotes - doubled
