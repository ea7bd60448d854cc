"""A caller's own function as a solution. Only a call in Python can bring one, and it runs in the caller's process."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar, Protocol

from core.model.coalitions import Coalition
from core.model.errors import Refusal, quote
from core.model.limits import Watch
from core.solutions.numeric import order_by
from core.solutions.solution import GUESTS, SOLUTIONS, About, Evidence, Order, Score, Scoring, Verdict

RANKINGS_IN_A_CALL = 2_000
# Of rankings whose ranks are kept, about so many bytes.
REMEMBERED_BYTES = 2**28
BYTES_BESIDE_A_TABLE = 120


class Function(Protocol):
    """The caller's side, which is `coalrank.own.OwnFunction`. What goes to and fro is plain data."""

    def ranks_and_scores(self, names: list[str], classes: list[list[Coalition]]) -> tuple[list[int], list[Score]]:
        """Give each player's rank in one ranking, and each one's score if all are numbers."""

    def ranks_in(self, players: int, tables: list[bytes]) -> list[bytes]:
        """Give each player's rank in each ranking. A table has the class of every coalition, by its mask."""


class OwnSolution:
    """A solution that orders the players by what a function says of each."""

    is_order: ClassVar[bool] = True

    def __init__(self, name: str, function: Function) -> None:
        scoring = Scoring(self._score, lambda players, classes: 1)
        self.about = About(name, "A function of the caller's.", source="", title=name, when="", scoring=scoring)
        self._function = function
        self._remembered: dict[bytes, bytes] = {}

    def rank(self, evidence: Evidence) -> Order:
        """Order all the players, best first."""
        ranks, _ = self._outcome(evidence)
        return order_by(ranks, more_wins=False)

    def compare(self, evidence: Evidence, first: int, second: int) -> Verdict:
        """Find who wins the pair."""
        ranks, _ = self._outcome(evidence)
        return Verdict() if ranks[first] == ranks[second] else Verdict(min(first, second, key=ranks.__getitem__))

    def ranks_in(self, players: int, tables: list[bytes], watch: Watch) -> list[bytes]:
        """Give each player's rank in each ranking. The axioms ask about one many times, so it is remembered."""
        if len(self._remembered) * (2**players + BYTES_BESIDE_A_TABLE) > REMEMBERED_BYTES:
            self._remembered.clear()
        ranks = [self._remembered.get(table, b"") for table in tables]
        unknown = [place for place, known in enumerate(ranks) if not known]
        for first in range(0, len(unknown), RANKINGS_IN_A_CALL):
            watch(0)
            places = unknown[first : first + RANKINGS_IN_A_CALL]
            found = self._function.ranks_in(players, [tables[place] for place in places])
            for place, of_players in zip(places, found, strict=True):
                ranks[place] = self._remembered[tables[place]] = of_players
        return ranks

    def _outcome(self, evidence: Evidence) -> tuple[list[int], list[Score]]:
        return evidence.remembered(self, lambda: self._function.ranks_and_scores(*evidence.listed))

    def _score(self, evidence: Evidence, player: int) -> Score:
        _, scores = self._outcome(evidence)
        if not scores:
            problem = f"{quote(self.about.name)} has no scores, which are finite numbers or tuples of them."
            raise Refusal(f"{problem} Make it return those, or leave out `scores`.", "scores")
        return scores[player]


@contextmanager
def as_guests(functions: Mapping[str, Function]) -> Iterator[None]:
    """Let a request name these functions among its solutions. Raises a `Refusal` if a name is taken."""
    for name in functions.keys() & SOLUTIONS.keys():
        problem = f"A function goes by its name, and {quote(name)} is that of a built-in solution."
        raise Refusal(f"{problem} Rename it, for example to my_{name}.", "solutions")
    token = GUESTS.set({name: OwnSolution(name, function) for name, function in functions.items()})
    try:
        yield
    finally:
        GUESTS.reset(token)
