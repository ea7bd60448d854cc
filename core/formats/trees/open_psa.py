"""The Open-PSA Model Exchange Format. Entities and includes are never followed."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.parsers import expat

from core.failures.common_causes import Group
from core.failures.terms import TRUTH, Place, Term
from core.formats.reading import file_refusal
from core.formats.trees.tree import NEGATIONS, Input, Node, Tree, defined_twice
from core.model.errors import quote
from core.model.limits import Limits
from core.model.notes import assumed

_NAMED_CONTAINERS = {"define-fault-tree", "define-component"}
_CONTAINERS = {"opsa-mef", "model-data", *_NAMED_CONTAINERS}
_REFERENCES = {"event", "gate", "basic-event", "house-event"}
_OPERATORS = {"and", "or", "atleast", "cardinality"}
_REMARKS = {"label", "attributes"}
_NOT_APPLIED = {
    "define-event-tree": "Event trees are not expanded.",
    "define-substitution": "Substitutions are not applied.",
    "define-alignment": "Alignments are not applied: house events have their defined values.",
}
_DEEPEST_CONTAINER = 50
LONGEST_LABEL = 200
ELEMENTS_BETWEEN_CHECKS = 64


@dataclass(slots=True)
class _Element:
    """What an open element is to those within it: a container, a formula's `node`, or an expression's `term`."""

    tag: str = ""
    scope: str = ""
    is_private: bool = False
    gate: str = ""
    node: Node | None = None
    attributes: dict[str, str] = field(default_factory=dict)
    term: Term | None = None
    event: str = ""
    group: Group | None = None


_PASSED_OVER = _Element()


def read_open_psa(documents: Mapping[str, str], limits: Limits) -> Tree:
    """Parse one model from the texts of its files, by their names. Raises a `Refusal` with the place of any fault."""
    reader = _Reader(documents, limits)
    for name, text in documents.items():
        reader.read(name, text)
    return reader.linked_tree()


class _Reader:
    def __init__(self, documents: Mapping[str, str], limits: Limits) -> None:
        self._limits, self._tree = limits, Tree("Open-PSA XML", limits=limits)
        self._files = {_last_part(name) for name in documents if name}
        self._open = [_Element("opsa-mef")]
        self._elements = 0
        self._label: list[str] = []
        self._kinds: dict[str, str] = {}
        self._public: dict[str, str] = {}
        """From the full path of an event to its name, which is that path unless it is public."""
        self._references: list[tuple[Node, int, str, str, Place]] = []

    def read(self, file: str, text: str) -> None:
        self._file, self._parser = file, expat.ParserCreate("utf-8")
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._entity
        # A declaration must come first, so blank lines before it are moved behind it.
        body = text.lstrip()
        blank = "\n" * text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.Parse(body.replace(">", ">" + blank, 1).encode(), True)
        except expat.ExpatError as error:
            problem = f"the XML is broken at character {error.offset + 1}: {expat.ErrorString(error.code)}."
            raise file_refusal(Place(error.lineno, file), f"{problem} Correct it, or export the model again.") from None
        self._check_size()

    def linked_tree(self) -> Tree:
        for node, number, kind, scope, place in self._references:
            node.inputs[number] = self._resolved(node.inputs[number].name, kind, scope, place)
        return self._tree

    @property
    def _place(self) -> Place:
        return Place(self._parser.CurrentLineNumber, self._file)

    def _check_size(self) -> None:
        self._limits.check("max_gates", max(len(self._tree.gates), len(self._open)), "gates", "Send a smaller model")
        self._limits.check("max_coalitions", self._elements, "elements", "Send a smaller model")

    def _entity(self, *details: object) -> None:
        raise file_refusal(self._place, "XML entities are never followed. Write their text out.")

    def _start(self, tag: str, written: dict[str, str]) -> None:
        self._elements += 1
        if not self._elements % ELEMENTS_BETWEEN_CHECKS:
            self._check_size()
        attributes = {key: value.strip() for key, value in written.items()}
        self._open.append(self._element(tag, attributes, self._open[-1]))

    def _element(self, tag: str, attributes: dict[str, str], outer: _Element) -> _Element:
        if tag.rpartition(":")[2] == "include":
            return self._include(attributes, outer)
        if tag == "label" and outer.event:
            self._parser.CharacterDataHandler = self._label.append
            return _Element(tag, event=outer.event)
        if tag in _REMARKS:
            return _PASSED_OVER
        if outer.node:
            return self._formula(tag, attributes, outer)
        if outer.tag in _CONTAINERS:
            return self._definition(tag, attributes, outer)
        if outer.group and tag == "members":
            return _Element(tag, outer.scope, outer.is_private, group=outer.group)
        if outer.tag == "members":
            return self._member(attributes, outer)
        if outer.term:
            outer.term.parts.append(term := Term(tag, attributes, self._place, outer.scope))
            return _Element(scope=outer.scope, term=term)
        return _PASSED_OVER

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

    def _include(self, attributes: dict[str, str], outer: _Element) -> _Element:
        """Pass over an include of a file that was sent too, where its definitions mean the same wherever they stand."""
        wanted = _last_part(unquote(attributes.get("href") or attributes.get("file", "")))
        if outer.tag not in _CONTAINERS or outer.scope:
            raise file_refusal(self._place, "includes are never followed. Write out here what this one stands for.")
        if wanted not in self._files:
            advice = f"Send {quote(wanted)} too, together with this file."
            raise file_refusal(self._place, f"includes are never followed. {advice}")
        return _PASSED_OVER

    def _definition(self, tag: str, attributes: dict[str, str], outer: _Element) -> _Element:
        if tag in ("opsa-mef", "model-data"):
            return _Element(tag)
        if tag in _NOT_APPLIED and (note := assumed("file", tag, _NOT_APPLIED[tag])) not in self._tree.notes:
            self._tree.notes.append(note)
        if tag in _NAMED_CONTAINERS:
            if len(self._open) > _DEEPEST_CONTAINER:
                raise file_refusal(self._place, "the components are nested too deeply. Flatten them.")
            return _Element(tag, self._names(tag, attributes, outer)[0], self._is_private(attributes, outer))
        if tag in ("define-gate", "define-house-event"):
            name = self._event(tag, attributes, outer)
            # A house event is a constant, which is false unless it says otherwise.
            node = self._tree.define(name, Node(self._place, can_be_top=tag == "define-gate"))
            return _Element(tag, outer.scope, gate=name, node=node)
        if tag in ("define-basic-event", "define-parameter", "define-CCF-group"):
            return self._with_values(Term(tag, attributes, self._place, outer.scope), outer)
        if self._file and len(self._open) == 1 and not tag.startswith("define-"):
            raise file_refusal(self._place, f"<{tag[:80]}> is no part of an Open-PSA model. Leave this file out.")
        return _PASSED_OVER

    def _with_values(self, definition: Term, outer: _Element) -> _Element:
        tag, attributes = definition.tag, definition.attributes
        element = _Element(tag, outer.scope, self._is_private(attributes, outer), term=definition)
        if tag == "define-basic-event":
            element.event = self._event(tag, attributes, outer)
            self._tree.events.add(element.event)
            if (earlier := self._tree.chances.setdefault(element.event, definition)) is not definition:
                raise defined_twice(element.event, definition.place, earlier.place)
        elif tag == "define-parameter":
            name = attributes.get("name", "")
            for key in [f"{outer.scope}.{name}"] if element.is_private else [f"{outer.scope}.{name}", name]:
                self._tree.parameters.setdefault(key, []).append(definition)
        else:
            element.group = Group(self._names(tag, attributes, outer)[1], definition, {})
        return element

    def _member(self, attributes: dict[str, str], outer: _Element) -> _Element:
        """A common-cause group defines its members, in the container that it stands in."""
        assert outer.group
        name = self._event("define-basic-event", attributes, outer)
        if name in self._tree.group_of:
            raise defined_twice(name, self._place, self._tree.group_of[name].definition.place)
        self._tree.events.add(name)
        self._tree.group_of[name], outer.group.members[name] = outer.group, attributes["name"]
        return _Element(event=name)

    def _event(self, tag: str, attributes: dict[str, str], outer: _Element) -> str:
        """Make an event known under its name and its full path, and give the one that it goes by."""
        path, name = self._names(tag, attributes, outer)
        kind = tag.removeprefix("define-")
        if self._public.setdefault(path, name) != name:
            raise file_refusal(self._place, f"{quote(path)} is defined as both private and public. Rename one of them.")
        if self._kinds.setdefault(name, kind) != kind:
            raise file_refusal(self._place, f"{quote(name)} is already a {self._kinds[name]}. Rename one of them.")
        return name

    def _formula(self, tag: str, attributes: dict[str, str], outer: _Element) -> _Element:
        assert outer.node
        if tag in _REFERENCES:
            kind = attributes.get("type", "event") if tag == "event" else tag
            self._references.append((outer.node, len(outer.node.inputs), kind, outer.scope, self._place))
            outer.node.inputs.append(Input(self._name(tag, attributes), False))
            return _PASSED_OVER
        # A nested formula is a gate of its own, so that nothing here is as deep as the file.
        name = f"{outer.gate[:200]} ({len(self._tree.gates)})"
        node = self._tree.define(name, Node(self._place, can_be_top=False, within=outer.gate))
        outer.node.inputs.append(Input(name, True))
        if tag == "constant" and attributes.get("value") in TRUTH:
            node.least = int(not TRUTH[attributes["value"]])
            return _PASSED_OVER
        if tag in NEGATIONS:
            node.negation = tag
        elif tag not in _OPERATORS:
            node.fault = f"<{tag[:80]}> is no formula. Use and, or or atleast."
        elif tag in ("atleast", "cardinality"):
            node.least = self._number(attributes, "min")
        return _Element(tag, outer.scope, gate=outer.gate, node=node, attributes=attributes)

    def _names(self, tag: str, attributes: dict[str, str], outer: _Element) -> tuple[str, str]:
        """Give a definition's full path, and what it goes by: that path if it is private, and else its name."""
        name = self._name(tag, attributes)
        path = f"{outer.scope}.{name}".removeprefix(".")
        return path, path if self._is_private(attributes, outer) else name

    def _is_private(self, attributes: dict[str, str], outer: _Element) -> bool:
        role = attributes.get("role")
        if role not in (None, "private", "public"):
            raise file_refusal(self._place, f"`role` must be private or public, not {quote(role)}. Correct it.")
        return role == "private" if role else outer.is_private

    def _name(self, tag: str, attributes: dict[str, str]) -> str:
        if not 0 < len(name := attributes.get("name", "")) <= 1000:
            raise file_refusal(self._place, f"<{tag}> needs a name of 1 to 1,000 characters. Add one.")
        return name

    def _number(self, attributes: dict[str, str], key: str) -> int:
        if not (text := attributes.get(key, "")).isdecimal() or len(text) > 9:
            raise file_refusal(self._place, f"`{key}` must be a whole number, not {quote(text)}. Correct it.")
        return int(text)

    def _resolved(self, name: str, kind: str, scope: str, place: Place) -> Input:
        """A name means first what its own container defines, then a full path, then a public event."""
        name = self._public.get(f"{scope}.{name}") or self._public.get(name, name)
        defined = self._kinds.get(name)
        if (defined or "basic-event") != kind != "event":
            what = f"is a {defined}, not a {kind}" if defined else f"is used as a {kind}, and never defined"
            raise file_refusal(place, f"{quote(name)} {what}. Correct the name, or send the file that defines it too.")
        return Input(name, defined in ("gate", "house-event"))


def _last_part(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].removesuffix(".gz")
