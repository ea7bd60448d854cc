"""`per`: values that are totals over an exposure, such as points over minutes."""

from collections import defaultdict
from decimal import Context, Decimal, localcontext

import numpy as np

from core.formats.left_out import left_out
from core.formats.reading import lines_in_words, row_refusal
from core.formats.tables.table import Table
from core.model.coalitions import Ints
from core.model.errors import Refusal, quote
from core.model.flat import NamedSets, first_repeats
from core.model.notes import Note

EXACT = Context(prec=2000)
# Equal rates come out equal, and those that agree in so many digits tie.
_RATES = Context(prec=24)


def as_rates(
    table: Table, per: str, sets: NamedSets, numbers: dict[str, list[str]], notes: list[Note]
) -> tuple[NamedSets, dict[str, list[str]], Ints]:
    """List each coalition once, with its total divided by its exposure, that exposure as its weight, and its line."""
    name, totals, exposures = quote(per), numbers["value"], numbers["per"]
    in_order = sets.all_sides.sets.ascending(len(sets.names))[0]
    own, against = in_order.halves() if sets.against else (in_order, None)
    firsts = first_repeats(own, against, len(sets.names)).tolist()
    total_of, exposure_of = defaultdict[int, Decimal](Decimal), defaultdict[int, Decimal](Decimal)
    with localcontext(EXACT):
        for row, (first, total, exposure) in enumerate(zip(firsts, totals, map(Decimal, exposures), strict=True)):
            if exposure < 0:
                negative = table.lines[np.array(exposures, float) < 0].tolist() or [table.lines[row]]
                raise row_refusal(negative, f"{exposure} under {name} is negative. It starts at 0.", "per")
            total_of[first] += Decimal(total)
            exposure_of[first] += exposure
    kept = [first for first, exposure in exposure_of.items() if exposure]
    if not kept:
        raise Refusal(f"Every row has 0 under {name}. Set `per` to the column of exposures.", "per")
    if unexposed := [int(table.lines[first]) for first, exposure in exposure_of.items() if not exposure]:
        warning = f"Left out for having no exposure under {name}: {lines_in_words(unexposed)}."
        notes += left_out(unexposed, f"its coalition has no exposure under {name}", warning, table.cells_on)
    columns = {
        "value": [str(_RATES.divide(total_of[first], exposure_of[first])) for first in kept],
        "weight": [str(exposure_of[first]) for first in kept],
    }
    return sets.take(np.array(kept)), columns, table.lines[kept]
