"""Finds a good order by trying several under a growing budget of nodes, while the sifter looks for one of its own."""

import math
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from functools import cache, partial

from oxidd.util import DDMemoryError

from core.counting.engines.aside import LOOK_SECONDS, run_aside
from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.diagrams.builder import Builder, Diagrams
from core.counting.engines.diagrams.export import as_circuit
from core.counting.engines.diagrams.modules import modules_of
from core.counting.engines.diagrams.orders import Orders
from core.counting.engines.diagrams.programs import Translation
from core.counting.engines.diagrams.sifting import SifterLost, Sifting, can_sift, without_sifter
from core.counting.engines.diagrams.tours import Tours
from core.counting.method import Impatient, Unsuitable
from core.counting.simplify.groups import Grouped, Grouping
from core.model.limits import Watch, within
from core.model.rules import ALWAYS, NEVER, Gate, Minimal, Rule

# With so few nodes, no call into oxidd takes more than a moment.
TINY_BUDGET = 2**11
# Every order gets these budgets. A tour of gates that suits the rule is often done within the first, and where it is
# not, how far it got shows which order to try next.
OPEN_BUDGETS = (2**17, 2**20)
OPEN_BUDGETS_FOR_GATES = (2**14, 2**21)
# After those a try takes seconds, so only the orders that got furthest go on.
GROWTH = 8
FINALISTS = 2
# Among gates, tries can take seconds before that. A round then ends once the finalists have had theirs.
ROUND_SECONDS = 5
# Most of it is taken while the nodes are exported and read.
BYTES_PER_NODE = 256
# Reading every size takes about this long for each node and player.
SECONDS_TO_READ = 4e-8
# The share of the reading that another fixed order can be hoped to save, and that the sifter can.
SAVED_BY_AN_ORDER, SAVED_BY_SIFTING = 0.15, 0.5
SECONDS_WORTH_SIFTING = 3
# A later round is hoped to get at most so many times as much further as the last one did.
HOPE = 4
# Most rules are done by then, and are spared the sifter's process.
SIFT_AFTER_SECONDS = 0.3
# A list of more sets than this has no gates for sifting to keep small.
MOST_SETS_TO_SIFT = 20_000


class _Sifted(Exception):
    """The sifter has a diagram."""


class _Rival:
    """A watch that starts the sifter once the fixed orders have had a moment, and raises when it has won."""

    def __init__(self, source: Grouped, memory: int, watch: Watch, *, may_complete: bool) -> None:
        # The other half of the job's memory is for the fixed orders.
        self._source, self._memory, self._watch = source, memory // 2, watch
        self._may_complete = may_complete
        has_gates = isinstance(source.rule, Gate) and sum(map(len, source.profiles.values())) <= MOST_SETS_TO_SIFT
        has_weights = any(len(set(vote.values())) > 1 for vote in source.votes.values())
        is_worth_it = source.has_absences or (has_gates and not has_weights)
        self._next_look = time.monotonic() + SIFT_AFTER_SECONDS if is_worth_it and can_sift(self._memory) else math.inf
        self.is_missed = is_worth_it and not can_sift()
        self._run: tuple[Translation, Sifting] | None = None

    def watch(self, done: float) -> None:
        self._watch(done)
        if time.monotonic() < self._next_look:
            return
        self._next_look = math.inf
        with suppress(Unsuitable):
            if self._run is None:
                translation = Translation(len(self._source.group_of), self._source.rule, self._watch)
                self._run = translation, Sifting(translation.program(completed=self._may_complete), self._memory)
            if self._run[1].has_succeeded():
                raise _Sifted
            self._next_look = time.monotonic() + LOOK_SECONDS

    def wait(self, seconds: float) -> None:
        """Give the sifter so much longer to win. One that was still to start does so now."""
        if self._next_look < math.inf:
            self._next_look = 0
            self.watch(1)
        deadline = time.monotonic() + seconds
        while self._run and self._run[1].is_running() and time.monotonic() < deadline:
            time.sleep(LOOK_SECONDS)
            self._watch(1)
        if self._run and self._run[1].has_succeeded():
            raise _Sifted

    def outcome(self) -> Grouping | None:
        """Waits for the sifter's diagram, as a rule with its order."""
        if self._run is None or (nodes := self._run[1].nodes(self._watch)) is None:
            return None
        return Grouping(len(self._source.group_of), *self._run[0].as_rule(nodes))

    def close(self) -> None:
        if self._run:
            self._run[1].close()
            self._run = None


