"""From a listing to classes, and to the rows of a fit."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from coalrank.shapes import Premise
from core.model.coalitions import Ints
from core.model.errors import Refusal
from core.model.flat import FlatClasses, FlatSets, Listing
from core.model.notes import premise
from core.model.numbers import Numbers, dense_ranks
from core.model.premises import direction_premise
from core.model.rankings import ListedRanking, Values
from core.model.rows import Rows
from core.schemas.entries import Entries, columns_of, entries_of, is_fitted
from core.schemas.roster import Roster
from core.schemas.sides import each_side, orders_coalitions


class Listed(NamedTuple):
    """What a list stands for. It has no values if it is one of classes, or if its repeats were merged."""

    ranking: ListedRanking
    values: Values | None
    rows: Callable[[], Rows] | None
    """If a fit is asked for, and there are values to fit."""


def listed_ranking(listing: Listing, roster: Roster, options: dict[str, Any]) -> Listed:
    """Read a list under the request's options. Raises a `Refusal` at a faulty entry."""
    roster.warnings += listing.warnings
    if not len(listing.sets) and options["completion"] == "none":
        field = listing.path(0).split("[")[0]
        raise Refusal("No coalition is listed, so there is nothing to rank by. List at least one.", field)

    if listing.sets.against and orders_coalitions(options):
        ordered = entries_of(each_side(listing, roster), roster, options)
        fitted = entries_of(listing, roster, options) if is_fitted(options) else None
    else:
        ordered = entries_of(listing, roster, options)
        fitted = ordered if is_fitted(options) else None

    higher_is_better = options.get("higher_is_better", True)
    if listing.columns:
        roster.premises.append(direction_premise(higher_is_better=higher_is_better))
        roster.premises += _premises_of_values(listing, options)
    ranking, values = _in_order(ordered, len(roster.names), options)
    if fitted is None or fitted.are_merged or not listing.columns:
        return Listed(ranking, values, None)
    return Listed(ranking, values, partial(fitted.rows, higher_is_better=higher_is_better))


def _in_order(entries: Entries, players: int, options: dict[str, Any]) -> tuple[ListedRanking, Values | None]:
    listing, firsts, kept, columns = entries.listing, entries.firsts, entries.kept, entries.columns
    higher_is_better, merges = options.get("higher_is_better", True), entries.are_merged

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
        return entries.sets.take(best_first()), np.cumsum(np.diff(ordered, prepend=ordered[:1]) > 0).astype(np.int64)

    if "error" in columns and (merges or options["completion"] == "monotone"):
        way_out = "Set `repeats` to mean" if merges else "Set `completion` to open, which has the same order"
        raise Refusal(f"An `error` needs each coalition to have a value of its own. {way_out}.", "error")
    ranking = ListedRanking(players, FlatClasses(len(kept), arrange), options["completion"] == "last")
    if not columns or merges:
        return ranking, None

    def errors_given(error: Decimal) -> Numbers:
        return columns_of(listing, firsts, options | {"error": error})["error"]

    return ranking, Values(columns["value"], columns.get("error"), higher_is_better, best_first, errors_given)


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


def _merged(ranks: Ints, firsts: Ints) -> Ints:
    """A coalition in two classes ties them, and so all between them."""
    ranks = ranks - ranks.min()
    last, reach = np.zeros(len(ranks), np.int64), np.arange(ranks.max() + 1)
    np.maximum.at(last, firsts, ranks)
    np.maximum.at(reach, ranks, last[firsts])
    closes = np.maximum.accumulate(reach) == np.arange(len(reach))
    return (np.cumsum(closes) - closes)[ranks]
