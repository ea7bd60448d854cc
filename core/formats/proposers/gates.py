"""Proposes how to read a fault tree: the columns of a table of gates, and the top event."""

import re
from collections.abc import Iterator
from dataclasses import replace

from core.formats import words
from core.formats.layouts import texts
from core.formats.layouts.gates import COUNTED, EVENTS, LOGIC, SIGNS, VOTE, filled_cells, kind_of, tree_in
from core.formats.proposers.asking import Misfit
from core.formats.proposers.draft import Draft
from core.formats.proposers.spelling import guess_names
from core.formats.recipes import NONE, FaultTree, Gates
from core.formats.tables.sheet import LAST_WORD, WORDS, Sheet
from core.formats.tables.table import Column, Table, names_of
from core.formats.trees.tree import NAMES_COMPARED, NEGATIONS, Tree
from core.model.errors import Fields, Proposal, Refusal, closest, quote, some

MOST_TOPS_OFFERED = 10


def fault_tree(draft: Draft) -> FaultTree:
    """Find the top event of a tree in Open-PSA XML or in Galileo's format."""
    if not draft.sheet.is_fault_tree:
        raise Misfit("A fault tree is Open-PSA XML, or Galileo's format with a line `toplevel`.")
    return draft.recipe(FaultTree, top=_top(texts.tree_in(draft.sheet), draft.hints.top))


def gates(draft: Draft) -> Gates:
    """Find the columns of a table of gates, how their inputs are written, and the top event."""
    hints = draft.hints
    if hints.layout != "gates" and not hints.gate:
        raise Misfit("A table is read as gates only where that is proposed or asked for.")
    table = draft.table()
    if not (hints.gate and hints.gate_type and (hints.inputs or hints.parent)):
        found = gate_columns(table) or {}
        if "gate" not in found:
            advice = f"Set `gate`, `gate_type`, and `inputs` or `parent`, each to one of {names_of(table.columns)}."
            raise Refusal(f"The columns of a table of gates were not found. {advice}", "gate")
        draft.guess(**{field: tuple(value) if isinstance(value, list) else value for field, value in found.items()})
    if len(draft.listed("inputs")) == 1 and "parent" not in draft.fields:
        names, inputs = table.named(draft.fields["gate"], "gate"), table.named(draft.listed("inputs")[0], "inputs")
        has_a_row_for_each = len(names.distinct) < len(inputs.cells) and not names.distinct.isdisjoint(inputs.cells)
        guess_names(draft, filled_cells(inputs), spaces=True, joiner=NONE if has_a_row_for_each else None)
    counts = (column.name for column in table.columns if words.has_word(column.heading, words.LEAST))
    at_least = None if hints.complete_kind else next(counts, None)
    recipe = draft.recipe(Gates, joiner=NONE, around=NONE, at_least=at_least, top="")
    return replace(recipe, top=_top(tree_in(table, recipe), hints.top))


def _top(tree: Tree, wanted: str | None) -> str:
    """Take the gate that is wanted, or else the only one that no other uses. Of several, a `Refusal` offers each."""
    used = {one.name for node in tree.gates.values() for one in node.inputs if one.is_gate}
    named = [name for name, node in tree.gates.items() if node.can_be_top]
    # In a circle every gate is used, and the circle is refused by name later.
    tops = [name for name in named if name not in used] or named[:1]
    top = wanted or tree.top or (tops[0] if len(tops) == 1 else None)
    if top in tree.gates:
        return top
    if not tops:
        raise Refusal("The file defines no gate. Send the file that holds the fault tree itself.", "file")
    problem = "The file has several top gates."
    if top:
        problem = f"There is no gate {quote(top)}.{closest(top, list(tree.gates)[:NAMES_COMPARED])}"
    choices = [Proposal(f"Rank the causes of {quote(name)}.", {"top": name}) for name in tops[:MOST_TOPS_OFFERED]]
    raise Refusal(f"{problem} Set `top` to one of {some(map(quote, tops))}.", "top", choices)


