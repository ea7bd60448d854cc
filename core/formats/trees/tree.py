"""A fault tree as it was written, and the request for one of its top events."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from core.formats.options import Reading, file_refusal
from core.model.errors import Refusal, Way, quote, some


class Input(NamedTuple):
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
    can_be_top: bool = True


@dataclass
class Tree:
    format: str
    gates: dict[str, Node] = field(default_factory=dict)
    top: str | None = None
    warnings: list[str] = field(default_factory=list)

    def define(self, name: str, node: Node) -> Node:
        if (earlier := self.gates.setdefault(name, node)) is not node:
            raise file_refusal(node.line, f"{quote(name)} is already defined on line {earlier.line}. Rename one.")
        return node

    def reading(self, wanted: str | None) -> Reading:
        top = self._top(wanted)
        gates: dict[str, Any] = {}
        stack = [top]
        while stack:
            if (name := stack.pop()) not in gates:
                gates[name] = _rule(name, node := self.gates[name])
                stack += [one.name for one in reversed(node.inputs) if one.is_gate]
        how = f"a fault tree in {self.format}, where a coalition of basic events wins if it causes {quote(top)}"
        warnings = ["Only the tree's structure is ranked. Probabilities and rates are not used.", *self.warnings]
        lines = {quote(name)[1:-1]: self.gates[name].line for name in gates}
        return Reading({"levels": [{"gate": top}], "gates": gates}, how, warnings=warnings, gate_lines=lines)

    def _top(self, wanted: str | None) -> str:
        used = {one.name for node in self.gates.values() for one in node.inputs if one.is_gate}
        named = [name for name, node in self.gates.items() if node.can_be_top]
        # In a circle every gate is used, and the circle is refused by name later.
        tops = [name for name in named if name not in used] or named[:1]
        top = wanted or self.top or (tops[0] if len(tops) == 1 else None)
        if top in self.gates:
            return top
        if not tops:
            raise Refusal("The file defines no gate. Send the file that holds the fault tree itself.", "file")
        problem = f"There is no gate {quote(top)}." if top else "The file has several top gates."
        raise Refusal(
            f"{problem} Set `top` to one of {some(map(quote, tops))}.",
            "top",
            [Way(f"Rank the causes of {quote(name)}.", {"top": name}) for name in tops[:10]],
        )


def _rule(name: str, node: Node) -> Any:
    if node.fault:
        raise file_refusal(node.line, node.fault)
    inputs = [{"gate": one.name} if one.is_gate else one.name for one in node.inputs]
    if not inputs:
        return {"minimal": [] if node.least else [[]]}
    if node.least > len(inputs):
        raise file_refusal(node.line, f"{quote(name)} needs {node.least} of only {len(inputs)} inputs. Correct it.")
    if node.least in (1, len(inputs)):
        return {"any" if node.least == 1 else "all": inputs}
    return {"at_least": node.least, "of": inputs}


def not_monotonic(kind: str) -> str:
    return f"`{kind}` is not monotonic: a failure must never help. Remove it, or set `top` to a gate without it."
