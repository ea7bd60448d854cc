"""The paper's operator M for a rule with negations: a coalition counts if some subset of it meets the rule.

On the rule's diagram, each node (v, low, high) becomes (v, low, low or high), from the bottom up.
"""

import math
from contextlib import suppress

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.diagrams.export import rebuilt
from core.counting.engines.diagrams.search import BYTES_PER_NODE, TINY_BUDGET, compile_rule, compile_tiny_rule
from core.counting.engines.diagrams.sifting import without_sifter
from core.counting.method import Unsuitable
from core.counting.simplify.gates import simplified
from core.counting.simplify.groups import Grouping
from core.memory import bound_diagram_stacks
from core.model.budget import before_unwatched_work
from core.model.coalitions import Coalition
from core.model.errors import OutOfReach
from core.model.limits import Limits, Watch
from core.model.rankings import MonotonicRanking
from core.model.rules import ALWAYS, NEVER, Minimal, Rule, among_named, at_least, branching, negated_in

# Each node of the completion becomes two gates, with all that is later worked out about them.
BYTES_PER_COMPLETED_NODE = 2_000
# That takes long, and a completion may have several times the nodes of the rule as it is written.
SECONDS_PER_WRITTEN_NODE = 5e-4
LEAST_CACHE_ENTRIES = 2**13


def monotone_completion(ranking: MonotonicRanking, limits: Limits, watch: Watch) -> MonotonicRanking:
    """Make the levels monotonic. In those given, player n + i stands for the absence of player i."""
    try:
        done = [_completed(ranking.players, rule, limits.job_memory_bytes, watch) for rule in ranking.levels]
    except Unsuitable as reason:
        raise OutOfReach(
            f"The rule cannot be made monotonic within COALRANK_JOB_MEMORY_BYTES: its diagram {reason}. Rank a part"
            " of it, or use fewer negations or pairs.",
            "levels",
        ) from None
    return MonotonicRanking(
        ranking.players, tuple(rule for rule, _ in done), max((order for _, order in done), key=len)
    )


def _completed(players: int, rule: Rule, memory: int, watch: Watch) -> tuple[Rule, Coalition]:
    """Give the completion, and the players in an order in which it has a small diagram."""
    watch(0)
    if not negated_in(players, rule):
        return rule, ()
    named, from_zero, _ = among_named(players, simplified(rule, watch))
    grouping = Grouping(len(named), from_zero)
    tiny = compile_tiny_rule(grouping, watch)
    completion = tiny and _closed_upwards(tiny, TINY_BUDGET, watch)
    if not completion:
        before_unwatched_work()
        written = compile_rule(grouping, memory, math.inf, watch, SECONDS_PER_WRITTEN_NODE, may_complete=True)
        completion = _closed_upwards(written, memory // BYTES_PER_NODE, watch)
    most = memory // BYTES_PER_COMPLETED_NODE
    if not completion or completion.nodes > most:
        raise Unsuitable(f"passed {most:,} nodes{without_sifter()}")
    return _as_rule(completion, named)


def _closed_upwards(written: Circuit, budget: int, watch: Watch) -> Circuit | None:
    """Let each node lead, where its test holds, to wherever it leads either way. Gives None past a budget of nodes."""
    assert written.levels is not None
    bound_diagram_stacks()
    levels = int(written.levels.max(initial=0)) + 1
    manager = BDDManager(budget + 2 * levels, max(4 * written.nodes, LEAST_CACHE_ENTRIES), 1)
    variables = list(map(manager.var, manager.add_vars(levels)))

    def closed(level: int, low: BDDFunction, high: BDDFunction, below: BDDFunction) -> BDDFunction:
        return variables[level].ite(low | high, low)

    with suppress(DDMemoryError):
        return rebuilt(written, manager.false(), manager.true(), closed, watch)
    return None


def _as_rule(circuit: Circuit, named: Coalition) -> tuple[Rule, Coalition]:
    members = [[named[number] for number in group] for group in circuit.members()]
    rules: list[Rule] = [NEVER, ALWAYS]
    for group, least in circuit.tests:
        rules.append(at_least(least, (Minimal(((player,),)) for player in members[group])))
    for condition, low, high, _ in circuit.rows.tolist():
        rules.append(branching(rules[condition], rules[high], rules[low]))
    order = dict.fromkeys(player for group, _ in circuit.tests for player in members[group])
    return rules[circuit.root], tuple(order)
