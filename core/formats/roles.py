"""What a column looks like. Its cells are asked first, and its heading only where they leave a doubt."""

import re
from collections.abc import Callable, Sequence

from core.formats import words
from core.formats.amounts import amounts_of, steps_evenly
from core.formats.members.brackets import is_bracketed
from core.formats.members.models import FORMULA
from core.formats.members.splitting import split_column
from core.formats.memory import remembered
from core.formats.proposers.ablations import are_ablations
from core.formats.proposers.joiners import guess_split
from core.formats.tables.cells import as_word, is_date, is_number, is_year, readings
from core.formats.tables.marks import MARKS
from core.formats.tables.sheet import SAMPLE_ROWS
from core.formats.tables.table import Column, Table, column_of
from core.model.errors import Refusal, quote, some

# In fewer rows than this, a constant or a run of numbers may be chance.
FEWEST_ROWS = 4
SHORTEST_BARE_ID = 9
WORDS_IN_A_REMARK = 5
COLUMNS_DESCRIBED = 20
_BESIDE_AN_EXPOSURE = {"n", "num", "total", "played", "of", "in", "stint", "home", "away", "off", "def", "team", "opp"}
_TIME_OF_DAY = re.compile(r"(?:[01]?[0-9]|2[0-3]):[0-5][05](?::00)?")
_BESIDE_A_CLOCK = {"time", "seconds", "sec", "min", "no", "num", "number", "of", "in", "possession"}

NOT_A_VALUE = ("row number", "id", "constant")
NOT_A_NAME = ("constant", "remark", "date", "clock", "exposure", "duration")


def are_formulas(cells: Sequence[str]) -> bool:
    """Say whether the cells are a model's formulas. Most will do, so that the others are reported."""
    responses = [match[1].strip() for match in map(FORMULA.fullmatch, cells) if match]
    return 2 * len(responses) > len(cells) and len(set(responses)) == 1


@remembered
def is_spelt(column: Column) -> bool:
    """Say whether its cells are coalitions by their very form."""
    sample = column.sample
    return all(map(is_bracketed, sample)) or are_formulas(sample) or are_ablations(sample)


@remembered
def lists_coalitions(column: Column) -> bool:
    """Say whether its cells split into names that recur."""
    cells = list(dict.fromkeys(column.sample))
    if not cells or are_ablations(cells) or _is_remark(column):
        return False
    try:
        distinct = column_of(cells, range(len(cells)))
        sets = split_column(distinct, *guess_split(distinct, None, None, spaces=False))
    except Refusal:
        return True
    return bool(sets.sets.sizes.max() > 1 and sets.uses.max() > 1)


def mark_columns(table: Table) -> list[Column]:
    """List the columns that hold nothing but marks for in and out."""
    return [column for column in table.data_columns if column.sample and has_only_marks(column)]


@remembered
def has_only_marks(column: Column) -> bool:
    """Say whether every cell is a mark for in or out."""
    return MARKS.issuperset(map(as_word, set(column.sample))) and MARKS.issuperset(map(as_word, column.distinct))


def _is_constant(column: Column) -> bool:
    is_outcome = words.has_word(column.heading, words.VALUE | words.WEIGHT)
    is_long = len(column.cells) >= FEWEST_ROWS
    return is_long and not is_outcome and len(set(column.sample)) == 1 and len(column.distinct) == 1


def _numbers_rows(column: Column) -> bool:
    """Say whether it numbers the rows, perhaps in any order, as the runs of an experiment do."""
    if column.is_index:
        return True
    if not words.has_word(words.unjoined(column.heading), words.RUN) or not all(map(str.isdecimal, column.sample)):
        return False
    return len(column.cells) >= FEWEST_ROWS and column.distinct == {str(row + 1) for row in range(len(column.cells))}


def _is_id(column: Column) -> bool:
    if not column.sample or not all(map(str.isdecimal, column.sample)):
        return False
    if words.words_of(words.unjoined(column.heading))[-1:] == ["id"]:
        return True
    lengths = set(map(len, column.sample))
    is_round = all(cell.endswith("0") for cell in column.sample)
    is_bare = len(column.sample) >= FEWEST_ROWS and len(lengths) == 1 and min(lengths) >= SHORTEST_BARE_ID
    return is_bare and not is_round and not words.has_word(column.heading, words.VALUE | words.WEIGHT)


