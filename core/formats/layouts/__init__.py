"""A layout is a function from a `Source` to a `Reading`. A new one is that function and an entry here.

Each layout judges the file by itself. It returns a reading if it accounts for the whole file, raises `Misfit` if
the file is of another kind, and raises any other `Refusal` if the file is of its kind, but faulty or unclear.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from core.formats import recipes
from core.formats.layouts.coalitions import coalitions
from core.formats.layouts.foreign import refuse_foreign
from core.formats.layouts.games import bracketed_vote, equations, vector
from core.formats.layouts.gates import gates
from core.formats.layouts.indicators import indicators
from core.formats.layouts.notation import is_latex_notation, notation
from core.formats.layouts.set_tables import set_column, set_matrix
from core.formats.layouts.sets import set_lines
from core.formats.layouts.systems import fault_tree, formula
from core.formats.layouts.weights import weights
from core.formats.left_out import skipped
from core.formats.proposers.asking import Misfit
from core.formats.proposers.separators import parted
from core.formats.proposers.source import Source
from core.formats.reading import Reading
from core.formats.tables.sheet import Sheet
from core.model.errors import Proposal, Refusal, quote


class Layout(NamedTuple):
    """A way in which a sheet may be arranged."""

    kind: type[recipes.Recipe]
    read: Callable[[Source], Reading]

    @property
    def name(self) -> str:
        return self.kind.layout


_READERS = [
    *(fault_tree, gates, vector, set_column, set_matrix, equations, coalitions),
    *(indicators, weights, bracketed_vote, formula, notation, set_lines),
]
LAYOUTS = list(map(Layout, recipes.KINDS, _READERS))
_CUT_SETS = re.compile(r"cut[ _-]?set", re.IGNORECASE)
NAMES = sorted({layout.name for layout in LAYOUTS})


def read_sheet(source: Source) -> Reading:
    """The one reading that accounts for the sheet."""
    sheet, options = source.sheet, source.options
    if not sheet.first_rows:
        raise Refusal("The file is empty. Send one that holds a table, a list of sets or notation.", "file")
    refuse_foreign(sheet)
    wanted = options.layout or ("notation" if is_latex_notation(source) else None)
    named = [layout for layout in LAYOUTS if wanted in (None, layout.name)]
    able = [layout for layout in named if options.suit(layout.kind)]
    layout, reading = _chosen([(layout, _outcome(layout, source)) for layout in able or named], source)
    options.check_known_to(layout.kind.names() | {"layout"}, reading.in_words)
    as_asked = skipped(
        recipes.line_numbers(options.skip), "as asked", parted(source.opened, options.separator).first_cells
    )
    notes = [*reading.first_notes(layout.name), *sheet.notes, *as_asked, *reading.notes]
    fields = {"layout": layout.name, **sheet.fields, **reading.fields}
    for column, role in reading.columns:
        if role in ("coalition", "set", "inputs"):
            name = "inputs" if role == "inputs" else "coalition"
            fields[name] = list(dict.fromkeys([*fields.get(name, ()), column]))
        elif role in layout.kind.names():
            fields[role] = column
    is_of_cut_sets = layout.name == "sets" and _CUT_SETS.search(_beginning(sheet))
    body = reading.body | {"subject": "fault_tree"} if is_of_cut_sets else reading.body
    return replace(reading, body=body, layout=layout.name, notes=notes, fields=fields)


def _beginning(sheet: Sheet) -> str:
    return (sheet.text or " ".join(sheet.first_rows[0].cells))[:300]


def _outcome(layout: Layout, source: Source) -> Reading | Refusal:
    try:
        return layout.read(source)
    except Refusal as refusal:
        return refusal.with_traceback(None)


def _chosen(outcomes: list[tuple[Layout, Reading | Refusal]], source: Source) -> tuple[Layout, Reading]:
    claims = [(layout, outcome) for layout, outcome in outcomes if not isinstance(outcome, Misfit)]
    # A fault that no field can mend rules a layout out, if another is left.
    fits = [claim for claim in claims if isinstance(claim[1], Reading) or claim[1].choices] or claims[:1]
    if not fits:
        raise _unexplained([outcome for _, outcome in outcomes if isinstance(outcome, Misfit)], source)
    layout, outcome = fits[0]
    if any(other.name != layout.name and other_outcome is not outcome for other, other_outcome in fits):
        raise _several(fits)
    if isinstance(outcome, Refusal):
        raise outcome
    return layout, outcome


def _several(fits: list[tuple[Layout, Reading | Refusal]]) -> Refusal:
    ways = []
    for layout, outcome in fits:
        choices = [Proposal(f"Read it as {outcome.in_words}.", {})] if isinstance(outcome, Reading) else outcome.choices
        ways += [Proposal(way.reads, {"layout": layout.name, **way.fields}) for way in choices]
    doubts = "".join(f" As {layout.name}: {outcome}" for layout, outcome in fits if isinstance(outcome, Refusal))
    names = " or as ".join(dict.fromkeys(layout.name for layout, _ in fits))
    return Refusal(
        f"The file could be read as {names}. Set `layout` to say which.{doubts}", "layout", ways, is_about_layout=True
    )


def _unexplained(misfits: list[Misfit], source: Source) -> Refusal:
    misfits = sorted(misfits, key=lambda misfit: -misfit.seems[0])
    ways = [way for misfit in misfits for way in misfit.choices]
    if kind := misfits[0].seems[1]:
        return Misfit(f"The file seems to be {kind}. {misfits[0]}", misfits[0].field or "file", ways)
    if source.options.layout:
        return Misfit(f"The file does not fit the layout {source.options.layout}. {misfits[0]}", "layout", ways)
    line, cells = source.sheet.first_rows[0]
    return Misfit(
        f"The file is no table, list of sets, notation or rule that is known. It begins on line {line} with"
        f" {quote(' '.join(cells[:20]))}. Send a table with a coalition and a value on each row.",
        "file",
        ways,
    )
