"""Finds a good order by trying several under a growing budget of nodes, while the sifter looks for one of its own."""

import math
import time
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
from core.counting.engines.diagrams.sifting import SifterLost, Sifting, can_sift
from core.counting.method import Impatient, Unsuitable
from core.counting.simplify.groups import Grouped, Grouping
from core.model.limits import Watch, within
from core.model.rules import Gate, Minimal, Rule

FIRST_BUDGET = 2**17
GROWTH = 8
# Most of it is taken while the nodes are exported and read.
BYTES_PER_NODE = 256
# What a better order can be hoped to save in reading, for each node and player.
SECONDS_SAVED = 6e-9
# Every order gets the first budgets. After that a try takes seconds, so only those that got furthest go on.
OPEN_ROUNDS = 2
FINALISTS = 2
# A later round is hoped to get at most so many times as much further as the last one did.
HOPE = 4
# Most rules are done by then, and are spared the sifter's process.
SIFT_AFTER_SECONDS = 0.15
# Reading every size takes about this long for each node and player. For a large diagram that is worth a wait.
SECONDS_TO_READ = 4e-8
NODES_WORTH_SIFTING = 250_000
# A list of more sets than this has no gates for sifting to keep small.
MOST_SETS_TO_SIFT = 20_000


class _Sifted(Exception):
    """The sifter has a diagram."""


class _Rival:
    """A watch that starts the sifter once the fixed orders have had a moment, and raises when it has won."""

    def __init__(self, source: Grouped, memory: int, watch: Watch) -> None:
        # The other half of the job's memory is for the fixed orders.
        self._source, self._memory, self._watch = source, memory // 2, watch
        has_gates = isinstance(source.rule, Gate) and sum(map(len, source.profiles.values())) <= MOST_SETS_TO_SIFT
        has_weights = any(len(set(vote.values())) > 1 for vote in source.votes.values())
        is_worth_it = has_gates and not has_weights and can_sift(self._memory)
        self._next_look = time.monotonic() + SIFT_AFTER_SECONDS if is_worth_it else math.inf
        self._run: tuple[Translation, Sifting] | None = None

    def watch(self, done: float) -> None:
        self._watch(done)
        if time.monotonic() < self._next_look:
            return
        self._next_look = math.inf
        with suppress(Unsuitable):
            if self._run is None:
                translation = Translation(len(self._source.group_of), self._source.rule, self._watch)
                self._run = translation, Sifting(translation.program, self._memory)
            if self._run[1].has_succeeded():
                raise _Sifted
            self._next_look = time.monotonic() + LOOK_SECONDS

    def wait(self, seconds: float) -> None:
        """Give a sifter that is running so much longer to win."""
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


def compile_rule(grouping: Grouping, memory: int, patience: float, watch: Watch) -> Circuit:
    """The smallest diagram that is found. Raises `Impatient` after `patience` seconds."""
    started = time.monotonic()

    def impatient(done: float) -> None:
        watch(done)
        if time.monotonic() - started > patience:
            raise Impatient

    if circuit := _in_known_order(grouping, memory, impatient):
        return circuit
    source = grouping.of_twins(impatient)
    with closing(_Rival(source, memory, impatient)) as rival:
        try:
            # One operation of oxidd can take many seconds, and the sifter may win meanwhile.
            [built] = run_aside([partial(_in_fixed_orders, source, memory)], rival.watch)
            if (nodes := built.nodes()) > NODES_WORTH_SIFTING:
                rival.wait(nodes * len(source.group_of) * SECONDS_TO_READ / 2)
            # Exporting may take all of the memory.
            rival.close()
            return as_circuit(source, built)
        except (_Sifted, Unsuitable) as stop:
            reason = str(stop) or "passed its memory in the order that sifting found"
        try:
            sifted = rival.outcome()
        except SifterLost as loss:
            raise Unsuitable(f"{reason}, and {loss}") from None
    if sifted and (circuit := _in_known_order(sifted, memory, watch)):
        return circuit
    raise Unsuitable(reason)


def _in_known_order(grouping: Grouping, memory: int, watch: Watch) -> Circuit | None:
    if not grouping.order:
        return None
    source = grouping.of_twins(watch)
    order = list(dict.fromkeys([*(source.group_of[player] for player in grouping.order), *range(len(source.sizes))]))
    modules = modules_of(source)
    for budget in _budgets(memory)[:OPEN_ROUNDS]:
        with suppress(DDMemoryError):
            return as_circuit(source, _builder(source, modules, order, budget, watch).build())
    return None


def _builder(source: Grouped, modules: list[Rule], order: list[int], budget: int, watch: Watch) -> Builder:
    return Builder(source, modules, order, budget + 2 * len(source.group_of) + len(modules), watch)


def _in_fixed_orders(source: Grouped, memory: int, watch: Watch) -> Diagrams:
    started, players, rule = time.monotonic(), len(source.group_of), source.rule
    orders, modules = [cache(order) for order in Orders(source, watch).all()], modules_of(source)
    budgets, furthest = _budgets(memory), 0
    for number, budget in enumerate(budgets):
        round_watch = within(watch, number / len(budgets), (number + 1) / len(budgets))
        best, fewest, reached = None, math.inf, {}
        is_final = number >= min(OPEN_ROUNDS, max(len(budgets) - 1, 1))
        for order in orders[:FINALISTS] if is_final else orders:
            builder = _builder(source, modules, order(), budget, round_watch)
            try:
                built = builder.build()
            except DDMemoryError:
                reached[order] = builder.steps
            else:
                if (size := built.nodes()) < fewest:
                    best, fewest = built, size
            # Another order is worth a try only while it might save more time than the search has taken.
            if fewest * players * SECONDS_SAVED < time.monotonic() - started + 0.02:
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


def _budgets(memory: int) -> list[int]:
    most = min(memory // BYTES_PER_NODE, 2**31)
    budgets = [FIRST_BUDGET * GROWTH**step for step in range(8) if FIRST_BUDGET * GROWTH**step < most]
    return [*budgets, most]
