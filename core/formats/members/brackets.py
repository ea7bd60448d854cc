"""Coalitions in brackets: `{a, b}`, and Python's and R's literals, such as `('a', 'b')` and `c("a", "b")`."""

import ast
import re

from core.formats.memory import remembered
from core.formats.reading import file_refusal
from core.formats.tables.table import Column
from core.model.errors import quote

_BRACKETED = re.compile(r"(?:frozenset|set|tuple|list|array|c)?\((.*)\)|\[(.*)\]|\{(.*)\}", re.DOTALL)
_QUOTED_BRACES = re.compile(r"""(['"])(\{[^{}]*\})\1""")
_NUMPY_SCALAR = re.compile(r"""np\.\w+\(('[^']*'|"[^"]*"|\d+)\)""")
_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_ITEM = re.compile(rf"{_STRING}|\d+|True|False")
_ITEMS = re.compile(rf"(?>{_ITEM.pattern})(?>[, ]+(?:{_ITEM.pattern}))*+,?")
_ENDS = {"(": ")", "[": "]", "{": "}"}


def is_bracketed(cell: str) -> bool:
    """Say whether one pair of brackets holds the whole cell."""
    return _inside(cell) is not None or bool(_QUOTED_BRACES.fullmatch(cell))


@remembered
def simple_literals(column: Column) -> list[str] | None:
    """Rewrite a whole column of literals as names between commas, if no name holds a comma, a quote or a bracket."""
    cells = column.cells
    text = "\n".join(["", *cells, ""]).replace("\nfrozenset()", "\n{}")
    if text.startswith(("\nfrozenset({", "\n{}")):
        text = text.replace("\nfrozenset({", "\n{").replace("})\n", "}\n")
    opening, mark = text[1], "'" if "'" in text else '"'
    closing = _ENDS.get(opening, "")
    if not closing or any(text.count(end) != len(cells) for end in (f"\n{opening}", f"{closing}\n")):
        return None
    # What is left must be quoted names alone, with one comma between each two.
    text = text.replace(f"\n{opening}", "\n").replace(f"{closing}\n", "\n").replace(",\n", "\n").replace(", ", ",")
    between, outer = text.count(f"{mark},{mark}"), text.count(f"\n{mark}") + text.count(f"{mark}\n")
    rows = text.replace(mark, "").split("\n")[1:-1]
    is_plain = text.count(",") == between and text.count(mark) == 2 * between + outer and "\\" not in text
    return rows if is_plain and outer == 2 * (len(rows) - rows.count("")) else None


@remembered
def unwrapped(column: Column) -> list[list[str] | str]:
    """List for each cell the names of its literal, or else the text within its brackets."""
    found = list(map(_unwrapped, column.cells))
    for line, cell, inside in zip(column.lines, column.cells, found, strict=True):
        is_unclosed = inside == cell and re.match(r"\w*[(\[]", cell) and cell != "character(0)"
        if is_unclosed or (isinstance(inside, str) and re.search("[{}]|^'.*',", inside)):
            raise file_refusal(line, f"the brackets or quotes of {quote(cell)} do not pair up. Correct them.", "around")
    return found


def _inside(cell: str) -> str | None:
    if not (match := _BRACKETED.fullmatch(cell)):
        return None
    inside = match[match.lastindex or 0].strip()
    # "(a) + (b)" only begins and ends with brackets.
    opening, closing = {")": "(", "]": "[", "}": "{"}[cell[-1]], cell[-1]
    first_closing = inside.find(closing)
    return inside if first_closing < 0 or opening in inside[:first_closing] or inside[0] in "'\"" else None


def _unwrapped(cell: str) -> list[str] | str:
    if quoted := _QUOTED_BRACES.fullmatch(cell):
        cell = quoted[2]
    inside = _inside(_NUMPY_SCALAR.sub(r"\1", cell) if "np." in cell else cell)
    if inside is None:
        return cell
    if cell[0].isalpha() and (inner := _inside(inside)) is not None:
        inside = inner
    if _ITEMS.fullmatch(inside):
        return [_unquoted(item) if item[0] in "'\"" else item for item in _ITEM.findall(inside)]
    return inside.removesuffix(",")


def _unquoted(item: str) -> str:
    try:
        return ast.literal_eval(item) if "\\" in item else item[1:-1]
    except (SyntaxError, ValueError):
        return item[1:-1]
