"""A fault tree as a table, or as a list of records: a name, a type and inputs on each row."""

import re
from collections.abc import Sequence

from core.formats import words
from core.formats.proposers.asking import Misfit
from core.formats.proposers.draft import Draft
from core.formats.proposers.joiners import split_cells
from core.formats.reading import Reading, file_refusal
from core.formats.recipes import NONE
from core.formats.tables.table import Column, Table, names_of
from core.formats.trees.tree import NEGATIONS, Input, Node, Tree
from core.model.errors import Fields, Refusal, quote

_VOTE = re.compile(r"(?:vot|atleast|@)?([0-9]{1,9})(?:(?:of|oo|/)[0-9]{1,9})?")
_EVENTS = {"", "basic", "event", "basicevent", "be", "leaf", "undeveloped", "primary", "component"}
_COUNTED = {"atleast", "vote", "voting", "kofn", "koon", "vot"}
_LOGIC = {"and", "or"}
_SIGNS = {"*": "and", "+": "or"}


def _kind(cell: str) -> str:
    kind = "".join(sign for sign in cell.casefold() if sign not in " _-").removesuffix("gate")
    return _SIGNS.get(kind, kind)


def gate_columns(table: Table) -> Fields | None:
    """The fields that name the columns of a table of gates, if this looks like one."""
    types = [column for column in table.columns if _holds_types(column)]
    if len(types) != 1:
        return None
    if _kind(types[0].heading) in _LOGIC or _VOTE.fullmatch(_kind(types[0].heading)):
        # What was taken for the header is the top gate.
        return {"header": NONE}
    texts = [column for column in table.columns if column is not types[0] and column.sample]
    for name in sorted(texts, key=lambda column: not _has_one_type_each(column, types[0])):
        others = [column for column in texts if column is not name]
        if "" not in name.distinct and (links := _link_fields(name, types[0], others)):
            return {"gate": name.name, "gate_type": types[0].name, **links}
    return None


def _link_fields(names: Column, types: Column, others: list[Column]) -> Fields:
    """`parent` or `inputs`, if some of the other columns name rows."""
    links = [column for column in others if _mentions(column, names)]
    if len(links) == 1 and _names_parents(links[0], types):
        return {"parent": links[0].name}
    return {"inputs": [column.name for column in others if _is_slot_beside(column, links)]} if links else {}


def _has_one_type_each(names: Column, types: Column) -> bool:
    return len(set(zip(names.cells, types.cells, strict=True))) == len(names.distinct)


def _holds_types(column: Column) -> bool:
    """A + alone is more often a mark or a joiner, so signs count only if both are there."""
    cells = {*column.sample, column.heading}
    has_logic = cells.issuperset(_SIGNS) or not _LOGIC.isdisjoint(map(_kind, cells - _SIGNS.keys()))
    known = _LOGIC | _EVENTS | _COUNTED | NEGATIONS.keys()
    types = {cell for cell in cells if _kind(cell) in known or _VOTE.fullmatch(_kind(cell))}
    return has_logic and 2 * sum(cell in types for cell in column.sample) > len(column.sample)


def _mentions(column: Column, names: Column) -> bool:
    """Whether a cell names another row."""
    for name, cell in zip(names.cells, column.cells, strict=True):
        parts = {cell, *(part.strip(" '\"") for part in re.split(r"[\[\],;|+]", cell)), *cell.split()}
        if (parts - {name}) & names.distinct:
            return not column.holds_values or names.holds_values
    return False


def _names_parents(column: Column, types: Column) -> bool:
    """Events have no inputs, so a column in which they name a row holds their parents."""
    return any(cell and _kind(kind) in _EVENTS for cell, kind in zip(column.cells, types.cells, strict=True))


def _is_slot_beside(column: Column, links: list[Column]) -> bool:
    """Columns such as input1 and input2 go together, though the last may name only events."""
    stems = {link.heading.rstrip("0123456789 _") for link in links}
    is_sign = not any(map(str.isalnum, "".join(column.sample)))
    return column in links or (column.heading.rstrip("0123456789 _") in stems and not is_sign)


