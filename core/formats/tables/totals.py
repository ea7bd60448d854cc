"""Leaves out the rows that a recipe's `totals` names: they sum up other rows, and are no player or coalition."""

import re

import numpy as np
from numpy.typing import NDArray

from core.formats.memory import remembered
from core.formats.recipes import NONE, USUAL, Texts
from core.formats.tables.table import Column, Table

UNNAMED = "unnamed"
TOTAL = {"total", "totals", "totale", "totaal", "totalt", "subtotal", "gesamt", "gesamtsumme", "insgesamt"}
TOTAL |= {"summe", "zusammen", "razem", "celkem", "合计", "总计", "合計", "итого", "всего"}
USUAL_LABEL = re.compile(
    rf"(?:(?:grand|sub)[ -]?)?(?:{'|'.join(sorted(TOTAL))})(?: général| general)?:?", re.IGNORECASE
)
_LONGEST_USUAL_LABEL = len("grand gesamtsumme général:")


@remembered
def usual_labels(column: Column) -> set[str]:
    """Find the cells that say nothing but Total, in one of several languages."""
    if column.plain_mark is not None or min(map(len, column.cells)) > _LONGEST_USUAL_LABEL:
        return set()
    short = {cell for cell in column.cells if len(cell) <= _LONGEST_USUAL_LABEL}
    return set(filter(USUAL_LABEL.fullmatch, short))


def total_rows(table: Table, totals: Texts, player: Column | None = None) -> NDArray[np.bool_]:
    """Flag each row that has one of `totals` in a cell, or that one of its special values stands for.

    Those are `usual` for a usual label in the first two columns, `unnamed` for a blank player, and such as `line 7`.
    """
    named = set(totals) - {NONE, USUAL, UNNAMED}
    flags = np.isin(table.lines, [int(text[5:]) for text in named if re.fullmatch(r"line [0-9]{1,9}", text)])
    for place, column in enumerate(table.columns):
        labels = named | (usual_labels(column) if USUAL in totals and place < 2 else set())
        if UNNAMED in totals and player and column is table[player]:
            labels.add("")
        if labels:
            flags |= np.fromiter(map(labels.__contains__, column.cells), bool)
    return flags


@remembered
def without_totals(table: Table, totals: Texts, player: Column | None = None) -> Table:
    """Leave those rows out, with a note."""
    return table.without(total_rows(table, totals, player), "a Total row")
