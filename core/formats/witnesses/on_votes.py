"""What the other columns of a vote say about its weights."""

import re

import numpy as np

from core.formats import words
from core.formats.amounts import amounts_of, correlation, is_proportional
from core.formats.flaws import Flaw, Gravity
from core.formats.layouts.quotas import Quota, quotas_by_level
from core.formats.layouts.weights import IN_HEADER
from core.formats.roles import FEWEST_ROWS, holds_shares, likeliest_weights
from core.formats.witnesses.case import Case
from core.model.errors import quote

# Rounding, and a few holders who are left off, take percentages no further below 100 than this.
NEARLY_ALL = 98
# Seats follow the votes at least so closely.
LEAST_CORRELATION = 0.5
LARGEST_HOUSE = 3_000
DWARFING_SHARE = 0.75
_ONLY_SOME = re.compile(
    r"\btop[ -]?(?:\d+|five|ten|twenty)\b|\blargest\b|\b(?:top|major|principal) \w*holders?", re.IGNORECASE
)


def largest_holders(case: Case) -> Flaw | None:
    """Doubts a quota that is a share, where the same weights as percentages add up to well under 100."""
    quota = _first_share(case)
    if quota is None or quota.needed is None or holds_shares(case.value):
        return None
    weights = amounts_of(case.value)
    for column in filter(holds_shares, case.unused_that_hold("number")):
        shares = amounts_of(column)
        is_fraction = shares.sum() <= 1.02 and "%" not in "".join(column.sample)
        listed = shares.sum() * (100 if is_fraction else 1)
        if 0 < listed < NEARLY_ALL and is_proportional(shares, weights):
            whole = float(quota.total) * 100 / listed
            why = (
                f"by {quote(column.name)}, the players who are listed hold only {listed:.3g}% of the whole, and the"
                f" quota {quota.written} is a share of just their weights"
            )
            way_out = (
                f"The whole is about {_rounded(whole)}. For a share of that, set `quota` to a plain number, such as"
                f" {_rounded(whole * float(quota.needed / quota.total))}."
            )
            return Flaw(why, "quota", Gravity.DOUBT, way_out=way_out)
    return None


def titled_as_the_largest(case: Case) -> Flaw | None:
    """Doubts a quota that is a share, where a title such as `Top 10 holders` says that not everyone is listed."""
    title = " ".join([case.table.title, case.column_in("player").title])
    if (said := _ONLY_SOME.search(title)) and _first_share(case) and not largest_holders(case):
        why = f"the table says {quote(said[0])}, so it may not list everyone, and the quota is a share of just its rows"
        return Flaw(why, "quota", Gravity.DOUBT, way_out="For a share of the whole, set `quota` to a plain number.")
    return None


def _first_share(case: Case) -> Quota | None:
    """Find the first of the quotas that is a share of the total, and not a plain number."""
    levels = quotas_by_level(case.reading.body["levels"][:1])
    return next((quota for quota in levels[0] if isinstance(quota.written, str)), None)


def shares_of_something_else(case: Case) -> Flaw | None:
    """Doubts weights that have nothing to do with percentages beside them which add up to 100."""
    if words.has_word(case.value.title, words.WEIGHT) or holds_shares(case.value):
        return None
    for column in filter(holds_shares, case.unused_that_hold("number")):
        shares = amounts_of(column)
        is_whole = abs(np.nansum(shares) - 100) <= 100 - NEARLY_ALL
        if is_whole and correlation(shares, amounts_of(case.value)) < LEAST_CORRELATION:
            why = f"the shares under {quote(column.name)} add up to 100, and do not follow {quote(case.value.name)}"
            return Flaw(why, "weight", Gravity.DOUBT, way_out="If it is those that vote, set `weight` to that column.")
    return None


def _rounded(number: float) -> str:
    return f"{number:.0f}" if number >= 100 else f"{number:.3g}"


def outsized_heading(case: Case) -> Flaw | None:
    """Doubts a voter among the headings whose number dwarfs the others', as the size of a poll's sample does."""
    weights, voters = amounts_of(case.value), case.column_in("player")
    if voters.heading != IN_HEADER or len(weights) < FEWEST_ROWS or weights.max() < DWARFING_SHARE * weights.sum():
        return None
    why = f"the column {quote(voters.cells[weights.argmax()])} outweighs all the others by far, and may be no player"
    return Flaw(why, "players", Gravity.DOUBT, way_out="To leave it out, list the other columns in `players`.")


def seats_beside_shares(case: Case) -> Flaw | None:
    """Doubts weights that are votes or shares of them, beside whole numbers which follow them only roughly."""
    if words.has_word(case.value.title, words.SEATS) and not holds_shares(case.value):
        return None
    weights = amounts_of(case.value)
    for column in likeliest_weights(case.unused_that_hold("number")):
        counts = np.nan_to_num(amounts_of(column))
        may_be_seats = counts.min() >= 0 and counts.sum() <= LARGEST_HOUSE and not (counts % 1).any()
        if not may_be_seats or not (words.has_word(column.title, words.SEATS) or holds_shares(case.value)):
            continue
        if correlation(counts, weights) > LEAST_CORRELATION and not is_proportional(weights, counts):
            why = f"the weights are from {quote(case.value.name)}, and {quote(column.name)} may hold the seats"
            return Flaw(why, "weight", Gravity.DOUBT, way_out="If it is the seats that vote, set `weight` to that.")
    return None
