"""Proposes how to read a table with a column of marks for each player, and a column of values."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import filterfalse, takewhile

from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.indicators import columns_of, headings_of
from core.formats.layouts.values import rows_with_numbers
from core.formats.proposers.asking import Misfit, chosen
from core.formats.proposers.coalitions import listing_table
from core.formats.proposers.draft import Draft
from core.formats.proposers.values import checked_side_columns, guess_about_values
from core.formats.recipes import USUAL, Indicators
from core.formats.roles import has_only_marks, likeliest_values, lists_coalitions, mark_columns, role_of
from core.formats.tables.cells import YES, as_word, is_missing, is_number
from core.formats.tables.marks import BLANK, COEFFICIENTS, CROSSES, MARKS, marked_sets
from core.formats.tables.table import Column, Table, names_of
from core.model.errors import Proposal, Refusal, closest, quote

_RUNS = {"seed", "fold", "run", "trial", "rep", "repeat", "replicate", "repetition"}
_INTERCEPT = re.compile(r"(?:\w+\()?\((?:intercept|intrc|int)\)\)?|x\.intercept\.|intercept|const", re.IGNORECASE)
_FIT = re.compile(r"df|logLik|(?:adj)?R[.^]?2|Q?AICc?|BIC")


def indicators(draft: Draft) -> Indicators:
    """Find the columns of the players and of the values, and what kind of marks there are."""
    table, hints = listing_table(draft), draft.hints
    terms, marked, named = _model_terms(table), mark_columns(table), columns_of(table, hints.players)
    _check_fit(table, hints, terms or named or marked, marked)
    taken = {*terms, *named, *checked_side_columns(draft, table).values()}
    free = [column for column in table.data_columns if column not in taken]
    value = chosen(table, hints, "value", likeliest_values(_value_candidates(free, set(marked))))
    valued = rows_with_numbers(table, value.name, hints.minus, hints.per)
    draft.numbers(valued, value, "value")
    players = named or terms or _players([column for column in free if column is not value], valued)
    names, columns = headings_of(players), tuple(valued[column] for column in players)
    has_coefficients = terms or any(map(_has_coefficients, named))
    draft.guess(players=names, marks=COEFFICIENTS if has_coefficients else kind_of_marks(columns))
    guess_about_values(draft, valued, value, marked_sets(valued, columns, names, draft.fields["marks"], hints.mark))
    draft.is_spelt = True
    return draft.recipe(Indicators)


def kind_of_marks(columns: Iterable[Column]) -> str:
    """Take a cross for in only where nothing else says so."""
    return USUAL if any(as_word(cell) in YES for column in columns for cell in column.distinct) else CROSSES


def _check_fit(table: Table, hints: Hints, players: list[Column], marked: list[Column]) -> None:
    if not hints.layout:
        if any(lists_coalitions(column) for column in table.data_columns if not column.holds_values):
            raise Misfit("The table has a column that lists coalitions.")
        if max(len(players), len(marked) if hints.players else 0) < 2 or not table.headed:
            raise Misfit("The table has no columns of marks.")
    if not table.headed:
        raise Refusal("The columns of marks have no header. Add a row of the players' names.", "layout")
    # A player may be in no row at all, but not one whose name is nearly that of a column which would go unused.
    unused = [column.heading for column in marked if column.heading not in hints.players]
    for name in hints.players:
        if not table.headed_by(name) and (hint := closest(name, unused)):
            raise Refusal(f"No column is called {quote(name)}.{hint} Correct `players`.", "players")


def _model_terms(table: Table) -> list[Column]:
    """List the terms of a table of models: the columns before its measures of fit, with a coefficient, + or nothing."""
    columns = [column for column in table.data_columns if column.heading]
    before = list(takewhile(lambda column: not _FIT.fullmatch(column.heading), columns))
    terms = [column for column in before if not _is_intercept(column) and (column.holds_values or not column.sample)]
    has_fit = len(before) < len(columns)
    with_gaps = sum(map(_has_coefficients, terms)) if has_fit else 0
    is_sure = any(map(_is_intercept, before)) or table.find("logLik")
    if with_gaps if is_sure else with_gaps > 1 and len(terms) < len(before):
        return terms
    has_plusses = any(set(column.sample) == {"+"} and "NA" in column.distinct for column in terms)
    return list(filter(_has_coefficients, terms)) if has_plusses else []


def _is_intercept(column: Column) -> bool:
    return bool(_INTERCEPT.fullmatch(unicodedata.normalize("NFKC", column.heading)))


def _has_coefficients(column: Column) -> bool:
    has_numbers = any(is_number(cell) and cell not in ("0", "1") for cell in column.sample)
    return (has_numbers or (set(column.sample) == {"+"} and "NA" in column.distinct)) and any(
        map(is_missing, column.distinct)
    )


def _players(columns: list[Column], table: Table) -> list[Column]:
    players = [column for column in columns if _has_mostly_marks(table[column]) and not _is_no_player(column)]
    players = _without_settings(players)
    if runs := [column for column in players if column.heading.casefold() in _RUNS]:
        raise Refusal(
            f"{names_of(runs)} could be a player, or number the runs. List the players' columns in `players`.",
            "players",
            [
                Proposal(
                    f"{names_of(runs)} numbers the runs.", {"players": [c.heading for c in players if c not in runs]}
                ),
                Proposal(f"{names_of(runs)} is a player.", {"players": [column.heading for column in players]}),
            ],
        )
    return players


def _without_settings(columns: list[Column]) -> list[Column]:
    """Drop a column that holds 1 throughout beside marks such as + and -. It is a setting, and no player."""
    marks = set().union(*(column.distinct for column in columns if len(column.distinct) > 1))
    if not marks or any(map(is_number, marks)):
        return columns
    return [column for column in columns if column.distinct != {"1"}]


def _is_no_player(column: Column) -> bool:
    is_empty_remark = not any(column.cells) and words.has_word(column.heading, words.REMARK)
    is_constant_intercept = _is_intercept(column) and len(column.distinct) == 1
    return _is_outcome(column) or is_empty_remark or is_constant_intercept


def _is_outcome(column: Column) -> bool:
    """Say whether a column of marks tells who won. It is then no player, unless `players` lists it."""
    return column.heading == "OUT" or column.heading.casefold() in words.OUTCOME


def _value_candidates(columns: list[Column], marked: set[Column]) -> list[Column]:
    marks = [column for column in columns if column in marked]
    numeric = [column for column in columns if column.holds_values and column not in marked]
    if any(role_of(column) not in ("id", "row number") for column in numeric):
        return [*filter(_is_outcome, marks), *(list(filterfalse(_has_slip, numeric)) or numeric)]
    return [column for column in marks if words.has_word(column.heading, words.VALUE | words.OUTCOME)] or marks[::-1]


def _has_mostly_marks(column: Column) -> bool:
    """Say whether a column is a player's despite a slip in it, so that the slip is reported and not passed over."""
    if has_only_marks(column):
        return True
    cells = Counter(column.cells[:: len(column.cells) // 2000 + 1])
    marks = sum(times for cell, times in cells.items() if as_word(cell) in MARKS - BLANK)
    return marks >= sum(times for cell, times in cells.items() if as_word(cell) not in MARKS)


def _has_slip(column: Column) -> bool:
    """Say whether it would be a column of marks but for cells that are no numbers either, such as #DIV/0!."""
    return _has_mostly_marks(column) and not any(
        is_number(cell) and as_word(cell) not in MARKS for cell in column.sample
    )
