"""A fault tree as it was written."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from core.failures.common_causes import Group
from core.failures.terms import Place, Term
from core.formats.reading import file_refusal
from core.model.errors import Refusal, quote
from core.model.limits import DEFAULT_LIMITS, Limits
from core.model.notes import Note

NEGATIONS = dict.fromkeys(["not", "xor", "nand", "nor", "iff", "imply"])
NAMES_COMPARED = 2_000


class Input(NamedTuple):
    """What a gate takes: a basic event, or another gate."""

    name: str
    is_gate: bool


@dataclass
class Node:
    """A gate. One without inputs is a constant: true if `least` is 0."""

    line: int | Place
    least: int = 1
    inputs: list[Input] = field(default_factory=list)
    fault: str | None = None
    """Why it cannot be ranked, which matters only if it is below the top."""
    negation: str | None = None
    """Its type, if that is one of NEGATIONS."""
    most: int | None = None
    """The most inputs that may hold, if that is fewer than all."""
    can_be_top: bool = True
    within: str = ""
    """For a formula that is nested in a gate: that gate. Its own name is made up, and is not for people."""


@dataclass
class Tree:
    """Gates by name. `events` are the basic events that the file defines, if it defines any."""

    format: str
    gates: dict[str, Node] = field(default_factory=dict)
    top: str | None = None
    notes: list[Note] = field(default_factory=list)
    events: set[str] = field(default_factory=set)
    chances: dict[str, Term] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, list[Term]] = field(default_factory=dict)
    """The definitions under each full path, and under each public name."""
    group_of: dict[str, Group] = field(default_factory=dict)
    """For each member of a common-cause group."""
    limits: Limits = DEFAULT_LIMITS
    """Those that its groups must keep to when they are expanded."""

    def define(self, name: str, node: Node) -> Node:
        """Add a gate, unless it is there already."""
        if (earlier := self.gates.setdefault(name, node)) is not node:
            raise defined_twice(name, node.line, earlier.line)
        return node

    def link(self, events: Collection[str]) -> None:
        """Tell the inputs that are gates from those that are events, once all are defined."""
        self.events = set(events)
        for name, node in self.gates.items():
            node.inputs = [Input(one.name, one.name in self.gates) for one in node.inputs]
            if name in self.events:
                raise file_refusal(node.line, f"{quote(name)} is both a gate and a basic event. Rename one of them.")


def defined_twice(name: str, line: int | Place, earlier: int | Place) -> Refusal:
    """Make the refusal for a second definition, which may well say something else than the first."""
    return file_refusal(line, f"{quote(name)} is already defined on line {earlier}. Rename one, or remove one.")
