"""Minimal sets in a table: in a column beside their number, order or probability, or as rows of 0 and 1."""

from dataclasses import replace

import numpy as np

from core.formats.layouts.sets import sets_reading
from core.formats.members import coalitions_in
from core.formats.reading import Reading
from core.formats.recipes import SetColumn, SetMatrix
from core.formats.tables.marks import marked_sets
from core.formats.tables.rows import gathered
from core.formats.tables.table import Column, Table, names_of
from core.formats.tables.totals import without_totals
from core.model.flat import NamedSets


def set_column(table: Table, recipe: SetColumn) -> Reading:
    """Read a table with the names of a minimal set on each row."""
    table = gathered(without_totals(table, recipe.totals), recipe.gather, recipe.coalition, None, None)
    holders = table.all_named(recipe.coalition, "coalition")
    sets, beside = coalitions_in(holders, recipe), table.numbers_beside(holders)
    table = table.without(sets.sets.sizes == 0, "no set")
    how = f"minimal sets from {names_of(holders)}" + (f", ignoring {names_of(beside)}" if beside else "")
    sets = sets.take(np.flatnonzero(sets.sets.sizes))
    reading = sets_reading(sets, recipe, how, table.lines, table.notes, recipe.joiner_at_work)
    return replace(reading, columns=table.roles({"set": holders}))


def set_matrix(table: Table, recipe: SetMatrix) -> Reading:
    """Read a table of marks with a minimal set on each row, and no values."""
    columns = table.all_named(recipe.coalition, "coalition")
    sets = sets_in_matrix(table, columns, recipe.marks)
    how = f"minimal sets, one to a row, with a column for each of {names_of(columns)}"
    reading = sets_reading(sets, recipe, how, table.lines, table.notes)
    body = {"players": sets.names, **reading.body}
    return replace(reading, body=body, columns=table.roles({"player": columns}), ranked=None)


def sets_in_matrix(table: Table, columns: list[Column], marks: str) -> NamedSets:
    """Read a set from each row. A player whose column has no heading gets a number."""
    names = tuple(column.heading or str(number) for number, column in enumerate(columns, 1))
    return marked_sets(table, tuple(columns), names, marks)
