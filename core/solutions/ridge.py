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
from core.model.limits import Watch
from core.model.rows import ATTACK, Rows
from core.solutions.design import design_of
from core.solutions.spectrum import Floats, Spectrum

# Relative to the largest of their kind, smaller eigenvalues and differences of effects are rounding.
ROUNDING = 1e-11


class Sample(NamedTuple):
    """What to fit, and how."""

    players: int
    rows: Rows
    sides: str
    penalty: float | None
    watch: Watch


@dataclass(frozen=True)
class Effects:
    """An effect for each player. Those that differ only by rounding have been made equal."""

    effects: Floats
    spreads: tuple[Floats, Floats]
    """From the noise, and from the choice of penalty. Each has a row for each player, and the product of two rows is
    its part of the covariance of their effects, in units of `scale`."""
    scale: float

    def error(self, player: int, other: int | None = None) -> float:
        """Find the standard error of a player's effect, or of its difference from another's."""
        rows = (spread[player] if other is None else spread[player] - spread[other] for spread in self.spreads)
        return self.scale * math.sqrt(sum(row @ row for row in rows))


@dataclass(frozen=True)
class Fit(Effects):
    """The players' effects, and what else the fit has found."""

    parts: dict[str, Effects]
    """The `attack` and the `defence` that add up to them, if the values tell those apart."""
    penalty: float
    """Infinite if the values show no effect of anyone."""
    alike: list[list[int]]
    """Groups of players who are in just the same rows."""


def fitted(sample: Sample) -> Fit:
    """Fit under the sample's penalty, or else the likeliest. Raises a `Refusal` if a penalty of 0 will not do."""
    design, rows = design_of(sample.rows, sample.players, sample.sides), len(sample.rows.values)
    weights = sample.rows.weights / sample.rows.weights.max()
    weights /= weights.mean()
    scale = float(abs(sample.rows.values).max()) or 1.0
    values = (sample.rows.values - sample.rows.values[weights.argmax()]) / scale
    values -= weights @ values / rows

    squares, axes = np.linalg.eigh(design.centred_products(weights, sample.watch))
    squares[squares < ROUNDING * max(squares[-1], 1)] = 0
    along = design.column_sums(weights * values) @ axes * (squares > 0)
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
    shifts_of_columns = axes @ shifts.T
    axes *= np.sqrt(variances)

    def of_players(effects: Floats, *spreads: Floats) -> tuple[Floats, tuple[Floats, Floats], float]:
        for group in alike:
            effects[group] = effects[group].mean()
        return scale * _without_rounding(effects), (spreads[0], spreads[1]), scale

    by_column = effects, axes, shifts_of_columns
    own = [numbers[: sample.players] for numbers in by_column]
    if sample.sides != ATTACK:
        return Fit(*of_players(*own), {}, penalty, alike)
    defending = [numbers[design.columns // 2 :][: sample.players] for numbers in by_column]
    parts = {"attack": Effects(*of_players(*own)), "defence": Effects(*of_players(*defending))}
    return Fit(*of_players(*map(np.add, own, defending)), parts, penalty, alike)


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
            examples = "all line-ups have one size, or some players always join together"
            raise _needs_a_penalty(f"these rows do not settle the effects, as happens where {examples}")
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


def _alike(sample: Sample, counts: NDArray[np.bool_]) -> list[list[int]]:
    """Find the groups of players who are in the same rows, and there on the same side. Only some rows count."""
    sets, against, rows = sample.rows.sets, sample.rows.against, np.arange(len(counts))
    if against:
        sets, rows = sets.followed_by(against), np.tile(rows, 2)
    by_rows = defaultdict(list)
    # One more, for the player who may be in the rows and is not ranked.
    for player, places in enumerate(sets.by_player(np.arange(len(rows)), sample.players + 1)[:-1]):
        by_rows[places[counts[rows[places]]].tobytes()].append(player)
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
