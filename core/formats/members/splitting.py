"""From a column of cells to their names: `('a', 'b')`, `{a, b}`, `a - b`, `a|b`, `a + b`."""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from core.formats.members import brackets
from core.formats.memory import remembered
from core.formats.reading import row_refusal
from core.formats.recipes import BRACKETS, JOINER, NONE, Joined, Texts
from core.formats.tables.table import Column
from core.model.coalitions import Ints
from core.model.errors import quote
from core.model.flat import FlatSets, NamedSets, Numbering

SPACE, LETTERS = "space", "letters"
EMPTY = {"", "∅", "Ø", "set()", "frozenset()", "character(0)", "{}", "()", "[]", "(none)", "-", "–", "—"}
MANY = 20_000
# Word processors turn some hyphens into dashes.
DASH = re.compile(" [-–—] ")
GLOSS = re.compile(r"(?<=[\w ])[(\[{][^()\[\]{}]*+[)\]}]")
"""Brackets within a name, with what they hold."""
_OPENING = re.compile(r"[(\[{][^()\[\]{}]*+$")
_CLOSING = re.compile(r"[)\]}]")


def split(cell: str, joiner: str) -> list[str]:
    """Split one cell into its names."""
    if joiner == NONE:
        return [cell]
    if joiner == LETTERS:
        return list("".join(cell.split()))
    if joiner in (SPACE, " "):
        return cell.split()
    parts = DASH.split(cell) if joiner == " - " else cell.split(joiner)
    return [name.strip() for name in (_with_glosses_whole(parts, joiner) if any(map(_opens, parts)) else parts)]


def _opens(part: str) -> bool:
    """Say whether a bracket opens after the start of a name, and does not close."""
    return bool(_OPENING.search(part)) and part.lstrip()[0] not in "([{"


def _with_glosses_whole(parts: list[str], joiner: str) -> list[str]:
    """Put together the parts of a name such as `soil (clay, sand)`. A bracket that never closes is left as it is."""
    names: list[str] = []
    opened: list[str] = []
    for part in parts:
        opened.append(part)
        is_closed = len(opened) == 1 or _CLOSING.search(part)
        if is_closed and not _opens(part):
            names.append(joiner.join(opened))
            opened = []
    return names + opened


def names_in(column: Column, recipe: Joined) -> NamedSets:
    """Split each cell of a column as the recipe says. Raises a `Refusal` at a cell with an empty name."""
    sets = split_column(column, recipe.joiner, recipe.around)
    return _rejoined(sets, recipe.whole, recipe.joiner) if recipe.whole else sets


@remembered
def split_column(column: Column, joiner: str, around: str) -> NamedSets:
    """Take off what stands around each cell, and split the rest. A literal needs no joiner."""
    if around == JOINER:
        return _split_texts(
            [cell.removeprefix(joiner).removesuffix(joiner) for cell in column.cells], column.lines, joiner
        )
    if around != BRACKETS:
        return _split_texts(column.cells, column.lines, joiner)
    if literals := brackets.simple_literals(column):
        return _split_texts(literals, column.lines, ",")
    insides: list[Any] = list(brackets.unwrapped(column))
    rows = [row for row, inside in enumerate(insides) if isinstance(inside, str)]
    named = _split_texts([insides[row] for row in rows], column.lines[rows], joiner)
    if len(rows) == len(insides):
        return named
    for row, names in zip(rows, named.lists(), strict=True):
        insides[row] = names
    return NamedSets.of(insides)


def _split_texts(cells: Sequence[str], lines: Ints, joiner: str) -> NamedSets:
    named = _split_at(cells, joiner)
    if EMPTY.isdisjoint(named.names):
        return named
    is_empty = np.array([name in EMPTY for name in named.names])[named.sets.members]
    rows = named.sets.owners[is_empty]
    if len(faulty := rows[named.sets.sizes[rows] > 1]):
        problem = f"{quote(cells[faulty[0]])} has an empty name when split at {quote(joiner)}."
        raise row_refusal(lines[faulty].tolist(), f"{problem} Correct it, or set `joiner`.", "joiner")
    return named.renamed([None if name in EMPTY else name for name in named.names])


@remembered
def _rejoined(sets: NamedSets, whole: Texts, joiner: str) -> NamedSets:
    """Put the parts of each whole name together again, wherever they stand side by side."""
    by_parts = {tuple(split(name, joiner)): name for name in whole}
    lengths = sorted(set(map(len, by_parts)) - {0}, reverse=True)

    def rejoined(parts: list[str]) -> Iterator[str]:
        place = 0
        while place < len(parts):
            runs = (tuple(parts[place : place + length]) for length in lengths)
            run = next(filter(by_parts.__contains__, runs), (parts[place],))
            yield by_parts.get(run, run[0])
            place += len(run)

    return NamedSets.of([list(rejoined(parts)) for parts in sets.lists()])


def _split_at(cells: Sequence[str], joiner: str) -> NamedSets:
    """Split the cells, and trim each different name once."""
    if joiner in (NONE, SPACE, " ", LETTERS) or not cells:
        return NamedSets.of([[] if cell in EMPTY else split(cell, joiner) for cell in cells])
    if joiner == " - " and not all(map(str.isascii, cells)):
        cells = DASH.sub(" - ", "\n".join(cells)).split("\n")
    named = _split_many(cells, joiner) if len(cells) > MANY else NamedSets.of([cell.split(joiner) for cell in cells])
    if any(map(_opens, named.names)):
        return NamedSets.of([split(cell, joiner) for cell in cells])
    return named.renamed([name.strip() for name in named.names])


def _split_many(cells: Sequence[str], joiner: str) -> NamedSets:
    """Split a long list with Arrow, which makes no object for each member and lets two threads work at once."""
    chunks = [cells[start : start + MANY] for start in range(0, len(cells), MANY)]
    numbers, members, sizes = Numbering(), [], []
    with ThreadPoolExecutor(2) as threads:
        for chunk in threads.map(partial(_split_with_arrow, joiner=joiner), chunks):
            members.append(numbers.of(chunk.names)[chunk.sets.members])
            sizes.append(chunk.sets.sizes)
    return NamedSets(list(numbers), FlatSets(np.concatenate(members), np.concatenate(sizes, dtype=np.int64)))


def _split_with_arrow(cells: Sequence[str], joiner: str) -> NamedSets:
    # It takes a while to load, which only a long list repays.
    import pyarrow as pa
    from pyarrow import compute

    pool, text = pa.system_memory_pool(), "\n".join(cells).encode(errors="replace")
    # From buffers, because `pa.array` would load pandas wherever that is installed.
    whole = pa.LargeStringArray.from_buffers(1, pa.py_buffer(np.array([0, len(text)], "i8")), pa.py_buffer(text))
    rows = compute.split_pattern(whole, "\n", memory_pool=pool).values
    parts = compute.split_pattern(rows, joiner, memory_pool=pool)
    coded = compute.dictionary_encode(parts.values, memory_pool=pool)
    sets = FlatSets(np.from_dlpack(coded.indices).astype(np.intp), np.diff(np.from_dlpack(parts.offsets)))
    return NamedSets(coded.dictionary.to_pylist(), sets)
