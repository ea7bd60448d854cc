"""A family of coalitions as a graph of unions and products, which counts and searches it without listing it."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.diagrams.export import rebuilt
from core.counting.polynomials import Poly
from core.memory import bound_diagram_stacks
from core.model.coalitions import Coalition, members_of
from core.model.limits import Watch

ROWS_BETWEEN_LOOKS = 2**12


@dataclass(frozen=True)
class Family:
    """Node 0 has no coalition, node 1 has the empty one, and node 2 + i has player i alone.

    Each row (factor, low, high) is one more node. It has the coalitions of `low`, and each of `factor` together with
    each of `high`. No coalition arises twice.
    """

    players: int
    rows: list[tuple[int, int, int]]
    root: int

    def by_size(self, watch: Watch) -> list[int]:
        """How many coalitions there are of each size, from 0."""
        return list(map(int, Poly(self.sum_of_products([Poly([0, 1])] * self.players, watch)).coeffs()))

    def sum_of_products(self, numbers: Sequence[Any], watch: Watch) -> Any:
        """Multiply the numbers of each coalition's members, and add up the products, in one pass."""
        sums = [0, 1, *numbers]
        for factor, low, high in self._watched(watch):
            sums.append(sums[low] + sums[factor] * sums[high])
        return sums[self.root]

    def members(self, watch: Watch) -> Coalition:
        """The players who are in some coalition."""
        masks = [0, 0, *(1 << player for player in range(self.players))]
        for factor, low, high in self._watched(watch):
            masks.append(masks[low] | masks[factor] | masks[high])
        return members_of(masks[self.root])

    def cheapest_first(self, costs: Sequence[int], watch: Watch) -> Iterator[int]:
        """The coalitions' costs, ascending. A coalition costs what its players do together."""
        first = 2 + self.players
        least = [sum(costs) + 1, 0, *costs]
        for factor, low, high in self._watched(watch):
            least.append(min(least[low], least[factor] + least[high]))
        # An entry is a coalition in the making: the least that it can cost, and a linked list of the nodes still open.
        ticket = count()
        heap: list[tuple[int, int, Any]] = [(least[self.root], next(ticket), (self.root, None))]
        while heap:
            watch(1)
            cost, _, pending = heapq.heappop(heap)
            while pending:
                node, pending = pending
                if node >= first:
                    factor, low, high = self.rows[node - first]
                    ways = [(least[factor] + least[high], (factor, (high, pending)))]
                    ways += [(least[low], (low, pending))] if low else []
                    (_, pending), *others = ways if ways[0][0] == least[node] else ways[::-1]
                    for other_cost, other in others:
                        heapq.heappush(heap, (cost - least[node] + other_cost, next(ticket), other))
            yield cost

    def _watched(self, watch: Watch) -> Iterator[tuple[int, int, int]]:
        for start in range(0, len(self.rows), ROWS_BETWEEN_LOOKS):
            watch(start / len(self.rows))
            yield from self.rows[start : start + ROWS_BETWEEN_LOOKS]


def minimal_family(circuit: Circuit, most_nodes: int, watch: Watch) -> Family:
    """The minimal coalitions of a diagram's rule, by Rauzy's method. Raises DDMemoryError beyond so many nodes.

    Those of a node are those of `low`, and its test together with those of `high` that `below` lacks. A zero-suppressed
    diagram holds them. Its variables are then replaced by the coalitions that just pass a test, or by a module's.
    """
    diagram = _minimal_diagram(circuit, most_nodes, watch)
    start, rows = 2 + circuit.players, list[tuple[int, int, int]]()

    def just(least: int, members: list[int]) -> int:
        """chosen[k] is the node for "just k of the members so far"."""
        chosen = [1] + [0] * least
        for seen, player in enumerate(members, 1):
            for k in range(min(seen, least), max(least - len(members) + seen, 1) - 1, -1):
                rows.append((2 + player, chosen[k], chosen[k - 1]))
                chosen[k] = start + len(rows) - 1
        return chosen[least]

    members = circuit.members()
    tests = [just(least, members[group]) for group, least in circuit.tests]
    number = np.concatenate([[0, 1], tests, start + len(rows) + np.arange(len(diagram.rows))])
    rows += zip(*number[diagram.rows[:, :3]].T.tolist(), strict=True)
    return Family(circuit.players, rows, int(number[diagram.root]))


def _minimal_diagram(circuit: Circuit, most_nodes: int, watch: Watch) -> Circuit:
    assert circuit.levels is not None
    bound_diagram_stacks()
    variables = int(circuit.levels.max()) + 1
    manager = ZBDDManager(most_nodes + 2 * variables, min(most_nodes // 4, 4 * circuit.nodes + 1024), 1)
    singletons = list(map(manager.singleton, manager.add_vars(variables)))

    def minimal_sets(level: int, low: ZBDDFunction, high: ZBDDFunction, below: ZBDDFunction) -> ZBDDFunction:
        return singletons[level].make_node(high - below, low)

    return rebuilt(circuit, manager.empty(), manager.base(), minimal_sets, watch)
