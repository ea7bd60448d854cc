"""The solutions that give each player one number, from comparing coalitions that differ in one player."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any, ClassVar

from core.model.counts import Contests
from core.model.numbers import as_float
from core.solutions.solution import SOLUTIONS, About, Evidence, Order, Scoring, Verdict, about

Number = Callable[[Contests, int], int]


def order_by(numbers: Iterable[int | Fraction | float], *, more_wins: bool) -> Order:
    """Order the players, best first, by a number for each. Those with equal numbers tie."""
    # Fractions of thousands of digits are slow to hash and to compare. Their floats tell most of them apart.
    keys = [(as_float(number), number) for number in numbers]
    players = sorted(range(len(keys)), key=keys.__getitem__, reverse=more_wins)
    return [list(tie) for _, tie in groupby(players, keys.__getitem__)]


@dataclass(frozen=True)
class Numeric:
    """A solution that orders the players by one number each."""

    about: About
    number: Callable[[Evidence, int], int | Fraction | float]
    more_wins: bool

    is_order: ClassVar[bool] = True

    def rank(self, evidence: Evidence) -> Order:
        numbers = (self.number(evidence, player) for player in range(evidence.counts.players))
        return order_by(numbers, more_wins=self.more_wins)

    def compare(self, evidence: Evidence, first: int, second: int) -> Verdict:
        ours, theirs = self.number(evidence, first), self.number(evidence, second)
        if ours == theirs:
            return Verdict()
        winner = first if (ours > theirs) == self.more_wins else second
        return Verdict(winner, None if math.inf in (ours, theirs) else ours - theirs)


def reads_contests(source: str, *, more_wins: bool, needs_wins: bool, **facts: Any) -> Callable[[Number], Number]:
    """Register a solution that makes a number from the contests. `facts` are the other fields of `About`."""

    def register(number: Number) -> Number:
        def score(evidence: Evidence, player: int) -> int:
            return number(evidence.contests, player)

        scoring = Scoring(score, lambda players, classes: 1)
        described = about(number, source, scoring=scoring, needs_contests=True, needs_wins=needs_wins, **facts)
        SOLUTIONS[described.name] = Numeric(described, score, more_wins)
        return number

    return register


def numeric(source: str, **traits: Any) -> Callable[[Number], Number]:
    """`reads_contests` under its released name."""
    return reads_contests(source, **({"more_wins": True, "needs_wins": False} | traits))


KHANI = "Khani, Moretti and Öztürk 2019"
ALLOUCHE = "Allouche, Escoffier, Moretti and Öztürk 2020"


@reads_contests(KHANI, more_wins=True, needs_wins=False, when="For how often a player helps, however little.")
def ordinal_banzhaf(contests: Contests, player: int) -> int:
    """The coalitions that a player improves by joining, minus those that it worsens; more wins.

    Here 1 improves both {} and {2}, while 2 improves {} and worsens {1}:

    >>> coalrank.rank("1 > 12 > 2 > {}", solutions=["ordinal_banzhaf"], scores=True).json["solutions"]
    {'ordinal_banzhaf': {'order': [['1'], ['2']], 'scores': {'1': '2', '2': '0'}}}
    """
    return contests.marginal(player)


@reads_contests(
    ALLOUCHE,
    more_wins=True,
    needs_wins=False,
    when="For noisy values: every pair of rows that differ in one player has a vote.",
)
def copeland(contests: Contests, player: int) -> int:
    """The players whom it beats by CP-majority, minus those who beat it; more wins.

    >>> coalrank.rank("1 > 2 > 3", solutions=["copeland"], scores=True).json["solutions"]["copeland"]["scores"]
    {'1': '2', '2': '0', '3': '-2'}
    """
    return contests.standing(player)


@reads_contests(ALLOUCHE, more_wins=False, needs_wins=True, when="For the player whose worst defeat is mildest.")
def kramer_simpson(contests: Contests, player: int) -> int:
    """The most coalitions S for which one rival j makes S+j better than the player does; fewer wins.

    Here 1 never loses, and 2 and 3 each lose at most once to any one rival:

    >>> coalrank.rank("1 > 2 > 3", solutions=["kramer_simpson"])
    Kramer-Simpson: 1 > 2 ~ 3
    """
    return int(contests.wins()[:, player].max())
