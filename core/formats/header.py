"""Which row of a sheet names the columns, under any titles."""

import re
from collections import Counter
from collections.abc import Sequence

from core.formats.cells import is_missing, is_number, is_value
from core.formats.sheet import Row

MOST_TITLES = 20


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


COALITION_WORDS = _words(
    "coalition coalitions subset subsets set sets feature features lineup lineups combo combination group members koalition"
)
PLAYER_WORDS = _words(
    "player players name names party parties holder shareholder member country state voter partei partij parti partido land"
)
VALUE_WORDS = _words(
    "value values score scores result outcome winning wins win payoff worth accuracy wert valeur"
)
WEIGHT_WORDS = _words("weight weights seats shares share votes electors sitze zetels sièges stimmen escaños")
_HEADING_WORDS = COALITION_WORDS | PLAYER_WORDS | VALUE_WORDS | WEIGHT_WORDS


def has_word(heading: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(re.findall(r"[^\W\d_]+", heading.casefold()))


def same_heading(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def value_columns(rows: Sequence[Row]) -> set[int]:
    """The columns in which most of what is written is a number or a mark. The top row may be a heading."""
    lead: Counter[int] = Counter()
    headed = set()
    for row in rows:
        for place, cell in enumerate(row.cells if len(row.cells) > 1 else ()):
            if is_value(cell):
                lead[place] += 1
                headed.add(place)
            elif not is_missing(cell) and place in headed:
                lead[place] -= 1
    return {place for place, count in lead.items() if count > 0}


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> tuple[int | None, int]:
    """The header's position among the rows, if there is one, and the position where the data start."""
    top = rows[:MOST_TITLES]
    for place, row in enumerate(top):
        if wanted and all(any(same_heading(name, cell) for cell in row.cells) for name in wanted):
            return place, place + 1
    numeric = value_columns(rows)

    def is_data(row: Row) -> bool:
        cells = [
            row.cells[place]
            for place in numeric
            if place < len(row.cells) and not is_missing(row.cells[place])
        ]
        return bool(cells) and all(map(is_value, cells))

    def is_worded(row: Row) -> bool:
        return any(cell.casefold() in _HEADING_WORDS for cell in row.cells)

    start = next((place for place, row in enumerate(top) if is_data(row)), len(top))
    # A title may look like data ("Season, 2024"), and so may a header ("Party, 2024").
    worded = [place for place, row in enumerate(top[: start + 4]) if is_worded(row) and _filled(row) > 1]
    if later := [
        place for place in worded if place > start and not is_data(top[place]) and not _has_gap(top[place])
    ]:
        return later[0], later[0] + 1
    candidates = [place for place in range(start) if _could_head(top[place], numeric)]
    if not candidates:
        numbered = start in worded and top[start].cells[0].casefold() in PLAYER_WORDS | COALITION_WORDS
        return (start, start + 1) if numbered else (None, start)
    # Of equally good rows, the first after the last gap: a later one is data with a mistake in it.
    gap = max(
        (place for place in candidates if place and top[place].line > top[place - 1].line + 1), default=0
    )
    header = max(candidates, key=lambda place: (_filled(top[place]), place in worded, place >= gap))
    return header, header + 1


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _has_gap(row: Row) -> bool:
    return any(cell and is_missing(cell) for cell in row.cells) or is_number(row.cells[-1])


def _could_head(row: Row, numeric: set[int]) -> bool:
    named = any(place < len(row.cells) and not is_missing(row.cells[place]) for place in numeric)
    remark = row.cells[0].endswith(":") or row.cells[0].startswith("# ")
    return named and len(row.cells) > 1 and not remark and (_filled(row) > 1 or not row.cells[0])
