"""From a listing to classes, with what `repeats`, `decimals` and `higher_is_better` say."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coalrank.shapes import Premise
from core.model.coalitions import Ints
from core.model.errors import Contradiction, Proposal, Refusal, some
from core.model.flat import FlatClasses, FlatSets, Listing
from core.model.notes import premise
from core.model.numbers import Number, Numbers, as_array, dense_ranks
from core.model.players import spell
from core.model.premises import direction_premise
from core.model.rankings import ListedRanking, Values
from core.schemas.fields import MOST_DIGITS
from core.schemas.roster import Roster
from core.solutions import SOLUTIONS

_EXACT = Context(prec=8 * MOST_DIGITS)
_REPEATS = {
    "merge": "A coalition that is listed more than once ties all its places, and those between them.",
    "mean": "A coalition that is listed more than once has the mean of its values.",
    "sum": "A coalition that is listed more than once has the sum of its values.",
}


def listed_ranking(listing: Listing, roster: Roster, options: dict[str, Any]) -> tuple[ListedRanking, Values | None]:
    """The ranking that a list stands for, and its values unless it has none or its repeats were merged."""
    roster.warnings += listing.warnings
    players, repeats = len(roster.names), options["repeats"]
    if not len(listing.sets) and options["completion"] == "none":
        field = listing.path(0).split("[")[0]
        raise Refusal("No coalition is listed, so there is nothing to rank by. List at least one.", field)
    sets = roster.coalitions(listing.sets, listing.path)
    firsts = sets.first_equal(players)
    kept = np.flatnonzero(firsts == np.arange(len(firsts)))
    if len(kept) < len(firsts) and repeats == "refuse":
        raise _repeat(sets, firsts, listing, roster)
    columns = _columns(listing, firsts, options)
    higher_is_better = options.get("higher_is_better", True)
    if len(kept) < len(firsts):
        roster.premises.append(premise("repeats", repeats, _REPEATS[repeats]))
    if columns:
        roster.premises += [
            direction_premise(higher_is_better=higher_is_better),
            *_premises_of_values(listing, options),
        ]

    # Sorting is left until the ranking is read, which is in the worker.
    @cache
    def ranks() -> Ints:
        """A number for each entry, which is lower for a better one."""
        if listing.classes is not None:
            written = listing.classes
        else:
            written = dense_ranks(columns["value"]) * (-1 if higher_is_better else 1)
        return _merged(written, firsts) if merges else written

    @cache
    def best_first() -> Ints:
        # Each key is unique, so the quickest sort is stable too.
        return kept[np.argsort(ranks()[kept] * len(firsts) + kept)]

    def arrange() -> tuple[FlatSets, Ints]:
        ordered = ranks()[best_first()]
        return sets.take(best_first()), np.cumsum(np.diff(ordered, prepend=ordered[:1]) > 0).astype(np.int64)

    merges = repeats == "merge" and len(kept) < len(firsts)
    if "error" in columns and (merges or options["completion"] == "monotone"):
        way_out = "Set `repeats` to mean" if merges else "Set `completion` to open, which has the same order"
        raise Refusal(f"An `error` needs each coalition to have a value of its own. {way_out}.", "error")
    ranking = ListedRanking(players, FlatClasses(len(kept), arrange), options["completion"] == "last")
    if not columns or merges:
        return ranking, None

    def errors_given(error: Decimal) -> Numbers:
        return _columns(listing, firsts, options | {"error": error})["error"]

    weights = partial(_weights, listing, firsts, repeats) if _is_fitted(options) else None
    return ranking, Values(columns["value"], columns.get("error"), higher_is_better, best_first, errors_given, weights)


def _premises_of_values(listing: Listing, options: dict[str, Any]) -> Iterator[Premise]:
    if "decimals" in options:
        unit = Decimal(1).scaleb(-options["decimals"])
        yield premise("decimals", options["decimals"], f"Each value is rounded to the nearest multiple of {unit:,f}.")
    error = options.get("error")
    if "error" in listing.columns:
        otherwise = "" if error is None else f", or by up to {error} if it has none"
        yield premise("error", error, f"Each given value may be off by up to its own error{otherwise}.")
    elif error is not None:
        yield premise("error", error, f"Each given value may be off by up to {error}.")


def _is_fitted(options: dict[str, Any]) -> bool:
    return any(SOLUTIONS[name].about.is_estimate for name in options["solutions"])


def _weights(listing: Listing, firsts: Ints, repeats: str) -> NDArray[np.float64]:
    """A mean of several entries weighs as much as they do together. A sum is one value, unless weights are given."""
    if "weight" not in listing.columns and repeats != "mean":
        return np.ones(len(firsts))
    given = listing.columns.get("weight", [None] * len(firsts))
    weights = np.array([1 if weight is None else weight for weight in given], float)
    return np.bincount(firsts, weights, len(firsts)).astype(float)


def _columns(listing: Listing, firsts: Ints, options: dict[str, Any]) -> dict[str, Numbers]:
    """Each entry's value, and its error if there are any. Repeated entries all get their mean or their sum."""
    given = dict(listing.columns)
    if "weight" in given and options["repeats"] != "mean" and not _is_fitted(options):
        advice = "Set `repeats` to mean, ask for least_squares, or leave the weights out."
        raise Refusal(f"A `weight` weights a mean or a fit. {advice}", "repeats")
    for key, default in (("weight", "1"), ("error", str(options.get("error", 0)))):
        if key in given:
            given[key] = [default if number is None else number for number in given[key]]
            _check_not_negative(given[key], key, listing)
        elif key in options:
            given[key] = [default] * len(firsts)
    weights = given.pop("weight", None)
    columns = {key: as_array(numbers) for key, numbers in given.items()}
    if options["repeats"] in ("mean", "sum"):
        for numbers in columns.values():
            is_mean = options["repeats"] == "mean"
            _combine(numbers, weights if is_mean else None, firsts, listing, mean=is_mean)
    if "decimals" in options:
        rounded = {number: _rounded(number, options["decimals"]) for number in set(columns["value"])}
        columns["value"] = as_array(list(map(rounded.__getitem__, columns["value"])))
    return columns


