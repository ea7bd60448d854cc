"""Whether a monotonic ranking fits an open list, which errors would make one fit, and one ranking that does."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from core.certainty.bounds import BOTTOM, Bounds
from core.counting.read.monotonicity import TABLE_PLAYERS
from core.model.coalitions import Coalition, masks_of
from core.model.errors import Proposal, Refusal, some
from core.model.flat import FlatClasses
from core.model.limits import Watch
from core.model.numbers import Numbers, as_decimal, dense_ranks, exact
from core.model.players import spell
from core.model.rankings import ListedRanking, Values

# An error that is advised is rounded up to so many digits, since a mean's half may have no end.
_ROUNDING_UP = Context(prec=20, rounding="ROUND_UP")
CLASHES_IN_A_REFUSAL = 3


class Clash(NamedTuple):
    """A listed coalition that is surely better than a listed superset. Both are places in the ranking."""

    subset: int
    superset: int


def clashes(bounds: Bounds, watch: Watch) -> list[Clash]:
    """Each coalition that is in a clash as the subset, with the superset that it is furthest above."""
    if bounds.players <= TABLE_PLAYERS:
        _, greatest_by_mask = bounds.tables()
        if (bounds.low <= greatest_by_mask[masks_of(*bounds.sets)]).all():
            return []
    found = []
    for place, coalition in enumerate(bounds.coalitions):
        watch(0)
        greatest, superset = bounds.greatest(coalition)
        if superset is not None and bounds.low[place] > greatest:
            found.append(Clash(place, superset))
    return found


def check_monotonic(
    bounds: Bounds, listed: ListedRanking, values: Values | None, names: Sequence[str], watch: Watch
) -> None:
    """Refuse a list in which a coalition is surely better than one of its supersets."""
    found = clashes(bounds, watch)
    if not found:
        return
    if values is not None:
        raise _Reconciling(listed, values, names).refusal(found, watch)
    worst = max(found, key=lambda clash: (bounds.low[clash.subset] - bounds.low[clash.superset], clash))
    advice = "Correct one of them, give `values` with an `error`, or set `completion` to monotone."
    raise Refusal(f"{_problem(worst, listed, names)} {advice}", "completion")


def _problem(clash: Clash, listed: ListedRanking, names: Sequence[str]) -> str:
    better, worse = (spell(listed.coalitions[place], names) for place in clash)
    return f"No monotonic ranking fits the list: {better} is better than its superset {worse}."


class _Reconciling:
    """Looks for the least `error` for all that ends every clash. An entry's own error overrides that one."""

    def __init__(self, listed: ListedRanking, values: Values, names: Sequence[str]) -> None:
        self._listed, self._values, self._names = listed, values, names
        entries = values.entries()
        self._numbers = values.numbers[entries]
        # Repeats are added or averaged, so a coalition's error is a straight line in the error for all.
        self._errors_at_zero = values.errors_given(Decimal(0))[entries]
        self._errors_at_one = values.errors_given(Decimal(1))[entries]

    def refusal(self, found: list[Clash], watch: Watch) -> Refusal:
        while True:
            if fixed := [clash for clash in found if not self._slope(clash)]:
                return self._own_errors_must_grow(fixed)
            worst = max(found, key=lambda clash: (self._needed(clash), clash))
            error = _rounded_up(self._needed(worst))
            # With wider errors, another superset may become a coalition's tightest bound.
            widened = replace(self._values, errors=self._values.errors_given(error))
            found = clashes(Bounds.of(self._listed, widened), watch)
            if not found:
                return self._error_would_do(worst, f"{error:f}")

    def _shortfall(self, clash: Clash) -> Fraction:
        """By how much the two values are further apart than the entries' own errors allow."""
        gap = abs(exact(self._numbers[clash.subset]) - exact(self._numbers[clash.superset]))
        return gap - _sum(self._errors_at_zero, clash)

    def _slope(self, clash: Clash) -> Fraction:
        return _sum(self._errors_at_one, clash) - _sum(self._errors_at_zero, clash)

    def _needed(self, clash: Clash) -> Fraction:
        return self._shortfall(clash) / self._slope(clash)

    def _problem(self, clash: Clash) -> str:
        better, worse = (as_decimal(self._numbers[place]) for place in clash)
        return f"{_problem(clash, self._listed, self._names)} Their values are {better} and {worse}"

    def _error_would_do(self, clash: Clash, error: str) -> Refusal:
        advice = f"which an `error` of {error} would reconcile. Set that, or leave out `completion`."
        proposal = Proposal(f"Each value without an error of its own may be off by {error}.", {"error": error})
        return Refusal(f"{self._problem(clash)}, {advice}", "completion", [proposal])

    def _own_errors_must_grow(self, fixed: list[Clash]) -> Refusal:
        def growth(clash: Clash) -> str:
            subset, superset = (spell(self._listed.coalitions[place], self._names) for place in clash)
            return f"those of {subset} and {superset} by {_rounded_up(self._shortfall(clash)):f} together"

        fixed = sorted(fixed, key=self._shortfall, reverse=True)
        return Refusal(
            f"{self._problem(fixed[0])}, and each has an error of its own, which an `error` for all does not change."
            f" The errors must grow: {some(map(growth, fixed), CLASHES_IN_A_REFUSAL)}. Or leave out `completion`.",
            "completion",
        )


