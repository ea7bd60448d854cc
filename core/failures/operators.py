"""Open-PSA's operators, in one table. A truth value is 1 or 0, and a random deviate stands for its mean."""

import math
import operator
import sys
from collections.abc import Callable, Container
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

from core.failures import laws
from core.failures.terms import require

PI = Decimal("3.141592653589793238462643383279502884197")
ANY = range(1, sys.maxsize)
ODD = range(1, sys.maxsize, 2)


class Operator(NamedTuple):
    """How many arguments an element takes, and what it makes of them."""

    counts: Container[int]
    apply: Callable[..., Decimal | bool]
    is_mean: bool = False
    is_lazy: bool = False
    """It is given a function for each argument, so that a branch which is not taken need have no value."""
    pairs: str = ""
    """The tag of the elements within it that each hold two of its arguments."""


def _from_the_left(step: Callable[[Decimal, Decimal], Decimal]) -> Operator:
    return Operator(ANY, lambda *numbers: reduce(step, numbers))


def _in_floats(function: Callable[[float], float]) -> Operator:
    """Decimals have no trigonometry."""
    return Operator({1}, lambda number: Decimal(repr(function(float(number)))))


def _divided(number: Decimal, divisor: Decimal) -> Decimal:
    require(divisor != 0, "a division by zero")
    return number / divisor


def _remainder(number: Decimal, divisor: Decimal) -> Decimal:
    require(divisor != 0, "a division by zero")
    return number % divisor


def _first_that_holds(*parts: Callable[[], Decimal]) -> Decimal:
    """Take conditions and values in turn, and last the value for when no condition holds."""
    for condition, value in zip(parts[:-1:2], parts[1::2], strict=True):
        if condition():
            return value()
    return parts[-1]()


def _lognormal_mean(*arguments: Decimal) -> Decimal:
    """It is given by its mean, an error factor and that factor's level, or else by the normal law of its logarithm."""
    if len(arguments) == 3:
        return arguments[0]
    centre, spread = arguments
    return (centre + spread**2 / 2).exp()


def _beta_mean(alpha: Decimal, beta: Decimal) -> Decimal:
    require(alpha > 0 and beta > 0, "a beta deviate whose shapes are not both above 0")
    return alpha / (alpha + beta)


def _histogram_mean(lowest: Decimal, *bins: Decimal) -> Decimal:
    """Each bin is an upper bound and a value, which is drawn as often as the bin is wide."""
    widths = [upper - lower for lower, upper in pairwise([lowest, *bins[::2]])]
    require(min(widths) > 0, "a histogram whose bounds do not rise")
    return sum(map(operator.mul, widths, bins[1::2]), Decimal()) / sum(widths)


def _deviate(counts: Container[int], mean: Callable[..., Any], pairs: str = "") -> Operator:
    return Operator(counts, mean, is_mean=True, pairs=pairs)


OPERATORS = {
    "pi": Operator({0}, lambda: PI),
    "neg": Operator({1}, operator.neg),
    "abs": Operator({1}, abs),
    "add": _from_the_left(operator.add),
    "sub": _from_the_left(operator.sub),
    "mul": _from_the_left(operator.mul),
    "div": _from_the_left(_divided),
    "min": _from_the_left(min),
    "max": _from_the_left(max),
    "mean": Operator(ANY, lambda *numbers: sum(numbers, Decimal()) / len(numbers)),
    "mod": Operator({2}, _remainder),
    "pow": Operator({2}, lambda base, power: (+base) ** +power if power else Decimal(1)),
    "sqrt": Operator({1}, Decimal.sqrt),
    "exp": Operator({1}, Decimal.exp),
    "log": Operator({1}, lambda number: (+number).ln()),
    "log10": Operator({1}, lambda number: (+number).log10()),
    "ceil": Operator({1}, lambda number: number.to_integral_value(ROUND_CEILING)),
    "floor": Operator({1}, lambda number: number.to_integral_value(ROUND_FLOOR)),
    **{name: _in_floats(getattr(math, name)) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{name: _in_floats(getattr(math, name)) for name in ("sinh", "cosh", "tanh")},
    "not": Operator({1}, operator.not_),
    "and": Operator(ANY, lambda *parts: all(part() for part in parts), is_lazy=True),
    "or": Operator(ANY, lambda *parts: any(part() for part in parts), is_lazy=True),
    "eq": Operator({2}, operator.eq),
    "df": Operator({2}, operator.ne),
    "lt": Operator({2}, operator.lt),
    "gt": Operator({2}, operator.gt),
    "leq": Operator({2}, operator.le),
    "geq": Operator({2}, operator.ge),
    "ite": Operator({3}, _first_that_holds, is_lazy=True),
    "switch": Operator(ODD, _first_that_holds, is_lazy=True, pairs="case"),
    "exponential": Operator({2}, laws.exponential),
    "GLM": Operator({4}, laws.with_repair),
    "Weibull": Operator({4}, laws.weibull),
    "periodic-test": Operator({4, 5, 11}, laws.periodic_test),
    "uniform-deviate": _deviate({2}, lambda lowest, highest: (lowest + highest) / 2),
    "normal-deviate": _deviate({2}, lambda mean, spread: mean),
    "lognormal-deviate": _deviate({2, 3}, _lognormal_mean),
    "gamma-deviate": _deviate({2}, operator.mul),
    "beta-deviate": _deviate({2}, _beta_mean),
    "histogram": _deviate(ODD[1:], _histogram_mean, pairs="bin"),
}
