"""A ranking of coalitions as a value, for one's own solutions and conjectures."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from coalrank import engine_calls
from coalrank.bodies import Request
from coalrank.errors import Refused
from coalrank.shapes import Json
from coalrank.text import in_notation
from coalrank.titles import title

Coalition = frozenset[str]
OwnSolution = Callable[["Ranking", str], Any]
"""Is given a ranking and a player's name. More is better, and a tuple compares entry by entry."""

Verdict = Literal["tie", "better", "worse", "incomparable"]
_VERDICTS: tuple[Verdict, ...] = ("tie", "better", "worse", "incomparable")


class Verdicts(NamedTuple):
    """What one solution says of one ranking."""

    is_order: bool
    codes: bytes
    """The place in `_VERDICTS` of the verdict on players i and j, by i and then j."""


class Ranking:
    """Coalitions in classes, best first. It prints in the notation, and `coalrank.rank` takes it.

    `players` are names, and each of `classes` is a set of coalitions, which are frozensets of names.

    >>> ranking = coalrank.Ranking(["1", "2", "3"], [[{"1", "2"}, {"2", "3"}], [{"1"}]])
    >>> ranking
    12 ~ 23 > 1
    >>> ranking.order("lexcel"), ranking.verdict("lexcel", 1, 3)
    ([['2'], ['1'], ['3']], 'better')
    """

    def __init__(self, players: Iterable[Hashable], classes: Iterable[Iterable[Iterable[Hashable]]]) -> None:
        self.players = list(map(str, players))
        self.classes = [frozenset(frozenset(map(str, coalition)) for coalition in tie) for tie in classes]
        self._known: dict[str, Verdicts] = {}

    def order(self, solution: str | OwnSolution = "lexcel") -> list[list[str]]:
        """Give the ties of players under a solution, best first. Raises `ValueError` for one that is no order."""
        ranks = ranks_by(solution, self) if callable(solution) else self._ranks_by_name(solution)
        ties = defaultdict(list)
        for player, rank in zip(self.players, ranks, strict=True):
            ties[rank].append(player)
        return [ties[rank] for rank in sorted(ties)]

    def verdict(self, solution: str | OwnSolution, i: Hashable, j: Hashable) -> Verdict:
        """Say how player i stands to j: "better", "worse", "tie" or, under a relation, "incomparable"."""
        first, second = self._place_of(i), self._place_of(j)
        if callable(solution):
            ranks = ranks_by(solution, self)
            return _VERDICTS[_code(ranks[first] <= ranks[second], ranks[second] <= ranks[first])]
        return _VERDICTS[self._verdicts(solution).codes[first * len(self.players) + second]]

    def as_fields(self) -> Json:
        """Write the `players` and the `classes` of a request."""
        place = {player: place for place, player in enumerate(self.players)}
        classes = [
            [sorted(coalition, key=lambda name: place.get(name, -1)) for coalition in tie] for tie in self.classes
        ]
        return {"players": self.players, "classes": list(map(sorted, classes))}

    def __repr__(self) -> str:
        return in_notation(self.as_fields()["classes"], self.players)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ranking) and (set(self.players), self.classes) == (set(other.players), other.classes)

    def __hash__(self) -> int:
        return hash(tuple(self.classes))

    def _place_of(self, player: Hashable) -> int:
        if str(player) not in self.players:
            raise ValueError(f"There is no player {player!r}. The players are {', '.join(self.players)}.")
        return self.players.index(str(player))

    def _ranks_by_name(self, solution: str) -> list[int]:
        is_order, codes = self._verdicts(solution)
        if not is_order:
            raise ValueError(f"{title(solution)} gives no order. Ask for the verdict on two players.")
        players, worse = len(self.players), _VERDICTS.index("worse")
        return [codes.count(worse, start, start + players) for start in range(0, len(codes), players)]

    def _verdicts(self, solution: str) -> Verdicts:
        if solution not in self._known:
            body = json.dumps(self.as_fields() | {"solutions": [solution]})
            outcome = engine_calls.answer("ranking", Request(body.encode()))["solutions"][solution]
            at_least = outcome.get("at_least") or _at_least(outcome["order"])
            codes = (_code(j in at_least[i], i in at_least[j]) for i in self.players for j in self.players)
            self._known[solution] = Verdicts("order" in outcome, bytes(codes))
        return self._known[solution]


def scores_by(function: OwnSolution, ranking: Ranking) -> list[Any]:
    """Call a function for each player. Raises `Refused`, with the ranking, if the function raises."""
    scores = []
    for player in ranking.players:
        try:
            scores.append(function(ranking, player))
        except Exception as error:
            raised = f"raised {error!r:.300} for the player {player}"
            raise _refusal(function, ranking, raised, "It must take any ranking and any of its players.") from error
    return scores


def ranks_by(function: OwnSolution, ranking: Ranking, scores: Sequence[Any] = ()) -> list[int]:
    """Count for each player the ties above it, by a function's `scores`. Raises `Refused` if they have no order."""
    scores = scores or scores_by(function, ranking)
    ranks = [0] * len(scores)
    try:
        for above, player in pairwise(sorted(range(len(scores)), key=scores.__getitem__, reverse=True)):
            if scores[above] > scores[player]:
                ranks[player] = ranks[above] + 1
            elif scores[above] == scores[player]:
                ranks[player] = ranks[above]
            else:
                # NaN and sets are sorted without complaint.
                raise ValueError("two of them are neither equal, nor is one the larger")
    except (TypeError, ValueError, ArithmeticError) as error:
        returned = f"returned {dict(zip(ranking.players, scores, strict=True))!r:.300}"
        advice = f"These cannot be compared: {error}. It must return numbers, or tuples of them, and never NaN."
        raise _refusal(function, ranking, returned, advice) from error
    return ranks


def _refusal(function: OwnSolution, ranking: Ranking, what: str, advice: str) -> Refused:
    refusal = Refused(f"{name_of(function)} {what}, when it was given the ranking {ranking!r:.2000}. {advice}")
    refusal.ranking = ranking
    return refusal


def name_of(function: OwnSolution) -> str:
    """Find the name that a function goes by. What `functools.partial` makes has that of the function within."""
    return getattr(getattr(function, "func", function), "__name__", type(function).__name__)


def _code(is_at_least: bool, is_at_most: bool) -> int:
    return (not is_at_most) + 2 * (not is_at_least)


def _at_least(order: list[list[str]]) -> dict[str, set[str]]:
    below: set[str] = set()
    found: dict[str, set[str]] = {}
    for tie in reversed(order):
        below = below.union(tie)
        found |= dict.fromkeys(tie, below)
    return found
