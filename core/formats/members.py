"""From a cell that lists a coalition to its names: `('a', 'b')`, `{a, b}`, `a - b`, `a|b`, `a + b`."""

import ast
import re
from collections.abc import Sequence
from itertools import chain

from core.formats.notation import spelling_others
from core.formats.options import file_refusal
from core.model.errors import Refusal, quote

NONE, SPACE = "none", "space"
_JOINERS = ["--", " - ", "|", " + ", "+", ";", ",", "\t", " & "]
_EMPTY = {"", "∅", "set()", "frozenset()", "{}", "()", "[]"}
# Word processors turn some hyphens into dashes.
_DASH = re.compile(" [-–—] ")
_BRACKETED = re.compile(r"(?:frozenset|set|tuple|list|array|c)?\((.*)\)|\[(.*)\]|\{(.*)\}", re.DOTALL)
_NUMPY_SCALAR = re.compile(r"""np\.\w+\(('[^']*'|"[^"]*"|\d+)\)""")
_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_ITEM = re.compile(rf"{_STRING}|\d+")
_ITEMS = re.compile(rf"(?>{_STRING}|\d+)(?>[, ]+(?:{_STRING}|\d+))*+,?")


def is_bracketed(cell: str) -> bool:
    return _inside(cell) is not None


def split_cells(cells: Sequence[str], lines: Sequence[int], joiner: str | None, *, spaces: bool) -> list[list[str]]:
    """Each cell's names. One joiner serves the whole column; with `spaces`, it is a space if nothing else."""
    unwrapped = _without_brackets(cells, lines) if joiner != NONE else None
    found = [[] if isinstance(cell, str) and cell in _EMPTY else cell for cell in unwrapped or cells]
    texts = [cell for cell in found if isinstance(cell, str)]
    joiner = joiner or _joiner(texts, spaces=spaces and not unwrapped)
    coalitions = [_split(cell, joiner) if isinstance(cell, str) else cell for cell in found]
    for line, cell, names in zip(lines, cells, coalitions, strict=True):
        if "" in names:
            raise file_refusal(
                line, f"{quote(cell)} has an empty name when split at {quote(joiner)}. Correct it, or set `joiner`."
            )
    return coalitions


def _without_brackets(cells: Sequence[str], lines: Sequence[int]) -> list[list[str] | str] | None:
    """None if the column is not written with brackets, in which case they are part of a name: "(Ind)"."""
    sample = cells[:: len(cells) // 200 + 1]
    if 2 * sum(map(is_bracketed, sample)) < len(sample) and not any(cell.startswith("{") for cell in sample):
        return None
    unwrapped = list(map(_unwrapped, cells))
    for line, cell, inside in zip(lines, cells, unwrapped, strict=True):
        is_unclosed = inside == cell and re.match(r"\w*[(\[]", cell)
        if is_unclosed or (isinstance(inside, str) and re.search("[{}]|^'.*',", inside)):
            raise file_refusal(line, f"the brackets or quotes of {quote(cell)} do not pair up. Correct them.")
    return unwrapped


def _inside(cell: str) -> str | None:
    if not (match := _BRACKETED.fullmatch(cell)):
        return None
    inside = match[match.lastindex or 0].strip()
    # "(a) + (b)" only begins and ends with brackets.
    opening, closing = {")": "(", "]": "[", "}": "{"}[cell[-1]], cell[-1]
    first_closing = inside.find(closing)
    return inside if first_closing < 0 or opening in inside[:first_closing] or inside[0] in "'\"" else None


def _unwrapped(cell: str) -> list[str] | str:
    """The names of a Python or R literal, or the text within the brackets."""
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


def _split(cell: str, joiner: str) -> list[str]:
    if joiner == NONE:
        return [cell]
    if joiner in (SPACE, " "):
        return cell.split()
    return [
        name.strip() for name in (_DASH.split(cell) if joiner == " - " and not cell.isascii() else cell.split(joiner))
    ]


def _joiner(cells: list[str], *, spaces: bool) -> str:
    """Of several, the one that leaves the fewest names: the others occur within names, as in "Doe, J."."""
    text = _DASH.sub(" - ", "\n".join(cells))
    present = [joiner for joiner in _JOINERS if joiner in text]
    if " + " in present:
        present.remove("+")
    names = {joiner: set(chain.from_iterable(_split(cell, joiner) for cell in cells)) for joiner in present}
    ranked = sorted(present, key=lambda joiner: ("" in names[joiner], len(names[joiner])))
    if not ranked:
        if not spaces and (name := spelling_others(set(cells))):
            raise Refusal(
                f"{quote(name)} could be one player or several. Set `joiner` to `{NONE}` for one or `{SPACE}` for"
                " words, or put commas between the names.",
                "joiner",
            )
        return SPACE if spaces else NONE
    best = ranked[0]
    for rival in [*ranked[1:], "+", SPACE]:
        example = next((name for name in sorted(names[best]) if _joins_players(name, rival, names[best])), None)
        as_good = rival in ranked[1:2] and len(names[rival]) == len(names[best]) and "" not in names[rival]
        if rival == SPACE and spaces:
            as_good = sum(" " in cell for cell in cells) > 2 * sum(len(_split(cell, best)) > 1 for cell in cells)
        if example or as_good:
            example = example or next((cell for cell in cells if len(_split(cell, rival)) > 1), cells[0])
            raise Refusal(
                f"Names could be joined by {quote(best)} or by {quote(rival)}, as in {quote(example)}. Set `joiner`,"
                " or use one throughout.",
                "joiner",
            )
    return best


def _joins_players(name: str, joiner: str, names: set[str]) -> bool:
    """Whether a name falls into parts that are players. Real names share words, so spaces need most to be."""
    parts = _split(name, joiner)
    known = sum(part in names for part in parts)
    return len(parts) > 1 and "" not in parts and known > (len(parts) // 2 if joiner == SPACE else 0)