def compile_rule(
    grouping: Grouping,
    memory: int,
    patience: float,
    watch: Watch,
    seconds_per_node: float | None = None,
    *,
    may_complete: bool = False,
) -> Circuit:
    """Compile the rule as it is written, to the smallest diagram that is found.

    `seconds_per_node` is what the caller will spend on the diagram, and so what a smaller one is worth. It is that of
    counting unless it is given. With `may_complete`, the diagram may be that of the rule's monotone completion instead.
    Raises `Impatient` after `patience` seconds, and `Unsuitable` if the memory runs out.
    """
    started = time.monotonic()

    def impatient(done: float) -> None:
        watch(done)
        if time.monotonic() - started > patience:
            raise Impatient

    if circuit := _in_known_order(grouping, memory, impatient):
        return circuit
    source = grouping.of_twins(impatient)
    seconds_per_node = seconds_per_node or len(source.group_of) * SECONDS_TO_READ
    with closing(_Rival(source, memory, impatient, may_complete=may_complete)) as rival:
        try:
            # One operation of oxidd can take many seconds, and the sifter may win meanwhile.
            [built] = run_aside([partial(_in_fixed_orders, source, memory, seconds_per_node)], rival.watch)
            reading_seconds = built.nodes * seconds_per_node
            if reading_seconds > SECONDS_WORTH_SIFTING:
                rival.wait(SAVED_BY_SIFTING * reading_seconds)
            # Exporting may take all of the memory.
            rival.close()
            return as_circuit(source, built)
        except (_Sifted, Unsuitable) as stop:
            reason = str(stop) or "passed its memory in the order that sifting found"
        except Exception as stop:
            if rival.is_missed:
                stop.add_note(f"The diagram was still being built{without_sifter()}.")
            raise
        try:
            sifted = rival.outcome()
        except SifterLost as loss:
            raise Unsuitable(f"{reason}, and {loss}") from None
    if sifted and (circuit := _in_known_order(sifted, memory, watch)):
        return circuit
    raise Unsuitable(reason + without_sifter() if rival.is_missed else reason)


def compile_tiny_rule(grouping: Grouping, watch: Watch) -> Circuit | None:
    """Compile a rule that needs no search, in this thread and in steps that can all be watched. Else give None."""
    source = grouping.of_twins(watch)
    return _in_order(source, Tours(source).all()[0](), [TINY_BUDGET], watch)


def _in_known_order(grouping: Grouping, memory: int, watch: Watch) -> Circuit | None:
    if not grouping.order:
        return None
    if grouping.rule in (ALWAYS, NEVER):
        return Circuit.constant(grouping.players, is_met=grouping.rule == ALWAYS)
    source = grouping.of_twins(watch)
    order = list(dict.fromkeys([*(source.group_of[player] for player in grouping.order), *range(len(source.sizes))]))
    return _in_order(source, order, _budgets(OPEN_BUDGETS, memory)[: len(OPEN_BUDGETS)], watch)


def _in_order(source: Grouped, order: list[int], budgets: list[int], watch: Watch) -> Circuit | None:
    modules = modules_of(source)
    for budget in budgets:
        with suppress(DDMemoryError):
            return as_circuit(source, _builder(source, modules, order, budget, watch).build())
    return None


def _builder(source: Grouped, modules: list[Rule], order: list[int], budget: int, watch: Watch) -> Builder:
    return Builder(source, modules, order, budget + 4 * len(source.group_of) + len(modules), watch)


def _in_fixed_orders(source: Grouped, memory: int, seconds_per_node: float, watch: Watch) -> Diagrams:
    started, rule, modules = time.monotonic(), source.rule, modules_of(source)
    candidates = Orders(source, watch)
    orders = [cache(order) for order in candidates.all()]
    open_budgets = OPEN_BUDGETS_FOR_GATES if candidates.follow_gates else OPEN_BUDGETS
    budgets, furthest = _budgets(open_budgets, memory), 0
    for number, budget in enumerate(budgets):
        round_watch = within(watch, number / len(budgets), (number + 1) / len(budgets))
        best, reached, deadline = None, {}, time.monotonic() + ROUND_SECONDS
        is_final = number >= min(len(open_budgets), max(len(budgets) - 1, 1))
        for order in orders[:FINALISTS] if is_final else orders:
            builder = _builder(source, modules, order(), budget, round_watch)
            try:
                built = builder.build()
            except DDMemoryError:
                reached[order] = builder.steps
            else:
                best = built if best is None or built.nodes < best.nodes else best
            # Another order is worth a try only while it might save more time than the search has taken.
            if best and SAVED_BY_AN_ORDER * best.nodes * seconds_per_node < time.monotonic() - started + 0.02:
                break
            if candidates.follow_gates and len(reached) >= FINALISTS and time.monotonic() > deadline:
                break
        if best:
            return best
        orders = sorted(reached, key=lambda order: -reached[order])
        gained, furthest = reached[orders[0]] - furthest, reached[orders[0]]
        # A list is built set by set. If eight times the nodes bought few more sets, the rest is out of reach.
        if number and isinstance(rule, Minimal):
            sets = len(source.profiles[id(rule)])
            if furthest + HOPE * gained * (len(budgets) - 1 - number) < sets / 2:
                raise Unsuitable(f"passed {budget:,} nodes after only {furthest:,} of {sets:,} sets")
    raise Unsuitable(f"passed {budgets[-1]:,} nodes, with the best of several orders of the players")


def _budgets(open_budgets: Sequence[int], memory: int) -> list[int]:
    most = min(memory // BYTES_PER_NODE, 2**31)
    later = (open_budgets[-1] * GROWTH**step for step in range(1, 5))
    return [*(budget for budget in (*open_budgets, *later) if budget < most), most]
