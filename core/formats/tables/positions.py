"""Tables as programs print them, where a cell belongs to the heading that it stands under."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

_RULE = re.compile(r"[-=_+ ]*")


def cells_by_position(lines: Sequence[str]) -> Iterator[list[str]]:
    """Yield each line's cells. The table is the longest run of lines without a gap; any other line is one cell.

    >>> list(cells_by_position(["n  terms  adj. r2", "1      a      0.4", "2    a b      0.7"]))
    [['n', 'terms', 'adj. r2'], ['1', 'a', '0.4'], ['2', 'a b', '0.7']]
    """
    runs = groupby(range(len(lines)), lambda place: bool(lines[place].strip()))
    longest = max((list(run) for is_filled, run in runs if is_filled), key=len, default=[])
    table = {place: lines[place] for place in longest if not _RULE.fullmatch(lines[place])}
    columns = _columns(list(table.values()))
    for place, line in enumerate(lines):
        if place in table:
            yield [" ".join(line[column].split()) for column in columns]
        else:
            yield [] if _RULE.fullmatch(line) else [line.strip()]


def _columns(lines: list[str]) -> list[slice]:
    """Part the columns where every line is blank, unless that gap only falls between two words by chance."""
    ink = "".join(" " if set(signs) == {" "} else "#" for signs in zip_longest(*lines, fillvalue=" "))
    columns = [slice(*stretch.span()) for stretch in re.finditer("#+", ink)]
    place = 0
    while place < len(columns) > 1:
        if _is_whole(columns, place, lines):
            place += 1
            continue
        place = _first_of_nearest_pair(columns, place)
        columns[place : place + 2] = [slice(columns[place].start, columns[place + 1].stop)]
    return columns


def _is_whole(columns: list[slice], place: int, lines: list[str]) -> bool:
    """Say whether a column has a heading and cells. Only the rows' own numbers or names go without a heading."""
    heading, *cells = (line[columns[place]].strip() for line in lines)
    if heading:
        return any(cells)
    is_at_left = not any(map(str.isalpha, lines[0][: columns[place].start]))
    if not is_at_left or not all(cells) or place + 1 == len(columns):
        return False
    return all(map(str.isdecimal, cells)) or bool(lines[0][columns[place + 1]].strip())


def _first_of_nearest_pair(columns: list[slice], place: int) -> int:
    pairs = [first for first in (place, place - 1) if 0 <= first < len(columns) - 1]
    return min(pairs, key=lambda first: columns[first + 1].start - columns[first].stop)
