"""From the text of cells to their coalitions, in the way that a recipe's `members` says."""

import re
from collections.abc import Sequence

import numpy as np

from core.formats.members import ablations, codes, models
from core.formats.members.names import with_words_spelt_out
from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.recipes import Spelling
from core.formats.tables.table import Column
from core.model.flat import FlatSets, NamedSets, Numbering

NAMES, PATH, LEFT_OUT, ABLATION, MODEL = "names", "path", "left_out", "ablation", "model"
# pandas writes the ids of a column that has a gap like this.
_ID_AS_A_FLOAT = re.compile(r"^([0-9]{3,})\.0$")
_READERS = {
    NAMES: names_in,
    "bits": codes.read_bits,
    "mask": codes.read_masks,
    PATH: codes.read_paths,
    LEFT_OUT: ablations.read_left_out,
    MODEL: models.read_formulas,
}


def coalitions_in(holders: Sequence[Column], recipe: Spelling) -> NamedSets:
    """Read the coalitions of one column, or of several that hold a name each."""
    return _coalitions_in(holders[0], tuple(holders[1:]), recipe.only(Spelling))


@remembered
def _coalitions_in(first: Column, others: tuple[Column, ...], recipe: Spelling) -> NamedSets:
    if others:
        return with_words_spelt_out(_a_name_each(first, others), recipe)
    if recipe.members == ABLATION:
        return ablations.read_ablations(first, recipe)
    read = codes.read_marks if recipe.marks else _READERS[recipe.members]
    return with_words_spelt_out(read(first, recipe), recipe)


@remembered
def _a_name_each(first: Column, others: tuple[Column, ...]) -> NamedSets:
    # Row by row, and without a list for each, which would keep the garbage collector busy.
    width = 1 + len(others)
    cells = [""] * (width * len(first.cells))
    for place, column in enumerate((first, *others)):
        cells[place::width] = column.cells
    numbers = Numbering()
    with_blanks = FlatSets(numbers.of(cells), np.full(len(first.cells), width))
    return NamedSets(list(numbers), with_blanks).renamed([_ID_AS_A_FLOAT.sub(r"\1", name) or None for name in numbers])
