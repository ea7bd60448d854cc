"""The paper's operator M: the minimal coalitions of each cumulative class of a monotonic ranking."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, islice

import numpy as np

from core.counting.class_table import MOST_PLAYERS, level_table, without_and_with
from core.model.coalitions import Coalition, members_of, minimal_sets
from core.model.limits import Limits, OverLimit, Watch
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import ALWAYS, AnyOf, Minimal, Rule, Weighted

Family = tuple[Coalition, ...]


def minimal_coalitions(ranking: Ranking, limits: Limits, watch: Watch) -> list[Family]:
    """A family for each class, best first. A listed ranking must be known to be monotonic."""
    most = limits.max_minimal_coalitions
    if isinstance(ranking, ListedRanking):
        levels = [*ranking.as_levels().levels, *[ALWAYS] * ranking.has_rest]
    else:
        levels = [*ranking.levels, ALWAYS]
    families: list[Family] = []
    above: Family = ()
    room = most
    for rule in levels:
        family = minimal_sets(chain(above, _of_rule(ranking.players, rule, most, watch)), watch)
        if family != above:
            families.append(family)
            above, room = family, room - len(family)
        if room < 0:
            raise _too_many(most)
    return families


def _too_many(most: int) -> OverLimit:
    return OverLimit(
        "max_minimal_coalitions",
        f"Listing the minimal coalitions takes more than the limit of {most:,} sets.",
        "Leave out `minimal` and `method`",
        "minimal",
    )


def _of_rule(players: int, rule: Rule, most: int, watch: Watch) -> Family:
    """Sets whose supersets meet the rule; not all of them need be minimal."""
    if isinstance(rule, Minimal):
        return rule.sets
    if isinstance(rule, Weighted):
        found: Iterable[Coalition] = _of_vote(rule, watch)
    elif players <= MOST_PLAYERS:
        found = _from_table(players, rule, watch)
    elif isinstance(rule, AnyOf):
        found = chain.from_iterable(_of_rule(players, part, most, watch) for part in rule.rules)
    else:
        found = ALWAYS.sets
        for part in rule.rules:
            found = _unions(tuple(found), _of_rule(players, part, most, watch), most, watch)
    family = tuple(islice(found, most + 1))
    if len(family) > most:
        raise _too_many(most)
    return family


def _unions(left: Family, right: Family, most: int, watch: Watch) -> Family:
    unions: set[Coalition] = set()
    for members in left:
        watch(0)
        unions.update(tuple(sorted({*members, *others})) for others in right)
        if len(unions) > most:
            raise _too_many(most)
    return minimal_sets(unions, watch)


def _of_vote(rule: Weighted, watch: Watch) -> Iterator[Coalition]:
    """Voters join heaviest first, so a coalition is minimal at the moment it reaches the quota."""
    weights, voters = zip(*sorted(zip(rule.weights, rule.voters, strict=True), reverse=True), strict=True)
    remaining = [*reversed(list(accumulate(reversed(weights)))), 0]
    stack: list[tuple[int, int, Coalition]] = [(0, rule.quota, ())]
    while stack:
        place, needed, members = stack.pop()
        if needed <= 0:
            watch(0)
            yield tuple(sorted(members))
        elif needed <= remaining[place]:
            stack.append((place + 1, needed, members))
            stack.append((place + 1, needed - weights[place], (*members, voters[place])))


def _from_table(players: int, rule: Rule, watch: Watch) -> Iterator[Coalition]:
    wins = level_table(MonotonicRanking(players, (rule,)), watch) == 0
    least = wins.copy()
    for player in range(players):
        _, joined = without_and_with(least, player)
        joined &= ~without_and_with(wins, player)[0]
    return (members_of(int(mask)) for mask in np.flatnonzero(least))
