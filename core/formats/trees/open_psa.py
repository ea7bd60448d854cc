"""The Open-PSA Model Exchange Format. Entities and includes are refused, and never followed."""

from dataclasses import dataclass, field
from functools import partial
from xml.parsers import expat

from core.formats.reading import file_refusal
from core.formats.trees.expressions import Expression, Parameters
from core.formats.trees.tree import NEGATIONS, Input, Node, Tree
from core.model.errors import quote
from core.model.limits import Limits
from core.model.notes import assumed

_CONTAINERS = {"opsa-mef", "define-fault-tree", "define-component", "model-data"}
_REFERENCES = {"event", "gate", "basic-event", "house-event"}
_OPERATORS = {"and", "or", "atleast", "cardinality"}
_GROUP = "define-CCF-group"
_REMARKS = {"label", "attributes"}
_NOT_EXPANDED = {
    _GROUP: "Common-cause groups are not expanded: their members are ranked as plain basic events.",
    "define-event-tree": "Event trees are not expanded.",
    "define-substitution": "Substitutions are not applied.",
    "define-alignment": "Alignments are not applied: house events have their defined values.",
}
_DEEPEST_CONTAINER = 50
LONGEST_LABEL = 200


@dataclass
class _Element:
    """What an open element is to those within it."""

    tag: str
    scope: str = ""
    is_private: bool = False
    gate: str = ""
    node: Node | None = None
    attributes: dict[str, str] = field(default_factory=dict)
    expression: Expression | None = None
    event: str = ""


def read_open_psa(text: str, limits: Limits) -> Tree:
    """Parse a model in Open-PSA XML. Raises a `Refusal` with the line of any fault."""
    return _Reader(limits).read(text)


