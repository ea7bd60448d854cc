"""A coalition and a value on each row. The coalition is one cell, or a name in each of several."""

from core.formats.layouts.values import valued_reading
from core.formats.members import LEFT_OUT, coalitions_in
from core.formats.members.names import by_ids
from core.formats.reading import Reading
from core.formats.recipes import NONE, Coalitions
from core.formats.tables.rows import gathered
from core.formats.tables.table import Table, names_of
from core.formats.tables.totals import without_totals
from core.model.errors import some
from core.model.notes import Note


def coalitions(table: Table, recipe: Coalitions) -> Reading:
    """Read a table with the names of a coalition and its value on each row."""
    table = gathered(without_totals(table, recipe.totals), recipe.gather, recipe.coalition, recipe.value, recipe.ids)
    table = table.with_values(table.named(recipe.value, "value"))
    holders = [table.named(name, "coalition") for name in recipe.coalition]
    sets, notes = coalitions_in(holders, recipe), []
    if recipe.marks:
        notes.append(Note(f"Each coalition was read as a mark for each of the players {some(sets.names)}."))
    if recipe.ids != NONE:
        sets, about_ids = by_ids(table.named(recipe.ids, "ids"), sets)
        notes += about_ids
    how = f"coalitions {'of all but those in' if recipe.members == LEFT_OUT else 'from'} {names_of(holders)}"
    reading = valued_reading(table.noting(notes), recipe, sets, how, {"coalition": holders})
    assert reading.ranked is not None
    reading.ranked = reading.ranked._replace(joiner=recipe.joiner_at_work, names_heading=holders[0].heading)
    return reading
