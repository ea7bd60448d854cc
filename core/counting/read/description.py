"""What a rule looks like: who is enough alone, who has a veto, who never matters, and its minimal coalitions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from heapq import nsmallest
from itertools import chain, islice

import numpy as np
from oxidd.util import DDMemoryError

from core.counting.choose.choice import AUTO, Brief
from core.counting.choose.pieces import divide
from core.counting.engines.diagrams.search import BYTES_PER_NODE, compile_rule
from core.counting.engines.families import Family, minimal_family
from core.counting.engines.witnesses import witnessed
from core.counting.method import Impatient, Unsuitable
from core.counting.polynomials import TOTALS
from core.counting.read.likeliest import Likely, likeliest, rarities
from core.counting.simplify.gates import simplified, smallest_size
from core.counting.simplify.groups import Grouping
from core.counting.simplify.minimal import small_sets
from core.model.coalitions import Coalition, mask_of, members_of
from core.model.errors import OutOfReach
from core.model.limits import Limits, Watch, within
from core.model.rules import Leaf, Minimal, Rule, Weighted, among_named, fold, support

# A vote's diagram that is larger than this takes seconds to build, and its table by weight is the better way.
MOST_NODES_OF_A_VOTE = 2**20
# About five seconds of adding, in words of 64 bits.
MOST_TABLE_WORK = 3e9
MOST_SETS_SEARCHED = 50_000
# The description must leave the job time for its orders.
SHARE_OF_THE_TIME = 0.25


@dataclass(frozen=True)
class Description:
    """One rule. Its lists of players are ascending."""

    alone: Coalition
    veto: Coalition
    idle: Coalition
    by_size: list[int] | None
    """How many minimal coalitions there are of each size, from 0. None if that is out of reach."""
    smallest: list[Coalition]
    """By size, then by weight, then by their members."""
    likeliest: list[Likely] | None = None
    """None without chances, or if they are out of reach."""


@dataclass(frozen=True)
class _Found:
    by_size: list[int] | None
    smallest: list[Coalition]
    members: Coalition
    likeliest: list[Likely] | None = None


def describe(
    rule: Rule, weights: Sequence[int], joining: Sequence[Fraction] | None, most: int, brief: Brief, watch: Watch
) -> Description:
    """Describe a rule with its `most` smallest minimal coalitions and, given the chances, as many of the likeliest.

    `weights` are the players' in a vote, and otherwise all 0.
    """
    players, rule = len(weights), simplified(rule, watch)
    if isinstance(rule, Minimal):
        found = _of_list(rule, weights, joining, most, watch)
    else:
        by_diagram = _by_diagram(rule, weights, joining, most, brief, watch)
        found = by_diagram or _by_other_means(players, rule, weights, most, brief.limits, watch)
    everyone = (1 << players) - 1
    alone = _met_by_each(rule, players, is_alone=True)
    # If nobody can meet the rule, nobody stands in its way.
    veto = everyone ^ _met_by_each(rule, players, is_alone=False) if found.members else 0
    idle = members_of(everyone ^ mask_of(found.members))
    return Description(
        members_of(alone if found.members else 0),
        members_of(veto),
        idle,
        found.by_size,
        found.smallest,
        found.likeliest,
    )


def _of_list(
    rule: Minimal, weights: Sequence[int], joining: Sequence[Fraction] | None, most: int, watch: Watch
) -> _Found:
    by_size = Counter(map(len, rule.sets))
    counts = [by_size[size] for size in range(max(by_size, default=-1) + 1)]
    likely = None
    if joining is not None:
        rarity = rarities(joining)
        sets = nsmallest(most + 1, rule.sets, key=lambda members: (sum(map(rarity.__getitem__, members)), members))
        likely = likeliest(sets, most, rule.sets, joining, watch)
    return _Found(counts, _first(rule.sets, weights, most), support(rule), likely)


def _first(sets: Iterable[Coalition], weights: Sequence[int], most: int) -> list[Coalition]:
    return nsmallest(most, sets, key=lambda members: (len(members), sum(map(weights.__getitem__, members)), members))


def _met_by_each(rule: Rule, players: int, *, is_alone: bool) -> int:
    """A mask of the players who meet the rule alone; or else, of those without whom the others meet it."""
    everyone = (1 << players) - 1

    def of_leaf(leaf: Leaf) -> int:
        if isinstance(leaf, Minimal) and is_alone:
            return mask_of(members[0] for members in leaf.sets if len(members) == 1)
        if isinstance(leaf, Minimal):
            return everyone ^ mask_of(set(leaf.sets[0]).intersection(*leaf.sets) if leaf.sets else ())
        bar = leaf.quota if is_alone else sum(leaf.weights) - leaf.quota + 1
        heavy = mask_of(voter for voter, weight in zip(leaf.voters, leaf.weights, strict=True) if weight >= bar)
        return heavy if is_alone else everyone ^ heavy

    return fold(rule, of_leaf, lambda gate, masks: gate.combine(masks, int.__and__, int.__or__))


def _by_diagram(
    rule: Rule, weights: Sequence[int], joining: Sequence[Fraction] | None, most: int, brief: Brief, watch: Watch
) -> _Found | None:
    named, from_zero, order = among_named(len(weights), rule, brief.order)
    limits = brief.limits
    memory = limits.job_memory_bytes // 2
    if isinstance(rule, Weighted):
        memory = min(memory, MOST_NODES_OF_A_VOTE * BYTES_PER_NODE)
    try:
        grouping = Grouping(len(named), from_zero, order)
        circuit = compile_rule(grouping, memory, SHARE_OF_THE_TIME * limits.job_seconds, within(watch, 0, 0.5))
        family = minimal_family(circuit, memory // BYTES_PER_NODE, within(watch, 0.5, 0.7))
    except (Impatient, Unsuitable, DDMemoryError):
        return None
    rest = within(watch, 0.7, 1)

    def as_players(numbers: Coalition) -> Coalition:
        return tuple(named[number] for number in numbers)

    heavier_than_all = sum(weights) + 1
    smallest = _cheapest(family, [heavier_than_all + weights[player] for player in named], most, rest)
    likely = None
    if joining is not None:
        chances = [joining[player] for player in named]
        first = list(_cheapest(family, rarities(chances), most + 1, rest))
        found = likeliest(first, most, family, chances, rest)
        likely = [one._replace(coalition=as_players(one.coalition)) for one in found]
    return _Found(family.by_size(rest), list(map(as_players, smallest)), as_players(family.members(rest)), likely)


def _cheapest(family: Family, costs: list[int], most: int, watch: Watch) -> Iterator[Coalition]:
    """Find the coalitions whose members cost least together. Each member's bit in the sum breaks ties, and names it."""
    players = len(costs)
    marked = [(cost << players) - (1 << players - 1 - player) for player, cost in enumerate(costs)]
    for total in islice(family.cheapest_first(marked, watch), most):
        yield tuple(players - 1 - bit for bit in reversed(members_of(-total % (1 << players))))


