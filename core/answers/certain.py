"""The `certain` of each lexicographic order, and the `next` of an open list."""

from typing import NamedTuple

import numpy as np

from core.certainty.bounds import Bounds
from core.certainty.next import worth_evaluating
from core.certainty.outcomes import Outcomes, best_cases, outcomes
from core.model.coalitions import Coalition
from core.model.limits import Watch
from core.question import Question


class Certainty(NamedTuple):
    """What is certain under each solution, and for an open list, the coalitions that are most worth evaluating."""

    by_solution: dict[str, Outcomes]
    next: list[Coalition] | None


def certainty(question: Question, bounds: Bounds, watch: Watch) -> Certainty:
    """Find what holds in every ranking that the bounds allow. A comparison looks at its pair alone."""
    names, solutions = question.names, question.lexicographic
    players = sorted(question.ranked)
    found = outcomes(best_cases(bounds, question.completion, question.limits, watch), solutions, players, watch)
    if question.completion != "open":
        return Certainty(found, None)
    open_from_top, open_from_bottom = np.zeros((2, len(names), len(names)), bool)
    for name, solution in solutions.items():
        open_pairs = open_from_top if solution.starts_at_best else open_from_bottom
        open_pairs[np.ix_(players, players)] |= found[name].open_pairs
    return Certainty(found, worth_evaluating(bounds, open_from_top, open_from_bottom, watch))
