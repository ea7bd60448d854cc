"""Lists with two sides, in which each coalition has opponents."""

from itertools import chain
from typing import Any

from core.model.errors import Proposal, Refusal, quote
from core.model.flat import Listing, NamedSets
from core.model.limits import Limits
from core.model.notes import premise
from core.model.rows import ATTACK, MARGIN
from core.schemas.roster import Roster
from core.solutions import SOLUTIONS

_EACH_SIDE = (
    "For an order of the coalitions, each entry counts as two: its coalition with the value, and its opponents with"
    " the negative of that."
)


def sides_of(listing: Listing, players: int, options: dict[str, Any], limits: Limits) -> str:
    """Find what the values of a list with two sides are, or return nothing if it has one side.

    Raises a `Refusal` if `sides` does not go with the list, or with the other options.
    """
    if not listing.sets.against:
        if "sides" in options:
            advice = "Name the opponents in `against`, or leave `sides` out."
            raise Refusal(f"{quote(options['sides'])} is for line-ups that have opponents. {advice}", "sides")
        return ""
    if options.get("sides") != ATTACK:
        return MARGIN
    problem = "What one side scored against another puts no coalitions in order, so attack is only for least_squares."
    if not _is_only_fitted(options):
        only_the_fit = Proposal("Estimate each player's attack and defence.", {"solutions": "least_squares"})
        raise Refusal(f"{problem} Ask for that alone in `solutions`.", "solutions", [only_the_fit])
    if needing := _options_of_an_order(options):
        raise Refusal(f"{problem} Leave out `{needing[0]}`.", needing[0])
    limits.check("max_players", 2 * players, "effects of attack and defence", "Rank fewer, or by margins", "sides")
    return ATTACK


def orders_coalitions(options: dict[str, Any]) -> bool:
    """Say whether anything that a request asks for looks at the order of its coalitions, as a fit does not."""
    return not _is_only_fitted(options) or bool(_options_of_an_order(options))


def _is_only_fitted(options: dict[str, Any]) -> bool:
    return all(SOLUTIONS[name].about.is_estimate for name in options["solutions"])


def _options_of_an_order(options: dict[str, Any]) -> list[str]:
    return [name for name in ("completion", "describe", "minimal") if options.get(name) not in (None, False, "none")]


def each_side(listing: Listing, roster: Roster) -> Listing:
    """Make two entries of each: the coalition with the value, and then its opponents with the negative of that."""
    sets = listing.sets
    assert sets.against is not None
    # A player on both sides would not show any more.
    roster.sides(sets, listing.path)
    roster.premises.append(premise("sides", MARGIN, _EACH_SIDE))
    of_opponents = listing.columns | {"value": list(map(_negative, listing.columns["value"]))}
    columns = {key: list(chain(*zip(own, of_opponents[key], strict=True))) for key, own in listing.columns.items()}

    def path(entry: int) -> str:
        place = listing.path(entry // 2)
        return place.replace(".coalition", ".against") if entry % 2 else place

    return Listing(NamedSets(sets.names, sets.sets.in_turn_with(sets.against)), path, columns=columns)


def _negative(number: str) -> str:
    digits = number.lstrip("+-")
    is_zero = not digits.casefold().partition("e")[0].strip("0.")
    return digits if number.startswith("-") or is_zero else f"-{digits}"
