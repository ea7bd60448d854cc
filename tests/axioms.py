"""The slow check: each axiom straight from its definition, by going through pairs of rankings.

It shares no code with the product. A ranking here is a tuple of classes, each a frozenset of coalitions.
"""

from functools import cache
from itertools import combinations, permutations, product
from math import factorial

from tests.reference import Reference, classes_of, subsets, upward_closed_sets

VERDICTS = {(True, True): "tie", (True, False): "better", (False, True): "worse", (False, False): "incomparable"}


def names(players):
    return tuple(str(number) for number in range(1, players + 1))


@cache
def all_rankings(players, classes, monotonic):
    """Those of exactly so many players, with at most so many classes."""
    everything = frozenset(subsets(names(players)))
    if monotonic:
        tops = upward_closed_sets(names(players))
    else:
        tops = [frozenset(top) for size in range(len(everything)) for top in combinations(everything, size)]

    def below(placed, room):
        yield (everything - placed,)
        for top in tops if room > 1 else ():
            if placed < top < everything:
                yield from ((top - placed, *rest) for rest in below(top, room - 1))

    return list(below(frozenset(), classes))


def ranking_of(request):
    return tuple(map(frozenset, classes_of(request)))


def players_of(ranking):
    return sorted(max(place(ranking), key=len))


@cache
def place(ranking):
    return {coalition: number for number, tie in enumerate(ranking) for coalition in tie}


@cache
def reference(ranking):
    return Reference(players_of(ranking), ranking)


@cache
def verdict(solution, ranking, i, j):
    """`solution` is a name, or a function of a ranking and a player."""
    if callable(solution):
        return VERDICTS[solution(ranking, i) >= solution(ranking, j), solution(ranking, j) >= solution(ranking, i)]
    if solution in ("shapley", "banzhaf"):
        return verdict(INDICES[solution], ranking, i, j)
    return VERDICTS[reference(ranking).at_least(solution, i, j), reference(ranking).at_least(solution, j, i)]


def gains(ranking, player):
    others = [other for other in players_of(ranking) if other != player]
    return [(len(s), len(others) - len(s), place(ranking)[s] - place(ranking)[s | {player}]) for s in subsets(others)]


INDICES = {
    "banzhaf": lambda ranking, player: sum(gain for _, _, gain in gains(ranking, player)),
    "shapley": lambda ranking, player: sum(factorial(a) * factorial(b) * gain for a, b, gain in gains(ranking, player)),
}


def compared(ranking, s, t):
    """1 if s is better than t, 0 if they tie, and else -1."""
    return (place(ranking)[s] < place(ranking)[t]) - (place(ranking)[s] > place(ranking)[t])


@cache
def contests(ranking, i, j):
    """For each S, how S+i compares with each T+j."""
    others = subsets([player for player in players_of(ranking) if player not in (i, j)])
    return {s: {t: compared(ranking, s | {i}, t | {j}) for t in others} for s in others}


def leads(ranking, i, j, size=None):
    return [row[s] for s, row in contests(ranking, i, j).items() if size in (None, len(s))]


def dominates(found):
    return 1 in found and -1 not in found


def leads_first_at_some_size(ranking, i, j):
    return len(ranking) == 2 and any(
        dominates(leads(ranking, i, j, k)) and not any(any(leads(ranking, i, j, size)) for size in range(k))
        for k in range(len(players_of(ranking)))
    )


def are_permuted(one, other, i, j, keeps=lambda s, t: True):
    ours, theirs = contests(one, i, j), contests(other, i, j)

    def extends(sources, targets):
        """Whether the permutation can be completed, from these coalitions to those."""
        fitting = (t for s in sources[:1] for t in targets if keeps(s, t) and ours[s] == theirs[t])
        return not sources or any(extends(sources[1:], targets - {t}) for t in fitting)

    return extends(list(ours), set(ours))


def splits(whole, split, number):
    """Whether the second ranking is the first with one class split in two."""
    return (
        len(split) == len(whole) + 1
        and (whole[:number], whole[number + 1 :]) == (split[:number], split[number + 2 :])
        and whole[number] == split[number] | split[number + 1]
    )


