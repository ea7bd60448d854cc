"""Kinds of file that no layout reads, and whose signs leave no doubt."""

import re

from core.formats.memory import remembered
from core.formats.tables.sheet import Sheet
from core.model.errors import Refusal, quote

_KINDS = [
    (
        r"\A\s*(?:<!doctype html|<html|<table)",
        "HTML without a table",
        "Copy the rows into a spreadsheet, and save that",
    ),
    (
        r"\A(?!(?s:.*)<opsa-mef)\s*<(?:!--|[?!]?[a-z][^<>]*>)",
        "XML other than an Open-PSA model",
        "Send the model itself, or a table or list of its sets",
    ),
    (r"^\\(?:documentclass|begin\{|section|usepackage)", "LaTeX without a tabular", "Send the table itself"),
    (
        r"^# (?:DATA TYPE: (?:soc|soi|toc|toi|cat)|NUMBER ALTERNATIVES)",
        "ballots, which rank single candidates",
        "A ranking of groups is needed here, and ballots need a voting rule",
    ),
]


@remembered
def refuse_foreign(sheet: Sheet) -> None:
    """Refuse a sheet that is empty, or of one of those kinds."""
    if not sheet.first_rows:
        raise Refusal("The file is empty. Send one that holds a table, a list of sets or notation.", "file")
    start = (sheet.text or "")[: 2**16]
    for pattern, kind, advice in _KINDS:
        if match := re.search(pattern, start, re.IGNORECASE | re.MULTILINE):
            line = start.count("\n", 0, match.end() - 1) + 1
            raise Refusal(f"The file seems to be {kind}: line {line} has {quote(match[0].strip())}. {advice}.", "file")
