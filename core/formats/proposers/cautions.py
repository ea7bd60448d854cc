"""Warnings for a list that is read rightly, and still cannot answer the question."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np

from core.formats.proposers.draft import Draft
from core.formats.roles import role_of
from core.formats.tables.table import Column, Table
from core.model.errors import Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

SHORTEST_CHAIN = 3
# An exposure is tiny if it is below this share of what the best-observed rows have.
TINY = 0.02
BEST_ROWS = 3


def nested_chain(sets: NamedSets) -> list[Note]:
    """Warn if each coalition holds the one before it, as in stepwise selection."""
    if not SHORTEST_CHAIN <= len(sets) <= len(sets.names) + 1:
        return []
    by_size = sorted(map(set, sets.sets.tuples()), key=len)
    if not all(smaller < larger for smaller, larger in pairwise(by_size)):
        return []
    warning = (
        "The coalitions are one nested chain, so whatever the values are, lex-cel's order never puts a player above one"
        " who entered earlier. Add coalitions that leave out an earlier player."
    )
    return [Note(warning)]


def tiny_exposure(
    draft: Draft, table: Table, value: Column, values: Sequence[str], *, higher_is_better: bool
) -> list[Note]:
    """Warn if one of the best rows has a tiny exposure. They decide first, and a rate over a moment is often luck."""
    exposures = [
        column for column in table.data_columns if column.number != value.number and role_of(column) == "exposure"
    ]
    for column in exposures:
        try:
            amounts = np.array(Draft(draft.source).numbers(table, column, "where"), float)
        except Refusal:
            continue
        worths = np.array(values, float) * (1 if higher_is_better else -1)
        best = np.argsort(-worths)[: min(BEST_ROWS, max(len(worths) // 4, 1))]
        # The exposure of the row that the middle unit of all exposure is in.
        ordered = np.sort(amounts)
        usual = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
        if tiny := [row for row in best.tolist() if amounts[row] < TINY * usual]:
            least = Decimal(f"{usual / 10:.1g}")
            warning = (
                f"Line {table.lines[tiny[0]]} is among the best rows, which decide first, and has only"
                f" {amounts[tiny[0]]:g} under {quote(column.name)}. To leave such rows out, set `where` to"
                f" {column.name}>={least:f}. To use them for what they are worth, ask for least_squares, with"
                f" `weight` set to that column, or `per` if the values are totals."
            )
            return [Note(warning, rests_on=["higher_is_better"])]
    return []
