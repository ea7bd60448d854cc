"""Players who can swap places, and rules in which the heavier player is always at least as good."""

import random
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, pairwise

from core.model.coalitions import mask_of, places_by_player
from core.model.limits import Watch
from core.model.rules import Minimal, Rule, Weighted, leaves

FEW = 8


def twins(players: int, rules: Iterable[Rule], watch: Watch) -> list[int]:
    """For each player, the first player whom it can swap places with in every leaf of the rules."""
    marks: list[list[tuple[int, int]]] = [[] for _ in range(players)]
    for number, leaf in enumerate(leaves(*rules)):
        if isinstance(leaf, Weighted):
            kinds = dict(zip(leaf.voters, leaf.weights, strict=True))
        else:
            kinds = _twins_in_family(leaf, watch)
        for player, kind in kinds.items():
            marks[player].append((number, kind))
    first: dict[object, int] = {}
    return [first.setdefault(tuple(mark), player) for player, mark in enumerate(marks)]


def _twins_in_family(rule: Minimal, watch: Watch) -> dict[int, int]:
    """Twins are in equally many sets. They either share one, or keep just the same company."""
    places_of = places_by_player(rule.sets)
    if len(rule.sets) == 1 or max(map(len, rule.sets), default=1) == 1:
        return dict.fromkeys(places_of, 0)
    masks, rng = list(map(mask_of, rule.sets)), random.Random(0)
    family, mark = set(masks), {player: rng.getrandbits(40) for player in places_of}
    sums = [sum(map(mark.__getitem__, members)) for members in rule.sets]
    squares = [own * own for own in sums]
    firsts: dict[int, set[int]] = defaultdict(set)
    by_company: dict[int, list[int]] = defaultdict(list)
    twin = {}
    for player, places in places_of.items():
        watch(0)
        candidates: Iterable[int] = firsts[len(places)]
        # The sum of (sums[place] - mark) ** 2, multiplied out.
        crossed = 2 * sum(map(sums.__getitem__, places)) - len(places) * mark[player]
        company = sum(map(squares.__getitem__, places)) - mark[player] * crossed
        if len(firsts[len(places)]) > FEW:
            partners = firsts[len(places)].intersection(chain.from_iterable(rule.sets[place] for place in places))
            candidates = [*partners, *(other for other in by_company[company] if other in firsts[len(places)])]
        for other in candidates:
            both = 1 << player | 1 << other
            if all(masks[place] & both == both or masks[place] ^ both in family for place in places):
                twin[player] = other
                break
        else:
            twin[player] = player
            firsts[len(places)].add(player)
            by_company[company].append(player)
    return twin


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
