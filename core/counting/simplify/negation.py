"""The paper's operator M for a rule with negations: a coalition counts if some subset of it meets the rule."""

from contextlib import closing, suppress
from functools import partial

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from core.counting.engines.diagrams.programs import Translation
from core.counting.engines.diagrams.sifter import Nodes, Program, built, completed, nodes_of
from core.counting.engines.diagrams.sifting import SifterLost, Sifting, can_sift
from core.counting.method import Unsuitable
from core.counting.simplify.gates import simplified
from core.memory import bound_diagram_stacks
from core.model.budget import before_unwatched_work
from core.model.coalitions import Coalition
from core.model.errors import OutOfReach
from core.model.limits import Limits, Watch
from core.model.rankings import MonotonicRanking
from core.model.rules import ALWAYS, NEVER, Rule, support

# With so few nodes, no call into oxidd takes more than a moment.
TINY_DIAGRAM_NODES = 2**11
# What fits in so few nodes in the order as written is done before the sifter would have started.
SMALL_DIAGRAM_NODES = 2**15
LEAST_CACHE_ENTRIES = 2**13
# Each node becomes two gates, with all that is later worked out about them.
BYTES_PER_NODE = 2_000
# Of the job's memory, which must also hold what this process has made so far.
SIFTERS_SHARE = 0.8


def monotone_completion(ranking: MonotonicRanking, limits: Limits, watch: Watch) -> MonotonicRanking:
    """The levels as monotonic rules. In those given, player n + i stands for the absence of player i."""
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
    watch(0)
    if rule in (ALWAYS, NEVER) or support(rule)[-1] < players:
        return rule, ()
    translation = Translation(players, simplified(rule, watch), watch)
    nodes = _in_written_order(translation.program, TINY_DIAGRAM_NODES, watch)
    if nodes is None:
        before_unwatched_work()
        nodes = _in_written_order(translation.program, SMALL_DIAGRAM_NODES, watch)
    return translation.as_rule(nodes or _large_diagram(translation.program, memory, watch))


def _large_diagram(program: Program, memory: int, watch: Watch) -> Nodes:
    """Build it with the sifter or, failing that, in the order as written. Raises `Unsuitable` if it is too large."""
    most, for_sifter = memory // BYTES_PER_NODE, int(memory * SIFTERS_SHARE)
    remark = ""
    try:
        nodes = _sifted(program, for_sifter, watch) if can_sift(for_sifter) else _in_written_order(program, most, watch)
    except SifterLost as loss:
        nodes, remark = _in_written_order(program, most, watch), f" in the order as written, and {loss}"
    if nodes is None or len(nodes.rows) > most:
        raise Unsuitable(f"passed {most:,} nodes{remark}")
    return nodes


def _sifted(program: Program, memory: int, watch: Watch) -> Nodes | None:
    with closing(Sifting(program, memory)) as sifting:
        return sifting.nodes(watch)


def _in_written_order(program: Program, budget: int, watch: Watch) -> Nodes | None:
    def branches(node: BDDFunction) -> tuple[int, BDDFunction | None, BDDFunction | None]:
        return node.node_var() or 0, node.cofactor_false(), node.cofactor_true()

    bound_diagram_stacks()
    manager = BDDManager(budget + 2 * program.variables, max(budget // 4, LEAST_CACHE_ENTRIES), 1)
    variables = list(map(manager.var, manager.add_vars(program.variables)))
    with suppress(DDMemoryError):
        false, order, look = manager.false(), list(range(program.variables)), partial(watch, 0)
        written = nodes_of(built(program, variables, look), false, branches, order)
        return nodes_of(completed(written, variables, false, look), false, branches, order)
    return None
