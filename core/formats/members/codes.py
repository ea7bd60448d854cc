"""Coalitions in a code: a string of bits, a whole number as a mask, or a path."""

import re
from collections.abc import Sequence
from typing import Any

from core.formats.hints import Hints
from core.formats.reading import file_refusal
from core.model.coalitions import members_of
from core.model.errors import Refusal, quote
from core.model.flat import FlatSets, NamedSets

# Python refuses to read a number with more digits, and no request has that many players.
LONGEST_MASK = 4_000
_ARROW = re.compile(r"[-=]?>+|→")


def read_bits(cells: Sequence[str], lines: Any, options: Hints) -> NamedSets:
    """`0110` holds the second and the third player."""
    strings = [cell.removeprefix("0b") for cell in cells]
    width = len(strings[0])
    for line, bits in zip(lines, strings, strict=True):
        if len(bits) != width or bits.strip("01"):
            problem = f"{quote(bits)} is not {width} digits of 0 and 1. A spreadsheet may have dropped leading zeros."
            raise file_refusal(line, f"{problem} Save the column as text.")
    return _of_masks([int(bits[::-1] or "0", 2) for bits in strings], width, options)


def read_masks(cells: Sequence[str], lines: Any, options: Hints) -> NamedSets:
    """6 is 2 + 4, and so holds the second and the third player."""
    for line, cell in zip(lines, cells, strict=True):
        if not cell.isdecimal() or len(cell) > LONGEST_MASK:
            raise file_refusal(line, f"{quote(cell)} is not a whole number from 0, as a mask must be. Correct it.")
    masks = list(map(int, cells))
    return _of_masks(masks, max(max(masks).bit_length(), len(options.players)), options)


def _of_masks(masks: list[int], players: int, options: Hints) -> NamedSets:
    if options.players and len(set(options.players)) != players:
        raise Refusal(f"The file has {players} players. Name each of them in `players`, in order.", "players")
    names = list(options.players) or [str(number + 1) for number in range(players)]
    return NamedSets(names, FlatSets.of(list(map(members_of, masks))))


def read_paths(cells: Sequence[str], lines: Any, options: Hints) -> NamedSets:
    """`a > b > a` is the set of a and b."""
    paths = (cell.split(options.joiner) if options.joiner else _ARROW.split(cell) for cell in cells)
    return NamedSets.of([list(dict.fromkeys(filter(None, map(str.strip, steps)))) for steps in paths])


READERS = {"bits": read_bits, "mask": read_masks, "path": read_paths}