def _check_not_negative(numbers: list[str], key: str, listing: Listing) -> None:
    for place, number in enumerate(numbers):
        if number[0] == "-" and Decimal(number):
            coalition = some(map(str, listing.sets.take(np.array([place])).lists()[0]))
            raise Refusal(f"{{{coalition}}} has the negative {key} {number}. It starts at 0.", listing.path(place))


def _combine(numbers: Numbers, weights: list[str] | None, firsts: Ints, listing: Listing, *, mean: bool) -> None:
    repeated = np.flatnonzero(np.bincount(firsts)[firsts] > 1)
    sums: dict[int, Decimal] = defaultdict(Decimal)
    totals: dict[int, Decimal] = defaultdict(Decimal)
    with localcontext(_EXACT):
        for place, first in zip(repeated.tolist(), firsts[repeated].tolist(), strict=True):
            weight = Decimal(weights[place]) if weights else 1
            sums[first] += Decimal(numbers[place]) * weight
            totals[first] += weight
    for first, total in totals.items():
        if not total:
            raise Refusal("This coalition's weights are all 0, so it has no mean. Leave it out.", listing.path(first))
        numbers[first] = Fraction(sums[first]) / Fraction(total) if mean else sums[first]
    numbers[repeated] = numbers[firsts[repeated]]


def _rounded(number: Number, decimals: int) -> Number:
    """Halves go to the even digit, as in R and Python."""
    if isinstance(number, Fraction):
        return round(number, decimals)
    return Decimal(number).quantize(Decimal(1).scaleb(-decimals), context=_EXACT)


def _repeat(sets: FlatSets, firsts: Ints, listing: Listing, roster: Roster) -> Refusal:
    place = int(np.argmax(firsts != np.arange(len(firsts))))
    remedies = {"merge": "Tie all the places that a repeated coalition has."}
    if listing.columns:
        remedies = {"mean": "Take the mean of a coalition's values.", "sum": "Add up a coalition's values.", **remedies}
    # Two values may be two measurements, but no coalition is better than itself.
    return (Refusal if listing.columns else Contradiction)(
        f"The coalition {spell(sets.one(place), roster.names)} is already at {listing.path(int(firsts[place]))}."
        f" Remove one, or set `repeats` to {' or '.join(remedies)}.",
        listing.path(place),
        [Proposal(reads, {"repeats": name}) for name, reads in remedies.items()],
    )


def _merged(ranks: Ints, firsts: Ints) -> Ints:
    """A coalition in two classes ties them, and so all between them."""
    ranks = ranks - ranks.min()
    last, reach = np.zeros(len(ranks), np.int64), np.arange(ranks.max() + 1)
    np.maximum.at(last, firsts, ranks)
    np.maximum.at(reach, ranks, last[firsts])
    closes = np.maximum.accumulate(reach) == np.arange(len(reach))
    return (np.cumsum(closes) - closes)[ranks]