def _by_other_means(
    players: int, rule: Rule, weights: Sequence[int], most: int, limits: Limits, watch: Watch
) -> _Found:
    """The smallest sizes, as far as they can be listed whole."""
    by_size = _of_vote(rule, watch) if isinstance(rule, Weighted) else None
    sets: Sequence[Coalition] = ()
    with suppress(Unsuitable):
        for size in range(smallest_size(rule), players + 1):
            sets = small_sets(rule, size, MOST_SETS_SEARCHED, watch)
            if len(sets) >= most:
                break
    return _Found(by_size, _first(sets, weights, most), _who_matters(players, rule, sets, limits, watch))


def _who_matters(players: int, rule: Rule, sets: Sequence[Coalition], limits: Limits, watch: Watch) -> Coalition:
    """Whoever never matters is in just half of the winning coalitions. One who cannot be proved so is kept."""
    if isinstance(rule, Weighted) and (found := witnessed(players, rule, watch)):
        return tuple(sorted(set(range(players)).difference(found.idle)))
    counter, known = divide(players, rule, Brief(AUTO, limits), watch), set(chain.from_iterable(sets))
    with suppress(OutOfReach):
        return tuple(
            player
            for player in support(rule)
            if player in known or 2 * counter.containing(player, TOTALS) != counter.winning(TOTALS)
        )
    return support(rule)


def _of_vote(vote: Weighted, watch: Watch) -> list[int] | None:
    """Voters join heaviest first, so a coalition is minimal at the moment that it reaches the quota.

    losing[w] counts the coalitions of weight w by size, as the digits of one long number.
    """
    voters = len(vote.voters)
    if voters * vote.quota * (50 + voters**2 // 128) > MOST_TABLE_WORK:
        return None
    losing, reached = np.zeros(vote.quota, object), 0
    losing[0] = 1
    for seen, weight in enumerate(sorted(vote.weights, reverse=True)):
        watch(seen / voters)
        short = max(vote.quota - weight, 0)
        reached += sum(losing[short:]) << voters
        losing[vote.quota - short :] += losing[:short] << voters
    return [reached >> size * voters & (1 << voters) - 1 for size in range(-(-reached.bit_length() // voters))]
