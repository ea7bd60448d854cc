"""Least squares with a penalty: a coalition's value is a constant, plus its members' effects, plus noise.

With X for who is in which row and W for the weights, both centred, the effects are A⁻¹ X'W y for A = X'WX + penalty I.
The work is done along the eigenvectors of X'WX, where A is diagonal.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.errors import Refusal
from core.model.flat import FlatSets
from core.model.limits import Watch
from core.solutions.spectrum import Floats, Spectrum

# Relative to the largest of their kind, smaller eigenvalues and differences of effects are rounding.
ROUNDING = 1e-11
ENTRIES_AT_ONCE = 2**21
# A product of matrices takes about so many times less for each entry than adding pairs one by one.
ADVANTAGE_OF_A_PRODUCT = 200


class Sample(NamedTuple):
    """Rows to fit. More is better, and the weights may be on any scale."""

    players: int
    sets: FlatSets
    values: Floats
    weights: Floats
    penalty: float | None
    watch: Watch


@dataclass(frozen=True)
class Fit:
    """The players' effects. Those that differ only by rounding have been made equal."""

    effects: Floats
    penalty: float
    """Infinite if the values show no effect of anyone."""
    alike: list[list[int]]
    """Groups of players who are in just the same rows."""
    spreads: tuple[Floats, Floats]
    """From the noise, and from the choice of penalty. Each has a row for each player, and the product of two rows is
    its part of the covariance of their effects, in units of `scale`."""
    scale: float

    def error(self, player: int, other: int | None = None) -> float:
        """Find the standard error of a player's effect, or of its difference from another's."""
        rows = (spread[player] if other is None else spread[player] - spread[other] for spread in self.spreads)
        return self.scale * math.sqrt(sum(row @ row for row in rows))


def fitted(sample: Sample) -> Fit:
    """Fit under the sample's penalty, or else the likeliest. Raises a `Refusal` if a penalty of 0 will not do."""
    players, sets, rows = sample.players, sample.sets, len(sample.values)
    weights = sample.weights / sample.weights.max()
    weights /= weights.mean()
    scale = float(abs(sample.values).max()) or 1.0
    values = (sample.values - sample.values[weights.argmax()]) / scale
    values -= weights @ values / rows
    squares, axes = np.linalg.eigh(_centred_products(sample, weights))
    squares[squares < ROUNDING * max(squares[-1], 1)] = 0
    along = np.bincount(sets.members, np.repeat(weights * values, sets.sizes), players) @ axes * (squares > 0)
    spectrum = Spectrum(squares[squares > 0], along[squares > 0], float(weights @ values**2), rows)

    # A row without weight says nothing of the noise.
    weighed = spectrum._replace(rows=int(np.count_nonzero(weights)))
    if sample.penalty is None:
        penalty = spectrum.likeliest_penalty()
        variances, shifts = _doubt_over_all_penalties(weighed, squares, along, penalty)
    else:
        penalty = sample.penalty
        variances, shifts = _doubt_under_one_penalty(weighed, squares, penalty)

    alike = _alike(sample, weights > 0)
    effects = axes @ (along / (squares + penalty))
    for group in alike:
        effects[group] = effects[group].mean()
    shifts_of_players = axes @ shifts.T
    axes *= np.sqrt(variances)
    return Fit(scale * _without_rounding(effects), penalty, alike, (axes, shifts_of_players), scale)


class _Doubt(NamedTuple):
    """How far the effects may be off, along each eigenvector."""

    variances: Floats
    """From the noise in the values."""
    shifts: Floats
    """From the choice of penalty: a row for each other one, with how far it would move the effects, by its belief."""


def _doubt_under_one_penalty(spectrum: Spectrum, squares: Floats, penalty: float) -> _Doubt:
    spare_rows = spectrum.rows - 1
    if not penalty:
        spare_rows -= len(spectrum.squares)
        if not squares.all():
            raise _needs_a_penalty("these rows do not settle the effects: some players always join or leave together")
        if spare_rows < 1:
            raise _needs_a_penalty("the effects fit these few rows exactly, and nothing is left to judge the noise by")
    noise = spectrum.unexplained(np.array([penalty]))[0] / spare_rows
    return _Doubt(noise / (squares + penalty), np.zeros((0, len(squares))))


def _needs_a_penalty(why: str) -> Refusal:
    return Refusal(f"With no penalty, {why}. Leave `penalty` out, or set it above 0.", "penalty")


def _doubt_over_all_penalties(spectrum: Spectrum, squares: Floats, along: Floats, chosen: float) -> _Doubt:
    """Average over the penalties by belief. With few rows the chosen one may be far off, and its own errors tiny."""
    if not spectrum.shows_anything:
        return _Doubt(np.zeros(len(squares)), np.zeros((0, len(squares))))
    penalties, shares = spectrum.beliefs()
    inverses = 1 / (squares + penalties[:, None])
    noises = spectrum.unexplained(penalties) / max(spectrum.rows - 3, 1)
    shifts = along * (inverses - 1 / (squares + chosen))
    return _Doubt((shares * noises) @ inverses, np.sqrt(shares[:, None]) * shifts)


def _centred_products(sample: Sample, weights: Floats) -> Floats:
    """X'WX, from the lists of members and a few rows at a time."""
    players, sets = sample.players, sample.sets
    products, ends, done = np.zeros((players, players)), sets.ends, 0
    for size in np.unique(sets.sizes[sets.sizes > 0]).tolist():
        of_size = np.flatnonzero(sets.sizes == size)
        is_dense = ADVANTAGE_OF_A_PRODUCT * size**2 > players**2
        step = max(ENTRIES_AT_ONCE // (players if is_dense else size**2), 1)
        for start in range(0, len(of_size), step):
            sample.watch(done / len(weights) / 2)
            chunk = of_size[start : start + step]
            members = sets.members[ends[chunk, None] - np.arange(1, size + 1)]
            if is_dense:
                block = np.zeros((len(chunk), players))
                np.put_along_axis(block, members, np.sqrt(weights[chunk, None]), axis=1)
                products += block.T @ block
            else:
                pairs = members[:, :, None] * players + members[:, None, :]
                np.add.at(products.reshape(-1), pairs.reshape(-1), np.repeat(weights[chunk], size**2))
            done += len(chunk)
    totals = products.diagonal().copy()
    products -= np.outer(totals, totals / len(weights))
    return products


def _alike(sample: Sample, counts: NDArray[np.bool_]) -> list[list[int]]:
    by_rows = defaultdict(list)
    for player, rows in enumerate(sample.sets.by_player(np.arange(len(counts)), sample.players)):
        by_rows[rows[counts[rows]].tobytes()].append(player)
    return [group for group in by_rows.values() if len(group) > 1]


def _without_rounding(effects: Floats) -> Floats:
    """Players whose effects are equal by symmetry get the very same number."""
    with_zero = np.append(effects, 0)
    order = np.argsort(with_zero)
    tie = np.cumsum(np.diff(with_zero[order], prepend=0) > ROUNDING * abs(with_zero).max())
    means = np.bincount(tie, with_zero[order]) / np.maximum(np.bincount(tie), 1)
    means[tie[order == len(effects)]] = 0
    with_zero[order] = means[tie]
    return with_zero[:-1]