def _sum(errors: Numbers, clash: Clash) -> Fraction:
    return exact(errors[clash.subset]) + exact(errors[clash.superset])


def _rounded_up(number: Fraction) -> Decimal:
    return _ROUNDING_UP.divide(number.numerator, number.denominator)


def completion_is_allowed(bounds: Bounds, listed: ListedRanking, watch: Watch) -> bool:
    """Whether some values within the errors have the same classes as the monotone completion of the given ones."""
    exact_bounds = Bounds.of(listed, None)
    if bounds.players <= TABLE_PLAYERS:
        least_by_mask, _ = exact_bounds.tables()
        ranks = least_by_mask[masks_of(*bounds.sets)]
    else:
        everyone = set(range(bounds.players))
        ranks = np.empty(listed.length, np.int64)
        for place, coalition in enumerate(listed.coalitions):
            watch(0)
            ranks[place], _ = exact_bounds.least(everyone.difference(coalition))
    classes = len(listed.classes) - ranks
    floors = np.full(len(listed.classes), BOTTOM)
    ceilings = np.full(len(listed.classes), bounds.top)
    np.maximum.at(floors, classes, bounds.low)
    np.minimum.at(ceilings, classes, bounds.high)
    ceilings_of_better = np.minimum.accumulate(ceilings)[:-1]
    return bool((floors <= ceilings).all() and (floors[1:] < ceilings_of_better).all())


class Moved(NamedTuple):
    """A list whose values have been moved within their errors, and the coalitions that were."""

    listed: ListedRanking
    values: Values
    coalitions: list[Coalition]


def within_bounds(bounds: Bounds, listed: ListedRanking, values: Values, watch: Watch) -> Moved:
    """The list with no value better than any superset's can be. Its monotone completion is then within all errors."""
    assert values.errors is not None
    sign = 1 if values.higher_is_better else -1
    given, errors = values.numbers[values.entries()], values.errors[values.entries()]
    numbers, moved = given.copy(), []
    for place, coalition in enumerate(listed.coalitions):
        watch(0)
        _, superset = bounds.greatest(coalition)
        assert superset is not None
        best_possible = exact(given[superset]) + sign * exact(errors[superset])
        if sign * exact(given[place]) > sign * best_possible:
            numbers[place] = best_possible
            moved.append(coalition)
    ranks = dense_ranks(numbers)
    classes = ranks.max() - ranks if values.higher_is_better else ranks
    best_first = np.argsort(classes, kind="stable")
    arranged = FlatClasses(listed.length, lambda: (listed.flat.take(best_first), classes[best_first]))
    moved_values = replace(values, numbers=numbers, errors=None, entries=lambda: best_first)
    return Moved(ListedRanking(listed.players, arranged), moved_values, moved)
