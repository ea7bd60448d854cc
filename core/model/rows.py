"""The rows that an estimate is fitted to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.flat import FlatSets

MARGIN, ATTACK = "margin", "attack"
"""What the value of an entry with two sides is: by how much the one beat the other, or what it scored against it."""


class Rows(NamedTuple):
    """Coalitions with any opponents, their values, where more is better, and their weights, on any scale."""

    sets: FlatSets
    against: FlatSets | None
    values: NDArray[np.float64]
    weights: NDArray[np.float64]
