"""A coalition and a value on each row. The coalition is one cell, or a name in each of several."""

from core.formats.layouts.values import rows_with_numbers, valued_reading
from core.formats.members import LEFT_OUT, coalitions_in
from core.formats.members.names import by_ids
from core.formats.members.sides import both_sides
from core.formats.reading import Reading
from core.formats.recipes import NONE, Coalitions
from core.formats.tables.rows import gathered
from core.formats.tables.table import Table, names_of
from core.formats.tables.totals import without_totals
from core.model.errors import some
from core.model.notes import Note


def coalitions(table: Table, recipe: Coalitions) -> Reading:
    """Read a table with the names of a coalition and its value on each row."""
    whole = gathered(without_totals(table, recipe.totals), recipe.gather, recipe.coalition, recipe.value, recipe.ids)
    table = rows_with_numbers(whole, recipe.value, recipe.minus, recipe.per)
    holders, opponents = table.all_named(recipe.coalition, "coalition"), table.all_named(recipe.against, "against")
    sets, notes = coalitions_in(both_sides(holders, opponents), recipe), []
    if recipe.marks:
        notes.append(Note(f"Each coalition was read as a mark for each of the players {some(sets.names)}."))
    if recipe.ids != NONE:
        sets, about_ids = by_ids(table.named(recipe.ids, "ids"), sets)
        notes += about_ids
    how = f"coalitions {'of all but those in' if recipe.members == LEFT_OUT else 'from'} {names_of(holders)}"
    if opponents:
        sets, how = sets.as_two_sides(), f"{how} against {names_of(opponents)}"
    reading = valued_reading(table.noting(notes), recipe, sets, how, {"coalition": holders, "against": opponents})
    assert reading.ranked is not None
    reading.ranked = reading.ranked._replace(
        joiner=recipe.joiner_at_work,
        names_heading=holders[0].heading,
        rows_without_value=len(whole.lines) - len(table.lines),
    )
    return reading