def gates(draft: Draft) -> Reading:
    """The tree, from the columns that the options name, or else from those that look the part."""
    options = draft.options
    if options.layout != "gates" and not options.gate:
        raise Misfit("A table is read as gates only where that is proposed or asked for.")
    table = draft.filtered_table()
    given = {"gate": options.gate, "gate_type": options.gate_type, "inputs": options.inputs, "parent": options.parent}
    is_complete = options.gate and options.gate_type and (options.inputs or options.parent)
    fields = {key: value for key, value in given.items() if value} if is_complete else gate_columns(table)
    if not fields or "gate" not in fields:
        advice = f"Set `gate`, `gate_type`, and `inputs` or `parent`, each to one of {names_of(table.columns)}."
        raise Refusal(f"The columns of a table of gates were not found. {advice}", "gate")
    name, kind = (table.named(str(fields[key]), key) for key in ("gate", "gate_type"))
    inputs = [table.named(heading, "inputs") for heading in fields.get("inputs", ())]
    parent = table.named(str(fields["parent"]), "parent") if "parent" in fields else None
    below = _children(name, parent) if parent else _listed(table, inputs, set(name.cells))
    reading = _tree(table, name, kind, below).reading(options)
    reading.columns = table.roles({"gate": [name], "gate_type": [kind], "inputs": inputs, "parent": [parent]})
    reading.notes[:0] = table.notes
    reading.fields |= table.fields
    return reading


def _children(name: Column, parent: Column) -> list[list[str]]:
    children: dict[str, list[str]] = {cell: [] for cell in name.cells}
    for child, above in zip(name.cells, parent.cells, strict=True):
        if above and above not in children:
            raise Refusal(f"{quote(child)} has the parent {quote(above)}, which has no row. Add one.", "parent")
        if above:
            children[above].append(child)
    # A gate with several parents has a row for each, and its inputs are to count once.
    return [children.pop(cell, []) for cell in name.cells]


def _listed(table: Table, inputs: Sequence[Column], known: set[str]) -> list[list[str]]:
    if len(inputs) > 1:
        return [list(filter(None, row)) for row in zip(*(column.cells for column in inputs), strict=True)]
    [column] = inputs
    is_one_each = len(known) < len(column.cells)
    joiner = table.options.joiner or ("none" if is_one_each and not known.isdisjoint(column.cells) else None)
    filled = [row for row, cell in enumerate(column.cells) if cell]
    sets, _ = split_cells([column.cells[row] for row in filled], table.lines[filled], joiner, spaces=True)
    listed = dict(zip(filled, sets.lists(), strict=True))
    return [listed.get(row, []) for row in range(len(column.cells))]


def _tree(table: Table, names: Column, kinds: Column, below: list[list[str]]) -> Tree:
    """A gate may have a row for each of its inputs."""
    tree, events = Tree("a table"), set()
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(names.cells):
        rows_of.setdefault(name, []).append(row)
    for name, rows in rows_of.items():
        line, kind = int(table.lines[rows[0]]), _kind(kinds.cells[rows[0]])
        inputs = [Input(one, False) for row in rows for one in below[row]]
        if any(_kind(kinds.cells[row]) not in (kind, "") for row in rows):
            raise file_refusal(line, f"{quote(name)} has two types. Keep one of them.")
        if inputs or kind not in _EVENTS:
            tree.define(name, _gate(table, rows[0], kinds.cells[rows[0]], inputs))
        else:
            events.add(name)
    tree.link(events)
    return tree


def _gate(table: Table, row: int, written: str, inputs: list[Input]) -> Node:
    node, kind = Node(int(table.lines[row]), 1, inputs), _kind(written)
    if kind in _COUNTED:
        counts = [column.cells[row] for column in table.columns if words.has_word(column.heading, words.LEAST)]
        kind = counts[0].removesuffix(".0") if counts else kind
    if not inputs:
        node.fault = f"the gate of type {quote(written)} has no inputs. Add them."
    elif operators := [one.name for one in inputs if _kind(one.name) in _LOGIC]:
        node.fault = f"{quote(operators[0])} is among a gate's inputs. Give each gate one type, and a row of its own."
    elif kind in NEGATIONS:
        node.negation = kind
    elif vote := _VOTE.fullmatch(kind):
        node.least = int(vote[1])
    elif kind in _LOGIC:
        node.least = len(inputs) if kind == "and" else 1
    else:
        node.fault = f"the type {quote(written)} is not understood. Use AND, OR or one like 2/3."
    return node
