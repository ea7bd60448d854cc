"""Weighted votes: weights, quotas in words, and warnings about votes that are probably not what was meant."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from coalrank.shapes import Premise
from coalrank.text import listed
from core.model.changes import PRESENT, Changes
from core.model.errors import Refusal, quote
from core.model.numbers import as_decimal
from core.model.premises import quota_premise
from core.model.quotas import step_of, weight_needed
from core.model.rules import ALWAYS, NEVER, Rule, Weighted, weighted
from core.question import Seats
from core.schemas.fields import Name, check_name, check_number
from core.schemas.roster import Roster

VOTERS_NAMED = 3
# A whole number below this needs no further check.
_ORDINARY_WEIGHT = 10**30


class Vote(NamedTuple):
    """A vote that has been checked: its voters, and how to build it once all the players are known."""

    names: set[Name]
    build: Callable[[Roster], Rule]
    weights: dict[str, Fraction]
    quota: Any
    """As it was written."""
    needed: Fraction
    total: Fraction


class _Weights:
    """One object of weights, checked and scaled to whole numbers once, however many quotas it has."""

    def __init__(self, given: dict[Name, Any], path: str) -> None:
        self.given, self.names = given, set(given)
        amounts = [_weight(name, weight, path) for name, weight in given.items()]
        self.by_name = dict(zip(map(str, given), amounts, strict=True))
        self.step = step_of(amounts)
        in_steps = [amount.numerator * (self.step.denominator // amount.denominator) for amount in amounts]
        self.total = sum(in_steps) * self.step
        self.least = min(filter(None, in_steps), default=0) * self.step
        self._path, self._in_steps = path, in_steps
        self._unanimity: Rule | None = None

    def rule(self, roster: Roster, needed: Fraction) -> Rule:
        """Build the vote for one quota. All of a request's votes are built for the same roster."""
        if self._unanimity is None:
            voters = roster.numbers(self.given, self._path)
            self._unanimity = weighted(dict(zip(voters, self._in_steps, strict=True)), sum(self._in_steps))
        everyone = self._unanimity
        if not 0 < needed <= self.total:
            return NEVER if needed else ALWAYS
        assert isinstance(everyone, Weighted)
        return Weighted(everyone.voters, everyone.weights, math.ceil(needed / self.total * everyone.quota))


def _weight(name: Name, weight: Any, path: str) -> Fraction:
    """Check one voter's name and weight."""
    check_name(name, path)
    if type(weight) is int and 0 <= weight < _ORDINARY_WEIGHT:
        return Fraction(weight)
    where = f"{path}.{quote(name)[1:-1]}"
    number = check_number(weight, where)
    if number < 0:
        raise Refusal(f"{quote(name)} has the negative weight {weight}. Weights start at 0.", where)
    return Fraction(number)


class Votes:
    """Reads the votes of one request."""

    def __init__(self) -> None:
        self._last: _Weights | None = None

    def read(self, given: Any, quota: Any, path: str) -> Vote:
        if not isinstance(given, dict):
            raise Refusal(f'Expected an object such as {{"Ann": 3}}, but got {quote(given)}.', f"{path}.weights")
        if not (self._last and _same(self._last.given, given)):
            self._last = _Weights(given, f"{path}.weights")
        weights = self._last
        needed = _needed(quota, weights, f"{path}.quota")

        def build(roster: Roster) -> Rule:
            total = as_decimal(weights.total)
            if needed > weights.total:
                roster.warn(f"No coalition reaches the quota {quota} at {path}: the weights add up to {total}.")
            elif not isinstance(quota, str) and needed < 1 <= weights.least and needed:
                roster.warn(
                    f"Every player meets the quota {quota} alone, since the weights add up to {total}. For a share"
                    f" of that total, write {(Decimal(str(quota)) * 100).normalize():f}%."
                )
            return weights.rule(roster, needed)

        return Vote(weights.names, build, weights.by_name, quota, needed, weights.total)


def _same(one: dict[Name, Any], other: dict[Name, Any]) -> bool:
    """In Python, true equals 1."""
    return one is other or (one == other and bool not in set(map(type, other.values())))


def _needed(quota: Any, weights: _Weights, path: str) -> Fraction:
    if not isinstance(quota, str):
        if (number := check_number(quota, path)) >= 0:
            return Fraction(number)
    elif (needed := weight_needed(quota, weights.total, weights.step)) is not None:
        return needed
    raise Refusal(
        f'A quota is a number from 0, without quotes, or a share: "65%", "2/3", ">50%", "50%+1" or "majority".'
        f" Got {quote(quota)}.",
        path,
    )


def warn_of_dead_levels(levels: list[Rule], roster: Roster) -> None:
    """A level that is no easier than an earlier one on the same weights gets no coalition."""
    easiest: dict[tuple[int, int], tuple[int, int]] = {}
    for number, rule in enumerate(levels, 1):
        if isinstance(rule, Weighted):
            key = id(rule.voters), id(rule.weights)
            quota, earlier = easiest.get(key, (rule.quota + 1, 0))
            if rule.quota < quota:
                easiest[key] = rule.quota, number
            else:
                roster.warn(
                    f"No coalition is in level {number}, because whoever meets its quota has met that of level"
                    f" {earlier} already. Levels go best first, so give the highest quota first."
                )


def _of_one_house(votes: Sequence[Vote | None]) -> list[Vote]:
    """Give the votes if all of these levels are votes, with the same weights. Otherwise give none."""
    known = [vote for vote in votes if vote]
    # Many levels may share one object of weights, which is then compared once.
    houses = {id(vote.weights): vote.weights for vote in known}.values()
    return known if len(known) == len(votes) and all(house == known[0].weights for house in houses) else []


def seats_of(votes: Sequence[Vote | None], names: Sequence[str], changes: Changes | None) -> Seats | None:
    """The one vote that these levels are together, if they all have the same weights."""
    known = _of_one_house(votes)
    if not known:
        return None
    weights = defaultdict[int, Fraction](Fraction)
    for name, image in zip(names, changes.image if changes else range(len(names)), strict=True):
        weights[image] += known[0].weights.get(name, 0)
    ranked = [weights[player] for player in range(changes.players if changes else len(names))]
    return Seats(ranked, weights[PRESENT], min(vote.needed for vote in known), known[0].total)


def premises_of_quotas(of_levels: Sequence[Vote | None], in_use: Sequence[Vote]) -> Iterator[Premise]:
    """Say what each quota comes to: first of the levels that are one vote, and then of the votes within rules."""
    for number, vote in enumerate(of_levels):
        if vote:
            yield quota_premise(vote.quota, vote.needed, vote.total, number if len(of_levels) > 1 else None)
    whole_levels = set(map(id, of_levels))
    for vote in in_use:
        if id(vote) not in whole_levels:
            voters = listed(list(vote.weights), VOTERS_NAMED) or "nobody"
            yield quota_premise(vote.quota, vote.needed, vote.total, None, f"of {voters}")


def is_simple_majority(votes: Sequence[Vote | None]) -> bool:
    """Whether these levels are all of one house, in which just the coalitions with more than half meet one."""
    known = _of_one_house(votes)
    if not known:
        return False
    half, step = known[0].total / 2, step_of(list(known[0].weights.values()))
    return math.ceil(min(vote.needed for vote in known) / step) == half // step + 1


def needs_a_majority(vote: Vote | None) -> bool:
    """Whether this is a vote whose winning coalitions can truly be called majorities."""
    return vote is not None and 2 * vote.needed > vote.total
