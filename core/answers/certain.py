"""The `certain` of each lexicographic order, and the `next` of an open list."""

from typing import NamedTuple

import numpy as np

from coalrank.shapes import Json
from core.certainty.bounds import Bounds
from core.certainty.next import worth_evaluating
from core.certainty.outcomes import Outcomes, best_cases, outcomes
from core.model.limits import Watch
from core.question import Question


class Certainty(NamedTuple):
    """The `certain` of each solution by name, and the result's `next` if the list is open."""

    by_solution: dict[str, Json]
    next: list[list[str]] | None


def certainty(question: Question, bounds: Bounds, watch: Watch) -> Certainty:
    """What holds in every ranking that the bounds allow. A comparison looks at its pair alone."""
    names, solutions = question.names, question.lexicographic
    players = sorted(question.pair or range(len(names)))
    found = outcomes(best_cases(bounds, question.completion, question.limits, watch), solutions, players, watch)
    certain = {name: _certain(found[name], [names[player] for player in players]) for name in solutions}
    if question.completion != "open":
        return Certainty(certain, None)
    open_from_top, open_from_bottom = np.zeros((2, len(names), len(names)), bool)
    for name, solution in solutions.items():
        open_pairs = open_from_top if solution.starts_at_best else open_from_bottom
        open_pairs[np.ix_(players, players)] |= found[name].open_pairs
    coalitions = worth_evaluating(bounds, open_from_top, open_from_bottom, watch)
    return Certainty(certain, [[names[player] for player in members] for members in coalitions])


def _certain(found: Outcomes, names: list[str]) -> Json:
    ranks = dict(zip(names, found.ranks, strict=True))
    return {
        "above": {name: [names[other] for other in below] for name, below in zip(names, found.above, strict=True)},
        "ranks": ranks,
        "possible_winners": [name for name, (best, _) in ranks.items() if best == 1],
        "necessary_winners": [name for name, (_, worst) in ranks.items() if worst == 1],
        "settled": not found.open_pairs.any(),
    }
