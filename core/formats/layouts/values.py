"""What the layouts with a value on each row share: weights, errors, summary rows, and which way is better."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from coalrank.shapes import Json
from core.formats.hints import Hints
from core.formats.layouts.cautions import nested_chain, tiny_exposure
from core.formats.layouts.rates import as_rates
from core.formats.packed import list_form
from core.formats.proposers.asking import Misfit
from core.formats.reading import Ranked, Reading
from core.formats.roles import role_of
from core.formats.tables.cells import is_missing, readings, spread_of
from core.formats.tables.table import Column, Table
from core.formats.tables.totals import summary_rows
from core.formats.words import LESS, unjoined, words_of
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

PLUS_MINUS = ("±", "+-", "+/-")
_PLACES = {"rank", "ranking", "place", "position", "rang", "platz"}
_TURNED = {"reduction", "improvement", "decrease", "drop", "gain", "win", "wins", "profit", "inverse", "saved", "free"}
_MAYBE_LESS = {"cost", "costs", "time", "latency", "runtime", "rank", "delta", "distance", "risk", "regret"}


def side_columns(table: Table) -> dict[str, Column]:
    """The columns that `weight`, `error` and `per` name."""
    options = table.options
    if options.weight and options.repeats != "mean" and not options.is_fitted:
        raise Misfit("`weight` goes with a `quota`, with least_squares, or with `repeats` set to mean.", "weight")
    error = options.error if error_names_column(options) else None
    if options.per and (
        options.weight or error or options.error in PLUS_MINUS or options.repeats not in (None, "mean")
    ):
        problem = "`per` adds up a coalition's rows, and weights it by its exposure."
        raise Refusal(f"{problem} Leave out `weight`, `repeats` and any column of errors.", "per")
    named = {"weight": options.weight, "error": error, "per": options.per}
    return {key: table.named(name, key) for key, name in named.items() if name}


def error_names_column(options: Hints) -> bool:
    return bool(options.error) and options.error not in PLUS_MINUS and not readings(options.error or "")


def error_for_all(options: Hints) -> Json:
    """The request's `error`, where the form gives one number."""
    if not options.error:
        return {}
    if not (found := readings(options.error)):
        raise Refusal(f"Only a table has a column of errors. Give one number, not {quote(options.error)}.", "error")
    return {"error": min(found.values(), key=abs)}


def valued_reading(
    table: Table, sets: NamedSets, value: Column, numbers: list[str], holders: Sequence[Column], how: str, role: str
) -> Reading:
    """`table` has a row for each of the sets and numbers. `holders` are the columns that the sets came from."""
    options, sides = table.options, side_columns(table)
    if (totals := summary_rows(table, sets, numbers)).any():
        table, kept = table.without(totals, "a Total row"), np.logical_not(totals)
        sets, numbers = sets.take(np.flatnonzero(kept)), list(compress(numbers, kept))
    columns = {"value": numbers, **{key: table.numbers(column) for key, column in sides.items()}}
    if options.error in PLUS_MINUS:
        columns["error"] = _spreads(table, value)
    lines, notes = table.lines, list(table.notes)
    if options.per:
        sets, columns, lines = as_rates(table, sets, numbers, columns["per"], notes)
    body = {**list_form(sets, columns), **({} if "error" in columns else error_for_all(options))}
    if not (higher := higher_is_better(value.title, options, notes)):
        body["higher_is_better"] = False
    per = f" per {quote(sides['per'].name)}" if options.per else ""
    how = f"{how} and values from {quote(value.name)}{per}"
    roles = table.roles({role: holders, "value": [value], **{key: [column] for key, column in sides.items()}})
    if options.per:
        # It allows the weights under any solution, and no coalition is repeated any more.
        body["repeats"] = "mean"
    elif not options.is_fitted:
        notes += nested_chain(sets) + tiny_exposure(table, value, numbers, higher_is_better=higher)
    fields = table.fields | {"higher_is_better": str(higher).lower()}
    value_role = role_of(table[value])
    ranked = Ranked(sets.names, sets, columns["value"], value.name, value_role, is_spelt=True)
    return Reading(body, how, lines, notes, roles, fields=fields, ranked=ranked, higher_is_better=higher)


def _spreads(table: Table, value: Column) -> list[str]:
    spreads = [spread_of(cell) or "" for cell in table[value].cells]
    for line, cell, spread in zip(table.lines, table[value].cells, spreads, strict=True):
        if is_missing(spread):
            raise Refusal(f"Line {line}: {quote(cell)} has no ±. Add it, or give `error` as one number.", "error")
    return replace(table, columns=[replace(value, cells=spreads)]).numbers(value)


def higher_is_better(heading: str, options: Hints, notes: list[Note]) -> bool:
    """A heading that says less is better is never ranked the other way, unless the request says so."""
    if options.higher_is_better is not None:
        return options.higher_is_better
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
