"""Coalitions written as R's model formulas: the terms of `y ~ a + b` are its players, and `y ~ 1` has none."""

import re
from itertools import combinations

from core.formats.reading import file_refusal
from core.formats.recipes import Spelling
from core.formats.tables.table import Column
from core.model.errors import quote
from core.model.flat import NamedSets

FORMULA = re.compile(r"([^~(]*+(?:\([^~()]*+\)[^~(]*+)?)~([^~]++)")
_INTERCEPTS = {"1", "0", "-1"}


def read_formulas(column: Column, recipe: Spelling) -> NamedSets:
    """Read each cell's terms. Raises a `Refusal` at a formula that does not list them."""
    return NamedSets.of(list(map(_terms, column.cells, column.lines)))


def _terms(cell: str, line: int) -> list[str]:
    match = FORMULA.fullmatch(cell)
    terms = []
    for term in _outside_brackets(re.sub(r"-\s*1\s*$", "+ 0", match[2]) if match else "", "+"):
        factors = _outside_brackets(term, "*")
        is_group = any(factor.startswith("(") and "|" not in factor for factor in factors)
        if term in ("", ".") or is_group or len(factors) > 5 or len(_outside_brackets(term, "-^/,")) > 1:
            raise file_refusal(
                line, f"{quote(cell)} does not list its terms. Write them out, as in y ~ a + b + a:b.", "members"
            )
        # a*b is short for a + b + a:b.
        terms += [":".join(sorted(part)) for size in range(1, 6) for part in combinations(factors, size)]
    named = (":".join(sorted(_outside_brackets(term, ":"))) for term in terms if term not in _INTERCEPTS)
    return list(dict.fromkeys(named))


def _outside_brackets(text: str, signs: str) -> list[str]:
    parts, depth, start = [], 0, 0
    for found in re.finditer(f"[(){re.escape(signs)}]", text):
        depth += (found[0] == "(") - (found[0] == ")")
        if not depth and found[0] in signs:
            parts.append(text[start : found.start()].strip())
            start = found.end()
    return [*parts, text[start:].strip()]
