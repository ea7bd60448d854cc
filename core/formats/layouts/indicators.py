"""A column for each player, marked in the rows whose coalition holds it, and a column of values."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import filterfalse, takewhile

from core.formats import words
from core.formats.layouts.values import side_columns, valued_reading
from core.formats.proposers.asking import Misfit
from core.formats.proposers.draft import Draft
from core.formats.reading import Reading
from core.formats.roles import likeliest_values, lists_coalitions
from core.formats.tables.cells import is_missing, is_number
from core.formats.tables.marks import has_mostly_marks, has_slip, mark_columns, marked_sets
from core.formats.tables.table import Column, Table, names_of
from core.model.errors import Proposal, Refusal, closest, quote, some
from core.model.notes import Note

_RUNS = {"seed", "fold", "run", "trial", "rep", "repeat", "replicate", "repetition"}
_INTERCEPT = re.compile(r"(?:\w+\()?\((?:intercept|intrc|int)\)\)?|x\.intercept\.|intercept|const", re.IGNORECASE)
_FIT = re.compile(r"df|logLik|(?:adj)?R[.^]?2|Q?AICc?|BIC")


def indicators(draft: Draft) -> Reading:
    """A table with a column of marks, or of a model's coefficients, for each player."""
    table, options = draft.listing_table, draft.options
    terms, marked = _model_terms(table), mark_columns(table)
    named = [column for name in options.players for column in table.headed_by(name)[:1]]
    _check_fit(table, terms or named or marked, marked)
    taken = {*terms, *named, *side_columns(table).values()}
    free = [column for column in table.data_columns if column not in taken]
    value = table.choose("value", likeliest_values(_value_candidates(free, set(marked))))
    valued, numbers = table.valued(value)
    players = named or terms or _players([column for column in free if column is not value], valued)
    names = _names(players)
    has_coefficients = bool(terms) or any(map(_has_coefficients, named))
    sets = marked_sets(valued, players, names, coefficients=has_coefficients)
    reading = valued_reading(valued, sets, value, numbers, players, f"indicators of {names_of(players)}", "player")
    if ignored := sorted(set(free) - {value, *players}, key=lambda column: column.number):
        reading.ignored = names_of(ignored)
    reading.body["players"] = reading.fields["players"] = names
    reading.notes += _without_column(options.players, names)
    return reading


def _without_column(players: Sequence[str], headings: list[str]) -> list[Note]:
    absent = some(quote(name) for name in players if name not in headings)
    return [Note(f"No column is called {absent}, so that player is in no coalition.")] if absent else []


def _check_fit(table: Table, players: list[Column], marked: list[Column]) -> None:
    options = table.options
    if not options.layout:
        if any(lists_coalitions(column) for column in table.data_columns if not column.holds_values):
            raise Misfit("The table has a column that lists coalitions.")
        if max(len(players), len(marked) * bool(options.players)) < 2 or not table.headed:
            raise Misfit("The table has no columns of marks.")
    if not table.headed:
        raise Refusal("The columns of marks have no header. Add a row of the players' names.", "layout")
    # A player may be in no row at all, but not one whose name is nearly that of a column which would go unused.
    unused = [column.heading for column in marked if column.heading not in options.players]
    for name in options.players:
        if not table.headed_by(name) and (hint := closest(name, unused)):
            raise Refusal(f"No column is called {quote(name)}.{hint} Correct `players`.", "players")


def _names(players: list[Column]) -> list[str]:
    names = [column.heading for column in players]
    if not all(names) or not names or any(column.is_ambiguous for column in players):
        problem = f"Each player needs one column of marks with its own heading, but found: {names_of(players)}."
        raise Refusal(problem, "file")
    return names


def _model_terms(table: Table) -> list[Column]:
    """In a table of models, the columns before the measures of fit hold a term's coefficient, a +, or nothing."""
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
    players = [column for column in columns if has_mostly_marks(table[column]) and not _is_no_player(column)]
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
    """Beside marks such as + and -, a column that holds 1 throughout is a setting, and no player who is always in."""
    marks = set().union(*(column.distinct for column in columns if len(column.distinct) > 1))
    if not marks or any(map(is_number, marks)):
        return columns
    return [column for column in columns if column.distinct != {"1"}]


def _is_no_player(column: Column) -> bool:
    is_empty_remark = not any(column.cells) and words.has_word(column.heading, words.REMARK)
    is_constant_intercept = _is_intercept(column) and len(column.distinct) == 1
    return _is_outcome(column) or is_empty_remark or is_constant_intercept


def _is_outcome(column: Column) -> bool:
    """A column of marks may say who won. Beside other values it is no player, unless `players` lists it."""
    return column.heading in ("OUT", "outcome", "Outcome", "winning", "Winning")


def _value_candidates(columns: list[Column], marked: set[Column]) -> list[Column]:
    marks = [column for column in columns if column in marked]
    if numeric := [column for column in columns if column.holds_values and column not in marked]:
        return [*filter(_is_outcome, marks), *(list(filterfalse(has_slip, numeric)) or numeric)]
    return [column for column in marks if words.has_word(column.heading, words.VALUE)] or marks[::-1]
