"""The one solution that is an estimate. It is for values that are few and noisy."""

from core.solutions.numeric import Numeric
from core.solutions.solution import SOLUTIONS, Evidence, about


def least_squares(evidence: Evidence, player: int) -> float:
    """An estimate of what the player adds to a coalition's value, by least squares with a penalty; more wins.

    On a complete list and with no penalty, the effects are the Banzhaf values:

    >>> values = {(): 0, ("a",): 3, ("b",): 1, ("a", "b"): 6}
    >>> fit = coalrank.rank(values, solutions=["least_squares"], penalty=0).json["solutions"]["least_squares"]
    >>> {player: round(effect, 9) for player, effect in fit["values"].items()}
    {'a': 4.0, 'b': 2.0}
    """
    return float(evidence.fit.effects[player])


_WHEN = "For a sample of noisy values, such as line-ups or a model's scores. It is an estimate, with errors."
SOLUTIONS["least_squares"] = Numeric(
    about(least_squares, "Hoerl and Kennard 1970", when=_WHEN, is_estimate=True), least_squares, more_wins=True
)
