"""Players who can swap places, and rules in which the heavier player is always at least as good."""

import random
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, pairwise

from core.model.coalitions import mask_of, places_by_player
from core.model.limits import Watch
from core.model.rules import Minimal, Rule, Weighted, leaves

# Trying so few costs less than narrowing them down.
CANDIDATES_TRIED_OUTRIGHT = 8


def twins(players: int, rules: Iterable[Rule], watch: Watch) -> list[int]:
    """For each player, the first player whom it can swap places with in every leaf of the rules.

    Where the rules have negations, the two players' absences can swap places as well.
    """
    marks: list[list[tuple[int, int, int]]] = [[] for _ in range(players)]
    for number, leaf in enumerate(leaves(*rules)):
        if isinstance(leaf, Weighted):
            kinds = dict(zip(leaf.voters, leaf.weights, strict=True))
        else:
            kinds = _twins_in_family(leaf, watch)
        for literal, kind in kinds.items():
            is_absence, player = divmod(literal, players)
            marks[player].append((number, is_absence, kind))
    first: dict[object, int] = {}
    return [first.setdefault(frozenset(mark), player) for player, mark in enumerate(marks)]


def _twins_in_family(rule: Minimal, watch: Watch) -> dict[int, int]:
    """Twins are in equally many sets. They either share one, or keep just the same company."""
    places_of = places_by_player(rule.sets)
    if len(rule.sets) == 1 or max(map(len, rule.sets), default=1) == 1:
        return dict.fromkeys(places_of, 0)
    masks = list(map(mask_of, rule.sets))
    family = set(masks)
    company_of = _companies(rule, places_of)
    firsts_by_frequency: dict[int, set[int]] = defaultdict(set)
    firsts_by_company: dict[int, list[int]] = defaultdict(list)

    def can_swap(player: int, other: int) -> bool:
        both = 1 << player | 1 << other
        return all(masks[place] & both == both or masks[place] ^ both in family for place in places_of[player])

    twin = {}
    for player, places in places_of.items():
        watch(0)
        firsts = firsts_by_frequency[len(places)]
        candidates: Iterable[int] = firsts
        if len(firsts) > CANDIDATES_TRIED_OUTRIGHT:
            partners = firsts.intersection(chain.from_iterable(rule.sets[place] for place in places))
            candidates = [*partners, *firsts.intersection(firsts_by_company[company_of[player]])]
        twin[player] = next((other for other in candidates if can_swap(player, other)), player)
        if twin[player] == player:
            firsts.add(player)
            firsts_by_company[company_of[player]].append(player)
    return twin


def _companies(rule: Minimal, places_of: dict[int, list[int]]) -> dict[int, int]:
    """For each player, a hash of the sets that it is in, with the player itself left out of them."""
    rng = random.Random(0)
    mark = {player: rng.getrandbits(40) for player in places_of}
    sums = [sum(map(mark.__getitem__, members)) for members in rule.sets]
    squares = [total * total for total in sums]
    companies = {}
    for player, places in places_of.items():
        # The sum of (sums[place] - mark) ** 2, multiplied out.
        crossed = 2 * sum(map(sums.__getitem__, places)) - len(places) * mark[player]
        companies[player] = sum(map(squares.__getitem__, places)) - mark[player] * crossed
    return companies


def is_linear(players: int, rules: Iterable[Rule]) -> bool:
    """Whether the rules are all votes that agree on who weighs more, so that the heavier dominates."""
    votes = {}
    for leaf in leaves(*rules):
        if isinstance(leaf, Weighted):
            votes[leaf.voters, leaf.weights] = dict(zip(leaf.voters, leaf.weights, strict=True))
        elif any(leaf.sets):
            return False
    ranked = sorted([vote.get(player, 0) for vote in votes.values()] for player in range(players))
    return all(a <= b for lighter, heavier in pairwise(ranked) for a, b in zip(lighter, heavier, strict=True))
