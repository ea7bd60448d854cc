"""What the proposers of tables with values share: the columns beside the value, and which way is better."""

import re

import numpy as np

from core.formats.layouts.values import side_columns
from core.formats.proposers.asking import Misfit, named
from core.formats.proposers.draft import Draft
from core.formats.proposers.totals import guess_summary_rows
from core.formats.roles import role_of
from core.formats.tables.cells import readings
from core.formats.tables.table import Column, Table
from core.formats.words import AGAINST, LESS, unjoined, words_of
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

_PLACES = {"rank", "ranking", "place", "position", "rang", "platz"}
_TURNED = {"reduction", "improvement", "decrease", "drop", "gain", "win", "wins", "profit", "inverse", "saved", "free"}
_MAYBE_LESS = {"cost", "costs", "time", "latency", "runtime", "rank", "delta", "distance", "risk", "regret"}
_MAYBE_LESS |= {"l", "losses", "tov", "turnovers", "fouls", "ga", "xga", "drtg", "def", "defensive", *AGAINST}
_USES_OF_A_WEIGHT = [
    Proposal("Estimate each player's effect, with the rows weighted.", {"solutions": "least_squares"}),
    Proposal("Take the weighted mean of a coalition's values.", {"repeats": "mean"}),
]


def checked_side_columns(draft: Draft, table: Table) -> dict[str, Column]:
    """Find the columns that `weight`, `error` and `per` name. Raises a `Refusal` if the fields do not go together."""
    hints = draft.hints
    if hints.weight and hints.repeats != "mean" and not hints.is_fitted:
        if not hints.value:
            raise Misfit("`weight` goes with a `quota`, with least_squares, or with `repeats` set to mean.", "weight")
        problem = "Beside a `value`, a `weight` weights a fit or a mean, and neither is asked for."
        advice = "Ask for least_squares in `solutions`, set `repeats` to mean, or leave `weight` out."
        raise Refusal(f"{problem} {advice}", "weight", _USES_OF_A_WEIGHT)
    has_errors = hints.error and not readings(hints.error)
    if hints.per and (hints.weight or has_errors or hints.repeats not in (None, "mean")):
        problem = "`per` adds up a coalition's rows, and weights it by its exposure."
        raise Refusal(f"{problem} Leave out `weight`, `repeats` and any column of errors.", "per")
    if hints.weight:
        named(table, hints.weight, "weight")
    return side_columns(table, hints.weight, hints.error, hints.per, hints.minus)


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
    """Guess the direction from the value's heading. Raises a `Refusal` where that could mean either."""
    said = set(words_of(unjoined(heading))) | set(words_of(heading.replace("Δ", " ")))
    if "↑" in heading or "higher is better" in heading.casefold() or (said & {"neg", "negative"} and said & LESS):
        return True
    says_less = any(f"{word} is better" in heading.casefold() for word in ("lower", "less", "smaller"))
    if "↓" in heading or says_less or heading.casefold() in _PLACES:
        return False
    if not said & LESS:
        if said & _MAYBE_LESS:
            doubt = f"More {quote(heading)} was taken as better. If less is, set `higher_is_better` to false."
            notes.append(Note(doubt, rests_on=["higher_is_better"]))
        return True
    if not (said & _TURNED or re.match(r"1?\s*[-−/]", heading)):
        return False
    raise Refusal(
        f"Under {quote(heading)}, more could be better or worse. Set `higher_is_better`.",
        "higher_is_better",
        [
            Proposal("Higher is better.", {"higher_is_better": "true"}),
            Proposal("Lower is better.", {"higher_is_better": "false"}),
        ],
    )
