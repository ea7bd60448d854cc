"""Recognises a file that is one formula, or one ranking in notation."""

import re
from itertools import islice

from core.formats.formula import AND, OR, TOKEN, parse_formula
from core.formats.latex import without_latex
from core.formats.layouts.texts import formula_in, r_call_in
from core.formats.notation import BETTER, LATEX_SIGNS, TIED
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.recipes import NONE, Formula, Notation
from core.formats.tables.sheet import Line
from core.model.errors import Negation, Refusal, quote
from core.model.limits import OverLimit

LONGEST_CHECKED = 10_000
_SIGN = re.compile(f"[{BETTER}{TIED}<≺]")
_WORDS = re.compile(r"[^\W\d_]{3}.*[ :]|[A-Z][a-z]")
_FOREIGN = re.compile(r"""[="\\/+]|\d\.\d|[,;|]\s*-?\d+$""")


def formula(draft: Draft) -> Formula:
    """Take the file for a formula if it has enough operators, and can be parsed."""
    sheet, hints = draft.sheet, draft.hints
    start = "\n".join(text[:2000] for _, text in sheet.first_lines[:20])
    words = [token[0].lower() for token in islice(TOKEN.finditer(start), 100)]
    signs = sum(word in AND | OR | {"of", "xor", "not"} for word in words)
    if not hints.layout and 8 * signs < len(words):
        raise Misfit("Few of its words are `and` or `or`.")
    draft.add_titles([])
    try:
        parse_formula(formula_in(sheet, hints.titles), "file", sheet.limits)
    except Refusal as refusal:
        if hints.layout or isinstance(refusal, Negation | OverLimit):
            raise
        raise Lookalike("a formula", str(refusal)) from None
    return draft.recipe(Formula)


def notation(draft: Draft) -> Notation:
    """Take the file for notation if enough lines have its signs and none has others, and find its titles."""
    if draft.sheet.is_xml:
        raise Misfit("The file is XML.")
    if r_call_in(draft.sheet):
        return draft.recipe(Notation, titles=(NONE,))
    lines = draft.sheet.first_lines
    titles = _titles(lines)
    if not draft.hints.layout:
        sample = [Line(line, without_latex(text)) for line, text in lines[len(titles) :]]
        if not 3 * sum(bool(_SIGN.search(text)) for _, text in sample) >= len(sample) > 0:
            raise Misfit("Few lines have > or ~.")
        for line, text in sample:
            _check_line(line, text[:LONGEST_CHECKED])
    draft.add_titles(titles)
    return draft.recipe(Notation)


def _check_line(line: int, text: str) -> None:
    """Raise `Misfit` at anything that notation never has. An = among its signs is a slip, which its parser names."""
    outside_braces = re.sub(r"\{[^{}]*(?:\}|$)", lambda braced: " " * len(braced[0]), text)
    if _SIGN.search(outside_braces):
        outside_braces = outside_braces.replace("=", " ")
    if foreign := _FOREIGN.search(outside_braces):
        problem = f"Line {line}, {quote(text)}, is not a ranking like 12 > 1 ~ 2"
        raise Lookalike("notation", f"{problem}: it has {quote(foreign[0])} at character {foreign.start() + 1}.")


def is_latex_notation(draft: Draft) -> bool:
    """Say whether the file is a ranking in LaTeX. Other layouts would part its coalitions at their commas."""
    if not any(sign in line.text for line in draft.sheet.first_lines for sign in LATEX_SIGNS):
        return False
    try:
        notation(draft)
    except Misfit:
        return False
    return True


def _titles(lines: list[Line]) -> list[Line]:
    """List the first lines that read like words, have no sign, and are not followed by one."""
    count = 0
    while count + 1 < len(lines) and _WORDS.match(text := lines[count].text):
        if _SIGN.search(without_latex(text) + without_latex(lines[count + 1].text[:20])[0]):
            break
        count += 1
    return lines[:count]
