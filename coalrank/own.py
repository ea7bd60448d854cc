"""A plain function as a solution. It runs in this process, wherever the engine does."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from coalrank.bodies import in_order
from coalrank.errors import Refused
from coalrank.pages import Page
from coalrank.ranking import OwnSolution, Ranking, name_of, ranks_by, scores_by


class OwnFunction:
    """What the engine calls. It is the `Function` of `core.solutions.own`."""

    stays_with_the_caller = True

    def __init__(self, function: OwnSolution) -> None:
        self.function = function

    def ranks_and_scores(self, names: list[str], classes: list[list[tuple[int, ...]]]) -> tuple[list[int], list[Any]]:
        """Give each player's rank in one ranking, and each one's score if all are numbers."""
        ranking = Ranking(names, ((map(names.__getitem__, members) for members in tie) for tie in classes))
        scores = scores_by(self.function, ranking)
        ranks = ranks_by(self.function, ranking, scores)
        with suppress(ValueError):
            return ranks, list(map(_exact, scores))
        return ranks, []

    def ranks_in(self, players: int, tables: list[bytes]) -> list[bytes]:
        """Give each player's rank in each ranking."""
        return [bytes(ranks_by(self.function, ranking)) for ranking in Page(players, tables)]


def _exact(score: Any, depth: int = 0) -> Any:
    """Make fractions of a number, a vector or a matrix. Raises `ValueError` for anything else."""
    if isinstance(score, tuple | list) and depth < 2:
        return [_exact(part, depth + 1) for part in score]
    score = score.item() if hasattr(score, "item") else score
    if not isinstance(score, Real | Decimal):
        raise ValueError(score)
    return Fraction(repr(score) if isinstance(score, float) else score)  # type: ignore[arg-type]


def by_name(fields: Mapping[str, Any], functions: dict[str, OwnFunction]) -> dict[str, Any]:
    """Move each function among the `solutions` to `functions`, and leave its name. A batch's parts have some too."""
    named = dict(fields)
    solutions = fields.get("solutions")
    if callable(solutions):
        solutions = [solutions]
    if isinstance(solutions, Iterable) and not isinstance(solutions, str | bytes | Mapping):
        named["solutions"] = [_enrolled(each, functions) if callable(each) else each for each in in_order(solutions)]
    if isinstance(fields.get("defaults"), Mapping):
        named["defaults"] = by_name(fields["defaults"], functions)
    if isinstance(fields.get("requests"), list | tuple):
        requests = fields["requests"]
        named["requests"] = [by_name(each, functions) if isinstance(each, Mapping) else each for each in requests]
    return named


def _enrolled(function: OwnSolution, functions: dict[str, OwnFunction]) -> str:
    name = name_of(function)
    if functions.setdefault(name, OwnFunction(function)).function != function:
        raise Refused(f"A function goes by its name, and two are called {name}. Give each a `__name__` of its own.")
    return name
