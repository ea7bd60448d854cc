"""A column's numbers as floats, for comparing columns with one another. Nothing that is ranked comes from here."""

import math

import numpy as np
from numpy.typing import NDArray

from core.formats.memory import remembered
from core.formats.proposers.decimal_marks import guess_mark
from core.formats.tables.cells import is_number, readings
from core.formats.tables.durations import in_minutes
from core.formats.tables.table import Column
from core.model.errors import Refusal

Floats = NDArray[np.float64]
# Fewer rows than this may rise from one to the next by chance.
SHORTEST_RUN = 5
# After a restart, as at a new game, a running score is below this share of what it had reached.
RESTART = 0.35


@remembered
def amounts_of(column: Column) -> Floats:
    """Read each cell's number, or NaN where it has none. A duration counts in minutes."""
    if column.plain_mark in ("", "."):
        return np.array(column.cells, float)
    try:
        mark = guess_mark(column, ".") or "."
    except Refusal:
        mark = "."

    def amount(cell: str) -> float:
        found = readings(cell) if is_number(cell) else {}
        return float(found.get(mark, found.get(".", math.nan)))

    amount_of = {cell: amount(in_minutes(cell)) for cell in column.distinct}
    return np.fromiter(map(amount_of.__getitem__, column.cells), float)


def correlation(first: Floats, second: Floats) -> float:
    """Find the correlation over the rows that have both numbers. It is 0 if either does not vary."""
    both = np.isfinite(first) & np.isfinite(second)
    if both.sum() < 2 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return 0
    scaled = (numbers[both] / abs(numbers[both]).max() for numbers in (first, second))
    return float(np.corrcoef(*scaled)[0, 1])


def is_proportional(shares: Floats, amounts: Floats) -> bool:
    """Say whether the shares are the amounts on another scale, as far as their own last digit can tell."""
    if not np.isfinite(shares.sum() + amounts.sum()) or not amounts.sum():
        return False
    decimals = next((places for places in range(6) if np.allclose(shares, shares.round(places), 0, 1e-9)), 6)
    expected = amounts * (shares.sum() / amounts.sum())
    return bool((abs(shares - expected) <= 10.0**-decimals + 0.01 * expected).all())


def runs_on(amounts: Floats) -> bool:
    """Say whether whole numbers only ever rise, as a score does during a game, but for starting again from little."""
    if len(amounts) < SHORTEST_RUN or not np.isfinite(amounts).all() or (amounts < 0).any() or (amounts % 1).any():
        return False
    steps = np.diff(amounts)
    falls = steps < 0
    are_restarts = (amounts[1:][falls] <= RESTART * amounts[:-1][falls]).all()
    return bool(are_restarts and (steps > 0).sum() >= (SHORTEST_RUN - 2) * (falls.sum() + 1))


def steps_evenly(amounts: Floats) -> bool:
    """Say whether the numbers go up or down by one same step, as a clock's do, but for starting again."""
    steps = np.diff(amounts)
    if len(amounts) < SHORTEST_RUN - 1 or not np.isfinite(steps).all():
        return False
    sizes, times = np.unique(steps, return_counts=True)
    return bool(sizes[times.argmax()]) and times.max() >= max(0.8 * len(steps), SHORTEST_RUN - 2)
