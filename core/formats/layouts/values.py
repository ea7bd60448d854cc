"""What the layouts with a value on each row share: the values, and any weights, errors or exposures beside them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from coalrank.shapes import Json
from core.formats.layouts.numbers import notes_on_durations, notes_on_margins
from core.formats.layouts.rates import EXACT, as_rates
from core.formats.packed import list_form
from core.formats.reading import Ranked, Reading, file_refusal
from core.formats.recipes import Valued
from core.formats.tables.cells import is_missing, readings, spread_of
from core.formats.tables.table import Column, Table
from core.model.errors import Refusal, quote
from core.model.flat import NamedSets

PLUS_MINUS = ("±", "+-", "+/-")


def rows_with_numbers(table: Table, value: str, minus: str | None, per: str | None) -> Table:
    """Leave out, with a note, the rows that have nothing in one of the columns which these fields name."""
    for field, name in {"value": value, "minus": minus, "per": per}.items():
        if name:
            table = table.with_values(table.named(name, field))
    return table


def side_columns(
    table: Table, weight: str | None, error: str | None, per: str | None, minus: str | None
) -> dict[str, Column]:
    """Find the columns that these fields name. `error` may be a number or ± instead."""
    is_column = error and error not in PLUS_MINUS and not readings(error)
    names = {"weight": weight, "error": error if is_column else None, "per": per, "minus": minus}
    return {field: table.named(name, field) for field, name in names.items() if name}


def error_for_all(error: str | None) -> Json:
    """Make the request's `error` of a form's, which must be one number if it is given."""
    if not error:
        return {}
    if not (found := readings(error)):
        raise Refusal(f"Only a table has a column of errors. Give one number, not {quote(error)}.", "error")
    return {"error": min(found.values(), key=abs)}


def valued_reading(
    table: Table, recipe: Valued, sets: NamedSets, how: str, roles: Mapping[str, Sequence[Column]]
) -> Reading:
    """Give each set the numbers on its row. `roles` has the columns that the sets came from."""
    value = table.named(recipe.value, "value")
    used = {"value": value, **side_columns(table, recipe.weight, recipe.error, recipe.per, recipe.minus)}
    if used.get("minus") is value:
        raise Refusal(
            f"{quote(value.name)} would be taken off itself. Set `minus` to the other side's column.", "minus"
        )
    numbers = {field: column.numbers(recipe.mark_of(column.name), field) for field, column in used.items()}
    if recipe.error in PLUS_MINUS:
        numbers["error"] = _spreads(value).numbers(recipe.mark_of(value.name), "error")
    lines, notes = table.lines, [*table.notes, *notes_on_durations(used.values())]
    if recipe.error is None:
        notes += notes_on_margins(value, "To use it, set `error` to ±.")
    how = f"{how} and values from {quote(value.name)}"
    if recipe.minus:
        numbers["value"] = _differences(numbers["value"], numbers.pop("minus"))
        how = f"{how} minus {quote(used['minus'].name)}"
    if recipe.per:
        sets, numbers, lines = as_rates(table, recipe.per, sets, numbers, notes)
        how = f"{how} per {quote(used['per'].name)}"
    body = list_form(sets, numbers) | ({} if "error" in numbers else error_for_all(recipe.error))
    if not recipe.higher_is_better:
        body["higher_is_better"] = False
    if recipe.per:
        # It allows the weights under any solution, and no coalition is repeated any more.
        body["repeats"] = "mean"
    columns = table.roles({**roles, **{field: [column] for field, column in used.items()}})
    exposures = numbers["weight"] if recipe.per else ()
    ranked = Ranked(sets.names, sets, numbers["value"], value.name, table=table, exposures=exposures)
    return Reading(body, how, lines, notes, columns, ranked=ranked, higher_is_better=recipe.higher_is_better)


def _differences(values: list[str], taken_off: list[str]) -> list[str]:
    pairs = list(zip(values, taken_off, strict=True))
    difference_of = {pair: str(EXACT.subtract(*map(Decimal, pair))) for pair in set(pairs)}
    return list(map(difference_of.__getitem__, pairs))


def _spreads(value: Column) -> Column:
    spreads = [spread_of(cell) or "" for cell in value.cells]
    for line, cell, spread in zip(value.lines, value.cells, spreads, strict=True):
        if is_missing(spread):
            raise file_refusal(line, f"{quote(cell)} has no ±. Add it, or give `error` as one number.", "error")
    return replace(value, cells=spreads)
