"""Writes out every coalition of a ranking, for a solution that counts nothing and looks at them one by one."""

import numpy as np

from core.counting.engines.class_table import MOST_PLAYERS, class_table
from core.model.coalitions import Coalition, members_of
from core.model.errors import OutOfReach
from core.model.limits import Limits, Watch
from core.model.rankings import ListedRanking, Ranking


def written_out(ranking: Ranking, limits: Limits, watch: Watch) -> list[list[Coalition]]:
    """List the coalitions of each class. Raises a `Refusal` if they are too many."""
    if isinstance(ranking, ListedRanking) and not ranking.has_rest:
        return list(map(list, ranking.classes))
    advice = "Ask for a built-in solution, which counts them"
    if ranking.players > MOST_PLAYERS:
        problem = f"A function is given every coalition, and {ranking.players:,} players have far too many."
        raise OutOfReach(f"{problem} {advice}.", "solutions")
    limits.check("max_coalitions", 2**ranking.players, "coalitions to give to a function", advice, "solutions")
    table = class_table(ranking, watch)
    masks = np.split(table.argsort(kind="stable"), np.bincount(table).cumsum()[:-1])
    return [list(map(members_of, tie.tolist())) for tie in masks]
