"""One ranking in the literature's notation, over any number of lines."""

import re

from core.formats.latex import without_latex
from core.formats.left_out import passed_over
from core.formats.notation import BETTER, LATEX_SIGNS, TIED
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.reading import Reading
from core.formats.tables.sheet import Line, in_place
from core.model.errors import quote
from core.model.notes import Note, assumed

SIGN = re.compile(f"[{BETTER}{TIED}<≺]")
_WORDS = re.compile(r"[^\W\d_]{3}.*[ :]|[A-Z][a-z]")
_R_CALL = re.compile(
    r"""(?:^[\w.]+\s*(?:<-|=)\s*)?(?:\w+::)?as\.PowerRelation\(\s*(["'])([^"']*)\1\s*\)""", re.MULTILINE
)
_FOREIGN = re.compile(r"""[="\\/+]|\d\.\d|[,;|]\s*-?\d+$""")


def notation(draft: Draft) -> Reading:
    sheet = draft.sheet
    if sheet.is_xml:
        raise Misfit("The file is XML.")
    if sheet.text and "PowerRelation(" in sheet.text and len(calls := list(_R_CALL.finditer(sheet.text))) == 1:
        text = "\n" * sheet.text.count("\n", 0, calls[0].start(2)) + calls[0][2]
        around = (sheet.text[: calls[0].start()] + sheet.text[calls[0].end() :]).strip()
        only = assumed("layout", "notation", "Only the text within as.PowerRelation() was read.")
        return _reading(text, [only] if around else [])
    sample = [Line(line, without_latex(text)) for line, text in _after_titles(sheet.first_lines)]
    signed = sum(bool(SIGN.search(text)) for _, text in sample)
    if not draft.options.layout:
        if not 3 * signed >= len(sample) > 0:
            raise Misfit("Few lines have > or ~.")
        for line, text in sample:
            if _FOREIGN.search(re.sub(r"\{[^{}]*(?:\}|$)", "", text[:10_000])):
                raise Lookalike("notation", f"Line {line}, {quote(text)}, is not a ranking like 12 > 1 ~ 2.")
    lines = list(sheet.lines())
    kept = _after_titles(lines)
    return _reading(in_place(kept), passed_over([line for line, _ in lines[: len(lines) - len(kept)]], "a title"))


def is_latex_notation(draft: Draft) -> bool:
    """Say whether the file is a ranking in LaTeX. Other layouts would part its coalitions at their commas."""
    if not any(sign in line.text for line in draft.sheet.first_lines for sign in LATEX_SIGNS):
        return False
    try:
        notation(draft)
    except Misfit:
        return False
    return True


def _reading(text: str, notes: list[Note]) -> Reading:
    return Reading({"notation": text}, "notation, with the best coalitions first", notes=notes)


def _after_titles(lines: list[Line]) -> list[Line]:
    """A title reads like words, has no sign, and is not followed by one."""
    first = 0
    while first + 1 < len(lines) and _WORDS.match(text := lines[first].text):
        if SIGN.search(without_latex(text) + without_latex(lines[first + 1].text[:20])[0]):
            break
        first += 1
    return lines[first:]
