"""What a column looks like. Its cells are asked first, and its heading only where they leave a doubt."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from core.formats import words
from core.formats.members.brackets import is_bracketed
from core.formats.members.models import FORMULA
from core.formats.members.splitting import split_column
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

NOT_A_VALUE = ("row number", "id", "constant")
NOT_A_NAME = ("constant", "remark", "date")


def are_formulas(cells: Sequence[str]) -> bool:
    """Say whether the cells are a model's formulas. Most will do, so that the others are reported."""
    responses = [match[1].strip() for match in map(FORMULA.fullmatch, cells) if match]
    return 2 * len(responses) > len(cells) and len(set(responses)) == 1


def is_spelt(column: Column) -> bool:
    """Say whether its cells are coalitions by their very form."""
    sample = column.sample
    return all(map(is_bracketed, sample)) or are_formulas(sample) or are_ablations(sample)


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
    named = set(words.words_of(words.unjoined(column.heading))) - {"n", "num", "total", "played", "of"}
    is_named = column.heading.casefold() == "n" or (bool(named) and named <= words.EXPOSURE)
    return is_named and column.holds_values and not any(cell.startswith("-") for cell in column.sample)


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
    "number": "numbers",
    "remark": "remarks",
    "members": "lists of names",
    "name": "one name on each row",
}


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

    def doubt(column: Column) -> tuple[bool, bool]:
        return _is_seldom_meant(column), not words.has_word(column.heading, words.MORE | words.LESS)

    return sorted(preferred(columns, NOT_A_VALUE), key=doubt)


def _is_seldom_meant(column: Column) -> bool:
    if words.has_word(column.heading, words.SPREAD):
        return True
    if words.has_word(column.heading, words.VALUE):
        return False
    start = [min(readings(cell).values()) for cell in column.cells[:SAMPLE_ROWS] if is_number(cell)]
    rises_evenly = len(start) >= FEWEST_ROWS and len({later - earlier for earlier, later in pairwise(start)}) == 1
    return rises_evenly or role_of(column) in ("exposure", "marks") or len(set(column.sample)) <= 2 < len(column.cells)


def likeliest_weights(columns: list[Column]) -> list[Column]:
    """List the columns that could be the voters' weights, the likeliest first: seats come before votes."""

    def doubt(column: Column) -> list[bool]:
        telling = (words.SEATS, words.WEIGHT, words.TOTAL)
        return [len(column.distinct) == 1, *(not words.has_word(column.heading, kind) for kind in telling)]

    candidates = preferred(columns, ("row number", "id", "date"))
    candidates = [column for column in candidates if not all(map(is_year, column.sample))] or candidates
    if any(words.has_word(column.heading, words.SEATS) for column in candidates):
        votes = votes_among(candidates)
        candidates = [column for column in candidates if column in votes or not has_only_marks(column)]
    return sorted(candidates, key=doubt)


def votes_among(columns: list[Column]) -> list[Column]:
    """List the columns whose heading speaks of votes; or else any counts or shares, unless these are measures."""
    if worded := [column for column in columns if words.has_word(column.heading, words.WEIGHT)]:
        return worded
    if any(words.has_word(column.heading, words.MORE | words.LESS | words.CHANGE) for column in columns):
        return []
    return [column for column in columns if role_of(column) == "number" and _holds_counts_or_shares(column)]


def _holds_counts_or_shares(column: Column) -> bool:
    numbers = [max(readings(cell).values()) for cell in column.sample if is_number(cell)]
    are_counts = all(number == int(number) >= 0 for number in numbers)
    return are_counts or 99 < sum(numbers) < 101 or "%" in column.heading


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
