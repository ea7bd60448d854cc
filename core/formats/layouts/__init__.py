"""A layout applies a recipe, and that is all. It guesses nothing, and fails only on a cell that does not fit."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.formats import recipes
from core.formats.layouts import coalitions, games, gates, indicators, set_tables, sets, texts, weights
from core.formats.reading import Reading
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table

_LAYOUTS: dict[type[recipes.Recipe], Callable[[Any, Any], Reading]] = {
    recipes.FaultTree: texts.fault_tree,
    recipes.Gates: gates.gates,
    recipes.Vector: games.vector,
    recipes.SetColumn: set_tables.set_column,
    recipes.SetMatrix: set_tables.set_matrix,
    recipes.Equations: games.equations,
    recipes.Coalitions: coalitions.coalitions,
    recipes.Indicators: indicators.indicators,
    recipes.Weights: weights.weights,
    recipes.BracketedVote: games.bracketed_vote,
    recipes.Formula: texts.formula,
    recipes.Notation: texts.notation,
    recipes.SetLines: sets.set_lines,
}


def apply(content: Table | Sheet, recipe: recipes.Recipe) -> Reading:
    """Read a table by its recipe, or a sheet if the recipe is one of lines. Raises a `Refusal` at a faulty cell."""
    reading = _LAYOUTS[type(recipe)](content, recipe)
    return replace(reading, layout=recipe.layout, fields=recipe.as_fields())
