"""The structure that real rules have: independent parts, interchangeable players, a pecking order."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from core.model.coalitions import mask_of, minimal_sets, places_by_player
from core.model.limits import Watch
from core.model.rules import AllOf, AnyOf, Minimal, Rule, Weighted, all_of, any_of, leaves, support


def simplified(rule: Rule, watch: Watch) -> Rule:
    """The same rule without the sets that contain others, which hide structure."""
    match rule:
        case Minimal():
            return Minimal(minimal_sets(rule.sets, watch))
        case Weighted():
            return rule
        case _:
            return type(rule)(tuple(simplified(part, watch) for part in rule.rules))


def independent_parts(rule: Rule) -> list[Rule]:
    """Rules that share no player, of which `rule` needs all if it is an `AllOf`, and otherwise any."""
    pieces = rule.rules if isinstance(rule, AllOf | AnyOf) else (rule,)
    divisible = [piece for piece in pieces if isinstance(piece, Minimal) and not isinstance(rule, AllOf)]
    whole = [(piece, support(piece)) for piece in pieces if piece not in divisible]
    sets = [members for piece in divisible for members in piece.sets]
    component = _components([*sets, *(players for _, players in whole)])

    parts: dict[int, list[Rule]] = defaultdict(list)
    sets_of = defaultdict(list)
    for members in sets:
        sets_of[component[members[0]]].append(members)
    for key, family in sets_of.items():
        parts[key].append(Minimal(tuple(family)))
    for piece, players in whole:
        parts[component[players[0]]].append(piece)
    if len(parts) == 1:
        return [rule]
    return [(all_of if isinstance(rule, AllOf) else any_of)(part) for part in parts.values()]


def _components(links: Iterable[Sequence[int]]) -> dict[int, int]:
    """For each player, a label that is shared by everyone whom the links connect it to."""
    label: dict[int, int] = {}
    members: dict[int, list[int]] = {}
    for link in links:
        for player in link:
            if player not in label:
                label[player], members[player] = player, [player]
        met = set(map(label.__getitem__, link))
        if len(met) > 1:
            largest = max(met, key=lambda key: len(members[key]))
            for other in met - {largest}:
                label.update(dict.fromkeys(members[other], largest))
                members[largest] += members.pop(other)
    return label


def twins(players: int, rules: Iterable[Rule], watch: Watch) -> list[int]:
    """For each player, the first player whom it can swap places with in every one of the rules."""
    marks: list[list[tuple[int, int]]] = [[] for _ in range(players)]
    for number, leaf in enumerate(leaf for rule in rules for leaf in leaves(rule)):
        if isinstance(leaf, Weighted):
            kinds = dict(zip(leaf.voters, leaf.weights, strict=True))
        else:
            kinds = _twins_in_family(leaf, watch)
        for player, kind in kinds.items():
            marks[player].append((number, kind))
    first: dict[object, int] = {}
    return [first.setdefault(tuple(mark), player) for player, mark in enumerate(marks)]


def _twins_in_family(rule: Minimal, watch: Watch) -> dict[int, int]:
    masks = list(map(mask_of, rule.sets))
    family = set(masks)
    firsts: dict[int, list[int]] = defaultdict(list)
    twin = {}
    for player, places in places_by_player(rule.sets).items():
        watch(0)
        own = [masks[place] for place in places]
        for other in firsts[len(own)]:
            both = 1 << player | 1 << other
            if all(mask & both == both or mask ^ both in family for mask in own):
                twin[player] = other
                break
        else:
            twin[player] = player
            firsts[len(own)].append(player)
    return twin


def is_linear(players: int, rules: Iterable[Rule]) -> bool:
    """Whether the rules are all votes that agree on who weighs more, so that the heavier dominates."""
    votes = []
    for leaf in {leaf for rule in rules for leaf in leaves(rule)}:
        if isinstance(leaf, Weighted):
            votes.append(dict(zip(leaf.voters, leaf.weights, strict=True)))
        elif any(leaf.sets):
            return False
    chain = sorted([vote.get(player, 0) for vote in votes] for player in range(players))
    return all(a <= b for lighter, heavier in pairwise(chain) for a, b in zip(lighter, heavier, strict=True))
