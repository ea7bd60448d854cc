"""A layout applies a recipe, and that is all. It guesses nothing, and fails only on a cell that does not fit."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.formats import recipes
from core.formats.layouts.coalitions import coalitions
from core.formats.layouts.gates import gates
from core.formats.layouts.indicators import indicators
from core.formats.layouts.set_tables import set_column, set_matrix
from core.formats.layouts.sets import set_lines
from core.formats.layouts.systems import fault_tree
from core.formats.layouts.weights import weights
from core.formats.reading import Reading
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Table

_LAYOUTS: dict[type[recipes.Recipe], Callable[[Any, Any], Reading]] = {
    recipes.FaultTree: fault_tree,
    recipes.Gates: gates,
    recipes.SetColumn: set_column,
    recipes.SetMatrix: set_matrix,
    recipes.Coalitions: coalitions,
    recipes.Indicators: indicators,
    recipes.Weights: weights,
    recipes.SetLines: set_lines,
}


def apply(content: Table | Sheet, recipe: recipes.Recipe) -> Reading:
    """Read a table by its recipe, or a sheet if the recipe is one of lines. Raises a `Refusal` at a faulty cell."""
    reading = _LAYOUTS[type(recipe)](content, recipe)
    return replace(reading, layout=recipe.layout, fields=recipe.as_fields())
