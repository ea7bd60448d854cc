"""From a column of cells to their names: `('a', 'b')`, `{a, b}`, `a - b`, `a|b`, `a + b`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.formats.members import brackets
from core.formats.members.joiners import DASH, LETTERS, NONE, SPACE, USUAL, find_joiner, split
from core.formats.options import file_refusal
from core.model.errors import quote
from core.model.flat import FlatSets, NamedSets, Numbering

EMPTY = {"", "∅", "Ø", "set()", "frozenset()", "character(0)", "{}", "()", "[]", "(none)", "-", "–", "—"}
SAMPLE, MANY = 1_000, 20_000


def split_cells(cells: Sequence[str], lines: Any, joiner: str | None, *, spaces: bool) -> NamedSets:
    """One joiner serves the whole column; with `spaces`, it is a space if nothing else."""
    if joiner == NONE or not brackets.uses_brackets(cells):
        return _split_texts(cells, lines, joiner, spaces=spaces)
    if plain := brackets.simple_literals(cells):
        return _split_texts(plain, lines, ",", spaces=False)
    found = brackets.unwrapped(cells, lines)
    places = [place for place, cell in enumerate(found) if isinstance(cell, str)]
    texts: list[Any] = [found[place] for place in places]
    named = _split_texts(texts, [lines[place] for place in places], joiner, spaces=False)
    if len(places) == len(cells):
        return named
    for place, names in zip(places, named.lists(), strict=True):
        found[place] = names
    return NamedSets.of(found)


def _split_texts(cells: Sequence[str], lines: Any, joiner: str | None, *, spaces: bool) -> NamedSets:
    sample = [cell for cell in cells[:: len(cells) // SAMPLE + 1] if cell not in EMPTY]
    used = joiner or find_joiner(sample, spaces=spaces)
    if sample and used != NONE and all(cell.startswith(used) and cell.endswith(used) for cell in sample):
        cells = [cell.removeprefix(used).removesuffix(used) for cell in cells]
    named = _split_at(cells, used)
    # The sample may have missed a joiner, which would now be within a name.
    if not joiner and len(cells) >= SAMPLE:
        odd = [name for name in named.names[: 20 * SAMPLE] if any(other in name for other in USUAL)]
        if odd and (other := find_joiner(sample + odd[:SAMPLE], spaces=spaces)) != used:
            named = _split_at(cells, used := other)
    if EMPTY.isdisjoint(named.names):
        return named
    is_empty = np.array([name in EMPTY for name in named.names])[named.sets.members]
    rows = named.sets.owners[is_empty]
    for row in rows[named.sets.sizes[rows] > 1][:1]:
        problem = f"{quote(cells[row])} has an empty name when split at {quote(used)}. Correct it, or set `joiner`."
        raise file_refusal(lines[row], problem)
    return named.renamed([None if name in EMPTY else name for name in named.names])


def _split_at(cells: Sequence[str], joiner: str) -> NamedSets:
    """Each different name is cleaned once."""
    if joiner in (NONE, SPACE, " ", LETTERS) or not cells:
        return NamedSets.of([[] if cell in EMPTY else split(cell, joiner) for cell in cells])
    if joiner == " - " and not all(map(str.isascii, cells)):
        cells = DASH.sub(" - ", "\n".join(cells)).split("\n")
    named = _split_many(cells, joiner) if len(cells) > MANY else NamedSets.of([cell.split(joiner) for cell in cells])
    return named.renamed([name.strip() for name in named.names])


def _split_many(cells: Sequence[str], joiner: str) -> NamedSets:
    """Arrow makes no object for each member, which repays loading it on a long list."""
    import pyarrow as pa
    from pyarrow import compute

    pool, numbers, members, sizes = pa.system_memory_pool(), Numbering(), [], []
    for start in range(0, len(cells), MANY):
        # From buffers, because `pa.array` would load pandas wherever that is installed.
        text = "\n".join(cells[start : start + MANY]).encode(errors="replace")
        whole = pa.LargeStringArray.from_buffers(1, pa.py_buffer(np.array([0, len(text)], "i8")), pa.py_buffer(text))
        parts = compute.split_pattern(
            compute.split_pattern(whole, "\n", memory_pool=pool).values, joiner, memory_pool=pool
        )
        coded = compute.dictionary_encode(parts.values, memory_pool=pool)
        members.append(numbers.of(coded.dictionary.to_pylist())[np.from_dlpack(coded.indices).astype(np.intp)])
        sizes.append(np.diff(np.from_dlpack(parts.offsets)))
    return NamedSets(list(numbers), FlatSets(np.concatenate(members), np.concatenate(sizes, dtype=np.int64)))
