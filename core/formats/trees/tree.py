"""A fault tree as it was written, and the request for one of its top events."""

from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from core.formats.reading import Reading, file_refusal
from core.formats.recipes import OfTree
from core.formats.trees.chances import Chance, needs_hours, read_hours
from core.model.errors import Refusal, closest, quote, some
from core.model.notes import Note, assumed, premise
from core.solutions import SOLUTIONS

NEGATIONS = dict.fromkeys(["not", "xor", "nand", "nor", "iff", "imply"])
NAMES_COMPARED = 2_000


class Input(NamedTuple):
    """What a gate takes: a basic event, or another gate."""

    name: str
    is_gate: bool


@dataclass
class Node:
    """A gate. One without inputs is a constant: true if `least` is 0."""

    line: int
    least: int = 1
    inputs: list[Input] = field(default_factory=list)
    fault: str | None = None
    """Why it cannot be ranked, which matters only if it is below the top."""
    negation: str | None = None
    """Its type, if that is one of NEGATIONS."""
    most: int | None = None
    """The most inputs that may hold, if that is fewer than all."""
    can_be_top: bool = True


@dataclass
class Tree:
    """Gates by name. `events` are the basic events that the file defines, if it defines any."""

    format: str
    gates: dict[str, Node] = field(default_factory=dict)
    top: str | None = None
    notes: list[Note] = field(default_factory=list)
    events: set[str] = field(default_factory=set)
    chances: dict[str, Chance] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    dependent: set[str] = field(default_factory=set)
    """The events of common-cause groups."""

    def define(self, name: str, node: Node) -> Node:
        """Add a gate, unless it is there already."""
        if (earlier := self.gates.setdefault(name, node)) is not node:
            raise file_refusal(node.line, f"{quote(name)} is already defined on line {earlier.line}. Rename one.")
        return node

    def link(self, events: Collection[str]) -> None:
        """Tell the inputs that are gates from those that are events, once all are defined."""
        self.events = set(events)
        for name, node in self.gates.items():
            node.inputs = [Input(one.name, one.name in self.gates) for one in node.inputs]
            if name in self.events:
                raise file_refusal(node.line, f"{quote(name)} is both a gate and a basic event. Rename one of them.")

    def reading(self, recipe: OfTree, hours: str | None = None) -> Reading:
        """Make a request of the gates below the recipe's top event. `hours` is the field of that name."""
        top = recipe.top
        if top not in self.gates:
            raise Refusal(f"There is no gate {quote(top)}. Correct `top`.", "top")
        gates: dict[str, Any] = {}
        stack = [top]
        while stack:
            if (name := stack.pop()) not in gates:
                gates[name] = _rule(name, self.gates[name])
                stack += [one.name for one in reversed(self.gates[name].inputs) if one.is_gate]
        how = f"a fault tree in {self.format}, where a coalition of basic events wins if it causes {quote(top)}"
        used = list(dict.fromkeys(one.name for name in gates for one in self.gates[name].inputs if not one.is_gate))
        body: dict[str, Any] = {"levels": [{"gate": top}], "gates": gates, "subject": "fault_tree"}
        notes = [*self.notes, *self._undefined(used)]
        needs_chances = any(SOLUTIONS[name].about.needs_chances for name in recipe.solutions if name in SOLUTIONS)
        if hours or recipe.chances or needs_chances:
            body["chances"], are_hours_used = self._chances(used, recipe, read_hours(hours))
            notes += _notes_on_hours(read_hours(hours), are_used=are_hours_used)
        else:
            unused = "Only the tree's structure is ranked. Probabilities and rates are not used."
            notes.insert(0, assumed("chances", None, unused, rests_on=["chances"]))
        if len(gates) < len(self.gates):
            notes.append(Note(premises=[premise("top", top, f"Gates that do not lead to {quote(top)} are not used.")]))
        if labels := {name: self.labels[name] for name in used if self.labels.get(name, name) != name}:
            body["labels"] = labels
        lines = {quote(name)[1:-1]: self.gates[name].line for name in gates}
        return Reading(body, how, notes=notes, gate_lines=lines)

    def _chances(self, events: list[str], recipe: OfTree, hours: Decimal | None) -> tuple[dict[str, Decimal], bool]:
        """Read the chances that the file gives, and find whether any needs the hours. An unneeded one may be faulty."""
        if dependent := [name for name in events if name in self.dependent]:
            problem = f"{some(map(quote, dependent))} can fail from a common cause, and such groups are not expanded."
            raise Refusal(f"{problem} Leaving them out would understate the risk, so write them as gates.", "chances")
        chances, are_hours_used = {}, False
        for name in events:
            if name in self.chances and name not in recipe.chances:
                try:
                    chances[name] = self.chances[name](hours)
                    are_hours_used = are_hours_used or (hours is not None and needs_hours(self.chances[name]))
                except Refusal as refusal:
                    if name not in recipe.absent and name not in recipe.present:
                        raise Refusal(f"The event {quote(name)} {refusal}", refusal.field) from None
        return chances, are_hours_used

    def _undefined(self, used: list[str]) -> list[Note]:
        """Warn of events that are not defined among others that are. They may be slips of the pen."""
        undefined = [name for name in used if name not in self.events]
        if not self.events or not undefined:
            return []
        hint = closest(undefined[0], sorted(self.events)[:NAMES_COMPARED])
        return [Note(f"{some(map(quote, undefined))}: used and never defined, and ranked as basic events.{hint}")]


def _notes_on_hours(hours: Decimal | None, *, are_used: bool) -> list[Note]:
    if hours is None:
        return []
    if are_used:
        text = f"The time of operation is {hours:,f} hour{'' if hours == 1 else 's'}."
    else:
        text = "The hours had no effect, since no chance that was taken from the file depends on them."
    return [Note(premises=[premise("hours", hours, text)], rests_on=["chances"])]


def _rule(name: str, node: Node) -> Any:
    if node.fault:
        raise file_refusal(node.line, node.fault)
    inputs = [{"gate": one.name} if one.is_gate else one.name for one in node.inputs]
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
        case "iff", [_, _]:
            return {"not": _odd(inputs)}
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
