"""The static part of the Galileo format: `toplevel "T"; "T" or "a" "b"; "a" lambda=0.1;`."""

import re
from collections.abc import Iterator

from core.failures.evaluation import UNREADABLE
from core.failures.terms import Place, Term
from core.formats.reading import file_refusal
from core.formats.trees.tree import NEGATIONS, Input, Node, Tree, defined_twice
from core.model.errors import quote
from core.model.limits import Limits

_TOKEN = re.compile(r'//[^\n]*+|/\*(?:.*?\*/|.*+)|"[^"\n]*+"|;|(?:[^\s;"/]|/(?![/*]))++|"|\n', re.DOTALL)
_VOTE = re.compile(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})")
_DYNAMIC = re.compile(r"(?:pand|por|[wch]sp|spare|fdep|pdep|rdep|seq|mutex)(?![a-z]).*")


def read_galileo(text: str, limits: Limits) -> Tree:
    """Parse a tree in Galileo's format. Raises a `Refusal` with the line of any fault."""
    limits.check("max_gates", text.count(";") - limits.max_players - 1, "gates", "Send a smaller model", "file")
    tree, events = Tree("Galileo's format"), dict[str, int]()
    for line, (first, *rest) in _statements(text):
        name = first.strip('"')
        if first.lower() == "toplevel":
            if len(rest) != 1 or tree.top:
                raise file_refusal(line, "there must be one `toplevel`, with one name and a semicolon. Correct it.")
            tree.top = rest[0].strip('"')
        elif not rest or ("=" in "".join(rest[:2]) and not _DYNAMIC.fullmatch(rest[0].lower())):
            if attributes := _attributes(line, name, rest):
                tree.chances[name] = _chance(attributes, Place(line))
            if name in events:
                raise defined_twice(name, line, events[name])
            events[name] = line
        elif first != "param":
            tree.define(name, _gate(line, name, rest[0].lower(), rest[1:]))
    tree.link(events)
    if events:
        _mark_undefined(tree)
    return tree


def _mark_undefined(tree: Tree) -> None:
    """Where the basic events are listed, any other name is a slip."""
    for node in tree.gates.values():
        for one in node.inputs:
            if not one.is_gate and one.name not in tree.events:
                node.fault = f"{quote(one.name)} is used, and never defined. Correct the name, or define it."


def _attributes(line: int, name: str, tokens: list[str]) -> dict[str, str]:
    """What is said of a basic event. `repl` makes it several events, which would change the tree."""
    if any(token.startswith('"') for token in tokens):
        raise file_refusal(line, f"a semicolon is missing after {quote(name)}. Add it.")
    pairs = " ".join(tokens).lower().replace(" =", "=").replace("= ", "=").split()
    attributes = {key: value for key, _, value in (pair.partition("=") for pair in pairs)}
    if attributes.get("repl", "1") not in ("1", "1.0"):
        problem = f"{quote(name)} has `repl`, which stands for several copies of it."
        raise file_refusal(line, f"{problem} Write each copy as an event of its own.")
    return attributes


def _chance(attributes: dict[str, str], place: Place) -> Term:
    """`dorm` is for spares, which a static tree lacks. Coverage, repair and other distributions would all matter."""
    said = {key: text for key, text in attributes.items() if key != "dorm" and not _changes_nothing(key, text)}
    if said.keys() == {"prob"}:
        return Term("float", {"value": said["prob"]}, place)
    if said.keys() == {"lambda"}:
        rate, time = Term("float", {"value": said["lambda"]}, place), Term("system-mission-time", {}, place)
        return Term("exponential", {}, place, parts=[rate, time])
    found = ", ".join(f"`{key[:20]}`" for key in list(said)[:5]) or "no chance"
    return Term(UNREADABLE, {"why": f"{found}, and only one of `prob` and `lambda` can be read"}, place)


def _changes_nothing(key: str, text: str) -> bool:
    neutral = {"repl": "1", "cov": "0", "res": "0", "repair": "0", "phases": "1"}
    return key in neutral and re.fullmatch(rf"{neutral[key]}(?:\.0*)?", text) is not None


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    line = start = 1
    tokens: list[str] = []
    for token in (match[0] for match in _TOKEN.finditer(text)):
        if token == '"':
            raise file_refusal(line, "a quote is never closed. Close it.")
        if token == ";" and tokens:
            yield start, tokens
            tokens = []
        elif token not in ";\n" and not token.startswith(("//", "/*")):
            start = start if tokens else line
            tokens.append(token)
        line += token.count("\n")
    if tokens:
        yield start, tokens


def _gate(line: int, name: str, kind: str, inputs: list[str]) -> Node:
    node = Node(line, len(inputs) if kind == "and" else 1, [Input(one.strip('"'), False) for one in inputs])
    vote = _VOTE.fullmatch(kind)
    if _DYNAMIC.fullmatch(kind):
        problem = (
            f"{quote(name)} is a dynamic gate, `{kind[:20]}`, which depends on more than which events have failed."
        )
        raise file_refusal(line, f"{problem} Write it with and, or or 2of3.")
    if kind in NEGATIONS:
        node.negation = kind
    elif not (vote or kind in ("and", "or")) or not inputs:
        raise file_refusal(line, f"{quote(name)} needs one of and, or, 2of3 or vot2, and then its inputs. Correct it.")
    elif any(map(_begins_a_definition, inputs)):
        raise file_refusal(line, f"a semicolon is missing after the inputs of {quote(name)}. Add it.")
    elif vote and vote[3] and int(vote[3]) != len(inputs):
        raise file_refusal(line, f"{quote(name)} is {kind}, but has {len(inputs)} inputs. Correct one of them.")
    elif vote:
        node.least = int(vote[1] or vote[2])
    return node


def _begins_a_definition(token: str) -> bool:
    return token.lower() in ("and", "or") or "=" in token.partition('"')[0] or bool(_VOTE.fullmatch(token))