def _is_exposure(column: Column) -> bool:
    named = set(words.words_of(words.unjoined(column.heading))) - _BESIDE_AN_EXPOSURE
    is_named = column.heading.casefold() == "n" or (bool(named) and named <= words.EXPOSURE)
    if column.holds_durations:
        return is_named or (named == {"time"} and not all(map(_TIME_OF_DAY.fullmatch, column.sample)))
    return is_named and column.holds_values and not any(cell.startswith("-") for cell in column.sample)


def _is_clock(column: Column) -> bool:
    """Say whether it places each row in time, as the minute or the number of a game does."""
    named = set(words.words_of(words.unjoined(column.heading)))
    is_named = bool(named & words.CLOCK) and named <= words.CLOCK | _BESIDE_A_CLOCK
    return is_named and (column.holds_values or column.holds_durations)


def _is_remark(column: Column) -> bool:
    if column.holds_values or not column.sample:
        return False
    if words.has_word(column.heading, words.REMARK):
        return True
    prose = [cell for cell in column.sample if sum(map(str.islower, cell.split())) >= WORDS_IN_A_REMARK]
    has_small_words = any(words.has_word(cell, words.PROSE) for cell in prose)
    return 2 * len(prose) > len(column.sample) and has_small_words and not is_spelt(column)


_ROLES: list[tuple[str, Callable[[Column], object]]] = [
    ("blank", lambda column: not column.sample),
    ("row number", _numbers_rows),
    ("constant", _is_constant),
    ("date", lambda column: all(map(is_date, column.sample))),
    ("id", _is_id),
    ("marks", has_only_marks),
    ("exposure", _is_exposure),
    ("clock", _is_clock),
    ("duration", lambda column: column.holds_durations),
    ("number", lambda column: column.holds_values),
    ("remark", _is_remark),
    ("members", lambda column: is_spelt(column) or lists_coalitions(column)),
]
_IN_WORDS = {
    "blank": "nothing",
    "row number": "the numbers of the rows",
    "constant": "the same on every row",
    "date": "dates",
    "id": "ids",
    "marks": "marks for in and out",
    "exposure": "an exposure, such as time played",
    "clock": "when each row was",
    "duration": "durations or times of day",
    "number": "numbers",
    "remark": "remarks",
    "members": "lists of names",
    "name": "one name on each row",
}


@remembered
def role_of(column: Column) -> str:
    """Find the first of the roles above that fits, or else `name`."""
    return next((role for role, fits in _ROLES if fits(column)), "name")


def preferred(columns: list[Column], unlikely_roles: tuple[str, ...]) -> list[Column]:
    """Keep those of the columns that have none of the roles; or all, if none is left."""
    if len(columns) < 2:
        return columns
    return [column for column in columns if role_of(column) not in unlikely_roles] or columns


def likeliest_values(columns: list[Column]) -> list[Column]:
    """List the columns that could be the value, the likeliest first."""
    candidates = preferred(columns, NOT_A_VALUE)
    return sorted(candidates, key=_doubts_as_a_value) if len(candidates) > 1 else candidates


@remembered
def _doubts_as_a_value(column: Column) -> tuple[bool, ...]:
    heading = words.unjoined(column.heading)
    has_signs = any(cell.startswith(("-", "−")) and is_number(cell) for cell in column.sample)
    is_margin = has_signs and ("+/-" in heading or words.has_word(heading, words.MARGIN))
    is_worded = words.has_word(heading, words.MORE | words.LESS)
    return _is_seldom_meant(column), not is_margin, not is_worded, not words.has_word(heading, words.SCORE)


def _is_seldom_meant(column: Column) -> bool:
    if words.has_word(column.heading, words.SPREAD):
        return True
    if words.has_word(column.heading, words.VALUE):
        return False
    has_two_levels = len(set(column.sample)) <= 2 < len(column.cells)
    top = amounts_of(column_of(column.cells[:SAMPLE_ROWS], column.lines[:SAMPLE_ROWS]))
    return (
        counts_parts(column) or has_two_levels or role_of(column) in ("exposure", "clock", "marks") or steps_evenly(top)
    )


