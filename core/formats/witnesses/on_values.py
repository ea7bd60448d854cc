"""What the other columns of a list say about its values."""

import math
from decimal import Decimal

import numpy as np

from core.formats import words
from core.formats.amounts import Floats, amounts_of, correlation, runs_on, steps_evenly
from core.formats.flaws import Flaw, Gravity
from core.formats.roles import FEWEST_ROWS, counts_parts, likeliest_exposures, role_of
from core.formats.witnesses.case import Case
from core.model.errors import quote
from core.model.rows import ATTACK

# As shares of the typical row's exposure: one that is tiny, and the least that the advice would keep.
TINY, KEPT = 0.25, 0.3
BEST_ROWS = 3
# A total follows its exposure at least so closely, over at least so many rows.
CORRELATION_OF_A_TOTAL, FEWEST_TOTALS = 0.85, 6
_NO_RESULTS = {"clock": "says when a row was", "exposure": "says how long or how often a row was observed"}


def no_result(case: Case) -> Flaw | None:
    """Suspects a clock, and doubts a count of games. That is a suspicion too, if no other column could be a result."""
    role = role_of(case.value)
    others = case.unused_that_hold("number", "marks")
    if role in _NO_RESULTS:
        gravity = Gravity.DOUBT if others and role == "exposure" else Gravity.SUSPICION
        why = f"the column {quote(case.value.name)} {_NO_RESULTS[role]}, and may be no result"
        return Flaw(why, "value", gravity)
    if others and counts_parts(case.value):
        return Flaw(f"the column {quote(case.value.name)} is a count, and may be no result", "value", Gravity.DOUBT)
    is_worded = words.has_word(case.value.heading, words.MORE | words.LESS)
    has_rivals = bool(others or case.unused_that_hold("clock", "exposure"))
    if has_rivals and not is_worded and steps_evenly(amounts_of(case.value)):
        why = f"the column {quote(case.value.name)} goes by equal steps from row to row, and may be no result"
        return Flaw(why, "value", Gravity.DOUBT)
    return None


def running_score(case: Case) -> Flaw | None:
    """Suspects a value that only ever rises, where another column does too or holds its steps.

    By itself that shows nothing, since a table may be sorted by its result.
    """
    scores = amounts_of(case.value)
    if not runs_on(scores):
        return None
    for column in [*case.taken_for("minus"), *case.unused_that_hold("number")]:
        others = amounts_of(column)
        holds_steps = any((np.diff(scores) == steps).mean() > 0.7 for steps in (others[1:], others[:-1]))
        if (holds_steps or runs_on(others)) and not steps_evenly(others):
            is_sure = holds_steps or case.hints.against or words.has_word(column.heading, words.SCORE)
            why = f"the column {quote(case.value.name)} keeps rising from row to row, and may be a running score"
            way_out = "A value must be what was scored on its own row."
            return Flaw(why, "value", Gravity.SUSPICION if is_sure else Gravity.DOUBT, way_out=way_out)
    return None


def mostly_blank(case: Case) -> Flaw | None:
    """Suspects a value that most rows lack, where another column could be the value."""
    if case.ranked.rows_without_value > len(case.table.lines) and case.unused_that_hold("number"):
        return Flaw(f"most rows have nothing under {quote(case.value.name)}", "value", Gravity.SUSPICION)
    return None


def one_sided_margins(case: Case) -> Flaw | None:
    """Doubts margins of which none is negative. They may be one side's points, or the winners may stand first."""
    if not case.hints.against or case.hints.sides == ATTACK or len(case.ranked.values) < FEWEST_ROWS:
        return None
    if (np.array(case.ranked.values, float) < 0).any():
        return None
    way_out = (
        "If they are one side's points, set `minus` to the other's, or `sides` to attack. If the winners always stand"
        " first, least_squares takes their lead for a home advantage, so swap sides and sign on every other row."
    )
    return Flaw("the values are taken for margins, and none is negative", "minus", Gravity.DOUBT, way_out=way_out)


def grows_with_exposure(case: Case) -> Flaw | None:
    """Doubts a value that is mostly a measure of how long a row was observed, as a total of points is."""
    totals = amounts_of(case.value)
    if case.hints.per or len(totals) < FEWEST_TOTALS or (totals % 1 > 0).any() or role_of(case.value) != "number":
        return None
    for column in likeliest_exposures(case.unused):
        if correlation(totals, amounts_of(column)) > CORRELATION_OF_A_TOTAL:
            why = f"the values under {quote(case.value.name)} grow with {quote(column.name)}, as totals do"
            return Flaw(why, "per", Gravity.DOUBT, way_out="To rank by their rates, set `per` to that column.")
    return None


def margins_of_unequal_spells(case: Case) -> Flaw | None:
    """Doubts differences of points that count alike, though some rows lasted far longer than others."""
    if not case.hints.minus or case.hints.per or case.hints.weight:
        return None
    for column in likeliest_exposures(case.unused)[:1]:
        amounts = np.nan_to_num(amounts_of(column))
        if amounts.min() <= TINY * amounts.max() > 0:
            why = f"every row counts alike, though they differ widely under {quote(column.name)}"
            return Flaw(why, "per", Gravity.DOUBT, way_out="If the values are totals, set `per` to that column.")
    return None


def tiny_exposure(case: Case) -> Flaw | None:
    """Doubts best rows that have a tiny exposure. A rate over a moment is often luck."""
    hints = case.hints
    if hints.is_fitted and (hints.per or hints.weight):
        return None
    worths = np.array(case.ranked.values, float) * (1 if case.reading.higher_is_better else -1)
    if hints.against and hints.sides != ATTACK:
        worths = abs(worths)
    best = np.argsort(-worths)[: min(BEST_ROWS, max(len(worths) // 4, 1))]
    for name, amounts in _exposures(case):
        typical = _typical(amounts)
        if len(tiny := best[amounts[best] <= TINY * typical]) and 0 < typical < math.inf:
            why = (
                f"line {case.reading.lines[tiny[0]]} is among the best rows, and has only {amounts[tiny[0]]:g} under"
                f" {quote(name)}, where {typical:g} is typical. So luck may decide the order"
            )
            least = Decimal(f"{KEPT * typical:.2g}")
            way_out = f"To leave such rows out, set `where` to {name}>={least:f}. To use them for what they are worth,"
            if hints.per or hints.weight:
                way_out += " ask for least_squares."
            else:
                way_out += (
                    " ask for least_squares, with `weight` set to that column, or `per` if the values are totals."
                )
            return Flaw(why, "where", Gravity.DOUBT, way_out=way_out, rests_on=["higher_is_better", "solutions"])
    return None


def _exposures(case: Case) -> list[tuple[str, Floats]]:
    """List each exposure's name, with its amount for each value."""
    if case.hints.per:
        return [(case.column_in("per").name, np.array(case.ranked.exposures, float))]
    columns = likeliest_exposures([*case.taken_for("weight"), *case.unused])
    return [(column.name, amounts_of(column)) for column in columns]


def _typical(exposures: Floats) -> float:
    """Find the exposure of the row that the middle unit of all exposure is in."""
    ordered = np.sort(np.nan_to_num(exposures).clip(0))
    return float(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)])
