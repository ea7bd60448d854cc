"""Minimal sets in a table: in a column beside their number, order or probability, or as rows of 0 and 1."""

from dataclasses import replace

import numpy as np

from core.formats import words
from core.formats.layouts.coalitions import coalition_columns, members_of
from core.formats.layouts.sets import sets_reading
from core.formats.members import joiners
from core.formats.proposers.asking import Misfit
from core.formats.proposers.draft import Draft
from core.formats.reading import Reading
from core.formats.tables.cells import as_word, counts_up, readings
from core.formats.tables.marks import MARKS, mark_columns, marked_sets
from core.formats.tables.sheet import LAST_WORD, SAMPLE_ROWS, WORDS
from core.formats.tables.table import Column, Table, names_of
from core.formats.tables.totals import summary_rows
from core.model.coalitions import minimal_sets
from core.model.errors import Refusal
from core.model.flat import NamedSets

RARE = 0.1


def set_column(draft: Draft) -> Reading:
    """A table with a minimal set on each row, beside its number, its order or its chance."""
    table, holders, beside = _set_columns(draft)
    sets, fields = members_of(table, holders, spaces=True)
    if not draft.options.joiner and sets.sets.sizes.max() < 2 and (suspected := joiners.suspects(sets.names)):
        raise joiners.doubt(suspected)
    unwanted = summary_rows(table, sets, []) | (sets.sets.sizes == 0)
    table = table.without(unwanted, "no set")
    how = f"minimal sets from {names_of(holders)}" + (f", ignoring {names_of(beside)}" if beside else "")
    reading = sets_reading(
        sets.take(np.flatnonzero(~unwanted)), how, table.lines, table.notes, str(fields.get("joiner", ""))
    )
    return replace(reading, columns=table.roles({"set": holders}), fields=table.fields | fields)


def _set_columns(draft: Draft) -> tuple[Table, list[Column], list[Column]]:
    """The table, the columns that hold the sets, and the columns of numbers beside them."""
    options = draft.options
    if draft.sheet.separator in (WORDS, LAST_WORD):
        raise Misfit("The file has no columns.")
    try:
        table = replace(draft.listing_table, notes=list(draft.listing_table.notes))
        holders = coalition_columns(table)
        beside = [column for column in table.data_columns if column.holds_values and column not in holders]
        if not options.layout and not _are_minimal_sets(table, holders, beside):
            raise Misfit("The coalitions have values.")
    except Refusal as refusal:
        if options.layout and options.coalition:
            raise
        raise Misfit(str(refusal)) from None
    if not table.headed and _is_a_list_of_names(draft, table, beside):
        raise Misfit("The file has no columns.")
    return table, holders, beside


def _is_a_list_of_names(draft: Draft, table: Table, beside: list[Column]) -> bool:
    """Whether the cells of a row without headings are the members of one set, and not columns."""
    options = draft.options
    has_other_names = bool(options.layout) and len(table.columns) > len(beside) + 1
    parts_names = options.joiner == draft.sheet.separator and '"' not in (draft.sheet.text or '"')
    return not beside or (not options.coalition and (has_other_names or parts_names))


def _are_minimal_sets(table: Table, holders: list[Column], beside: list[Column]) -> bool:
    """None contains another, and what stands beside them is no worth: a small chance, a size, or a count."""
    top = [replace(column, cells=column.cells[:SAMPLE_ROWS]) for column in holders]
    sets = members_of(replace(table, columns=top, lines=table.lines[:SAMPLE_ROWS], notes=[]), top, spaces=True).sets
    if not _is_antichain(sets) or table.options.higher_is_better is not None or table.options.repeats:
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


def set_matrix(draft: Draft) -> Reading:
    """A table of 0 and 1 with a minimal set on each row, and no values."""
    rows = draft.sheet.first_rows
    if draft.options.coalition and not draft.options.marks:
        raise Misfit("The columns of `coalition` hold names.")
    if len(rows) < 2 or len(rows[-1].cells) < 2 or not all(as_word(cell) in MARKS for cell in rows[-1].cells[1:]):
        raise Misfit("The file is not a table of 0 and 1.")
    table = replace(draft.table(whatever_it_looks_like=True), options=draft.options)
    marked = _only_marks(table)
    names = [column.heading or str(number) for number, column in enumerate(marked, 1)]
    sets = marked_sets(table, marked, names)
    if not draft.options.layout and not _is_antichain(sets.take(np.arange(min(len(sets), SAMPLE_ROWS)))):
        raise Misfit("Some rows contain others, so they are not minimal sets.")
    how = f"minimal sets, one to a row, with a column for each of {names_of(marked)}"
    reading = sets_reading(sets, how, table.lines, table.notes)
    body = {"players": names, **reading.body}
    return replace(reading, body=body, columns=table.roles({"player": marked}), fields=table.fields, ranked=None)


def _only_marks(table: Table) -> list[Column]:
    """The columns of marks, beside which there may only be a first one of labels."""
    marked = mark_columns(table)
    others = [column for column in set(table.data_columns).difference(marked) if column.sample]
    has_value = any(words.has_word(column.heading, words.VALUE) for column in marked)
    if len(marked) < 2 or has_value or any(column.holds_values or column.number > 1 for column in others):
        raise Misfit("The table has a column of values.")
    if not table.headed and (others or any(column.distinct - {"0", "1"} for column in marked)):
        raise Misfit("The columns of marks have no header.")
    return marked


def _is_antichain(sets: NamedSets) -> bool:
    family = [tuple(sorted(set(members))) for members in sets.sets.tuples()]
    return len(minimal_sets(family)) == len(family) and all(family)
