"""From a fault tree to the request for one of its top events."""

from collections.abc import Container
from typing import Any

from core.formats.reading import Reading, file_refusal
from core.formats.recipes import OfTree
from core.formats.trees.events import Events
from core.formats.trees.tree import NAMES_COMPARED, NEGATIONS, Node, Tree
from core.model.errors import Refusal, closest, quote, some
from core.model.notes import Note, assumed, premise
from core.model.typed_players import with_players_told_apart
from core.solutions import SOLUTIONS

_ONLY_STRUCTURE = "Only the tree's structure is ranked. Probabilities and rates are not used."


def reading_of(tree: Tree, recipe: OfTree, hours: str | None = None) -> Reading:
    """Make a request of the gates below the recipe's top event. `hours` is the field of that name."""
    top, nodes = recipe.top, _below(tree, recipe.top)
    used = list(dict.fromkeys(one.name for node in nodes.values() for one in node.inputs if not one.is_gate))
    events = Events(tree, used, hours or None)
    is_asked = any(SOLUTIONS[name].about.needs_chances for name in recipe.solutions if name in SOLUTIONS)
    needs_chances = bool(hours or recipe.chances or is_asked)
    expands = needs_chances if recipe.common_causes is None else recipe.common_causes

    # No gate has the name of an event, so a member's can be that of the `or` of all its failures.
    joint = events.expand() if expands else {}
    gates = {name: _rule(node.within or name, node, _inputs(node, joint)) for name, node in nodes.items()}
    gates |= {member: {"any": [member, *failures]} for member, failures in joint.items()}
    body: dict[str, Any] = {"levels": [{"gate": top}], "gates": gates, "subject": "fault_tree"}
    if needs_chances:
        body["chances"] = events.chances(set(recipe.chances), _fixed(recipe, used))
    if labels := {name: tree.labels[name] for name in used if tree.labels.get(name, name) != name}:
        body["labels"] = labels

    notes = [] if needs_chances else [assumed("chances", None, _ONLY_STRUCTURE, rests_on=["chances"])]
    notes += [*tree.notes, *_undefined(tree, used), *events.notes()]
    if len(nodes) < len(tree.gates):
        notes.append(Note(premises=[premise("top", top, f"Gates that do not lead to {quote(top)} are not used.")]))
    how = f"a fault tree in {tree.format}, where a coalition of basic events wins if it causes {quote(top)}"
    lines = {quote(name)[1:-1]: node.line for name, node in nodes.items()}
    nested = {name for name, node in nodes.items() if node.within}
    return Reading(body, how, notes=notes, gate_lines=lines, unnamed_gates=nested)


def _fixed(recipe: OfTree, events: list[str]) -> set[str]:
    """Name the events that are absent or present, and so need no chance."""
    told = with_players_told_apart({"absent": [*recipe.absent, *recipe.present]}, events)
    return set(told["absent"])


def _below(tree: Tree, top: str) -> dict[str, Node]:
    if top not in tree.gates:
        raise Refusal(f"There is no gate {quote(top)}. Correct `top`.", "top")
    nodes: dict[str, Node] = {}
    stack = [top]
    while stack:
        if (name := stack.pop()) not in nodes:
            nodes[name] = tree.gates[name]
            stack += [one.name for one in reversed(nodes[name].inputs) if one.is_gate]
    return nodes


def _undefined(tree: Tree, used: list[str]) -> list[Note]:
    """Warn of events that are not defined among others that are. They may be slips of the pen."""
    undefined = [name for name in used if name not in tree.events]
    if not tree.events or not undefined:
        return []
    hint = closest(undefined[0], sorted(tree.events)[:NAMES_COMPARED])
    return [Note(f"{some(map(quote, undefined))}: used and never defined, and ranked as basic events.{hint}")]


def _inputs(node: Node, members: Container[str]) -> list[Any]:
    return [{"gate": one.name} if one.is_gate or one.name in members else one.name for one in node.inputs]


def _rule(name: str, node: Node, inputs: list[Any]) -> Any:
    if node.fault:
        raise file_refusal(node.line, node.fault)
    if node.negation in NEGATIONS:
        return _negating(name, node, inputs)
    if not inputs:
        return {"minimal": [] if node.least else [[]]}
    if node.least > len(inputs):
        raise file_refusal(node.line, f"{quote(name)} needs {node.least} of only {len(inputs)} inputs. Correct it.")
    rule = _at_least(node.least, inputs)
    return rule if node.most is None else {"all": [rule, {"not": _at_least(node.most + 1, inputs)}]}


def _at_least(least: int, inputs: list[Any]) -> Any:
    if least in (1, len(inputs)):
        return {"any" if least == 1 else "all": inputs}
    return {"at_least": least, "of": inputs}


def _negating(name: str, node: Node, inputs: list[Any]) -> Any:
    match node.negation, inputs:
        case ("not", [_]) | ("nor", [_, *_]):
            return {"not": {"any": inputs}}
        case "nand", [_, *_]:
            return {"not": {"all": inputs}}
        case "imply", [condition, consequence]:
            return {"any": [{"not": condition}, consequence]}
        case "iff", [_, *_]:
            # It is associative, and so holds if an even number of the inputs fail to.
            return _odd(inputs) if len(inputs) % 2 else {"not": _odd(inputs)}
        case "xor", [_, *_]:
            return _odd(inputs)
    raise file_refusal(
        node.line, f"{quote(name)} is `{node.negation}`, and cannot have {len(inputs)} inputs. Correct it."
    )


def _odd(inputs: list[Any]) -> Any:
    """Write the rule that is true if an odd number of the inputs are."""
    reached = [_at_least(count, inputs) for count in range(1, len(inputs) + 1)]
    odd = [{"all": [rule, {"not": more}]} for rule, more in zip(reached[::2], reached[1::2], strict=False)]
    return {"any": odd + reached[-1:] * (len(inputs) % 2)}
