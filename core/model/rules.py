"""Monotonic rules: a coalition that meets one still meets it when others join.

A rule is a leaf, or a gate over other rules. Gates may share their parts and run thousands deep, so a gate is
equal only to itself, and every pass goes through `walk` or `fold`, which visit each part once and do not recurse.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, TypeGuard, TypeVar

from core.model.coalitions import Coalition

Value = TypeVar("Value")


@dataclass(frozen=True)
class Minimal:
    """Met by a coalition that contains one of the sets."""

    sets: tuple[Coalition, ...]


@dataclass(frozen=True)
class Weighted:
    """Met by a coalition whose weight reaches the quota. Build it with `weighted`."""

    voters: Coalition
    weights: tuple[int, ...]
    quota: int


@dataclass(frozen=True, eq=False)
class Gate:
    """Met by a coalition that meets at least so many of the rules. Build it with `any_of`, `all_of` or `at_least`."""

    least: int
    rules: tuple[Rule, ...] = field(repr=False)

    @property
    def is_any(self) -> bool:
        return self.least == 1

    @property
    def is_all(self) -> bool:
        return self.least == len(self.rules)

    @cached_property
    def below(self) -> tuple[Rule, ...]:
        """All its parts and theirs, as `walk` gives them. A rule is gone through many times, so they are kept."""
        return tuple(_walk(self.rules, ()))

    @cached_property
    def uses(self) -> Counter[int]:
        """For the id of each part below it, how often gates use it."""
        return Counter(id(part) for gate in walk(self) if isinstance(gate, Gate) for part in gate.rules)

    def combine(self, parts: Sequence[Value], both: Callable[..., Value], either: Callable[..., Value]) -> Value:
        """The gate in terms of two operations on its parts, in about `least` times their number of steps."""
        reached: list[Any] = [None] * (self.least + 1)
        for number, part in enumerate(parts, 1):
            # reached[k] is "k of the parts so far", for the k from which `least` can still be reached.
            for k in range(min(number, self.least), max(self.least - len(parts) + number, 1) - 1, -1):
                with_part = both(reached[k - 1], part) if k > 1 else part
                reached[k] = either(reached[k], with_part) if k < number else with_part
        return reached[self.least]


Leaf = Minimal | Weighted
Rule = Leaf | Gate

ALWAYS = Minimal(((),))
NEVER = Minimal(())


def minimal(sets: Iterable[Coalition]) -> Minimal:
    """The rule of these sets, each once."""
    distinct = dict.fromkeys(sets)
    return ALWAYS if () in distinct else Minimal(tuple(distinct))


def weighted(weights: Mapping[int, Fraction | int], quota: Fraction | int) -> Rule:
    """The same vote in the smallest whole weights, without the players who have none."""
    if quota <= 0:
        return ALWAYS
    voters = tuple(sorted(player for player, weight in weights.items() if weight))
    # Whole numbers are many times quicker than fractions.
    scale = math.lcm(*(weights[voter].denominator for voter in voters))
    scaled = [weights[voter].numerator * (scale // weights[voter].denominator) for voter in voters]
    if quota * scale > sum(scaled):
        return NEVER
    unit = math.gcd(*scaled)
    return Weighted(voters, tuple(weight // unit for weight in scaled), -(-quota * scale // unit))


def sealed(rule: Rule) -> Rule:
    """The same rule as a gate of one part, which is never merged into the gates that use it."""
    return rule if rule in (ALWAYS, NEVER) else Gate(1, (rule,))


def any_of(rules: Iterable[Rule]) -> Rule:
    """Met when one of the rules is. Lists of sets become one list."""
    flat = [part for rule in rules for part in (rule.rules if _is_open(rule) and rule.is_any else [rule])]
    sets = minimal(chain.from_iterable(rule.sets for rule in flat if isinstance(rule, Minimal)))
    others = _deciding([rule for rule in flat if not isinstance(rule, Minimal)], min)
    if sets == ALWAYS or not others:
        return sets
    parts = others if sets == NEVER else [sets, *others]
    return parts[0] if len(parts) == 1 else Gate(1, tuple(parts))


def all_of(rules: Iterable[Rule]) -> Rule:
    """Met when all of the rules are. Those that are one set each become one set."""
    flat = [part for rule in rules for part in (rule.rules if _is_open(rule) and rule.is_all else [rule])]
    if NEVER in flat:
        return NEVER
    members = tuple(sorted(set(chain.from_iterable(rule.sets[0] for rule in flat if _is_one_set(rule)))))
    others = _deciding([rule for rule in flat if not _is_one_set(rule)], max)
    parts = [Minimal((members,)), *others] if members or not others else others
    return parts[0] if len(parts) == 1 else Gate(len(parts), tuple(parts))


def at_least(least: int, rules: Iterable[Rule]) -> Rule:
    """A rule that is given twice counts twice. Over single players, this is a vote."""
    given = list(rules)
    least -= given.count(ALWAYS)
    parts = [rule for rule in given if rule not in (ALWAYS, NEVER)]
    if not 0 < least <= len(parts):
        return NEVER if least > 0 else ALWAYS
    if least in (1, len(parts)):
        return any_of(parts) if least == 1 else all_of(parts)
    players = [rule.sets[0][0] for rule in parts if _is_one_set(rule) and len(rule.sets[0]) == 1]
    return weighted(Counter(players), least) if len(players) == len(parts) else Gate(least, tuple(parts))


def branching(condition: Rule, then: Rule, otherwise: Rule) -> Rule:
    """Make the rule of a diagram's node: `condition` and `then`, or else `otherwise`. Its parts stay shared."""
    if then is NEVER:
        return otherwise
    joined = condition if then is ALWAYS else Gate(2, (condition, then))
    return joined if otherwise is NEVER else Gate(1, (joined, otherwise))


