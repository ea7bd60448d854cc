"""What the methods that compile a circuit share: it is compiled once, and read in the cheaper way."""

from abc import abstractmethod
from dataclasses import dataclass

from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.circuits.points import points_seconds, read_points
from core.counting.engines.circuits.series import read_series, series_seconds
from core.counting.engines.circuits.variables import cheapest_variable
from core.counting.method import Method, Tally
from core.counting.polynomials import TOTALS
from core.model.limits import Watch, within

# Each pass over small sizes may have to be followed by another, so it must be clearly the cheaper.
SERIES_ADVANTAGE = 6
SHARE_OF_COMPILING = 0.7


@dataclass
class CompiledMethod(Method):
    """A method that compiles its rule to a circuit when it first counts."""

    _circuit: Circuit | None = None

    splits = True

    @abstractmethod
    def estimate_uncompiled(self, sizes: int) -> float: ...

    @abstractmethod
    def compile(self, patience: float, watch: Watch, seconds_per_node: float | None) -> Circuit: ...

    def estimate(self, sizes: int) -> float:
        if self._circuit is None:
            return self.estimate_uncompiled(sizes)
        return reading_seconds(self._circuit.nodes, self.players, len(self._circuit.sizes), sizes)

    @property
    def is_compiled(self) -> bool:
        return self._circuit is not None

    def circuit(self, patience: float, seconds_per_node: float | None = None) -> Circuit:
        """Compile the rule, unless that has been done. `seconds_per_node` is for any reading but counting."""
        if self._circuit is None:
            self._circuit = self.compile(patience, within(self.watch, 0, SHARE_OF_COMPILING), seconds_per_node)
        return self._circuit

    def count(self, sizes: int, patience: float) -> Tally:
        watch = self.watch if self.is_compiled else within(self.watch, SHARE_OF_COMPILING, 1)
        circuit = self.circuit(patience)
        if sizes == TOTALS:
            return read_points(circuit, sizes, watch)
        shape, variable = (circuit.nodes, self.players, len(circuit.sizes)), cheapest_variable(circuit)
        if SERIES_ADVANTAGE * series_seconds(*shape, _depth(sizes)) < points_seconds(*shape, sizes, variable.bits):
            return read_series(circuit, min(_depth(sizes), self.players), watch)
        return read_points(circuit, sizes, watch, variable)


def reading_seconds(nodes: float, players: int, groups: int, sizes: int) -> float:
    """Roughly how long the cheaper way takes to read a circuit of so many nodes."""
    points = points_seconds(nodes, players, groups, sizes, bits=players)
    return points if sizes == TOTALS else min(points, series_seconds(nodes, players, groups, _depth(sizes)))


def _depth(sizes: int) -> int:
    """Sizes are read in doubling steps, from 8."""
    return max(8, 1 << (sizes - 1).bit_length())
