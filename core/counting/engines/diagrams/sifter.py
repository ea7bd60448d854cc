"""A script that builds the diagram of a program with CUDD, which sifts the variables as it goes.

Sifting, by Rudell, moves each variable to its best level whenever the diagram has doubled. A call into CUDD cannot be
interrupted and holds Python's lock, so it runs in a process of its own. That is why this file imports nothing of ours.
"""

import json
import sys
from collections import Counter
from typing import Any, NamedTuple

Function = Any
"""CUDD's function of the variables. It has &, | and ~."""

READY = b"ready\n"
"""The reply begins with this once the sifter has started. The diagram follows, as JSON."""
_PR_SET_PDEATHSIG = 1
# A variable is moved on only while the diagram stays within this factor. On a reactor's trees, that is twice as
# quick as CUDD's own 1.2, and as good.
MOST_GROWTH = 1.05


class Program(NamedTuple):
    """Of n variables, value i is variable i, value n + i is its negation, and value 2n + k is step k."""

    variables: int
    steps: list[tuple[bool, list[int]]]
    """Whether each needs all of its inputs rather than any; and the inputs."""
    root: int
    is_completed: bool
    """What is wanted is the monotone completion of the steps' function."""


class Nodes(NamedTuple):
    """A diagram. Nodes 0 and 1 are false and true, and each row is one more: (variable, low, high)."""

    rows: list[tuple[int, int, int]]
    root: int
    order: list[int]


def _built(program: Program, variables: list[Function]) -> Function:
    values = dict(enumerate([*variables, *(~variable for variable in variables)]))
    uses_left = Counter(part for _, inputs in program.steps for part in inputs)
    uses_left[program.root] += 1
    for number, (is_all, inputs) in enumerate(program.steps, len(values)):
        values[number] = values[inputs[0]]
        for part in inputs[1:]:
            values[number] = values[number] & values[part] if is_all else values[number] | values[part]
        # What is dropped after its last use need not be sifted.
        uses_left.subtract(inputs)
        for part in inputs:
            if not uses_left[part]:
                del values[part]
    return values[program.root]


def _completed(nodes: Nodes, variables: list[Function], false: Function) -> Function:
    """Make the function that is true for a set if the diagram is true for some subset of it."""
    functions = [false, ~false]
    for variable, low, high in nodes.rows:
        functions.append(functions[low] | variables[variable] & functions[high])
    return functions[nodes.root]


def _nodes_of(function: Function, false: Function, order: list[int]) -> Nodes:
    """The nodes below a function, each after its children."""
    numbers, stack = {false: 0, ~false: 1}, [function]
    rows: list[tuple[int, int, int]] = []
    while stack:
        if stack[-1] in numbers:
            stack.pop()
            continue
        node = stack[-1]
        low, high = (~node.low, ~node.high) if node.negated else (node.low, node.high)
        if low in numbers and high in numbers:
            numbers[stack.pop()] = len(rows) + 2
            rows.append((int(node.var), numbers[low], numbers[high]))
        else:
            stack += [low, high]
    return Nodes(rows, numbers[function], order)


def _sifted(program: Program) -> Nodes:
    from dd import cudd

    manager = cudd.BDD(memory_estimate=2**28, initial_cache_size=2**16)
    manager.configure(max_growth=MOST_GROWTH)
    names = list(map(str, range(program.variables)))
    manager.declare(*names)
    variables = list(map(manager.var, names))
    function = _built(program, variables)
    manager.configure(reordering=False)
    if program.is_completed:
        function = _completed(_nodes_of(function, manager.false, []), variables, manager.false)
    cudd.reorder(manager)
    order = sorted(range(program.variables), key=lambda number: manager.level_of_var(names[number]))
    return _nodes_of(function, manager.false, order)


def _limit_memory(most: int) -> None:
    """Let the process grow until it holds so many bytes. Linux can only bound its addresses, of which it has more."""
    import resource
    from pathlib import Path

    pages = Path("/proc/self/statm").read_text().split()
    addresses, held = (int(count) * resource.getpagesize() for count in pages[:2])
    allowed, ceiling = addresses + most - held, resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (allowed if ceiling < 0 else min(allowed, ceiling), ceiling))


def _main() -> None:
    import ctypes
    import signal
    from importlib import import_module

    # It must not outlive a worker that is killed. One that died before this has closed the input.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    sys.path[:], memory, program = json.load(sys.stdin)
    # dd needs this only for drawing, and it would take most of the start.
    sys.modules["networkx"] = None  # type: ignore[assignment]
    import_module("dd.cudd")
    _limit_memory(memory)
    with open(int(sys.argv[1]), "wb") as reply:  # noqa: PTH123  It is a descriptor.
        reply.write(READY)
        reply.flush()
        reply.write(json.dumps(_sifted(Program(*program))).encode())


if __name__ == "__main__":
    _main()
