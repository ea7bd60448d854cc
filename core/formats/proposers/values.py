"""What the proposers of tables with values share: the columns beside the value, and which way is better."""

import numpy as np

from core.formats.layouts.values import side_columns
from core.formats.proposers.asking import Misfit, named
from core.formats.proposers.directions import DIRECTIONS, Direction, direction_of
from core.formats.proposers.draft import Draft
from core.formats.proposers.totals import guess_summary_rows
from core.formats.roles import role_of
from core.formats.tables.cells import readings
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

_USES_OF_A_WEIGHT = [
    Proposal("Estimate each player's effect, with the rows weighted.", {"solutions": "least_squares"}),
    Proposal("Take the weighted mean of a coalition's values.", {"repeats": "mean"}),
]


def checked_side_columns(draft: Draft, table: Table) -> dict[str, Column]:
    """Find the columns that `weight`, `error` and `per` name. Raises a `Refusal` if the fields do not go together."""
    hints = draft.hints
    if hints.weight and hints.repeats != "mean" and not hints.is_fitted:
        if not hints.value and not _lists_coalitions(table):
            raise Misfit("`weight` goes with a `quota`, with least_squares, or with `repeats` set to mean.", "weight")
        problem = "Beside a `value`, a `weight` weights a fit or a mean, and neither is asked for."
        advice = "Ask for least_squares in `solutions`, set `repeats` to mean, or leave `weight` out."
        raise Refusal(f"{problem} {advice}", "weight", _USES_OF_A_WEIGHT)
    has_errors = hints.error and not readings(hints.error)
    is_set = {"weight": hints.weight, "error": has_errors, "repeats": hints.repeats not in (None, "mean")}
    in_the_way = next(filter(is_set.get, is_set), None)
    if hints.per and in_the_way:
        problem = "`per` adds up a coalition's rows, and weights it by its exposure."
        raise Refusal(f"{problem} Leave out `{in_the_way}`.", in_the_way)
    if hints.weight:
        named(table, hints.weight, "weight")
    return side_columns(table, hints.weight, hints.error, hints.per, hints.minus)


def _lists_coalitions(table: Table) -> bool:
    """Say whether the rows are plainly coalitions, and so no voters with their weights."""
    roles = list(map(role_of, table.first_columns))
    return "members" in roles or roles.count("marks") > 1


def guess_about_values(draft: Draft, table: Table, value: Column, sets: NamedSets) -> None:
    """Add to the draft what the values mean, and which rows are totals. Each row is a set."""
    numbers = draft.numbers(table, value, "value")
    if totals := guess_summary_rows(draft, table, sets, numbers):
        is_total = np.isin(np.arange(len(sets)), totals)
        table = table.without(is_total, "a Total row")
        draft.numbers(table, value, "value")
    for field, column in checked_side_columns(draft, table).items():
        draft.numbers(table, column, field)
    is_given = draft.hints.higher_is_better is not None
    higher = draft.hints.higher_is_better if is_given else _higher_is_better(value.title, draft.notes)
    draft.guess(value=value.name, higher_is_better=higher)
    draft.value_role = role_of(table[value])


def _higher_is_better(heading: str, notes: list[Note]) -> bool:
    """Guess the direction from the value's heading. Raises a `Refusal` where that says both."""
    direction = direction_of(heading)
    if direction is Direction.BOTH:
        problem = f"Under {quote(heading)}, more could be better or worse. Set `higher_is_better`."
        raise Refusal(problem, "higher_is_better", DIRECTIONS)
    if direction is Direction.MAYBE_LOWER:
        doubt = f"More {quote(heading)} was taken as better. If less is, set `higher_is_better` to false."
        notes.append(Note(doubt, rests_on=["higher_is_better"]))
    return direction is not Direction.LOWER
