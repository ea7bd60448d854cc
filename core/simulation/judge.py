"""Tallies where two solutions disagree: in a kernel if it has both, and otherwise by the registry's definitions."""

import math
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core import counting
from core.counting.read.contests import contests
from core.domains.cells import Orders
from core.kernels.codes import BY_CONTESTS, BY_WORTHS, CODES
from core.model.coalitions import Ints, members_of
from core.model.limits import Watch
from core.model.players import ranks
from core.model.rankings import ListedRanking
from core.simulation.design import Simulation
from core.simulation.tallies import Tallies
from core.solutions import SOLUTIONS, Evidence
from core.solutions.indices import shapley_weights

CHUNK_SECONDS = 0.05


def order_seconds(simulation: Simulation, cells: int) -> float:
    """To judge one order, cut at so many cells."""
    players, coalitions, levels = simulation.players, 2**simulation.players, simulation.cells.shape[1]
    if not set(simulation.solutions) <= CODES.keys():
        return cells * (1e-3 + 5e-6 * coalitions)
    first, second = (CODES[name] for name in simulation.solutions)
    per_cell = 2e-8 * levels
    if (first | second) & (BY_WORTHS | BY_CONTESTS):
        per_cell += 3e-9 * simulation.pairs
    if (first | second) & BY_CONTESTS:
        per_cell += 1e-9 * simulation.pairs * coalitions
    beginnings = min(levels * cells, coalitions)
    return 4e-9 * coalitions * players + 3e-9 * beginnings * simulation.pairs * players + cells * per_cell


def chunk_rows(simulation: Simulation, cells: int) -> int:
    """How many orders are judged between two looks at the watch."""
    return min(math.ceil(CHUNK_SECONDS / order_seconds(simulation, cells)), 2**22 >> simulation.players)


class Judge:
    """A row of `sums` has a cell's tie breaks, inversions and reverse tie breaks, the sums of their squares, and
    the rankings with any."""

    def __init__(self, simulation: Simulation, watch: Watch) -> None:
        self._simulation, self._watch = simulation, watch
        self.tallies = Tallies.empty(simulation.players, len(simulation.cells))
        self._weights = np.array(shapley_weights(simulation.players).with_player)

    def sums(self, orders: Orders, cells: slice) -> Ints:
        """Counts the rankings in the tallies, but for the squares, which depend on the sampler's batches."""
        simulation, ends = self._simulation, np.ascontiguousarray(self._simulation.ends[cells])
        sums = np.zeros((len(ends), 7), np.int64)
        if set(simulation.solutions) <= CODES.keys():
            from core.kernels.judge import tally_orders

            codes = np.array([CODES[name] for name in simulation.solutions])
            tally_orders(simulation.players, orders, ends, codes, self._weights, sums, self.tallies.witnesses)
        else:
            for order in orders:
                for cell_sums, cell_ends in zip(sums, ends, strict=True):
                    self._by_definition(order, cell_ends, cell_sums)
        self.tallies.counts[cells, 0] += len(orders)
        self.tallies.counts[cells, 1:] += sums[:, [0, 1, 6, 2]]
        return sums

    def _by_definition(self, order: Orders, ends: Ints, sums: NDArray[Any]) -> None:
        self._watch(0)
        ties = [list(map(members_of, masks.tolist())) for masks in np.split(order, ends)]
        ranking = ListedRanking(self._simulation.players, list(filter(None, ties)))
        evidence = Evidence(counting.count(ranking), lambda: contests(ranking, self._watch))
        first, second = (ranks(SOLUTIONS[name].rank(evidence)) for name in self._simulation.solutions)
        leads = [(first[i] - first[j], second[i] - second[j]) for i, j in combinations(first, 2)]
        tie_breaks = sum(ours == 0 and theirs != 0 for ours, theirs in leads)
        inversions = sum(ours * theirs < 0 for ours, theirs in leads)
        reverse_tie_breaks = sum(ours != 0 and theirs == 0 for ours, theirs in leads)
        found = np.array([tie_breaks, inversions, reverse_tie_breaks])
        sums += [*found, *found**2, found.any()]
        unseen = (found > 0) & (self.tallies.witnesses[:, 0] < 0)
        self.tallies.witnesses[unseen] = ends.searchsorted(order.argsort(), "right")
