"""From the text of cells to their coalitions, in the way that a recipe's `members` says."""

from collections.abc import Sequence

from core.formats.members import ablations, codes, models
from core.formats.members.names import with_words_spelt_out
from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.recipes import Spelling
from core.formats.tables.table import Column
from core.model.flat import NamedSets

NAMES, PATH, LEFT_OUT, ABLATION, MODEL = "names", "path", "left_out", "ablation", "model"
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
    rows = zip(first.cells, *(column.cells for column in others), strict=True)
    return NamedSets.of([list(filter(None, row)) for row in rows])
