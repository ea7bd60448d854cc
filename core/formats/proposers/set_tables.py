"""Proposes how to read a table of minimal sets: in a column without values beside it, or as rows of 0 and 1."""

import re
from dataclasses import replace

import numpy as np

from core.formats import words
from core.formats.layouts.set_tables import sets_in_matrix
from core.formats.proposers import joiners
from core.formats.proposers.asking import Misfit
from core.formats.proposers.coalitions import coalition_columns, listing_table
from core.formats.proposers.draft import Draft
from core.formats.proposers.indicators import kind_of_marks
from core.formats.proposers.spelling import guess_coalitions
from core.formats.proposers.totals import guess_summary_rows
from core.formats.recipes import BRACKETS, SetColumn, SetMatrix
from core.formats.roles import mark_columns
from core.formats.tables.cells import as_word, counts_up, readings
from core.formats.tables.marks import MARKS
from core.formats.tables.sheet import LAST_WORD, SAMPLE_ROWS, WORDS
from core.formats.tables.table import Column, Table
from core.model.coalitions import minimal_sets
from core.model.errors import Refusal
from core.model.flat import NamedSets

RARE = 0.1
_CUT_SETS = re.compile(r"cut[ _-]?set", re.IGNORECASE)


def set_column(draft: Draft) -> SetColumn:
    """Find the column of the sets, and how they are written."""
    table, holders = _set_columns(draft)
    sets = guess_coalitions(draft, holders, spaces=True)
    is_in_doubt = not draft.hints.joiner and sets.sets.sizes.max() < 2 and draft.fields["around"] != BRACKETS
    if is_in_doubt and (suspected := joiners.suspects(sets.names)):
        raise joiners.doubt(suspected)
    guess_summary_rows(draft, table, sets, [])
    draft.fields["coalition"] = tuple(column.name for column in holders)
    return draft.recipe(SetColumn, subject=subject_of(draft))


def subject_of(draft: Draft) -> str | None:
    """Take the sets for a fault tree's, if the file begins by calling them cut sets."""
    beginning = (draft.sheet.text or " ".join(draft.sheet.first_rows[0].cells))[:300]
    return "fault_tree" if _CUT_SETS.search(beginning) and not draft.hints.complete_kind else None


def _set_columns(draft: Draft) -> tuple[Table, list[Column]]:
    hints = draft.hints
    if draft.sheet.separator in (WORDS, LAST_WORD) or hints.marks:
        raise Misfit("The file has no columns.")
    try:
        table = listing_table(draft)
        holders = coalition_columns(table, hints)
        beside = table.numbers_beside(holders)
        if not hints.layout and not _are_minimal_sets(draft, table, holders, beside):
            raise Misfit("The coalitions have values.")
    except Refusal as refusal:
        if hints.layout and hints.coalition:
            raise
        raise Misfit(str(refusal)) from None
    if not table.headed and _is_a_list_of_names(draft, table, beside):
        raise Misfit("The file has no columns.")
    return table, holders


def _is_a_list_of_names(draft: Draft, table: Table, beside: list[Column]) -> bool:
    """Say whether the cells of a row without headings are the members of one set, and not columns."""
    hints = draft.hints
    has_other_names = bool(hints.layout) and len(table.columns) > len(beside) + 1
    parts_names = hints.joiner == draft.sheet.separator and '"' not in (draft.sheet.text or '"')
    return not beside or (not hints.coalition and (has_other_names or parts_names))


def _are_minimal_sets(draft: Draft, table: Table, holders: list[Column], beside: list[Column]) -> bool:
    """Say whether no set holds another, and what stands beside them is no worth: a small chance, a size or a count."""
    top = [replace(column, cells=column.cells[:SAMPLE_ROWS], lines=column.lines[:SAMPLE_ROWS]) for column in holders]
    sets = guess_coalitions(Draft(draft.source), top, spaces=True)
    if not _is_antichain(sets) or draft.hints.higher_is_better is not None or draft.hints.repeats:
        return False
    if not beside:
        return table.headed and len(holders) == len(table.data_columns)
    if any(words.has_word(column.heading, words.MINIMAL) for column in holders):
        return True
    sizes = list(map(str, sets.sets.sizes.tolist()))

    def is_no_worth(column: Column) -> bool:
        cells = column.cells[:SAMPLE_ROWS]
        is_rare = all(0 < min(readings(cell).values(), default=0) < RARE and "%" not in cell for cell in cells)
        return words.has_word(column.heading, words.CHANCE) or is_rare or cells == sizes or counts_up(cells)

    is_named = all(words.has_word(column.heading, words.CHANCE) for column in beside)
    return len(sizes) > 2 and (len(set(sizes)) > 1 or is_named) and all(map(is_no_worth, beside))


def set_matrix(draft: Draft) -> SetMatrix:
    """Find the players' columns in a table that has nothing but marks."""
    rows, hints = draft.sheet.first_rows, draft.hints
    if hints.coalition and hints.marks:
        return draft.recipe(SetMatrix)
    if hints.coalition:
        raise Misfit("The columns of `coalition` hold names.")
    if len(rows) < 2 or len(rows[-1].cells) < 2 or not all(as_word(cell) in MARKS for cell in rows[-1].cells[1:]):
        raise Misfit("The file is not a table of 0 and 1.")
    table = draft.table(whatever_it_looks_like=True)
    marked = _only_marks(table)
    draft.guess(coalition=tuple(column.name for column in marked), marks=kind_of_marks(marked))
    sets = sets_in_matrix(table, marked, draft.fields["marks"])
    if not hints.layout and not _is_antichain(sets.take(np.arange(min(len(sets), SAMPLE_ROWS)))):
        raise Misfit("Some rows contain others, so they are not minimal sets.")
    return draft.recipe(SetMatrix, subject=subject_of(draft))


def _only_marks(table: Table) -> list[Column]:
    """List the columns of marks, beside which there may only be a first one of labels."""
    marked = mark_columns(table)
    others = [column for column in set(table.data_columns).difference(marked) if column.sample]
    has_value = any(words.has_word(column.heading, words.VALUE | words.OUTCOME) for column in marked)
    if len(marked) < 2 or has_value or any(column.holds_values or column.number > 1 for column in others):
        raise Misfit("The table has a column of values.")
    if not table.headed and (others or any(column.distinct - {"0", "1"} for column in marked)):
        raise Misfit("The columns of marks have no header.")
    return marked


def _is_antichain(sets: NamedSets) -> bool:
    family = [tuple(sorted(set(members))) for members in sets.sets.tuples()]
    return len(minimal_sets(family)) == len(family) and all(family)
