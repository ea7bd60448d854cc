"""Tallies where two solutions disagree: in one kernel if it has both, and otherwise from their verdicts."""

import math

import numpy as np

from core.domains import tables
from core.domains.cells import Orders
from core.domains.verdicts import TIE, seconds_for_verdicts, verdicts_of
from core.kernels.codes import BY_CONTESTS, BY_WORTHS, CODES, have_kernels
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.design import Simulation
from core.simulation.tallies import Tallies
from core.solutions.indices import shapley_weights

CHUNK_SECONDS = 0.05
CLASSES_AT_ONCE = 2**20


def order_seconds(simulation: Simulation, cells: int) -> float:
    """To judge one order, cut at so many cells."""
    players, coalitions, levels = simulation.players, 2**simulation.players, simulation.cells.shape[1]
    if not have_kernels(simulation.solutions):
        return cells * seconds_for_verdicts(simulation.solutions, players, levels + 1)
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
        if have_kernels(simulation.solutions):
            from core.kernels.judge import tally_orders

            codes = np.array([CODES[name] for name in simulation.solutions])
            tally_orders(simulation.players, orders, ends, codes, self._weights, sums, self.tallies.witnesses)
        else:
            step = 1 + CLASSES_AT_ONCE // orders.size
            for first in range(0, len(ends), step):
                some = slice(first, first + step)
                sums[some] = self._sums_from_verdicts(orders, ends[some])
        self.tallies.counts[cells, 0] += len(orders)
        self.tallies.counts[cells, 1:] += sums[:, [0, 1, 6, 2]]
        return sums

    def _sums_from_verdicts(self, orders: Orders, ends: Ints) -> Ints:
        simulation, witnesses = self._simulation, self.tallies.witnesses
        classes = tables.of_orders(np.repeat(orders, len(ends), axis=0), np.tile(ends, (len(orders), 1)))
        verdicts = verdicts_of(simulation.solutions, tables.renumbered(classes), self._watch)
        first, second = verdicts[:, *np.triu_indices(simulation.players, 1)]

        differ = first != second
        kinds = differ & (first == TIE), differ & (first != TIE) & (second != TIE), differ & (second == TIE)
        found = np.sum(kinds, axis=1)
        for kind, counts in enumerate(found):
            if counts.any() and witnesses[kind, 0] < 0:
                witnesses[kind] = classes[:, np.flatnonzero(counts)[0]]
        by_ranking = np.column_stack([*found, *found**2, found.any(axis=0)])
        return by_ranking.reshape(len(orders), len(ends), -1).sum(axis=0)
