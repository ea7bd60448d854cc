"""The chance that a component is failed at some time, under each of Open-PSA's built-in laws.

Rates are for each hour, and times are in hours. The arguments are in the format's order.
"""

from decimal import Context, Decimal
from functools import reduce
from typing import NamedTuple

import numpy as np

from core.failures.terms import ARITHMETIC, EXACT, require

ZERO, ONE = Decimal(0), Decimal(1)
# An event that is expected to fail this often is taken to survive with a chance of 1e-300.
MOST_FAILURES = Decimal(690)
MOST_TESTS = 10**9


def exponential(rate: Decimal, time: Decimal) -> Decimal:
    """Give the chance of failing at least once, at a constant rate and without repair."""
    _check_from_zero(rate, time)
    return _at_least_once(rate * time)


def with_repair(on_demand: Decimal, rate: Decimal, repair_rate: Decimal, time: Decimal) -> Decimal:
    """Give the chance for a component that may fail at the start, and is repaired whenever it fails."""
    _check_from_zero(rate, repair_rate, time)
    _check_chances(on_demand)
    if not rate + repair_rate:
        return on_demand
    settled = _at_least_once((rate + repair_rate) * time)
    return settled * rate / (rate + repair_rate) + (1 - settled) * on_demand


def weibull(scale: Decimal, shape: Decimal, shift: Decimal, time: Decimal) -> Decimal:
    """Give the chance for a component that begins to age at the time `shift`."""
    require(scale > 0 and shape > 0, "a scale or a shape that is not above 0")
    _check_from_zero(shift, time)
    return _at_least_once(((time - shift) / scale) ** shape) if time > shift else ZERO


def periodic_test(*arguments: Decimal) -> Decimal:
    """Give the chance for a component whose failure is found only by a test. It takes 4, 5 or 11 arguments."""
    _check_from_zero(*arguments)
    match arguments:
        case rate, interval, first, time:
            # At the very moment of a test, its instant repair is still to come.
            tests, since = _since_last_test(interval, first, time)
            return exponential(rate, (since or interval) if tests else time)
        case rate, repair_rate, interval, first, time:
            return _Tested(rate, rate, repair_rate, interval, first).unavailability(time)
    return _Tested(*arguments[:-1]).unavailability(arguments[-1])


class _Tested(NamedTuple):
    """A component in one of three states: it works, it has failed unnoticed, or it is in repair.

    A phase is a matrix of the chances of going from each state to each.
    """

    rate: Decimal
    rate_in_test: Decimal
    repair_rate: Decimal
    interval: Decimal
    first: Decimal
    failing_by_test: Decimal = ZERO
    duration: Decimal = ZERO
    is_available_in_test: Decimal = ONE
    coverage: Decimal = ONE
    bad_restart: Decimal = ZERO

    def unavailability(self, time: Decimal) -> Decimal:
        _check_chances(self.failing_by_test, self.coverage, self.bad_restart)
        require(self.duration <= self.interval, "tests that last longer than the time between them")
        tests, since = _since_last_test(self.interval, self.first, time)
        if not tests:
            return exponential(self.rate, time)

        period = self._test(self.duration) @ self._operation(self.interval - self.duration)
        states = self._operation(self.first)[0] @ np.linalg.matrix_power(period, tests - 1)
        if since > self.duration:
            last_phases = [self._test(self.duration), self._operation(since - self.duration)]
        else:
            last_phases = [self._test(since, is_available=bool(self.is_available_in_test))]
        _, unnoticed, in_repair = reduce(np.matmul, last_phases, states)
        return min(Decimal(unnoticed + in_repair), ONE)

    def _operation(self, time: Decimal) -> np.ndarray:
        failing = _at_least_once(self.rate * time)
        return np.array([[1 - failing, failing, ZERO], [ZERO, ONE, ZERO], self._from_repair(time)])

    def _test(self, time: Decimal, *, is_available: bool = True) -> np.ndarray:
        """A component that is in repair is not tested."""
        failing = self.failing_by_test + (1 - self.failing_by_test) * _at_least_once(self.rate_in_test * time)
        failing = failing if is_available else ONE
        found = np.array([ZERO, 1 - self.coverage, self.coverage])
        working = np.array([1 - failing, ZERO, ZERO]) + failing * found
        return np.array([working, found, self._from_repair(time)])

    def _from_repair(self, time: Decimal) -> list[Decimal]:
        repaired = _at_least_once(self.repair_rate * time)
        slower, gap = min(self.rate, self.repair_rate), abs(self.rate - self.repair_rate)
        stretch = _at_least_once(gap * time) / gap if gap else time
        working = (1 - self.bad_restart) * self.repair_rate * stretch * (-slower * time).exp()
        return [working, max(repaired - working, ZERO), 1 - repaired]


def _since_last_test(interval: Decimal, first: Decimal, time: Decimal) -> tuple[int, Decimal]:
    """Count the tests that have begun, and the time since the last."""
    require(interval > 0, "tests with no time between them")
    if time <= first:
        return 0, time
    require(time - first < MOST_TESTS * interval, f"more than {MOST_TESTS:,} tests")
    periods, rest = divmod(time - first, interval)
    return int(periods) + 1, rest


def _at_least_once(expected: Decimal) -> Decimal:
    """Work out 1 − exp(−expected), so that neither it nor its complement loses a digit."""
    expected = min(expected, MOST_FAILURES)
    wide = Context(prec=ARITHMETIC.prec + max(-expected.adjusted(), 0))
    return EXACT.subtract(1, wide.exp(-expected))


def _check_from_zero(*numbers: Decimal) -> None:
    require(min(numbers) >= 0, f"a rate or a time of {min(numbers):.6g}, which is below 0")


def _check_chances(*numbers: Decimal) -> None:
    for number in numbers:
        require(0 <= number <= 1, f"{number:.6g} where a chance from 0 to 1 should be")
