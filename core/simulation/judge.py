"""Tallies where two solutions disagree: in a kernel if it has both, and otherwise by the registry's definitions."""

import math
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core import counting
from core.counting.read.contests import contests
from core.model.coalitions import Ints, members_of
from core.model.limits import Watch
from core.model.players import ranks
from core.model.rankings import ListedRanking
from core.simulation.design import Simulation
from core.simulation.tallies import Tallies
from core.solutions import SOLUTIONS, Evidence
from core.solutions.indices import shapley_weights

IN_KERNEL = ["lexcel", "l1", "dual_lexcel", "l2", "lp", "lp_star", "banzhaf", "shapley"]
IN_KERNEL += ["ordinal_banzhaf", "copeland", "kramer_simpson"]
"""In the order of the kernel's codes."""

CHUNK_SECONDS = 0.05

Orders = NDArray[np.int16]
"""A row for each ranking: all the coalitions' masks, best first."""


def order_seconds(simulation: Simulation, cells: int) -> float:
    """To judge one order, cut at so many cells."""
    players, coalitions, levels = simulation.players, 2**simulation.players, simulation.cells.shape[1]
    if not set(simulation.solutions) <= set(IN_KERNEL):
        return cells * (1e-3 + 5e-6 * coalitions)
    last = max(map(IN_KERNEL.index, simulation.solutions))
    compares = SOLUTIONS[IN_KERNEL[last]].about.needs_contests
    per_cell = 2e-8 * levels + 3e-9 * simulation.pairs * (last > 5) + 1e-9 * simulation.pairs * coalitions * compares
    beginnings = min(levels * cells, coalitions)
    return 4e-9 * coalitions * players + 3e-9 * beginnings * simulation.pairs * players + cells * per_cell


def chunk_rows(simulation: Simulation, cells: int) -> int:
    return min(math.ceil(CHUNK_SECONDS / order_seconds(simulation, cells)), 2**22 >> simulation.players)


class Judge:
    """A row of `sums` has a cell's tie breaks, inversions and reverse tie breaks, the sums of their squares, and
    the rankings with any."""

    def __init__(self, simulation: Simulation, watch: Watch) -> None:
        self._simulation, self._watch = simulation, watch
        self.tallies = Tallies.empty(simulation.players, len(simulation.cells))
        self._weights = np.array(shapley_weights(simulation.players)[0])

    def sums(self, orders: Orders, cells: slice) -> Ints:
        """Counts the rankings in the tallies, but for the squares, which depend on the sampler's batches."""
        simulation, ends = self._simulation, np.ascontiguousarray(self._simulation.ends[cells])
        sums = np.zeros((len(ends), 7), np.int64)
        if set(simulation.solutions) <= set(IN_KERNEL):
            from core.kernels.judge import tally_orders

            codes = np.array([IN_KERNEL.index(name) for name in simulation.solutions])
            tally_orders(simulation.players, orders, ends, codes, self._weights, sums, self.tallies.witnesses)
        else:
            for order in orders:
                for row, own in zip(sums, ends, strict=True):
                    self._by_definition(order, own, row)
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
        found = np.sum([(a == 0 != b, a * b < 0, b == 0 != a) for a, b in leads], axis=0)
        sums += [*found, *found**2, found.any()]
        unseen = (found > 0) & (self.tallies.witnesses[:, 0] < 0)
        self.tallies.witnesses[unseen] = ends.searchsorted(order.argsort(), "right")
