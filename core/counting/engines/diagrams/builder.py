"""Compiles a rule with oxidd, for one order of its groups and within a budget of nodes.

A group's tests are consecutive variables, highest first, and the first that holds decides: every
function built here ignores the group's lower tests once a higher one is true.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import reduce
from itertools import accumulate
from operator import and_, or_
from typing import NamedTuple

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from core.counting.simplify.groups import Grouped, Profile, Test, of_joining, plain
from core.memory import bound_diagram_stacks
from core.model.limits import Watch
from core.model.rules import Gate, Leaf, Minimal, Rule, fold, walk

# A function, and the least and the greatest weight still needed that give that same function.
Stretch = tuple[BDDFunction, float, float]
# On a reactor's tree, one operation took 60 s with a sixteenth of this cache, and takes 2 s with it.
CACHE_FOR_GATES = 2**19
# Few variables cannot need so much, and are spared the time that it takes to set up.
CACHE_FOR_EACH_PAIR = 8


class Diagrams(NamedTuple):
    """A rule's diagram, and those of its modules."""

    variables: list[Test | None]
    """In their order. None stands for a module."""
    modules: dict[int, BDDFunction]
    """By their variables."""
    root: BDDFunction
    nodes: int


class Builder:
    """Compiles a rule in one order of its groups, within a budget of nodes."""

    def __init__(self, source: Grouped, modules: list[Rule], order: Sequence[int], budget: int, watch: Watch) -> None:
        self._source, self._budget, self._watch = source, budget, watch
        self._place = {group: place for place, group in enumerate(order)}
        self._variables: list[Test | None] = []
        self._module_level: dict[int, int] = {}
        # A module's variable goes just before the first of its groups, and before the modules within it.
        first: dict[int, int] = {}
        for rule in walk(source.rule) if modules else ():
            places = (first[id(part)] for part in rule.rules) if isinstance(rule, Gate) else self._places(rule)
            first[id(rule)] = min(places)
        starting = defaultdict(list)
        for module in reversed(modules):
            starting[first[id(module)]].append(id(module))
        for place, group in enumerate(order):
            for key in starting[place]:
                self._module_level[key] = len(self._variables)
                self._variables.append(None)
            self._variables += [(group, least) for least in source.tests[group]]
        self._functions: dict[Test, BDDFunction] = {}
        self._level = {test: level for level, test in enumerate(self._variables)}
        bound_diagram_stacks()
        # When oxidd runs short of room it collects garbage in the middle of an operation, and does without its cache
        # meanwhile, which can take seconds. So it gets room to spare, and the budget is kept between operations.
        self._manager = BDDManager(2 * budget, self._cache_entries(), 1)
        self._next_collection = budget
        self._manager.add_vars(len(self._variables))
        self.steps = 0
        """How far the building got, for comparing orders that ran out of budget."""

    def build(self) -> Diagrams:
        """Raises DDMemoryError when the budget runs out."""
        modules: dict[int, BDDFunction] = {}

        def standing_for(rule: Rule, function: BDDFunction) -> BDDFunction:
            if (level := self._module_level.get(id(rule))) is None:
                return function
            # A module is kept as false where nobody has joined, so that it stands in for a player in every way.
            is_turned = _holds_for_nobody(function)
            kept = ~function if is_turned else function
            if not kept.satisfiable():
                return function
            modules[level] = kept
            return self._manager.not_var(level) if is_turned else self._manager.var(level)

        def of_leaf(leaf: Leaf) -> BDDFunction:
            if isinstance(leaf, Minimal):
                return standing_for(leaf, self._of_profiles(self._source.profiles[id(leaf)]))
            return standing_for(leaf, self._of_vote(self._source.votes[id(leaf)], leaf.quota))

        def of_gate(gate: Gate, parts: list[BDDFunction]) -> BDDFunction:
            self._step()
            # From the bottom of the order up, each part is put on top of the others instead of under them.
            parts.sort(key=lambda part: -(part.node_level() or 0))
            return standing_for(gate, gate.combine(parts, self._watched(and_), self._watched(or_)))

        root = fold(self._source.rule, of_leaf, of_gate)
        nodes = root.node_count() + sum(module.node_count() - 2 for module in modules.values())
        return Diagrams(self._variables, modules, root, nodes)

    def _cache_entries(self) -> int:
        """Joining two gates can meet far more pairs of nodes than it makes, and each pair forgotten is met again."""
        for_gates = CACHE_FOR_EACH_PAIR * len(self._variables) ** 2 if isinstance(self._source.rule, Gate) else 0
        return max(self._budget // 4, min(for_gates, CACHE_FOR_GATES, 4 * self._budget), 1024)

    def _places(self, leaf: Leaf) -> Iterator[int]:
        return map(self._place.__getitem__, self._source.groups[id(leaf)])

    def _watched(self, operation: Callable[..., BDDFunction]) -> Callable[..., BDDFunction]:
        def watched(left: BDDFunction, right: BDDFunction) -> BDDFunction:
            self._look()
            return operation(left, right)

        return watched

    def _step(self) -> None:
        self.steps += 1
        self._look()

    def _look(self) -> None:
        self._watch(0)
        if self._manager.approx_num_inner_nodes() > self._next_collection:
            self._manager.gc()
            if (nodes := self._manager.num_inner_nodes()) > self._budget:
                raise DDMemoryError
            self._next_collection = max(self._budget, nodes + self._budget // 3)

    def _holding(self, test: Test) -> BDDFunction:
        """Make the function that is true if the test holds. One of joining holds if a higher one of its group does."""
        if test not in self._functions:
            group, least = of_joining(test, self._source.sizes)
            level, highest = self._level[group, least], self._level[group, self._source.tests[group][0]]
            joined = reduce(or_, map(self._manager.var, range(level, highest - 1, -1)))
            self._functions[test] = joined if (group, least) == test else ~joined
        return self._functions[test]

    def _step_of(self, test: Test) -> tuple[int, Test]:
        return self._level[of_joining(test, self._source.sizes)], test

    def _of_profiles(self, profiles: list[Profile]) -> BDDFunction:
        """Walks the trie of the profiles from the bottom up, so that shared beginnings are built once."""
        paths = sorted((sorted(map(self._step_of, profile)) for profile in profiles), reverse=True)
        trail: list[tuple[int, Test]] = []
        below = [self._manager.false()]
        for path in [*paths, []]:
            self._step()
            while trail != path[: len(trail)]:
                branch = self._holding(trail.pop()[1]) & below.pop()
                below[-1] |= branch
            if path:
                below += [self._manager.false()] * (len(path) - len(trail))
                below[-1], trail = self._manager.true(), path
        return below[0]

    def _of_vote(self, weight_of: dict[int, int], quota: int) -> BDDFunction:
        """Group by group, remembering the whole stretch of needed weights that each function serves."""
        groups = sorted(weight_of, key=lambda group: self._place[plain(group)])
        totals = [weight_of[group] * self._source.sizes[plain(group)] for group in groups]
        available = [*reversed(list(accumulate(reversed(totals)))), 0]
        true, false = self._manager.true(), self._manager.false()
        known: list[list[Stretch]] = [[(true, -math.inf, 0), (false, most + 1, math.inf)] for most in available]
        starts: list[list[float]] = [[-math.inf, most + 1] for most in available]

        def find(depth: int, needed: int) -> Stretch | None:
            stretch = known[depth][bisect_right(starts[depth], needed) - 1]
            return stretch if needed <= stretch[2] else None

        def make(depth: int, needed: int) -> Generator[tuple[int, int], None, None]:
            """Yields what it needs made first, in place of a recursion that could be thousands deep."""
            group, function, least, greatest = groups[depth], false, -math.inf, math.inf
            for joined in range(self._source.sizes[plain(group)] + 1):
                brought = joined * weight_of[group]
                while (stretch := find(depth + 1, needed - brought)) is None:
                    yield depth + 1, needed - brought
                child, low, high = stretch
                function = self._holding((group, joined)).ite(child, function) if joined else child
                least = max(least, low if child == true else low + brought)
                greatest = min(greatest, high if child == false else high + brought)
            place = bisect_right(starts[depth], least)
            starts[depth].insert(place, least)
            known[depth].insert(place, (function, least, greatest))

        stack, made = [make(0, quota)], 0
        while stack:
            self._step()
            if wanted := next(stack[-1], None):
                stack.append(make(*wanted))
            else:
                stack.pop()
                made += 1
            # A stretch takes about as much memory as eight nodes.
            if made > self._budget // 8:
                raise DDMemoryError
        root = find(0, quota)
        assert root is not None
        return root[0]


def _holds_for_nobody(function: BDDFunction) -> bool:
    while (low := function.cofactor_false()) is not None:
        function = low
    return function.valid()
