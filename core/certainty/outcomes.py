"""What each player can reach against each rival, and what is certain for that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.certainty.best_cases import BestCases, ListedCases, OpenCases, TableCases
from core.certainty.bounds import Bounds
from core.counting.read.monotonicity import TABLE_PLAYERS
from core.model.limits import Limits, Watch
from core.solutions.lexicographic import Lexicographic

# A table of all coalitions repays its size for so few players, or for a list of a few hundred.
FEW_PLAYERS, SHORT_LIST = 12, 200


@dataclass(frozen=True)
class Outcomes:
    """best[j, i] is 1, 0 or -1 as j beats, ties or loses to i in j's best case."""

    best: NDArray[np.int8]

    @property
    def above(self) -> list[list[int]]:
        return [np.flatnonzero(column < 0).tolist() for column in self.best.T]

    @property
    def ranks(self) -> list[list[int]]:
        return (1 + np.stack([(self.best < 0).sum(axis=1), (self.best > 0).sum(axis=0)], axis=1)).tolist()

    @property
    def open_pairs(self) -> NDArray[np.bool_]:
        return self.best != -self.best.T


def best_cases(bounds: Bounds, completion: str, limits: Limits, watch: Watch) -> BestCases:
    if completion != "open":
        return ListedCases(bounds, rest=completion == "last" and len(bounds.low) < 1 << bounds.players, watch=watch)
    if bounds.players <= (FEW_PLAYERS if len(bounds.low) <= SHORT_LIST else TABLE_PLAYERS):
        return TableCases(bounds, rest=False, watch=watch)
    return OpenCases(bounds, limits, watch)


def outcomes(
    cases: BestCases, solutions: Mapping[str, Lexicographic], players: Sequence[int], watch: Watch
) -> dict[str, Outcomes]:
    """Among `players`, by their places in it."""
    best = {name: np.zeros((len(players), len(players)), np.int8) for name in solutions}
    for row, player in enumerate(players):
        for column, rival in enumerate(players):
            watch(row / len(players))
            for name, solution in solutions.items() if player != rival else ():
                if lead := cases.lead(player, rival, at_best=solution.starts_at_best):
                    best[name][row, column] = 1 if lead > 0 else -1
                elif (winner := solution.verdict(cases.counts(player, rival), player, rival).winner) is not None:
                    best[name][row, column] = 1 if winner == player else -1
    return {name: Outcomes(table) for name, table in best.items()}