@cache
def without(ranking, coalition):
    return [tie - {coalition} for tie in ranking if tie != {coalition}]


def moves_up(before, after, i, j):
    return any(
        without(before, moved) == without(after, moved)
        and before != after
        and all(compared(after, moved, t) >= compared(before, moved, t) for t in place(before))
        for moved in place(before)
        if i in moved and j not in moved
    )


@cache
def renamings(ranking):
    """Each ranking that a renaming makes of this one, with those renamings."""
    found = {}
    for new_names in permutations(players_of(ranking)):
        new = dict(zip(players_of(ranking), new_names, strict=True))
        renamed = tuple(frozenset(frozenset(map(new.get, s)) for s in tie) for tie in ranking)
        found.setdefault(renamed, []).append(new)
    return found


OF_ONE = {
    "symmetry": (lambda *case: not any(leads(*case)), {"tie"}),
    "desirability": (lambda *case: -1 not in leads(*case), {"tie", "better"}),
    "strict_desirability": (lambda *case: dominates(leads(*case)), {"better"}),
    "k_desirability": (leads_first_at_some_size, {"better"}),
}
"""The premise, and the verdicts that are allowed."""

OF_TWO = {
    "coalitional_anonymity": (are_permuted, str.__eq__),
    "per_size_anonymity": (lambda *case: are_permuted(*case, lambda s, t: len(s) == len(t)), str.__eq__),
    "equality_of_coalitions": (lambda a, b, i, j: sorted(leads(a, i, j)) == sorted(leads(b, i, j)), str.__eq__),
    "independence_from_worst": (lambda a, b, i, j: splits(a, b, len(a) - 1), lambda a, b: a != "better" or a == b),
    "independence_from_best": (lambda a, b, i, j: splits(a, b, 0), lambda a, b: a != "better" or a == b),
    "responsiveness": (moves_up, lambda a, b: a != "tie" or b == "better"),
}
"""The premise, and whether two verdicts are allowed."""

AXIOMS = ["neutrality", *OF_ONE, *OF_TWO, "consistency_after_indifference"]


def cases_in(axiom, rankings, i, j):
    """Yield each way in which one or two rankings meet the premise, as the (ranking, i, j) that the axiom is about."""
    if axiom in OF_ONE or axiom in OF_TWO:
        if (OF_ONE | OF_TWO)[axiom][0](*rankings, i, j):
            yield [(ranking, i, j) for ranking in rankings]
        return
    one, other = rankings
    if axiom == "neutrality":
        yield from ([(one, i, j), (other, new[i], new[j])] for new in renamings(one).get(other, ()))
        return
    for number in range(len(one)):
        if splits(one, other, number):
            alone = (other[number], frozenset(place(one)) - other[number])
            yield [(one, i, j), (other, i, j), (alone, i, j)]


def is_met(axiom, verdicts):
    if axiom in OF_ONE:
        return verdicts[0] in OF_ONE[axiom][1]
    if axiom in OF_TWO:
        return OF_TWO[axiom][1](*verdicts)
    if axiom == "neutrality":
        return verdicts[0] == verdicts[1]
    return verdicts[0] != "tie" or verdicts[1] == verdicts[2]


@cache
def all_cases(axiom, players, classes, monotonic, pair):
    domain = all_rankings(players, classes, monotonic)
    members = set(domain)
    found = (
        case for some in product(domain, repeat=1 if axiom in OF_ONE else 2) for case in cases_in(axiom, some, *pair)
    )
    return [case for case in found if all(ranking in members for ranking, _, _ in case)]


def smallest_failure(solution, axiom, players, classes, monotonic):
    """The players and classes of a smallest counterexample, or None. For a name, one pair stands for all."""
    for count in range(2, players + 1):
        pairs = permutations(names(count), 2) if callable(solution) else [("1", "2")]
        cases = (case for pair in pairs for case in all_cases(axiom, count, classes, monotonic, pair))
        broken = [case for case in cases if not is_met(axiom, [verdict(solution, *each) for each in case])]
        if broken:
            return count, min(max(len(ranking) for ranking, _, _ in case) for case in broken)
    return None
