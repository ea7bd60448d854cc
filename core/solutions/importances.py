"""The engineer's measures of importance, for a rule whose players join by chance, as components fail."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from core.model.counts import Importances
from core.model.errors import Refusal
from core.solutions.numeric import Numeric
from core.solutions.solution import SOLUTIONS, Evidence, Scoring, about

Measure = Callable[[Importances, int], Fraction | float]
"""Gives a fraction, or infinity."""


def reads_chances(source: str, **facts: Any) -> Callable[[Measure], Measure]:
    """Register a solution that makes a number from the chances. More wins."""

    def register(measure: Measure) -> Measure:
        def once(evidence: Evidence, player: int) -> Fraction | float:
            # Many players have the same two numbers, and a fraction this long is slow to reduce.
            chances = evidence.importances
            key = measure, chances.deciding[player].as_integer_ratio(), chances.joining[player].as_integer_ratio()
            return evidence.remembered(key, lambda: measure(chances, player))

        scoring = Scoring(once, lambda players, classes: 1)
        described = about(measure, source, scoring=scoring, needs_chances=True, **facts)
        SOLUTIONS[described.name] = Numeric(described, once, more_wins=True)
        return measure

    return register


@reads_chances("Birnbaum 1969", when="For where a change in a player's chance counts most.")
def birnbaum(chances: Importances, player: int) -> Fraction:
    """The chance that the rule is met if the player joins, minus that if it does not; more wins.

    Here a decides whenever b has joined:

    >>> both = {"levels": [{"all": ["a", "b"]}], "chances": {"a": 0.1, "b": 0.4}}
    >>> coalrank.rank(**both, solutions=["birnbaum"]).json["solutions"]["birnbaum"]["values"]
    {'a': 0.4, 'b': 0.1}
    """
    return chances.deciding[player]


@reads_chances("Lambert 1975", when="For the player that is most likely to be the cause.")
def criticality(chances: Importances, player: int) -> Fraction:
    """Given that the rule is met, the chance that the player has joined and made the difference; more wins.

    It is (P − P without the player) / P, which most reports print as the Fussell-Vesely importance.

    >>> either = {"levels": [{"any": ["a", "b"]}], "chances": {"a": 0.5, "b": 0.2}}
    >>> coalrank.rank(**either, solutions=["criticality"], scores=True).json["solutions"]["criticality"]["scores"]
    {'a': '2/3', 'b': '1/6'}
    """
    return _relative(chances, player) * chances.joining[player]


@reads_chances("Vesely, Davis, Denning and Saltos 1983", when="For how much the risk grows while a part is out.")
def risk_achievement(chances: Importances, player: int) -> Fraction:
    """The factor by which the rule's chance grows once the player is known to have joined; more wins.

    >>> both = {"levels": [{"all": ["a", "b"]}], "chances": {"a": 0.1, "b": 0.4}}
    >>> coalrank.rank(**both, solutions=["risk_achievement"]).json["solutions"]["risk_achievement"]["values"]
    {'a': 10.0, 'b': 2.5}
    """
    return 1 + _relative(chances, player) * (1 - chances.joining[player])


@reads_chances("Vesely, Davis, Denning and Saltos 1983", when="For how much the risk falls if a part cannot fail.")
def risk_reduction(chances: Importances, player: int) -> Fraction | float:
    """The factor by which the rule's chance falls once the player is known to stay away; more wins.

    It is infinite, and written as null, if the rule cannot be met without the player:

    >>> rule = {"levels": [{"formula": "a and (b or c)"}], "chances": {"a": 0.1, "b": 0.5, "c": 0.5}}
    >>> coalrank.rank(**rule, solutions=["risk_reduction"]).json["solutions"]["risk_reduction"]["values"]
    {'a': None, 'b': 1.5, 'c': 1.5}
    """
    share_left = 1 - criticality(chances, player)
    return 1 / share_left if share_left else math.inf


def _relative(chances: Importances, player: int) -> Fraction:
    if not chances.chance:
        problem = "With these chances the rule is never met, and every importance but birnbaum divides by its chance."
        raise Refusal(f"{problem} Raise a chance that is 0, or ask for birnbaum.", "chances")
    return chances.deciding[player] / chances.chance
