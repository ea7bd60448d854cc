"""The matrix X of a fit, which says who is in which row. It is kept as lists of members, and never written out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.flat import FlatSets
from core.model.limits import Watch
from core.model.rows import ATTACK, Rows
from core.solutions.spectrum import Floats

ENTRIES_AT_ONCE = 2**21
# A product of matrices takes about so many times less for each entry than adding pairs one by one.
ADVANTAGE_OF_A_PRODUCT = 200


class Design(NamedTuple):
    """For each row, the columns that are not 0 in it; and for each of those, whether it is 1 or −1."""

    columns: int
    sets: FlatSets
    signs: NDArray[np.int8]

    def column_sums(self, by_row: Floats) -> Floats:
        """Multiply X' by a number for each row."""
        terms = self.signs * np.repeat(by_row, self.sets.sizes)
        return np.bincount(self.sets.members, terms, self.columns).astype(float)

    def centred_products(self, weights: Floats, watch: Watch) -> Floats:
        """Find X'WX for the centred X, a few rows at a time. The weights must have a mean of 1."""
        columns, sets = self.columns, self.sets
        products, ends, done = np.zeros((columns, columns)), sets.ends, 0
        for size in np.unique(sets.sizes[sets.sizes > 0]).tolist():
            of_size = np.flatnonzero(sets.sizes == size)
            is_dense = ADVANTAGE_OF_A_PRODUCT * size**2 > columns**2
            step = max(ENTRIES_AT_ONCE // (columns if is_dense else size**2), 1)
            for start in range(0, len(of_size), step):
                watch(done / len(weights) / 2)
                chunk = of_size[start : start + step]
                places = ends[chunk, None] - np.arange(1, size + 1)
                members, entries = sets.members[places], self.signs[places] * np.sqrt(weights[chunk, None])
                if is_dense:
                    block = np.zeros((len(chunk), columns))
                    np.put_along_axis(block, members, entries, axis=1)
                    products += block.T @ block
                else:
                    pairs = members[:, :, None] * columns + members[:, None, :]
                    terms = entries[:, :, None] * entries[:, None, :]
                    np.add.at(products.reshape(-1), pairs.reshape(-1), terms.reshape(-1))
                done += len(chunk)
        totals = self.column_sums(weights)
        products -= np.outer(totals, totals / len(weights))
        return products


def design_of(rows: Rows, players: int, sides: str) -> Design:
    """Give each member 1 and each opponent −1. Under attack, the opponents have the second half of the columns."""
    if rows.against is None:
        return Design(players, rows.sets, np.ones(len(rows.sets.members), np.int8))
    # Beside those who are ranked, the rows may hold one who stands for all that are present.
    players = 1 + int(max(side.members.max(initial=players - 1) for side in (rows.sets, rows.against)))
    offset = players if sides == ATTACK else 0
    sizes_in_turn = np.column_stack([rows.sets.sizes, rows.against.sizes]).ravel()
    signs = np.repeat(np.tile(np.array([1, -1], np.int8), len(rows.values)), sizes_in_turn)
    return Design(players + offset, rows.sets.joined_with(rows.against, offset), signs)
