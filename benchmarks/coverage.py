"""How often an estimate's two errors hold the true effect, on made-up data whose effects are known."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from benchmarks.inputs import names
from benchmarks.measure import row
from core.answers import answer

Marks = NDArray[np.bool_]
"""A row for each coalition, and a column for each player."""

DATA_SETS = 200
# How widely the true effects are spread, as a multiple of the noise.
SIGNALS = (0, 0.15, 0.5, 1, 2, 5)


def _line_ups(rng: np.random.Generator, count: int) -> Marks:
    return np.array([rng.permutation(15) < 5 for _ in range(count)])


KINDS_OF_DATA: dict[str, Callable[[np.random.Generator], Marks]] = {
    "A full model and 6 ablations": lambda rng: ~np.eye(7, 6, -1, bool),
    "12 line-ups among 15 players": lambda rng: _line_ups(rng, 12),
    "60 line-ups among 15 players": lambda rng: _line_ups(rng, 60),
    "400 subsets of 30 features": lambda rng: rng.random((400, 30)) < 0.5,
}


def run() -> None:
    """Print the share for each kind of data and each strength of signal."""
    for kind in KINDS_OF_DATA:
        shares = (f"{share_covered(kind, signal, DATA_SETS):.1%} at {signal}" for signal in SIGNALS)
        row(kind, ", ".join(shares), "90% or more")


def share_covered(kind: str, signal: float, data_sets: int) -> float:
    """Simulate so many data sets, and find the share of true effects within two errors of their estimates."""
    rng, covered = np.random.default_rng(0), list[bool]()
    for _ in range(data_sets):
        marks = np.unique(KINDS_OF_DATA[kind](rng), axis=0)
        players = np.array(names(marks.shape[1]))
        effects = rng.normal(0, signal, len(players))
        values = marks @ effects + rng.normal(size=len(marks))
        entries = [
            {"coalition": players[members], "value": value} for members, value in zip(marks, values, strict=True)
        ]
        result = answer("ranking", {"players": players, "values": entries, "solutions": ["least_squares"]})
        fit = result["solutions"]["least_squares"]
        for player, effect in zip(players, effects, strict=True):
            covered.append(abs(fit["values"][player] - effect) < 2 * fit["errors"][player])
    return float(np.mean(covered))