def gate_columns(table: Table) -> Fields | None:
    """Find the fields that name the columns of a table of gates, if this looks like one."""
    types = [column for column in table.columns if _holds_types(column)]
    if len(types) != 1:
        return None
    if kind_of(types[0].heading) in LOGIC or VOTE.fullmatch(kind_of(types[0].heading)):
        # What was taken for the header is the top gate.
        return {"header": NONE}
    texts = [column for column in table.columns if column is not types[0] and column.sample]
    for name in sorted(texts, key=lambda column: not _has_one_type_each(column, types[0])):
        others = [column for column in texts if column is not name]
        if "" not in name.distinct and (links := _link_fields(name, types[0], others)):
            return {"gate": name.name, "gate_type": types[0].name, **links}
    return None


def ragged_gates(sheet: Sheet) -> Iterator[Proposal]:
    """Propose rows of unequal length as gates, where each has a name, a type such as AND, and then its inputs."""
    by_words = sheet.separator in (None, WORDS, LAST_WORD) and sheet.text is not None
    rows = [row.cells for row in (sheet.parted_by(WORDS) if by_words else sheet).first_rows]
    is_gate = [len(cells) > 2 and _is_logic(cells[1]) for cells in rows]
    has_logic = any(kind_of(cells[1]) in LOGIC for cells in rows if cells[1:])
    if has_logic and 2 * sum(is_gate) > len(rows) and (by_words or max(map(len, rows)) > len(rows[0])):
        fields = (
            {"layout": "gates"} | ({"header": NONE} if is_gate[0] else {}) | ({"separator": WORDS} if by_words else {})
        )
        yield Proposal("Each row is a gate of a fault tree: its name, its type and its inputs.", fields, True)


def _is_logic(cell: str) -> bool:
    return kind_of(cell) in LOGIC or (bool(VOTE.fullmatch(kind_of(cell))) and not kind_of(cell).isdecimal())


def _link_fields(names: Column, types: Column, others: list[Column]) -> Fields:
    """Find `parent` or `inputs`, if some of the other columns name rows."""
    links = [column for column in others if _mentions(column, names)]
    if len(links) == 1 and _names_parents(links[0], types):
        return {"parent": links[0].name}
    # The inputs of a long row run on past the last heading.
    last_heading = max((column.number for column in [names, types, *others] if column.heading), default=0)
    runs_on = any(column.number > last_heading for column in others)
    inputs = [one for one in others if _is_slot_beside(one, links) or (runs_on and one.number >= last_heading > 0)]
    return {"inputs": [column.name for column in inputs]} if links else {}


def _has_one_type_each(names: Column, types: Column) -> bool:
    return len(set(zip(names.cells, types.cells, strict=True))) == len(names.distinct)


def _holds_types(column: Column) -> bool:
    """Say whether most cells are types of gates. A + alone is more often a mark, so it counts only beside a *."""
    cells = {*column.sample, column.heading}
    has_logic = cells.issuperset(SIGNS) or not LOGIC.isdisjoint(map(kind_of, cells - SIGNS.keys()))
    known = LOGIC | EVENTS | COUNTED | NEGATIONS.keys()
    types = {cell for cell in cells if kind_of(cell) in known or VOTE.fullmatch(kind_of(cell))}
    return has_logic and 2 * sum(cell in types for cell in column.sample) > len(column.sample)


def _mentions(column: Column, names: Column) -> bool:
    """Say whether a cell names another row."""
    for name, cell in zip(names.cells, column.cells, strict=True):
        parts = {cell, *(part.strip(" '\"") for part in re.split(r"[\[\],;|+]", cell)), *cell.split()}
        if (parts - {name}) & names.distinct:
            return not column.holds_values or names.holds_values
    return False


def _names_parents(column: Column, types: Column) -> bool:
    """Say whether events name a row in this column. They have no inputs, so that is their parent."""
    return any(cell and kind_of(kind) in EVENTS for cell, kind in zip(column.cells, types.cells, strict=True))


def _is_slot_beside(column: Column, links: list[Column]) -> bool:
    """Say whether a column goes with those that name gates, as input2 does with input1."""
    stems = {link.heading.rstrip("0123456789 _") for link in links}
    is_sign = not any(map(str.isalnum, "".join(column.sample)))
    return column in links or (column.heading.rstrip("0123456789 _") in stems and not is_sign)
