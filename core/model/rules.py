"""Monotonic rules: a coalition that meets one still meets it when others join."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

from core.model.coalitions import Coalition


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


@dataclass(frozen=True)
class AllOf:
    rules: tuple[Rule, ...]


@dataclass(frozen=True)
class AnyOf:
    rules: tuple[Rule, ...]


Rule = Minimal | Weighted | AllOf | AnyOf

ALWAYS = Minimal(((),))
NEVER = Minimal(())


def minimal(sets: Iterable[Coalition]) -> Minimal:
    distinct = dict.fromkeys(sets)
    return ALWAYS if () in distinct else Minimal(tuple(distinct))


def weighted(weights: Mapping[int, Fraction | int], quota: Fraction | int) -> Rule:
    """The same vote in the smallest whole weights, without the players who have none."""
    if quota <= 0:
        return ALWAYS
    if quota > sum(weights.values()):
        return NEVER
    voters = tuple(sorted(player for player, weight in weights.items() if weight))
    unit = Fraction(
        math.gcd(*(weights[voter].numerator for voter in voters)),
        math.lcm(*(weights[voter].denominator for voter in voters)),
    )
    return Weighted(voters, tuple(int(weights[voter] / unit) for voter in voters), math.ceil(quota / unit))


def any_of(rules: Iterable[Rule]) -> Rule:
    """Met when one of the rules is. Lists of sets become one list."""
    flat = _flattened(rules, AnyOf)
    sets = minimal(chain.from_iterable(rule.sets for rule in flat if isinstance(rule, Minimal)))
    others: list[Rule] = [rule for rule in flat if not isinstance(rule, Minimal)]
    if sets == ALWAYS or not others:
        return sets
    return _joined(others if sets == NEVER else [sets, *others], AnyOf)


def all_of(rules: Iterable[Rule]) -> Rule:
    flat = [rule for rule in _flattened(rules, AllOf) if rule != ALWAYS]
    if NEVER in flat:
        return NEVER
    return _joined(flat, AllOf) if flat else ALWAYS


def _flattened(rules: Iterable[Rule], kind: type[AllOf | AnyOf]) -> list[Rule]:
    return [part for rule in rules for part in (rule.rules if isinstance(rule, kind) else [rule])]


def _joined(rules: list[Rule], kind: type[AllOf | AnyOf]) -> Rule:
    """Of several quotas on the same weights, only the one that decides is kept."""
    deciding = max if kind is AllOf else min
    kept: dict[object, Rule] = {}
    for rule in rules:
        if isinstance(rule, Weighted):
            rival = kept.setdefault((rule.voters, rule.weights), rule)
            assert isinstance(rival, Weighted)
            kept[rule.voters, rule.weights] = deciding(rule, rival, key=lambda vote: vote.quota)
        else:
            kept[rule] = rule
    parts = tuple(kept.values())
    return parts[0] if len(parts) == 1 else kind(parts)


def leaves(rule: Rule) -> Iterator[Minimal | Weighted]:
    if isinstance(rule, AllOf | AnyOf):
        for part in rule.rules:
            yield from leaves(part)
    else:
        yield rule


def support(rule: Rule) -> Coalition:
    """The players that the rule names."""
    named: set[int] = set()
    for leaf in leaves(rule):
        named.update(chain.from_iterable(leaf.sets) if isinstance(leaf, Minimal) else leaf.voters)
    return tuple(sorted(named))


def renumbered(rule: Rule, number: Mapping[int, int]) -> Rule:
    """The rule on other indices. `number` must keep the players' order."""
    match rule:
        case Minimal():
            return Minimal(tuple(tuple(map(number.__getitem__, members)) for members in rule.sets))
        case Weighted():
            return Weighted(tuple(number[voter] for voter in rule.voters), rule.weights, rule.quota)
        case _:
            return type(rule)(tuple(renumbered(part, number) for part in rule.rules))