def counts_parts(column: Column) -> bool:
    """Say whether its heading is one such as `n_features`."""
    first, *others = words.words_of(column.heading) or [""]
    return first in ("n", "num") and bool(others) and words.WEIGHT.isdisjoint(others)


def likeliest_exposures(columns: Sequence[Column]) -> list[Column]:
    """List the columns that hold an exposure, the likeliest first: minutes come before games."""
    exposures = [column for column in columns if role_of(column) == "exposure"]
    return sorted(exposures, key=lambda column: words.has_word(words.unjoined(column.heading), words.GAMES))


def likeliest_weights(columns: list[Column]) -> list[Column]:
    """List the columns that could be the voters' weights, the likeliest first: seats come before votes."""
    candidates = preferred(columns, ("row number", "id", "date"))
    candidates = [column for column in candidates if not all(map(is_year, column.sample))] or candidates
    if any(words.has_word(column.heading, words.SEATS) for column in candidates):
        votes = votes_among(candidates)
        candidates = [column for column in candidates if column in votes or not has_only_marks(column)]
    return sorted(candidates, key=_doubts_as_weights)


@remembered
def _doubts_as_weights(column: Column) -> list[bool]:
    telling = (words.SEATS, words.WEIGHT, words.TOTAL)
    return [len(column.distinct) == 1, *(not words.has_word(column.title, kind) for kind in telling)]


def votes_among(columns: list[Column]) -> list[Column]:
    """List the columns whose heading speaks of votes, and any other counts or shares, unless these are measures."""
    worded = [column for column in columns if words.has_word(column.heading, words.WEIGHT)]
    if any(words.has_word(column.heading, words.MORE | words.LESS | words.CHANGE) for column in columns):
        return worded
    return worded + [column for column in columns if column not in worded and _holds_counts_or_shares(column)]


def _holds_counts_or_shares(column: Column) -> bool:
    if role_of(column) != "number" or counts_parts(column):
        return False
    numbers = [max(readings(cell).values()) for cell in column.sample if is_number(cell)]
    has_total = 100 in numbers
    are_counts = all(number == int(number) >= 0 for number in numbers)
    return are_counts or 99 < sum(numbers) < 101 or ("%" in column.heading and sum(numbers) < 101 + 100 * has_total)


@remembered
def holds_shares(column: Column) -> bool:
    """Say whether its numbers are parts of a whole: percentages, or fractions under a word such as `stake`."""
    is_worded = words.has_word(words.unjoined(column.title), words.SHARE) and (amounts_of(column) % 1 > 0).any()
    return bool(is_worded) or "%" in "".join([column.title, *column.sample])


def may_be_a_party(column: Column) -> bool:
    """Say whether a column of numbers may hold one voter's weights, in a table with a row for each election."""
    is_first_year = column.number == 1 and all(map(is_year, column.sample))
    is_about_the_row = role_of(column) in ("row number", "id", "clock", "exposure")
    return not (is_first_year or is_about_the_row or column.heading.casefold() in words.OF_A_POLL)


def holds_times(column: Column) -> bool:
    """Say whether its cells are years or dates."""
    return bool(column.sample) and all(is_year(cell) or is_date(cell) for cell in column.sample)


def is_category(column: Column) -> bool:
    """Say whether it sorts the rows into groups: it has names, and they recur."""
    is_text = bool(column.sample) and not any(map(is_number, column.sample))
    return is_text and 1 < len(column.distinct) < len(column.cells)


def columns_in_words(table: Table | None) -> str:
    """Say what each column looks like and which fields to set, for a refusal that has no choice to offer."""
    if table is None or len(table.columns) < 2:
        return ""
    described = (
        f"{quote(column.name)} holds {_IN_WORDS[role_of(column)]} ({quote(column.sample[0], 30)})"
        for column in table.columns
        if column.sample
    )
    return (
        f"As a table: {some(described, COLUMNS_DESCRIBED)}. For groups and their scores, set `coalition` and `value`;"
        " for a row for each member, `gather` too; for a vote, `player`, `weight` and `quota`."
    )
