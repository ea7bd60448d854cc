"""A layout is a function from a `Draft` to a `Reading`."""

import re
from collections.abc import Callable
from dataclasses import replace

from core.formats import recipes
from core.formats.layouts.coalitions import coalitions
from core.formats.layouts.games import bracketed_vote, equations, vector
from core.formats.layouts.gates import gates
from core.formats.layouts.indicators import indicators
from core.formats.layouts.notation import notation
from core.formats.layouts.set_tables import set_column, set_matrix
from core.formats.layouts.sets import set_lines
from core.formats.layouts.systems import fault_tree, formula
from core.formats.layouts.weights import weights
from core.formats.proposers.draft import Draft
from core.formats.reading import Reading

_READERS: list[Callable[[Draft], Reading]] = [
    *(fault_tree, gates, vector, set_column, set_matrix, equations, coalitions),
    *(indicators, weights, bracketed_vote, formula, notation, set_lines),
]
LAYOUTS = dict(zip(recipes.KINDS, _READERS, strict=True))
_CUT_SETS = re.compile(r"cut[ _-]?set", re.IGNORECASE)


def read_as(kind: type[recipes.Recipe], draft: Draft) -> Reading:
    """Read the sheet in one layout, and collect the fields that say how."""
    reading, sheet = LAYOUTS[kind](draft), draft.sheet
    fields = {"layout": kind.layout, **sheet.fields, **reading.fields}
    for column, role in reading.columns:
        if role in ("coalition", "set", "inputs"):
            name = "inputs" if role == "inputs" else "coalition"
            fields[name] = list(dict.fromkeys([*fields.get(name, ()), column]))
        elif role in kind.names():
            fields[role] = column
    is_of_cut_sets = kind.layout == "sets" and _CUT_SETS.search(
        (sheet.text or " ".join(sheet.first_rows[0].cells))[:300]
    )
    body = reading.body | {"subject": "fault_tree"} if is_of_cut_sets else reading.body
    return replace(reading, body=body, layout=kind.layout, fields=fields)
