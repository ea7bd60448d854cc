"""How likely a rule is to be met when its players join independently, and how much each player matters to that."""

from collections.abc import Sequence
from fractions import Fraction

from core.counting.choose.choice import Brief, RuleCounter
from core.counting.engines.circuits.chances import read_chances, seconds_per_node
from core.counting.simplify.gates import simplified
from core.counting.simplify.groups import Grouping
from core.model.counts import Importances
from core.model.limits import Watch, within
from core.model.rules import ALWAYS, NEVER, Rule, among_named


def importances(rule: Rule, joining: Sequence[Fraction], brief: Brief, watch: Watch) -> Importances:
    """Find the exact chances, for the rule as it is written. It may have negations. `joining` has each player's."""
    deciding = [Fraction()] * len(joining)
    if rule in (ALWAYS, NEVER):
        return Importances(Fraction(rule == ALWAYS), joining, deciding)
    named, from_zero, order = among_named(len(joining), simplified(rule, watch), brief.order)
    chances = [joining[player] for player in named]
    counter = RuleCounter(len(named), from_zero, brief, within(watch, 0, 0.7), Grouping(len(named), from_zero, order))
    chance, found = read_chances(counter.circuit(seconds_per_node(chances)), chances, within(watch, 0.7, 1))
    for player, share in zip(named, found, strict=True):
        deciding[player] = share
    return Importances(chance, joining, deciding)
