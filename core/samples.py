"""The rows that an estimate is fitted to, after any what-if changes."""

import numpy as np

from core.counting.simplify.changes import Images
from core.model.changes import PRESENT, Changes
from core.model.errors import Refusal
from core.model.rows import Rows

# Any two rows can be fitted exactly, and leave nothing to judge the noise by.
FEWEST_ROWS_TO_FIT = 3


def rows_to_fit(given: Rows, changes: Changes | None) -> Rows:
    """Keep the rows that fit the changes. Raises a `Refusal` if those are too few, or their numbers too large."""
    rows = _changed(given, changes) if changes else given
    if (count := np.count_nonzero(rows.weights)) < FEWEST_ROWS_TO_FIT:
        problem = (
            f"least_squares needs at least {FEWEST_ROWS_TO_FIT} rows with a weight above 0, and there are {count}."
        )
        raise Refusal(f"{problem} Add rows, or ask for another solution.", "values")
    if not np.isfinite(4 * rows.values).all() or not np.isfinite(rows.weights).all():
        raise Refusal("For least_squares, values and weights must have fewer than 300 digits. Scale them.", "values")
    return rows


def _changed(rows: Rows, changes: Changes) -> Rows:
    if rows.against:
        return _with_both_sides_changed(rows, changes)
    images = Images(rows.sets, changes)
    kept = np.flatnonzero(images.fit)
    return Rows(images.held.take(kept), None, rows.values[kept], rows.weights[kept])


def _with_both_sides_changed(rows: Rows, changes: Changes) -> Rows:
    """Those who are present may be on either side. So they keep an effect, as one more player who is not ranked."""
    assert rows.against is not None
    unranked = changes.players
    as_a_group = Changes(unranked + 1, [unranked if image == PRESENT else image for image in changes.image])
    images = Images(rows.sets.followed_by(rows.against), as_a_group)
    sets, against = images.held.halves()
    fits = np.logical_and(*images.fit.reshape(2, -1))
    if PRESENT in changes.image:
        both = sets.joined_with(against)
        fits &= np.bincount(both.owners[both.members == unranked], minlength=len(fits)) > 0
    kept = np.flatnonzero(fits)
    return Rows(sets.take(kept), against.take(kept), rows.values[kept], rows.weights[kept])
