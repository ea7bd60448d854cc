"""A column for each player, marked in the rows whose coalition holds it, and a column of values."""

from collections.abc import Sequence

from core.formats.layouts.values import rows_with_numbers, valued_reading
from core.formats.reading import Reading
from core.formats.recipes import Indicators
from core.formats.tables.marks import marked_sets
from core.formats.tables.table import Column, Table, names_of
from core.formats.tables.totals import without_totals
from core.model.errors import Refusal, quote, some
from core.model.notes import Note


def indicators(table: Table, recipe: Indicators) -> Reading:
    """Read a table with a column of marks, or of a model's coefficients, for each player."""
    whole = without_totals(table, recipe.totals)
    table = rows_with_numbers(whole, recipe.value, recipe.minus, recipe.per)
    columns = columns_of(table, recipe.players)
    if recipe.players and not columns:
        problem = f"No column is called exactly {some(map(quote, recipe.players))}."
        raise Refusal(f"{problem} The columns are {names_of(table.columns)}. Correct `players`.", "players")
    names = headings_of(columns)
    sets = marked_sets(table, tuple(columns), names, recipe.marks, recipe.mark)
    reading = valued_reading(table, recipe, sets, f"indicators of {names_of(columns)}", {"player": columns})
    used = {name for name, role in reading.columns if role not in ("not used", "row number")}
    reading.ignored = names_of([column for column in whole.data_columns if column.name not in used])
    reading.body["players"] = list(names)
    if absent := some(quote(name) for name in recipe.players if name not in names):
        reading.notes.append(Note(f"No column is called {absent}, so that player is in no coalition."))
    return reading


def columns_of(table: Table, players: Sequence[str]) -> list[Column]:
    """List the columns that these players head."""
    return [column for name in players for column in table.headed_by(name)[:1]]


def headings_of(columns: Sequence[Column]) -> tuple[str, ...]:
    """List the players' names. Raises a `Refusal` unless each column has a heading of its own."""
    if not columns or any(column.is_ambiguous or not column.heading for column in columns):
        problem = f"Each player needs one column of marks with its own heading, but found: {names_of(columns)}."
        raise Refusal(problem, "players")
    return tuple(column.heading for column in columns)
