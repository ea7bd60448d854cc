"""From oxidd's diagrams to a circuit.

A node's value, the chance that the rule is met from there, is low + chance * (high - below), where `below` is where
its group would have led had the count just missed the test. A module's chance is the value of its own diagram.
"""

import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.diagrams.builder import Diagrams
from core.counting.simplify.groups import Grouped
from core.model.coalitions import Ints
from core.model.limits import Watch

_TERMINAL = re.compile("[A-Za-z]+")


def as_circuit(source: Grouped, built: Diagrams) -> Circuit:
    """The diagrams as one circuit, in arrays that the kernels read."""
    manager = built.root.manager
    if built.root in (manager.false(), manager.true()):
        return Circuit.constant(len(source.group_of), is_met=built.root.valid())
    variables, highs, lows, roots = _exported([*built.modules.values(), built.root], manager.false(), manager.true())
    is_test = np.array([test is not None for test in built.variables]) & np.isin(range(len(built.variables)), variables)
    tests = [test for test in compress(built.variables, is_test) if test]
    order, number = _from_the_bottom_up(variables, 2 + len(tests))
    chances = 1 + np.cumsum(is_test)
    chances[list(built.modules)] = number[roots[:-1]]
    groups = np.array([test[0] if test else -2 - level for level, test in enumerate(built.variables)] + [-1])[variables]
    belows = np.where(groups[lows] == groups, highs[lows], lows)
    rows = np.stack([chances[variables[order]], *(number[part[order]] for part in (lows, highs, belows))], axis=1)
    return Circuit(
        source.group_of, source.sizes, tests, rows.astype(np.int32), int(number[roots[-1]]), variables[order]
    )


def rebuilt(
    circuit: Circuit, false: Any, true: Any, make_node: Callable[[int, Any, Any, Any], Any], watch: Watch
) -> Circuit:
    """Make another diagram from this one, over the same tests and modules, and from the bottom up.

    `make_node` is given a node's level, and what has been made of its `low`, `high` and `below`.
    """
    assert circuit.levels is not None
    if circuit.is_constant:
        return circuit
    first = 2 + len(circuit.tests)
    made = [false, *[true] * (first - 1)]
    for level, (_, low, high, below) in zip(circuit.levels.tolist(), circuit.rows.tolist(), strict=True):
        watch(len(made) / circuit.nodes)
        made.append(make_node(level, made[low], made[high], made[below]))

    chance_at = np.zeros(circuit.levels.max() + 1, np.int64)
    chance_at[circuit.levels] = circuit.rows[:, 0]
    is_module = chance_at >= first
    levels, highs, lows, roots = _exported([made[top] for top in [*chance_at[is_module], circuit.root]], false, true)
    order, number = _from_the_bottom_up(levels, first)
    chance_at[is_module] = number[roots[:-1]]
    rows = np.stack([chance_at[levels[order]], *(number[part[order]] for part in (lows, highs, lows))], axis=1)
    return replace(circuit, rows=rows.astype(np.int32), root=int(number[roots[-1]]), levels=levels[order])


def _from_the_bottom_up(levels: Ints, first: int) -> tuple[Ints, Ints]:
    """Put the inner nodes in an order in which each follows its parts, and give all nodes their numbers in it.

    Their levels give that order, since a module's variable comes before all of its own.
    """
    order = np.argsort(-levels[2:], kind="stable") + 2
    number = np.arange(len(levels))
    number[order] = first + np.arange(len(order))
    return order, number


def _exported(functions: list[Any], false: Any, true: Any) -> tuple[Ints, Ints, Ints, Ints]:
    """Each node's variable and children, and the functions' nodes. Nodes 0 and 1 are false and true.

    oxidd's only way to hand over all nodes at once is a DDDMP file, which is ten times as fast as asking for each.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        false.manager.export_dddmp(path, [false, true, *functions], ascii=True)
        head, _, body = path.read_text().partition(".nodes\n")
    facts = {key: values for key, *values in map(str.split, head.splitlines())}
    # Only the lines of false and true hold words, and they come first.
    lines = np.fromstring(_TERMINAL.sub("-1", body.removesuffix(".end\n"), count=2), np.int64, sep=" ")
    _, places, highs, lows = lines.reshape(-1, 4).T
    false_id, true_id, *roots = map(int, facts[".rootids"])
    number = np.arange(-1, len(places))
    number[[0, false_id, true_id]] = 0, 0, 1
    return np.array([*facts[".ids"], -1], np.int64)[places], number[highs], number[lows], number[roots]
