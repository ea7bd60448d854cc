"""Rows with two sides. The opponents' cells are put below the coalitions', so that both are read in one way."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from core.formats.memory import remembered
from core.formats.reading import row_refusal
from core.formats.tables.cells import is_missing
from core.formats.tables.table import Column, names_of
from core.model.errors import Refusal


def both_sides(holders: Sequence[Column], opponents: Sequence[Column]) -> Sequence[Column]:
    """Make columns that go on with the opponents' cells, if there are any. Raises a `Refusal` where a side is blank."""
    if not opponents:
        return holders
    if shared := [column for column in holders if column in opponents]:
        raise Refusal(f"{names_of(shared)} is in both `coalition` and `against`. Keep it in one.", "against")
    return _stacked(holders[0], tuple(holders), tuple(opponents))


@remembered
def _stacked(first: Column, holders: tuple[Column, ...], opponents: tuple[Column, ...]) -> list[Column]:
    _check_filled(holders, "coalition")
    _check_filled(opponents, "against")
    # One side may have fewer columns than the other.
    blank = replace(first, cells=[""] * len(first.cells))
    lines = np.tile(first.lines, 2)
    pairs = zip_longest(holders, opponents, fillvalue=blank)
    return [replace(upper, cells=upper.cells + lower.cells, lines=lines) for upper, lower in pairs]


def _check_filled(side: Sequence[Column], field: str) -> None:
    is_blank = np.ones(len(side[0].cells), bool)
    for column in side:
        if not (missing := set(filter(is_missing, column.distinct))):
            return
        is_blank &= [cell in missing for cell in column.cells]
    if is_blank.any():
        problem = f"nobody stands under {names_of(side)}, and every row needs both of its sides. Fill it in."
        raise row_refusal(side[0].lines[is_blank].tolist(), problem, field)
