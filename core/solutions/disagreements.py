"""Where lex-cel and L(1) part ways."""

from dataclasses import dataclass

import numpy as np

from core.model.players import ranks
from core.solutions.solution import Order

MOST_PAIRS = 1_000
PLAYERS_AT_ONCE = 32


@dataclass(frozen=True)
class Disagreements:
    """How many pairs only L(1) orders, and how many the two order in opposite ways."""

    tie_breaks: int
    inversions: int
    pairs: list[tuple[int, int, bool]]
    """The first few, as (L(1)'s winner, its loser, whether lex-cel has them the other way round)."""


def disagreements(lexcel: Order, l1: Order) -> Disagreements:
    """Compare two orders of the same players, pair by pair."""
    if lexcel == l1:
        return Disagreements(0, 0, [])
    by_lexcel, by_l1 = (np.array([rank for _, rank in sorted(ranks(order).items())]) for order in (lexcel, l1))
    tie_breaks = inversions = 0
    pairs: list[tuple[int, int, bool]] = []
    for start in range(0, len(by_l1), PLAYERS_AT_ONCE):
        some = slice(start, start + PLAYERS_AT_ONCE)
        # A row has one player's lead over each player from `start` on. Each pair is taken once, above the diagonal.
        lexcel_lead, l1_lead = (np.sign(rank[start:] - rank[some, None]) for rank in (by_lexcel, by_l1))
        rows, columns = np.nonzero((l1_lead != 0) & (l1_lead != lexcel_lead))
        is_first = rows < columns
        rows, columns = rows[is_first], columns[is_first]
        inverted = int(np.count_nonzero(lexcel_lead[rows, columns]))
        tie_breaks, inversions = tie_breaks + len(rows) - inverted, inversions + inverted
        room = MOST_PAIRS - len(pairs)
        for row, column in zip(rows[:room].tolist(), columns[:room].tolist(), strict=True):
            winner, loser = (row, column) if l1_lead[row, column] > 0 else (column, row)
            pairs.append((start + winner, start + loser, bool(lexcel_lead[row, column])))
    return Disagreements(tie_breaks, inversions, pairs)
