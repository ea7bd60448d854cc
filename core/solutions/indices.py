"""Shapley's and Banzhaf's values: what a player adds to a coalition's worth, on average."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from operator import mul

from core.solutions.numeric import Numeric
from core.solutions.solution import SOLUTIONS, Evidence, Scoring, about

Index = Callable[[Evidence, int], Fraction]


def index(title: str, source: str, when: str, *, needs_sizes: bool) -> Callable[[Index], Index]:
    def register(value: Index) -> Index:
        def once(evidence: Evidence, player: int) -> Fraction:
            twin = evidence.counts.twin(player)
            return evidence.remembered((value, twin), lambda: value(evidence, twin))

        scoring = Scoring(once, lambda players, classes: 1)
        described = about(
            value, source, title=title, when=when, scoring=scoring, needs_sizes=needs_sizes, needs_worths=True
        )
        SOLUTIONS[described.name] = Numeric(described, once, more_wins=True)
        return value

    return register


@index("Shapley value", "Shapley 1953", "For a share of the total, from every coalition's value.", needs_sizes=True)
def shapley(evidence: Evidence, player: int) -> Fraction:
    """What the player adds to those before it, on average over all orders of the players; more wins.

    In the vote [3: 2, 1, 1], the values are 2/3, 1/6 and 1/6.
    """
    counts, worths = evidence.counts, evidence.worths
    with_player, without = shapley_weights(counts.players)
    everyone = evidence.remembered(
        shapley, lambda: sum(map(mul, counts.worth_by_size(None, worths.numerators), without))
    )
    # Each coalition is first taken away as if it lacked the player, and put right if it does not.
    own = sum(map(mul, counts.worth_by_size(player, worths.numerators), with_player))
    return Fraction(own - everyone, worths.denominator * counts.players * without[0])


@lru_cache(maxsize=4)
def shapley_weights(players: int) -> tuple[list[int], list[int]]:
    """By the size of a coalition: the orders in which just it comes before an outsider, second; and first, those
    together with the orders in which a given member completes it."""
    before = [math.factorial(size) * math.factorial(players - 1 - size) for size in range(players)] + [0]
    return [outside + inside for outside, inside in zip(before, [0, *before], strict=False)], before


@index("Banzhaf value", "Banzhaf 1965", "For how often a player makes the difference.", needs_sizes=False)
def banzhaf(evidence: Evidence, player: int) -> Fraction:
    """What the player adds to a coalition, on average over all coalitions without it; more wins.

    In the vote [3: 2, 1, 1], the values are 3/4, 1/4 and 1/4.
    """
    counts, worths = evidence.counts, evidence.worths
    everyone = evidence.remembered(banzhaf, lambda: counts.worth(None, worths.numerators))
    return Fraction(2 * counts.worth(player, worths.numerators) - everyone, worths.denominator << counts.players - 1)
