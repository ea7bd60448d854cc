"""Coalitions in a code: a string of bits, a list of marks, a whole number as a mask, or a path."""

import re

import numpy as np

from core.formats.members.names import numbered_players
from core.formats.members.splitting import names_in
from core.formats.reading import file_refusal
from core.formats.recipes import NONE, Spelling
from core.formats.tables.table import Column
from core.model.coalitions import members_of
from core.model.errors import quote
from core.model.flat import FlatSets, NamedSets

# Python refuses to read a number with more digits, and no request has that many players.
LONGEST_MASK = 4_000
IS_IN = {"1": True, "true": True, "0": False, "false": False}
_ARROW = re.compile(r"[-=]?>+|→")


def read_bits(column: Column, recipe: Spelling) -> NamedSets:
    """Read cells such as `0110`, which holds the second and the third player."""
    strings = [cell.removeprefix("0b") for cell in column.cells]
    width = len(strings[0])
    for line, bits in zip(column.lines, strings, strict=True):
        if len(bits) != width or bits.strip("01"):
            problem = f"{quote(bits)} is not {width} digits of 0 and 1. A spreadsheet may have dropped leading zeros."
            raise file_refusal(line, f"{problem} Save the column as text.", "members")
    family = [members_of(int(bits[::-1] or "0", 2)) for bits in strings]
    return NamedSets(numbered_players(width, recipe.players), FlatSets.of(family))


def read_masks(column: Column, recipe: Spelling) -> NamedSets:
    """Read cells such as 6, which is 2 + 4 and so holds the second and the third player."""
    for line, cell in zip(column.lines, column.cells, strict=True):
        if not cell.isdecimal() or len(cell) > LONGEST_MASK:
            problem = f"{quote(cell)} is not a whole number from 0, as a mask must be. Correct it."
            raise file_refusal(line, problem, "members")
    masks = list(map(int, column.cells))
    width = max(max(masks).bit_length(), len(recipe.players))
    return NamedSets(numbered_players(width, recipe.players), FlatSets.of(list(map(members_of, masks))))


def read_marks(column: Column, recipe: Spelling) -> NamedSets:
    """Read cells such as `[0, 1, 1]`, which say of each player whether it is in."""
    written = names_in(column, recipe)
    (members, sizes), width = written.sets, int(written.sets.sizes[0])
    is_mark = np.array([name.casefold() in IS_IN for name in written.names], bool)
    is_faulty = sizes != max(width, 1)
    is_faulty[written.sets.owners[~is_mark[members]]] = True
    if is_faulty.any():
        row = is_faulty.argmax()
        problem = f"{quote(column.cells[row])} is not a list of {width} marks, each 0 or 1. Correct it."
        raise file_refusal(column.lines[row], problem, "marks")
    flags = np.array([IS_IN[name.casefold()] for name in written.names])[members].reshape(-1, width)
    players = recipe.players if len(recipe.players) == width else ()
    return NamedSets(numbered_players(width, players), FlatSets.marked(flags))


def read_paths(column: Column, recipe: Spelling) -> NamedSets:
    """Read cells such as `a > b > a`, which is the set of a and b."""
    paths = (_ARROW.split(cell) if recipe.joiner == NONE else cell.split(recipe.joiner) for cell in column.cells)
    return NamedSets.of([list(dict.fromkeys(filter(None, map(str.strip, steps)))) for steps in paths])
