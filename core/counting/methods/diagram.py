"""Any rule, compiled to a decision diagram from which all players' counts are read together."""

from dataclasses import dataclass

from core.counting.diagrams.modular import modular_seconds, read_modular
from core.counting.diagrams.nodes import Nodes
from core.counting.diagrams.search import compile_rule
from core.counting.diagrams.series import read_series, series_seconds
from core.counting.method import Method, Tally
from core.counting.polynomials import TOTALS
from core.model.limits import within
from core.model.rules import Minimal, leaves


@dataclass
class Diagram(Method):
    """For rules with structure, among hundreds of players. Its cost is known only once it is compiled."""

    _nodes: Nodes | None = None

    name = "diagram"
    splits = True
    predictable = False

    def estimate(self, sizes: int) -> float:
        if self._nodes is None:
            return 0.05 + 3e-5 * sum(len(leaf.sets) for leaf in leaves(self.rule) if isinstance(leaf, Minimal))
        return min(modular_seconds(self._nodes, sizes), series_seconds(self._nodes, sizes))

    def count(self, sizes: int, patience: float) -> Tally:
        watch = self.watch
        if self._nodes is None:
            self._nodes = compile_rule(self.players, self.rule, self.memory, patience / 2, within(watch, 0, 0.7))
            watch = within(watch, 0.7, 1)
        if sizes != TOTALS and series_seconds(self._nodes, sizes) < modular_seconds(self._nodes, sizes):
            return read_series(self._nodes, sizes, watch)
        return read_modular(self._nodes, sizes, watch)
