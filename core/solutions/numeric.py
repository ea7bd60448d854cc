"""The solutions that give each player one number, from comparing coalitions that differ in one player."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from core.model.counts import Contests
from core.solutions.solution import SOLUTIONS, About, Evidence, Order, Scoring, Verdict, about

Number = Callable[[Contests, int], int]


@dataclass(frozen=True)
class Numeric:
    about: About
    number: Callable[[Evidence, int], int | Fraction]
    more_wins: bool

    is_order: ClassVar[bool] = True

    def rank(self, evidence: Evidence) -> Order:
        ties = defaultdict(list)
        for player in range(evidence.counts.players):
            ties[self.number(evidence, player)].append(player)
        return [ties[number] for number in sorted(ties, reverse=self.more_wins)]

    def compare(self, evidence: Evidence, first: int, second: int) -> Verdict:
        difference = self.number(evidence, first) - self.number(evidence, second)
        if not difference:
            return Verdict()
        return Verdict(first if (difference > 0) == self.more_wins else second, difference)


def numeric(source: str, *, more_wins: bool = True, **traits: Any) -> Callable[[Number], Number]:
    def register(number: Number) -> Number:
        scoring = Scoring(
            score := lambda evidence, player: number(evidence.contests, player), lambda players, classes: 1
        )
        described = about(number, source, scoring=scoring, needs_contests=True, **traits)
        SOLUTIONS[described.name] = Numeric(described, score, more_wins)
        return number

    return register


ALLOUCHE = "Allouche, Escoffier, Moretti and Öztürk 2020"


@numeric(
    "Khani, Moretti and Öztürk 2019", title="Ordinal Banzhaf", when="For how often a player helps, however little."
)
def ordinal_banzhaf(contests: Contests, player: int) -> int:
    """The coalitions that a player improves by joining, minus those that it worsens; more wins.

    In 1 > 12 > 2 > {}, player 1 scores 2 and player 2 scores 0.
    """
    return contests.marginal(player)


@numeric(ALLOUCHE, title="Copeland", when="For noisy values: every pair of rows that differ in one player has a vote.")
def copeland(contests: Contests, player: int) -> int:
    """The players whom it beats by CP-majority, minus those who beat it; more wins.

    In 1 > 2 > 3, the scores are 2, 0 and -2.
    """
    return contests.standing(player)


@numeric(
    ALLOUCHE,
    more_wins=False,
    needs_wins=True,
    title="Kramer-Simpson",
    when="For the player whose worst defeat is mildest.",
)
def kramer_simpson(contests: Contests, player: int) -> int:
    """The most coalitions S for which one rival j makes S+j better than the player does; fewer wins.

    In 1 > 2 > 3, the scores are 0, 1 and 1.
    """
    return int(contests.wins()[:, player].max())
