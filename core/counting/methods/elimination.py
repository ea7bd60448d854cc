"""A list of sets that is shaped like a tree, counted by eliminating its players one at a time."""

from dataclasses import dataclass
from functools import cached_property

from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.circuits.compiled import CompiledMethod, reading_seconds
from core.counting.engines.elimination import Schedule, eliminate, schedule
from core.counting.engines.unions import sets_of
from core.counting.method import Unsuitable
from core.counting.simplify.groups import Grouped
from core.model.coalitions import Coalition
from core.model.limits import Watch
from core.model.rules import Minimal

# Few of the entries differ. This share is about the most that real rules have shown.
NODES_PER_ENTRY = 0.1


@dataclass
class Elimination(CompiledMethod):
    """For thousands of players, if no step binds more than about 24 together. Its cost is known beforehand."""

    name = "elimination"
    needs_sets = True

    @cached_property
    def _plan(self) -> tuple[Grouped, list[Coalition], Schedule]:
        sets_of(self.rule)
        source = self.grouping.with_one_test_each(self.watch)
        if source.has_absences:
            raise Unsuitable("cannot read negations")
        sets = [tuple(dict(profile)) for profile in source.profiles[id(self.rule)]]
        return source, sets, schedule(len(source.sizes), sets, self.watch)

    def at_least_seconds(self) -> float:
        return (
            2e-3 + 1e-5 * self.players + 3e-6 * (sum(map(len, self.rule.sets)) if isinstance(self.rule, Minimal) else 0)
        )

    def estimate_uncompiled(self, sizes: int) -> float:
        source, _, steps = self._plan
        if 16 << steps.width > self.memory:
            raise Unsuitable(f"would need a table for {steps.width} players together")
        nodes = NODES_PER_ENTRY * steps.entries
        return (
            5e-5 * len(steps.order)
            + 1e-8 * steps.entries
            + reading_seconds(nodes, self.players, len(source.sizes), sizes)
        )

    def compile(self, patience: float, watch: Watch, seconds_per_node: float | None) -> Circuit:
        return eliminate(*self._plan, self.memory, watch)
