"""The entries of a list, in the players' numbers and with what `repeats` and `decimals` say."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Ints
from core.model.errors import Contradiction, Proposal, Refusal, some
from core.model.flat import FlatSets, Listing, first_repeats
from core.model.notes import premise
from core.model.numbers import Number, Numbers, as_array, as_floats
from core.model.players import spell
from core.model.rows import Rows
from core.schemas.fields import MOST_DIGITS
from core.schemas.roster import Roster
from core.solutions import SOLUTIONS

_EXACT = Context(prec=8 * MOST_DIGITS)
_REPEATED_COALITION = "A coalition that is listed more than once"
_REPEATED_SIDES = "A coalition that is listed more than once against the same opponents"
_REPEATS = {
    "merge": "ties all its places, and those between them",
    "mean": "has the mean of its values",
    "sum": "has the sum of its values",
}


@dataclass(frozen=True, eq=False)
class Entries:
    """A listing that has been checked."""

    listing: Listing
    sets: FlatSets
    against: FlatSets | None
    firsts: Ints
    """For each entry, the first that it repeats, or else itself."""
    kept: Ints
    """The entries that repeat none."""
    columns: dict[str, Numbers]
    repeats: str

    @property
    def are_merged(self) -> bool:
        """Whether some coalitions have several values, and so none of their own."""
        return self.repeats == "merge" and len(self.kept) < len(self.firsts)

    def rows(self, *, higher_is_better: bool) -> Rows:
        """Make a row to fit of each entry that repeats none."""
        values = as_floats(self.columns["value"][self.kept])
        against = self.against and self.against.take(self.kept)
        return Rows(self.sets.take(self.kept), against, values if higher_is_better else -values, self._weights())

    def _weights(self) -> NDArray[np.float64]:
        """A mean of several entries weighs as much as they do together. A sum is one value, unless it has weights."""
        if "weight" not in self.listing.columns and self.repeats != "mean":
            return np.ones(len(self.kept))
        given = self.listing.columns.get("weight", [None] * len(self.firsts))
        weights = np.array([1 if weight is None else weight for weight in given], float)
        return np.bincount(self.firsts, weights)[self.kept].astype(float)


def entries_of(listing: Listing, roster: Roster, options: dict[str, Any]) -> Entries:
    """Check a listing, and combine the values of its repeats. Raises a `Refusal` at a faulty entry."""
    sets, against = roster.sides(listing.sets, listing.path)
    firsts, repeats = first_repeats(sets, against, len(roster.names)), options["repeats"]
    kept = np.flatnonzero(firsts == np.arange(len(firsts)))
    if len(kept) < len(firsts):
        if repeats == "refuse":
            raise _repeat(sets, against, firsts, listing, roster)
        subject = _REPEATED_SIDES if against else _REPEATED_COALITION
        roster.premises.append(premise("repeats", repeats, f"{subject} {_REPEATS[repeats]}."))
    return Entries(listing, sets, against, firsts, kept, columns_of(listing, firsts, options), repeats)


def is_fitted(options: dict[str, Any]) -> bool:
    """Say whether any of a request's solutions is an estimate."""
    return any(SOLUTIONS[name].about.is_estimate for name in options["solutions"])


def columns_of(listing: Listing, firsts: Ints, options: dict[str, Any]) -> dict[str, Numbers]:
    """Find each entry's value, and its error if there are any. Repeated entries all get their mean or their sum."""
    given = dict(listing.columns)
    if "weight" in given and options["repeats"] != "mean" and not is_fitted(options):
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
    # In a long list, the same few sums come again and again.
    mean_of = cache(lambda of_values, of_weights: Fraction(of_values) / Fraction(of_weights))
    for first, total in totals.items():
        if not total:
            raise Refusal("This coalition's weights are all 0, so it has no mean. Leave it out.", listing.path(first))
        numbers[first] = mean_of(sums[first], total) if mean else sums[first]
    numbers[repeated] = numbers[firsts[repeated]]


def _rounded(number: Number, decimals: int) -> Number:
    """Halves go to the even digit, as in R and Python."""
    if isinstance(number, Fraction):
        return round(number, decimals)
    return Decimal(number).quantize(Decimal(1).scaleb(-decimals), context=_EXACT)


def _repeat(sets: FlatSets, against: FlatSets | None, firsts: Ints, listing: Listing, roster: Roster) -> Refusal:
    place = int(np.argmax(firsts != np.arange(len(firsts))))
    remedies = {"merge": "Tie all the places that a repeated coalition has."}
    if listing.columns:
        remedies = {"mean": "Take the mean of a coalition's values.", "sum": "Add up a coalition's values.", **remedies}
    repeated = spell(sets.one(place), roster.names)
    if against:
        repeated += f" against {spell(against.one(place), roster.names)}"
    # Two values may be two measurements, but no coalition is better than itself.
    return (Refusal if listing.columns else Contradiction)(
        f"The coalition {repeated} is already at {listing.path(int(firsts[place]))}."
        f" Remove one, or set `repeats` to {' or '.join(remedies)}.",
        listing.path(place),
        [Proposal(reads, {"repeats": name}) for name, reads in remedies.items()],
    )
