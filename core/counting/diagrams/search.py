"""Finds a good order by trying several under a growing budget of nodes."""

import math
import time
from functools import cache

from oxidd.util import DDMemoryError

from core.counting.diagrams.builder import Builder
from core.counting.diagrams.groups import grouped
from core.counting.diagrams.nodes import Nodes, as_nodes
from core.counting.diagrams.orders import Orders
from core.counting.method import Impatient, Unsuitable
from core.model.limits import Watch, within
from core.model.rules import Rule

FIRST_BUDGET = 2**17
GROWTH = 8
# Most of it is taken while a node is turned into a row of an array.
BYTES_PER_NODE = 512
SECONDS_PER_NODE = 2e-5
FINALISTS = 2


def compile_rule(players: int, rule: Rule, memory: int, patience: float, watch: Watch) -> Nodes:
    started = time.monotonic()

    def impatient(done: float) -> None:
        watch(done)
        if time.monotonic() - started > patience:
            raise Impatient

    source = grouped(players, rule, impatient)
    orders = [cache(order) for order in Orders(source, impatient).all()]
    budgets = _budgets(min(memory // BYTES_PER_NODE, 2**31))
    for number, budget in enumerate(budgets):
        round_watch = within(impatient, number / len(budgets), (number + 1) / len(budgets))
        best, fewest, reached = None, math.inf, {}
        for order in orders[:FINALISTS] if 0 < number == len(budgets) - 1 else orders:
            builder = Builder(source, order(), budget + 2 * players, round_watch)
            try:
                root = builder.build(rule)
            except DDMemoryError:
                reached[order] = builder.steps
            else:
                if (size := root.node_count()) < fewest:
                    best, fewest = (builder.tests, root), size
            # Another order is worth a try only while reading this one would take longer than the search has.
            if fewest * SECONDS_PER_NODE < time.monotonic() - started + 0.05:
                break
        if best:
            return as_nodes(source, *best, watch)
        orders = sorted(reached, key=lambda order: -reached[order])
    raise Unsuitable(f"passed {budgets[-1]:,} nodes, with the best of several orders of the players")


def _budgets(most: int) -> list[int]:
    budgets = [FIRST_BUDGET * GROWTH**step for step in range(8) if FIRST_BUDGET * GROWTH**step < most]
    return [*budgets, most]