class _Reader:
    def __init__(self, limits: Limits) -> None:
        self._limits, self._tree, self._parser = limits, Tree("Open-PSA XML"), expat.ParserCreate("utf-8")
        self._open = [_Element("opsa-mef")]
        self._parameters = Parameters()
        self._label: list[str] = []
        self._kinds: dict[str, str] = {}
        self._public: dict[str, str] = {}
        """From the full path of a public event to its name."""
        self._references: list[tuple[Node, int, str, str, int]] = []

    def read(self, text: str) -> Tree:
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._entity
        # A declaration must come first, so blank lines before it are moved behind it.
        body = text.lstrip()
        blank = "\n" * text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.Parse(body.replace(">", ">" + blank, 1).encode(), True)
        except expat.ExpatError as error:
            problem = f"the XML is broken at character {error.offset + 1}: {expat.ErrorString(error.code)}."
            raise file_refusal(error.lineno, f"{problem} Correct it, or export the model again.") from None
        for node, place, kind, scope, line in self._references:
            node.inputs[place] = self._resolved(node.inputs[place].name, kind, scope, line)
        return self._tree

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber

    def _entity(self, *details: object) -> None:
        raise file_refusal(self._line, "XML entities are never followed. Write their text out.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        outer = self._open[-1]
        if tag.rpartition(":")[2] == "include":
            raise file_refusal(self._line, "includes are never followed. Put the whole model in one file.")
        self._limits.check("max_gates", max(len(self._tree.gates), len(self._open)), "gates", "Send a smaller model")
        self._limits.check("max_coalitions", len(self._references), "inputs", "Send a smaller model")
        if outer.tag in _CONTAINERS:
            self._open.append(self._definition(tag, attributes, outer))
        elif outer.tag == _GROUP and tag == "members":
            self._open.append(_Element(tag, outer.scope, outer.is_private))
        elif outer.tag == "members":
            # A common-cause group defines its members, in the container that it stands in.
            self._open.append(self._definition("define-basic-event", attributes, outer))
            self._tree.dependent.add(self._open[-1].event)
        elif outer.event and tag == "label":
            self._open.append(_Element(tag, event=outer.event))
            self._parser.CharacterDataHandler = self._label.append
        elif outer.expression and tag not in _REMARKS:
            outer.expression.parts.append(inner := Expression(tag, attributes, outer.scope))
            self._open.append(_Element("", outer.scope, expression=inner))
        elif outer.node and tag not in _REMARKS:
            self._open.append(self._formula(tag, attributes, outer))
        else:
            self._open.append(_Element(""))

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if element.tag == "label":
            if label := " ".join("".join(self._label).split())[:LONGEST_LABEL]:
                self._tree.labels[element.event] = label
            self._parser.CharacterDataHandler, self._label = None, []
        node = element.node
        if not node or node.fault or tag == "define-house-event":
            return
        if not node.inputs or (tag == "define-gate" and len(node.inputs) > 1):
            node.fault = (
                f"<{tag}> has {len(node.inputs)} inputs. A gate holds one formula, and that one or more events."
            )
        elif tag == "and":
            node.least = len(node.inputs)
        elif tag == "cardinality" and self._number(element.attributes, "max") < len(node.inputs):
            node.negation, node.most = "cardinality with a max", self._number(element.attributes, "max")

    def _definition(self, tag: str, attributes: dict[str, str], outer: _Element) -> _Element:
        if tag in _NOT_EXPANDED:
            unused = assumed("file", tag, _NOT_EXPANDED[tag])
            if unused not in self._tree.notes:
                self._tree.notes.append(unused)
        if tag in ("opsa-mef", "model-data"):
            return _Element(tag)
        is_private = attributes.get("role", "private" if outer.is_private else "public") == "private"
        if tag == _GROUP:
            return _Element(tag, outer.scope, is_private)
        if tag == "define-parameter":
            return self._parameter(attributes, outer, is_private=is_private)
        if tag not in _CONTAINERS and tag.removeprefix("define-") not in _REFERENCES:
            return _Element("")
        name = self._name(tag, attributes)
        path = f"{outer.scope}.{name}".removeprefix(".")
        if tag in _CONTAINERS:
            if len(self._open) > _DEEPEST_CONTAINER:
                raise file_refusal(self._line, "the components are nested too deeply. Flatten them.")
            return _Element(tag, path, is_private)
        name = self._public[path] = path if is_private else name
        if self._kinds.setdefault(name, tag.removeprefix("define-")) != tag.removeprefix("define-"):
            raise file_refusal(self._line, f"{quote(name)} is already a {self._kinds[name]}. Rename one of them.")
        if tag == "define-basic-event":
            self._tree.events.add(name)
            definition = Expression(tag, {}, outer.scope)
            self._tree.chances[name] = partial(self._parameters.value, definition)
            return _Element("", outer.scope, expression=definition, event=name)
        # A house event is a constant, which is false unless it says otherwise.
        node = self._tree.define(name, Node(self._line, can_be_top=tag == "define-gate"))
        return _Element(tag, outer.scope, gate=name, node=node)

    def _parameter(self, attributes: dict[str, str], outer: _Element, *, is_private: bool) -> _Element:
        name, definition = attributes.get("name", ""), Expression("define-parameter", attributes, outer.scope)
        for key in [f"{outer.scope}.{name}"] if is_private else [f"{outer.scope}.{name}", name]:
            self._parameters.defined[key] = definition
        return _Element("", outer.scope, expression=definition)

    def _formula(self, tag: str, attributes: dict[str, str], outer: _Element) -> _Element:
        assert outer.node
        if tag in _REFERENCES:
            kind = attributes.get("type", "event") if tag == "event" else tag
            self._references.append((outer.node, len(outer.node.inputs), kind, outer.scope, self._line))
            outer.node.inputs.append(Input(self._name(tag, attributes), False))
            return _Element("")
        # A nested formula is a gate of its own, so that nothing here is as deep as the file.
        name = f"{outer.gate[:200]} ({len(self._tree.gates)})"
        node = self._tree.define(name, Node(self._line, can_be_top=False))
        outer.node.inputs.append(Input(name, True))
        if tag == "constant" and attributes.get("value") in ("true", "false"):
            node.least = int(attributes["value"] == "false")
            return _Element("")
        if tag in NEGATIONS:
            node.negation = tag
        elif tag not in _OPERATORS:
            node.fault = f"<{tag[:80]}> is no formula. Use and, or or atleast."
        elif tag in ("atleast", "cardinality"):
            node.least = self._number(attributes, "min")
        return _Element(tag, outer.scope, gate=outer.gate, node=node, attributes=attributes)

    def _name(self, tag: str, attributes: dict[str, str]) -> str:
        if not 0 < len(name := attributes.get("name", "").strip()) <= 1000:
            raise file_refusal(self._line, f"<{tag}> needs a name of 1 to 1,000 characters. Add one.")
        return name

    def _number(self, attributes: dict[str, str], key: str) -> int:
        if not (text := attributes.get(key, "").strip()).isdecimal() or len(text) > 9:
            raise file_refusal(self._line, f"`{key}` must be a whole number, not {quote(text)}. Correct it.")
        return int(text)

    def _resolved(self, name: str, kind: str, scope: str, line: int) -> Input:
        """A name means first what its own container defines, then a full path, then a public event."""
        name = self._public.get(f"{scope}.{name}") or self._public.get(name, name)
        defined = self._kinds.get(name)
        if (defined or "basic-event") != kind != "event":
            what = f"is a {defined}, not a {kind}" if defined else f"is used as a {kind}, and never defined"
            raise file_refusal(line, f"{quote(name)} {what}. Correct the name, or define it.")
        return Input(name, defined in ("gate", "house-event"))
