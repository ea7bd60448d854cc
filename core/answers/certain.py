"""The `certain` of each lexicographic order, and the `next` of an open list."""

from typing import Any

import numpy as np

from core.certainty.next import worth_evaluating
from core.certainty.outcomes import Outcomes, best_cases, outcomes
from core.model.limits import Limits, Watch
from core.question import Question

Json = dict[str, Any]


def certainty(question: Question, limits: Limits, watch: Watch) -> tuple[dict[str, Json], Json]:
    """What is certain under each solution, and what is added to the result. A comparison looks at its pair alone."""
    bounds, names, solutions = question.bounds, question.names, question.lexicographic
    players = sorted(question.pair or range(len(names)))
    found = outcomes(best_cases(bounds, question.completion, limits, watch), solutions, players, watch)
    certain = {name: _certain(own, [names[player] for player in players]) for name, own in found.items()}
    if question.completion != "open":
        return certain, {}
    open_pairs = np.zeros((2, len(names), len(names)), bool)
    for name, own in found.items():
        open_pairs[int(not solutions[name].starts_at_best)][np.ix_(players, players)] |= own.open_pairs
    coalitions = worth_evaluating(bounds, open_pairs[0], open_pairs[1], watch)
    return certain, {"next": [[names[player] for player in members] for members in coalitions]}


def _certain(found: Outcomes, names: list[str]) -> Json:
    ranks = dict(zip(names, found.ranks, strict=True))
    return {
        "above": {name: [names[other] for other in below] for name, below in zip(names, found.above, strict=True)},
        "ranks": ranks,
        "possible_winners": [name for name, (best, _) in ranks.items() if best == 1],
        "necessary_winners": [name for name, (_, worst) in ranks.items() if worst == 1],
        "settled": not found.open_pairs.any(),
    }
