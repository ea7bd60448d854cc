"""Which row of a sheet names the columns, under any titles."""

import re
from collections import Counter
from collections.abc import Sequence

from core.formats.cells import is_missing, is_number, is_value
from core.formats.sheet import Row

MOST_TITLES = 20


COALITION_WORDS = {"coalition", "coalitions", "subset", "subsets", "set", "sets", "feature", "features"}
COALITION_WORDS |= {"lineup", "lineups", "combo", "combination", "group", "members", "koalition"}
PLAYER_WORDS = {"player", "players", "name", "names", "party", "parties", "holder", "shareholder", "member"}
PLAYER_WORDS |= {"country", "state", "voter", "partei", "partij", "parti", "partido", "land"}
VALUE_WORDS = {"value", "values", "score", "scores", "result", "outcome", "winning", "wins", "win", "payoff"}
VALUE_WORDS |= {"worth", "accuracy", "wert", "valeur"}
WEIGHT_WORDS = {"weight", "weights", "seats", "shares", "share", "votes", "electors"}
WEIGHT_WORDS |= {"sitze", "zetels", "sièges", "stimmen", "escaños"}
_HEADING_WORDS = COALITION_WORDS | PLAYER_WORDS | VALUE_WORDS | WEIGHT_WORDS


def has_word(heading: str, words: set[str]) -> bool:
    return not words.isdisjoint(re.findall(r"[^\W\d_]+", heading.casefold()))


def same_heading(one: str, other: str) -> bool:
    return one.casefold().replace("_", " ").split() == other.casefold().replace("_", " ").split()


def value_columns(rows: Sequence[Row]) -> dict[int, bool]:
    """The columns that are mostly values, from their first value down, and whether those are numbers."""
    lead: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    for row in rows:
        for place, cell in enumerate(row.cells if len(row.cells) > 1 else ()):
            if is_value(cell):
                lead[place] += 1
                numbers[place] += 1 if is_number(cell) else -1
            elif not is_missing(cell) and place in lead:
                lead[place] -= 1
    return {place: numbers[place] > 0 for place, count in lead.items() if count > 0}


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> tuple[int | None, int]:
    """The header's position among the rows, if there is one, and the position where the data start."""
    top = rows[:MOST_TITLES]
    for place, row in enumerate(top):
        if wanted and all(any(same_heading(name, cell) for cell in row.cells) for name in wanted):
            return place, place + 1
    if not (columns := value_columns(rows)):
        return 0, 1
    start = next((place for place, row in enumerate(top) if _is_data(row, columns)), len(top))
    # A title may look like data ("Season, 2024"), and so may a header ("Party, 2024").
    worded = [place for place, row in enumerate(top[: start + 4]) if is_worded(row) and len(row.cells) > 1]
    candidates = [place for place in range(start) if _could_head(top[place], columns)]
    later = [place for place in worded if place > start and _could_head(top[place], columns)]
    if later and not any(place in worded or top[place].line + 1 == top[start].line for place in candidates):
        candidates = later
    if not candidates:
        if start in worded and not any(_repeats_a_word(top[start], row) for row in rows[start + 1 :]):
            return start, start + 1
        return None, start
    gap = max((place for place in candidates if place and top[place].line > top[place - 1].line + 1), default=0)

    def merit(place: int) -> tuple[int, ...]:
        cells = top[place].cells
        return (
            _words_over_values(top[place], columns),
            not any(map(is_number, cells)),
            sum(map(bool, cells[1:])),
            place in worded,
            place >= gap,
        )

    # Of equally good rows the first, since a later one is data with a mistake in it.
    header = max(candidates, key=merit)
    return header, header + 1


def is_worded(row: Row) -> bool:
    return any(cell.casefold() in _HEADING_WORDS for cell in row.cells)


def _is_data(row: Row, columns: dict[int, bool]) -> bool:
    said = [place for place in columns if place < len(row.cells) and not is_missing(row.cells[place])]
    return bool(said) and not _words_over_values(row, columns)


def _words_over_values(row: Row, columns: dict[int, bool]) -> int:
    cells = ((row.cells[place], numeric) for place, numeric in columns.items() if place < len(row.cells))
    return sum(not is_missing(cell) and not (is_number if numeric else is_value)(cell) for cell, numeric in cells)


def _could_head(row: Row, columns: dict[int, bool]) -> bool:
    remark = row.cells[0].endswith(":") or row.cells[0].startswith("# ")
    filled = sum(map(bool, row.cells))
    return (
        bool(_words_over_values(row, columns))
        and len(row.cells) > 1
        and not remark
        and (filled > 1 or not row.cells[0])
    )


def _repeats_a_word(first: Row, row: Row) -> bool:
    """Whether what looked like a heading is a name that other rows have too."""
    headings = [cell for cell in first.cells if cell.casefold() in _HEADING_WORDS and not is_value(cell)]
    return any(heading in re.findall(r"\w+", cell) for heading in headings for cell in row.cells)
