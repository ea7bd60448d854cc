"""What a simulation is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.domains.cells import Cell
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.simulation.tallies import Tallies

PAPERS_SOLUTIONS = ("lexcel", "l1")


@dataclass(frozen=True)
class Simulation:
    """Two solutions, and the rankings on which they are to be compared."""

    players: int
    sampler: str
    samples: int
    seed: int
    cells: Ints
    """A row for each cell: the sizes of all classes but the last."""
    solutions: tuple[str, str] = PAPERS_SOLUTIONS
    monotonic: bool = True

    @property
    def is_papers(self) -> bool:
        """Lex-cel against L(1), on monotonic rankings of three classes."""
        return self.solutions == PAPERS_SOLUTIONS and self.monotonic and self.cells.shape[1] == 2

    @property
    def pairs(self) -> int:
        return self.players * (self.players - 1) // 2

    @cached_property
    def ends(self) -> Ints:
        """For each cell, the sizes of its cumulative classes."""
        return np.cumsum(self.cells, axis=1)

    def cell(self, number: int) -> Cell:
        """Give the rankings of one cell."""
        return Cell(self.players, tuple(self.ends[number].tolist()), self.monotonic)


@dataclass(frozen=True)
class Sampler:
    """A way to draw rankings, or to list them."""

    most_players: int
    seconds: Callable[[Simulation], float]
    """Roughly, on one core. It sets the number of shards, so it must depend on the request alone."""
    batches: Callable[[Simulation], int]
    """The independent batches that each cell's rankings come in; 0 if the count is exact."""
    run: Callable[[Simulation, int, int, Watch], Tallies]
    """Does shard k of n."""


def default_step(players: int) -> int:
    """The step that keeps the default grid to 257 cells a side."""
    return 1 << max(players - 8, 0)


def default_cells(players: int, step: int) -> Ints:
    """Every s1 + s2 <= 2^n in multiples of `step`, by s1 and then s2."""
    first, end = np.triu_indices((1 << players) // step + 1)
    return np.column_stack([first, end - first]) * step
