"""A diagram as arrays, ready to be evaluated.

Let each player join with chance p. A node's value, the chance that the rule is met from there, is

    value[low] + chance[test] * (value[high] - value[below])

where `below` is where the group would have led had its count just missed the test. The counts follow
from the root's value and its derivatives, with p = x / (1 + x).
"""

from dataclasses import dataclass

import numpy as np
from oxidd.bdd import BDDFunction

from core.counting.diagrams.groups import Grouped, Test
from core.model.coalitions import Ints
from core.model.limits import Watch


@dataclass(frozen=True)
class Nodes:
    group_of: list[int]
    sizes: list[int]
    tests: list[Test]
    rows: Ints
    """A row (test, low, high, below) for each node, children first. Nodes 0 and 1 are false and true."""
    root: int

    @property
    def players(self) -> int:
        return len(self.group_of)


def as_nodes(source: Grouped, tests: list[Test], root: BDDFunction, watch: Watch) -> Nodes:
    number = {root.manager.false(): 0, root.manager.true(): 1}
    rows = [(0, 0, 0, 0), (0, 1, 1, 1)]
    used: dict[int, int] = {}
    # For each node, its group and where it leads when every one of that group has joined.
    tops = [(-1, 0), (-1, 1)]
    stack = [root]
    while stack:
        function = stack.pop()
        if function in number:
            continue
        children, level = function.cofactors(), function.node_level()
        assert children is not None and level is not None
        high, low = number.get(children[0]), number.get(children[1])
        if high is None or low is None:
            stack += [function, *children]
            continue
        group = tests[level][0]
        below = tops[low][1] if tops[low][0] == group else low
        if high == below:
            number[function] = low
            continue
        watch(0)
        number[function] = len(rows)
        rows.append((used.setdefault(level, len(used)), low, high, below))
        tops.append((group, high))
    return Nodes(source.group_of, source.sizes, [tests[level] for level in used], np.array(rows), number[root])
