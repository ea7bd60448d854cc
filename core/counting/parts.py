"""Counts a rule from the counts of its independent parts, whose polynomials multiply."""

from collections.abc import Iterator
from functools import cache

from core.counting.choice import AUTO, Chosen, Plan, named
from core.counting.polynomials import Poly, supersets_of, times
from core.counting.structure import independent_parts
from core.model.coalitions import Coalition
from core.model.limits import Watch, within
from core.model.rules import ALWAYS, NEVER, AllOf, Rule, renumbered, support

# So few are counted sooner than their parts are found.
FEW_PLAYERS = 8


class Constant:
    """Players whose coalitions all win, or all lose."""

    def __init__(self, players: Coalition, *, wins: bool) -> None:
        self.players = frozenset(players)
        self._wins = wins

    def winning(self, sizes: int) -> Poly:
        return supersets_of(0, len(self.players), sizes) * self._wins

    def containing(self, player: int, sizes: int) -> Poly:
        return supersets_of(1, len(self.players), sizes) * self._wins


class Whole:
    """A rule that goes to a method as it is, with its players numbered from 0."""

    def __init__(self, players: Coalition, rule: Rule, plan: Plan, watch: Watch) -> None:
        self.players = {player: number for number, player in enumerate(players)}
        own_rule = rule if players[-1] == len(players) - 1 else renumbered(rule, self.players)
        self.chosen = Chosen(len(players), own_rule, plan, watch)

    def winning(self, sizes: int) -> Poly:
        return self.chosen.winning(sizes)

    def containing(self, player: int, sizes: int) -> Poly:
        return self.chosen.containing(self.players[player], sizes)


class Joined:
    """Two parts. If both must win, the winning coalitions multiply; if either may, the losing ones do."""

    def __init__(self, left: "Part", right: "Part", *, both: bool) -> None:
        self.players: frozenset[int] = frozenset(left.players).union(right.players)
        self.sides = left, right
        self._both = both
        self._factor = cache(lambda side, sizes: self._turned(side.winning(sizes), 0, side, sizes))

    def winning(self, sizes: int) -> Poly:
        left, right = self.sides
        return self._turned(times(self._factor(left, sizes), self._factor(right, sizes), sizes), 0, self, sizes)

    def containing(self, player: int, sizes: int) -> Poly:
        own, other = self.sides if player in self.sides[0].players else self.sides[::-1]
        factor = self._turned(own.containing(player, sizes), 1, own, sizes)
        return self._turned(times(factor, self._factor(other, sizes), sizes), 1, self, sizes)

    def _turned(self, counts: Poly, held: int, part: "Part", sizes: int) -> Poly:
        """From winning coalitions to the ones that multiply, or back."""
        return counts if self._both else supersets_of(held, len(part.players), sizes) - counts


Part = Constant | Whole | Joined


def divide(players: int, rule: Rule, plan: Plan, watch: Watch) -> Part:
    """Arrange for a rule to be counted. Nothing is computed until it is asked for."""
    everyone = tuple(range(players))
    if rule in (ALWAYS, NEVER):
        return Constant(everyone, wins=rule == ALWAYS)
    if not (players > FEW_PLAYERS if plan.method == AUTO else named(plan.method)[0].splits):
        return Whole(everyone, rule, plan, watch)
    part = _divide(rule, plan, watch)
    idle = tuple(player for player in everyone if player not in part.players)
    return Joined(part, Constant(idle, wins=True), both=True) if idle else part


def _divide(rule: Rule, plan: Plan, watch: Watch) -> Part:
    pieces = independent_parts(rule)
    if len(pieces) == 1:
        return Whole(support(rule), rule, plan, watch)
    shares = [len(support(piece)) for piece in pieces]
    parts, start, total = [], 0, sum(shares)
    for piece, share in zip(pieces, shares, strict=True):
        parts.append(_divide(piece, plan, within(watch, start / total, (start + share) / total)))
        start += share
    return _balanced(parts, both=isinstance(rule, AllOf))


def _balanced(parts: list[Part], *, both: bool) -> Part:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return Joined(_balanced(parts[:half], both=both), _balanced(parts[half:], both=both), both=both)


def wholes(part: Part) -> Iterator[Chosen]:
    """The pieces that need a method."""
    if isinstance(part, Whole):
        yield part.chosen
    elif isinstance(part, Joined):
        for side in part.sides:
            yield from wholes(side)