def _is_open(rule: Rule) -> TypeGuard[Gate]:
    return isinstance(rule, Gate) and len(rule.rules) > 1


def _is_one_set(rule: Rule) -> TypeGuard[Minimal]:
    return isinstance(rule, Minimal) and len(rule.sets) == 1


def _deciding(rules: list[Rule], pick: Callable[..., Weighted]) -> list[Rule]:
    """Each rule once. Of several quotas on the same weights, only the one that decides is kept."""
    kept: dict[object, Rule] = {}
    for rule in rules:
        if isinstance(rule, Weighted):
            rival = kept.setdefault((rule.voters, rule.weights), rule)
            kept[rule.voters, rule.weights] = pick(rule, rival, key=lambda vote: vote.quota)
        else:
            kept[rule] = rule
    return list(kept.values())


def walk(*rules: Rule, without: Container[int] = ()) -> Iterator[Rule]:
    """The rules and all their parts, each once, and each gate after its parts. `without` has ids to pass over."""
    if len(rules) == 1 and isinstance(rules[0], Gate) and not without:
        return chain(rules[0].below, rules)
    return _walk(rules, without)


def _walk(rules: Sequence[Rule], without: Container[int]) -> Iterator[Rule]:
    seen: set[int] = set()
    stack = [(rule, False) for rule in reversed(rules)]
    while stack:
        rule, is_done = stack.pop()
        if is_done:
            yield rule
        elif id(rule) not in seen and id(rule) not in without:
            seen.add(id(rule))
            if isinstance(rule, Gate):
                stack.append((rule, True))
                stack += [(part, False) for part in reversed(rule.rules)]
            else:
                yield rule


def fold(rule: Rule, of_leaf: Callable[[Leaf], Value], of_gate: Callable[[Gate, list[Value]], Value]) -> Value:
    """A value for the rule from those of its parts, each of which is let go after its last use."""
    if not isinstance(rule, Gate):
        return of_leaf(rule)
    left, values = dict(rule.uses), dict[int, Value]()
    for part in walk(rule):
        if isinstance(part, Gate):
            values[id(part)] = of_gate(part, [values[id(inner)] for inner in part.rules])
            for key in map(id, part.rules):
                left[key] -= 1
                if not left[key]:
                    del values[key]
        else:
            values[id(part)] = of_leaf(part)
    return values[id(rule)]


def leaves(*rules: Rule) -> Iterator[Leaf]:
    """The lists of sets and the votes that the rules are made of, each once."""
    return (part for part in walk(*rules) if not isinstance(part, Gate))


def players_of(leaf: Leaf) -> Iterable[int]:
    """The players that a leaf names, some perhaps more than once."""
    return chain.from_iterable(leaf.sets) if isinstance(leaf, Minimal) else leaf.voters


def support(rule: Rule) -> Coalition:
    """The players that the rule names."""
    return tuple(sorted(set(chain.from_iterable(map(players_of, leaves(rule))))))


def renumbered(rule: Rule, number: Mapping[int, int]) -> Rule:
    """The rule on other indices. `number` must keep the players' order."""

    def of_leaf(leaf: Leaf) -> Rule:
        if isinstance(leaf, Minimal):
            return Minimal(tuple(tuple(map(number.__getitem__, members)) for members in leaf.sets))
        return Weighted(tuple(number[voter] for voter in leaf.voters), leaf.weights, leaf.quota)

    return fold(rule, of_leaf, lambda gate, parts: Gate(gate.least, tuple(parts)))


def among_named(players: int, rule: Rule, order: Sequence[int] = ()) -> tuple[Coalition, Rule, list[int]]:
    """List the players whom a rule names, and number them from 0 in it and in an order. It may have negations."""
    named = tuple(sorted({literal % players for literal in support(rule)}))
    if len(named) == players:
        return named, rule, list(order)
    literals = [*named, *(players + player for player in named)]
    number = {literal: place for place, literal in enumerate(literals)}
    return named, renumbered(rule, number), [number[player] for player in order if player in number]


def negated_in(players: int, *rules: Rule) -> list[int]:
    """List the players whose absence the rules name. `Negations` says how."""
    literals = set(chain.from_iterable(map(players_of, leaves(*rules))))
    return sorted(literal - players for literal in literals if literal >= players)


class Negations:
    """Writes `not` in terms of monotonic rules: among n players, player n + i stands for the absence of player i."""

    def __init__(self, players: int) -> None:
        self._players = players
        # Each rule is kept beside its opposite, so that its id is not given to another.
        self._known: dict[int, tuple[Rule, Rule]] = {}

    def opposite(self, rule: Rule) -> Rule:
        """Met by just the coalitions that do not meet the rule."""
        for part in walk(rule, without=self._known):
            if isinstance(part, Gate):
                opposites = [self._known[id(inner)][1] for inner in part.rules]
                turned = at_least(len(opposites) - part.least + 1, opposites)
            else:
                turned = self._of_leaf(part)
            opposite = sealed(turned)
            self._known[id(part)] = part, opposite
            # Otherwise each further `not` above it would copy the whole rule once more.
            self._known[id(opposite)] = opposite, sealed(part)
        return self._known[id(rule)][1]

    def _of_leaf(self, leaf: Leaf) -> Rule:
        if isinstance(leaf, Minimal):
            return all_of(minimal((self._other(player),) for player in members) for members in leaf.sets)
        absences = dict(zip(map(self._other, leaf.voters), leaf.weights, strict=True))
        return weighted(absences, sum(leaf.weights) - leaf.quota + 1)

    def _other(self, player: int) -> int:
        return (player + self._players) % (2 * self._players)
