"""Finds the columns that hold a line-up, and whether two line-ups are each other's opponents."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations
from statistics import median

from core.formats import words
from core.formats.members.splitting import LETTERS, SPACE, split_column
from core.formats.memory import remembered
from core.formats.proposers import joiners
from core.formats.recipes import NONE
from core.formats.roles import role_of
from core.formats.tables.cells import is_missing
from core.formats.tables.sheet import SAMPLE_ROWS
from core.formats.tables.table import Column, Table, column_of
from core.model.errors import Refusal

COLUMNS_LOOKED_AT, MOST_LINE_UPS = 120, 8
# Real files have a few rows with someone on both sides.
SHARE_OF_CLEAN_ROWS = 0.8
_NUMBER_OF_A_PLACE = re.compile(r"(?<!team)(?<!team_)(?<!side)(?<!side_)(?<!\d)\d+", re.IGNORECASE)
_WHOLE = re.compile(r"[0-9]+(?:\.0)?")
_SIDE_WORDS = words.FIRST_SIDE | words.SECOND_SIDE


@dataclass(frozen=True)
class LineUp:
    """One column that lists names, or several that hold a name each."""

    columns: list[Column]
    rows: list[set[str]]
    """The names on each of the first rows."""

    @cached_property
    def names(self) -> set[str]:
        return set().union(*self.rows)

    @cached_property
    def tokens(self) -> set[str]:
        """What all of its headings have in common."""
        return set.intersection(*(set(words.tokens_of(column.title)) for column in self.columns))


def opposing_pairs(table: Table) -> list[tuple[LineUp, LineUp]]:
    """List the pairs of line-ups that seem to face each other."""
    columns = tuple(column for column in table.data_columns[:COLUMNS_LOOKED_AT] if column.sample)
    # Two sides and a result take three columns.
    return _opposing_pairs(columns[0], columns) if len(columns) > 2 else []


@remembered
def _opposing_pairs(first: Column, columns: tuple[Column, ...]) -> list[tuple[LineUp, LineUp]]:
    return [pair for pair in combinations(_line_ups_in(columns), 2) if _are_opponents(*pair)]


def _line_ups_in(columns: tuple[Column, ...]) -> list[LineUp]:
    """List the line-ups, from the left."""
    lists = {column: rows for column in columns if (rows := _listed_names(column))}
    singles = [column for column in columns if column not in lists and _could_hold_a_name(column)]
    families = _numbered(singles)
    named = [column for column in singles if not column.holds_values and column not in chain(*families)]
    if not lists and not families:
        families = _by_side(named)
    found = [LineUp([column], rows) for column, rows in lists.items()]
    found += [LineUp(family, _a_name_each(family)) for family in families]
    return sorted(found, key=lambda line_up: line_up.columns[0].number)[:MOST_LINE_UPS]


def _are_opponents(one: LineUp, other: LineUp) -> bool:
    """Say whether no row has a player in both, though they share their players or their headings name two sides."""
    rows = [(own, theirs) for own, theirs in zip(one.rows, other.rows, strict=True) if own and theirs]
    if not rows or sum(own.isdisjoint(theirs) for own, theirs in rows) < SHARE_OF_CLEAN_ROWS * len(rows):
        return False
    if all(map(_WHOLE.fullmatch, one.names)) != all(map(_WHOLE.fullmatch, other.names)):
        return False
    are_numbered_teams = bool(one.tokens & other.tokens & {"team", "side"}) and len(one.tokens ^ other.tokens) == 2
    if are_numbered_teams or _name_two_sides(one.tokens - other.tokens, other.tokens - one.tokens):
        return True
    # The players who are in and those who are out share their names too, and so do the two members of a pair.
    sizes = {median(map(len, side)) for side in zip(*rows, strict=True)}
    is_all_and_the_rest = len({frozenset(own | theirs) for own, theirs in rows}) == 1 < len(set(map(len, one.rows)))
    return len(sizes) == 1 and sizes != {1} and not is_all_and_the_rest and not one.names.isdisjoint(other.names)


def _name_two_sides(one: set[str], other: set[str]) -> bool:
    """Say whether the words in which two headings differ are such as home and away. `opponents` needs no other."""
    pairs = (one, other), (other, one)
    are_worded = any(first & words.FIRST_SIDE and second & words.SECOND_SIDE for first, second in pairs)
    are_initials = one | other in map(set, words.INITIALS_OF_SIDES)
    return are_worded or are_initials or bool((one | other) & words.AGAINST)


@remembered
def _listed_names(column: Column) -> list[set[str]]:
    """Split the first cells of a column that lists names, and return nothing for any other."""
    if column.holds_values or role_of(column) not in ("members", "name"):
        return []
    top = column_of(
        ("" if is_missing(cell) else cell for cell in column.cells[:SAMPLE_ROWS]), column.lines[:SAMPLE_ROWS]
    )
    try:
        split = joiners.guess_split(top, _likeliest_joiner(top, role_of(column)), None, spaces=False)
        rows = list(map(set, split_column(top, *split).lists()))
    except Refusal:
        return []
    return rows if 2 * sum(len(row) > 1 for row in rows) > len(rows) else []


def _likeliest_joiner(column: Column, role: str) -> str | None:
    """Take the first answer to any question about the joiner. Two words are more likely one name than two."""
    if role == "members":
        try:
            joiners.guess_split(column, None, None, spaces=False)
        except Refusal as refusal:
            return next((str(choice.fields["joiner"]) for choice in refusal.choices), None)
        return None
    are_many_words = all(len(cell.split()) > 2 for cell in column.sample)
    for suspect in joiners.suspects(sorted(column.distinct)):
        joiner = str(suspect.proposal.fields["joiner"])
        if suspect.is_likely and joiner != LETTERS and (joiner != SPACE or are_many_words):
            return joiner
    return NONE


def _could_hold_a_name(column: Column) -> bool:
    if column.holds_values:
        return all(map(_WHOLE.fullmatch, column.sample)) and role_of(column) in ("number", "id", "constant")
    return role_of(column) in ("name", "constant")


def _numbered(columns: list[Column]) -> list[list[Column]]:
    """Group the columns whose headings differ only in the number of a place, as home_p1 and home_p2 do."""
    by_stem = defaultdict(list)
    for column in columns:
        if places := list(_NUMBER_OF_A_PLACE.finditer(column.title)):
            stem = column.title[: places[-1].start()], column.title[places[-1].end() :]
            by_stem[stem].append(column)
    return [family for family in by_stem.values() if len(family) > 1 and _hold_players(family)]


def _hold_players(family: list[Column]) -> bool:
    """Numbers are players if no row has one twice and they come back, and if they are long or called so."""
    if not any(column.holds_values for column in family):
        return True
    cells = [cell for column in family for cell in column.sample]
    is_said = words.has_word(words.unjoined(family[0].title), words.SLOT | words.ID) or min(map(len, cells)) > 2
    top = zip(*(column.cells[:SAMPLE_ROWS] for column in family), strict=True)
    filled = [[cell for cell in row if not is_missing(cell)] for row in top]
    are_apart = sum(len(set(row)) == len(row) for row in filled) >= SHARE_OF_CLEAN_ROWS * len(filled)
    return is_said and are_apart and len(set(cells)) < len(cells)


def _by_side(columns: list[Column]) -> list[list[Column]]:
    """Group the columns whose headings begin or end with the same word for a side, as red_back and red_front do."""
    by_word = defaultdict(list)
    for column in columns:
        tokens = words.tokens_of(column.title)
        side = next((token for token in (*tokens[:1], *tokens[-1:]) if token in _SIDE_WORDS), None)
        if side:
            by_word[side].append(column)
    # Beside its players, a side may have a column for the name of its team.
    families = (
        [one for one in family if not words.has_word(one.title, words.TEAM)] or family for family in by_word.values()
    )
    return list(families)


def _a_name_each(columns: list[Column]) -> list[set[str]]:
    rows = zip(*(column.cells[:SAMPLE_ROWS] for column in columns), strict=True)
    return [{cell.removesuffix(".0") for cell in row if not is_missing(cell)} for row in rows]
