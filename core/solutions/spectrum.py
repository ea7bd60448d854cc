"""How well each penalty suits a sample. One eigendecomposition of X'WX serves every penalty that is tried."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The penalties that are tried, as powers of ten of the largest eigenvalue. Each pass looks closer, around the best.
LEAST_POWER, GREATEST_POWER, PASSES, TRIALS_IN_A_PASS = -12, 7, 5, 77
# A gain in the criterion that is below this is rounding.
LEAST_GAIN = 1e-7
# Belief is spread over the penalties whose logarithm is within this of that of the mean eigenvalue.
WIDEST_LOG = 14
BELIEF_POINTS = 113
# Below this logarithm of its share of the highest, a belief is too small to move any error.
LEAST_LOG_BELIEF = -40


class Beliefs(NamedTuple):
    """Penalties, and how far the data supports each. The shares add up to 1."""

    penalties: Floats
    shares: Floats


class Spectrum(NamedTuple):
    """The eigenvalues of X'WX that are not 0, X'Wy along their eigenvectors, y'Wy, and the number of rows."""

    squares: Floats
    along: Floats
    total: float
    rows: int

    @property
    def shows_anything(self) -> bool:
        """Whether both the values and the coalitions vary at all."""
        return bool(self.total and len(self.squares))

    def unexplained(self, penalties: Floats) -> Floats:
        """Find y'Wy − effects' X'Wy under each penalty, as a sum in which nothing cancels."""
        explained = self.along**2 / self.squares
        never_explained = max(self.total - explained.sum(), 0)
        given_up = 1 / (1 + self.squares / np.maximum(penalties[:, None], np.finfo(float).tiny ** 0.5))
        return never_explained + given_up @ explained

    def likeliest_penalty(self) -> float:
        """Choose by restricted maximum likelihood. Infinite if no penalty does better than having no effects."""
        if not self.shows_anything:
            return math.inf
        low, high = float(LEAST_POWER), float(GREATEST_POWER)
        for _ in range(PASSES):
            powers, step = np.linspace(low, high, TRIALS_IN_A_PASS, retstep=True)
            penalties = self.squares[-1] * 10**powers
            costs = self._costs(penalties)
            best = int(costs.argmin())
            low, high = max(powers[best] - step, LEAST_POWER), powers[best] + step
        return float(penalties[best]) if costs[best] < -LEAST_GAIN else math.inf

    def beliefs(self) -> Beliefs:
        """Weigh all penalties by their likelihood, and by an even prior on how far they draw the effects in."""
        # With many rows the belief is one narrow peak, so a first pass finds where to look.
        logs, step = np.linspace(-WIDEST_LOG, WIDEST_LOG, BELIEF_POINTS, retstep=True)
        believed = logs[self._log_beliefs(logs) > LEAST_LOG_BELIEF]
        low = max(believed[0] - step, -WIDEST_LOG)
        high = min(believed[-1] + step, WIDEST_LOG)

        logs = np.linspace(low, high, BELIEF_POINTS)
        shares = np.exp(self._log_beliefs(logs))
        # Each end stands for half a step.
        shares[[0, -1]] /= 2
        return Beliefs(self.squares.mean() * np.exp(logs), shares / shares.sum())

    def _log_beliefs(self, logs: Floats) -> Floats:
        """Find the logarithm of each belief, as a share of the highest."""
        log_priors = logs - 2 * np.logaddexp(0, logs)
        log_beliefs = log_priors - self._costs(self.squares.mean() * np.exp(logs)) / 2
        return log_beliefs - log_beliefs.max()

    def _costs(self, penalties: Floats) -> Floats:
        """Find the criterion under each penalty, less what it is for an infinite one."""
        misfit = (self.rows - 1) * np.log(self.unexplained(penalties) / self.total)
        return misfit + np.log1p(self.squares / penalties[:, None]).sum(axis=1)
