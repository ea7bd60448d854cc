"""Files that are one text in a language of their own: a fault tree, a formula, or a ranking in notation."""

import re

from core.formats.memory import remembered
from core.formats.reading import Reading
from core.formats.recipes import FaultTree, Formula, Notation, Texts
from core.formats.tables.sheet import Sheet, in_place
from core.formats.trees.galileo import read_galileo
from core.formats.trees.open_psa import read_open_psa
from core.formats.trees.requests import reading_of
from core.formats.trees.tree import Tree
from core.model.errors import Refusal
from core.model.notes import assumed

_NAMED = re.compile(r"\A(\s*+)[^\s()=]++\s*+:?=(?!=)")
_R_CALL = re.compile(
    r"""(?:^[\w.]+\s*(?:<-|=)\s*)?(?:\w+::)?as\.PowerRelation\(\s*(["'])([^"']*)\1\s*\)""", re.MULTILINE
)


def fault_tree(sheet: Sheet, recipe: FaultTree) -> Reading:
    """Read a tree in Open-PSA XML or in Galileo's format."""
    if sheet.documents and recipe.skip:
        raise Refusal("Lines can be left out of one file only, and these are several. Leave `skip` out.", "skip")
    return reading_of(tree_in(sheet), recipe, recipe.hours)


@remembered
def tree_in(sheet: Sheet) -> Tree:
    """Parse the whole tree, whatever its top."""
    if sheet.is_xml:
        return read_open_psa(sheet.documents or {"": sheet.text or ""}, sheet.limits)
    return read_galileo(sheet.text or "", sheet.limits)


def formula(sheet: Sheet, recipe: Formula) -> Reading:
    """Read one formula, which the request's schema parses."""
    body = {"levels": [{"formula": formula_in(sheet, recipe.titles)}]}
    return Reading(body, "a formula, where a coalition wins if it makes that true", notes=sheet.notes_on(recipe.titles))


def formula_in(sheet: Sheet, titles: Texts) -> str:
    """Take the text of the formula, without any `NAME =` before it."""
    return _NAMED.sub(r"\1", in_place(sheet.lines_below(titles))).removesuffix(";")


def notation(sheet: Sheet, recipe: Notation) -> Reading:
    """Read one ranking in the literature's notation, over any number of lines or within R's call."""
    if call := r_call_in(sheet):
        text = "\n" * call.string.count("\n", 0, call.start(2)) + call[2]
        is_among_more = (call.string[: call.start()] + call.string[call.end() :]).strip()
        only = assumed("layout", "notation", "Only the text within as.PowerRelation() was read.")
        notes = [only] if is_among_more else []
    else:
        text, notes = in_place(sheet.lines_below(recipe.titles)), sheet.notes_on(recipe.titles)
    return Reading({"notation": text}, "notation, with the best coalitions first", notes=notes)


def r_call_in(sheet: Sheet) -> re.Match[str] | None:
    """Find the call of R's `as.PowerRelation`, if the text has just one."""
    calls = list(_R_CALL.finditer(sheet.text)) if sheet.text and "PowerRelation(" in sheet.text else []
    return calls[0] if len(calls) == 1 else None
