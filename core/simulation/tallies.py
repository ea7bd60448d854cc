"""What a shard has found, and the rates and standard errors of the sum of all shards."""

import io
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Coalition, Ints, members_of, minimal_sets

COUNTS = ("rankings", "tie_breaks", "inversions", "differing")
KINDS = ("tie_break", "inversion")


@dataclass
class Tallies:
    counts: Ints
    """A row for each cell, a column for each of COUNTS."""
    squares: NDArray[Any]
    """For each cell and each of KINDS, the sum over batches of (the batch's count)² / (its rankings)."""
    witnesses: NDArray[Any]
    """For each of KINDS, the class of every coalition in a ranking that shows it, or -1 throughout."""

    @classmethod
    def empty(cls, players: int, cells: int) -> Self:
        return cls(np.zeros((cells, 4), np.int64), np.zeros((cells, 2)), np.full((2, 1 << players), -1, np.int8))

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        with np.load(io.BytesIO(data)) as arrays:
            return cls(**arrays)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        np.savez(buffer, **vars(self))
        return buffer.getvalue()

    def __add__(self, later: "Tallies") -> "Tallies":
        """Add shards in their order, and the same witnesses are kept whichever finished first."""
        witnesses = np.where(self.witnesses < 0, later.witnesses, self.witnesses)
        return Tallies(self.counts + later.counts, self.squares + later.squares, witnesses)

    def rates(self, pairs: int) -> NDArray[Any]:
        """For each cell and each of KINDS, the share of all pairs in all rankings."""
        return self.counts[:, 1:3] / (self.counts[:, :1] * pairs)

    def errors(self, pairs: int, batches: int) -> NDArray[Any]:
        """The standard errors of `rates`, from the spread between batches; NaN if there is only one."""
        if batches < 2:
            return np.full(self.squares.shape, np.nan if batches else 0.0)
        rankings, found = self.counts[:, :1].astype(float), self.counts[:, 1:3].astype(float)
        spread = np.maximum(self.squares - found**2 / rankings, 0) / (batches - 1)
        return np.sqrt(spread / rankings) / pairs

    def examples(self) -> dict[str, list[tuple[Coalition, ...]]]:
        """For each kind that was found, the minimal coalitions of a witness's two cumulative classes."""
        return {
            kind: [minimal_sets(map(members_of, np.flatnonzero(classes <= level).tolist())) for level in (0, 1)]
            for kind, classes in zip(KINDS, self.witnesses, strict=True)
            if classes[0] >= 0
        }
