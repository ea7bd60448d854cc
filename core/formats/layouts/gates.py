"""A fault tree as a table, or as a list of records: a name, a type and inputs on each row."""

import re
from collections.abc import Sequence
from itertools import compress

from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.reading import Reading, file_refusal
from core.formats.recipes import Gates
from core.formats.tables.table import Column, Table, column_of
from core.formats.trees.requests import reading_of
from core.formats.trees.tree import NEGATIONS, Input, Node, Tree
from core.model.errors import quote

VOTE = re.compile(r"(?:vot|atleast|@)?([0-9]{1,9})(?:(?:of|oo|/)[0-9]{1,9})?")
EVENTS = {"", "basic", "event", "basicevent", "be", "leaf", "undeveloped", "primary", "component"}
COUNTED = {"atleast", "vote", "voting", "kofn", "koon", "vot"}
LOGIC = {"and", "or"}
SIGNS = {"*": "and", "+": "or"}


def kind_of(cell: str) -> str:
    """Spell a gate's type as it is found in the sets above."""
    kind = "".join(sign for sign in cell.casefold() if sign not in " _-").removesuffix("gate")
    return SIGNS.get(kind, kind)


def gates(table: Table, recipe: Gates) -> Reading:
    """Read a table of gates."""
    reading = reading_of(tree_in(table, recipe), recipe)
    names = {"gate": [recipe.gate], "gate_type": [recipe.gate_type], "inputs": recipe.inputs, "parent": [recipe.parent]}
    reading.columns = table.roles({role: [table.named(one, role) for one in names[role] if one] for role in names})
    reading.notes[:0] = table.notes
    return reading


def _children(name: Column, parent: Column) -> list[list[str]]:
    children: dict[str, list[str]] = {cell: [] for cell in name.cells}
    for line, child, above in zip(name.lines, name.cells, parent.cells, strict=True):
        if above and above not in children:
            raise file_refusal(
                line, f"{quote(child)} has the parent {quote(above)}, which has no row. Add one.", "parent"
            )
        if above:
            children[above].append(child)
    # A gate with several parents has a row for each, and its inputs are to count once.
    return [children.pop(cell, []) for cell in name.cells]


@remembered
def filled_cells(column: Column) -> Column:
    """Keep the cells that hold anything."""
    return column_of(filter(None, column.cells), compress(column.lines, column.cells))


def _listed(inputs: Sequence[Column], recipe: Gates) -> list[list[str]]:
    if len(inputs) > 1:
        return [list(filter(None, row)) for row in zip(*(column.cells for column in inputs), strict=True)]
    listed = iter(names_in(filled_cells(inputs[0]), recipe).lists())
    return [next(listed) if cell else [] for cell in inputs[0].cells]


def tree_in(table: Table, recipe: Gates) -> Tree:
    """Build the whole tree, whatever its top. A gate may have a row for each of its inputs."""
    names, kinds = table.named(recipe.gate, "gate"), table.named(recipe.gate_type, "gate_type")
    inputs = [table.named(name, "inputs") for name in recipe.inputs]
    below = _children(names, table.named(recipe.parent, "parent")) if recipe.parent else _listed(inputs, recipe)
    counts = table.named(recipe.at_least, "at_least") if recipe.at_least else None
    tree, events = Tree("a table"), set()
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(names.cells):
        rows_of.setdefault(name, []).append(row)
    for name, rows in rows_of.items():
        line, kind = int(table.lines[rows[0]]), kind_of(kinds.cells[rows[0]])
        below_it = [Input(one, False) for row in rows for one in below[row]]
        if any(kind_of(kinds.cells[row]) not in (kind, "") for row in rows):
            raise file_refusal(line, f"{quote(name)} has two types. Keep one of them.", "gate_type")
        if below_it or kind not in EVENTS:
            tree.define(name, _gate(line, kinds.cells[rows[0]], counts.cells[rows[0]] if counts else None, below_it))
        else:
            events.add(name)
    tree.link(events)
    return tree


def _gate(line: int, written: str, count: str | None, inputs: list[Input]) -> Node:
    node, kind = Node(line, 1, inputs), kind_of(written)
    if kind in COUNTED and count is not None:
        kind = count.removesuffix(".0")
    if not inputs:
        node.fault = f"the gate of type {quote(written)} has no inputs. Add them."
    elif operators := [one.name for one in inputs if kind_of(one.name) in LOGIC]:
        node.fault = f"{quote(operators[0])} is among a gate's inputs. Give each gate one type, and a row of its own."
    elif kind in NEGATIONS:
        node.negation = kind
    elif vote := VOTE.fullmatch(kind):
        node.least = int(vote[1])
    elif kind in LOGIC:
        node.least = len(inputs) if kind == "and" else 1
    else:
        node.fault = f"the type {quote(written)} is not understood. Use AND, OR or one like 2/3."
    return node
