"""Any rule, compiled to a decision diagram from which all players' counts are read together."""

from dataclasses import dataclass

from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.circuits.compiled import CompiledMethod, reading_seconds
from core.counting.engines.diagrams.search import compile_rule
from core.model.limits import Watch
from core.model.rules import Minimal, walk


@dataclass
class Diagram(CompiledMethod):
    """For gates and other structured rules, among hundreds of players. Its cost is known only once compiled."""

    name = "diagram"
    predictable = False

    def estimate_uncompiled(self, sizes: int) -> float:
        sets = sum(len(part.sets) if isinstance(part, Minimal) else 1 for part in walk(self.rule))
        return (
            0.05 + 3e-5 * sets + 1e-6 * self.players**2 + reading_seconds(20 * sets, self.players, self.players, sizes)
        )

    def compile(self, patience: float, watch: Watch, seconds_per_node: float | None) -> Circuit:
        return compile_rule(self.grouping, self.memory, patience / 2, watch, seconds_per_node)
