"""A system in its own model: a fault tree, or a formula."""

import re
from itertools import islice

from core.formats.formula import AND, OR, TOKEN, Negation, parse_formula
from core.formats.memory import remembered
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.reading import Reading
from core.formats.recipes import FaultTree
from core.formats.tables.sheet import Sheet, in_place
from core.formats.trees.galileo import read_galileo
from core.formats.trees.open_psa import read_open_psa
from core.formats.trees.tree import Tree
from core.model.errors import Refusal
from core.model.limits import OverLimit

_NAMED = re.compile(r"\A(\s*+)[^\s()=]++\s*+:?=(?!=)")


def fault_tree(sheet: Sheet, recipe: FaultTree) -> Reading:
    """Read a tree in Open-PSA XML or in Galileo's format."""
    return tree_in(sheet).reading(recipe, recipe.hours)


@remembered
def tree_in(sheet: Sheet) -> Tree:
    """Parse the whole tree, whatever its top."""
    return (read_open_psa if sheet.is_xml else read_galileo)(sheet.text or "", sheet.limits)


def formula(draft: Draft) -> Reading:
    start = "\n".join(text[:2000] for _, text in draft.sheet.first_lines[:20])
    words = [token[0].lower() for token in islice(TOKEN.finditer(start), 100)]
    signs = sum(word in AND | OR | {"of", "xor", "not"} for word in words)
    if not draft.options.layout and 8 * signs < len(words):
        raise Misfit("Few of its words are `and` or `or`.")
    text = _NAMED.sub(r"\1", in_place(draft.sheet.lines())).removesuffix(";")
    try:
        parse_formula(text, "file", draft.sheet.limits, may_negate=draft.options.completion == "monotone")
    except Refusal as refusal:
        if draft.options.layout or isinstance(refusal, Negation | OverLimit):
            raise
        raise Lookalike("a formula", str(refusal)) from None
    return Reading({"levels": [{"formula": text}]}, "a formula, where a coalition wins if it makes that true")
