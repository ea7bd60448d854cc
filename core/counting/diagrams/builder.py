"""Compiles a rule with oxidd, for one order of its groups and within a budget of nodes.

A group's tests are consecutive variables, highest first, and the first that holds decides: every
function built here ignores the group's lower tests once a higher one is true.
"""

import math
from bisect import bisect_right
from collections.abc import Generator, Sequence
from functools import cache, reduce
from itertools import accumulate
from operator import and_, or_

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from core.counting.diagrams.groups import Grouped, Profile, Test
from core.model.limits import Watch
from core.model.rules import AllOf, Minimal, Rule, Weighted

# A function, and the least and the greatest weight still needed that give that same function.
Stretch = tuple[BDDFunction, float, float]


class Builder:
    def __init__(self, source: Grouped, order: Sequence[int], budget: int, watch: Watch) -> None:
        self._source, self._order, self._budget, self._watch = source, order, budget, watch
        self.tests: list[Test] = [(group, least) for group in order for least in source.tests[group]]
        self._level = {test: level for level, test in enumerate(self.tests)}
        self._manager = BDDManager(budget, max(budget // 4, 1024), 1)
        self._manager.add_vars(len(self.tests))
        self.steps = 0
        """How far the building got, for comparing orders that ran out of budget."""

    def build(self, rule: Rule) -> BDDFunction:
        """Raises DDMemoryError when the budget runs out."""
        match rule:
            case Minimal():
                return self._of_profiles(self._source.profiles[id(rule)])
            case Weighted():
                return self._of_vote(self._source.votes[id(rule)], rule.quota)
            case _:
                return reduce(and_ if isinstance(rule, AllOf) else or_, map(self.build, rule.rules))

    def _step(self) -> None:
        self.steps += 1
        self._watch(0)

    def _at_least(self, level: int) -> BDDFunction:
        """True if the test at this level holds, or a higher one of its group."""
        group, _ = self.tests[level]
        highest = self._level[group, self._source.tests[group][0]]
        return reduce(or_, map(self._manager.var, range(level, highest - 1, -1)))

    def _of_profiles(self, profiles: list[Profile]) -> BDDFunction:
        """Walks the trie of the profiles from the bottom up, so that shared beginnings are built once."""
        paths = sorted((sorted(map(self._level.__getitem__, profile)) for profile in profiles), reverse=True)
        holds = cache(self._at_least)
        trail: list[int] = []
        below = [self._manager.false()]
        for path in [*paths, []]:
            self._step()
            while trail != path[: len(trail)]:
                branch = holds(trail.pop()) & below.pop()
                below[-1] |= branch
            if path:
                below += [self._manager.false()] * (len(path) - len(trail))
                below[-1], trail = self._manager.true(), path
        return below[0]

    def _of_vote(self, weight_of: dict[int, int], quota: int) -> BDDFunction:
        """Group by group, remembering the whole stretch of needed weights that each function serves."""
        groups = [group for group in self._order if group in weight_of]
        totals = [weight_of[group] * self._source.sizes[group] for group in groups]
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
            for joined in range(self._source.sizes[group] + 1):
                brought = joined * weight_of[group]
                while (stretch := find(depth + 1, needed - brought)) is None:
                    yield depth + 1, needed - brought
                child, low, high = stretch
                function = self._manager.var(self._level[group, joined]).ite(child, function) if joined else child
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
