"""From a column of cells to their names: `('a', 'b')`, `{a, b}`, `a - b`, `a|b`, `a + b`."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from core.formats.members import brackets
from core.formats.members.joiners import DASH, LETTERS, NONE, SPACE, USUAL, find_joiner, split
from core.formats.reading import file_refusal
from core.model.errors import Refusal, closest, quote
from core.model.flat import FlatSets, NamedSets, Numbering

EMPTY = {"", "∅", "Ø", "set()", "frozenset()", "character(0)", "{}", "()", "[]", "(none)", "-", "–", "—"}
SAMPLE, MANY = 1_000, 20_000


class Split(NamedTuple):
    """Cells as sets of names, and what they were split at, unless they are literals that need no joiner."""

    sets: NamedSets
    joiner: str | None


def split_cells(
    cells: Sequence[str], lines: Any, joiner: str | None, *, spaces: bool, whole: Sequence[str] = ()
) -> Split:
    """One joiner serves the whole column; with `spaces`, it is a space if nothing else. `whole` names are not split."""
    if joiner == NONE or not brackets.uses_brackets(cells):
        sets, used = _split_texts(cells, lines, joiner, spaces=spaces)
        return Split(_rejoined(sets, whole, used) if whole and used else sets, used)
    if plain := brackets.simple_literals(cells):
        return Split(_split_texts(plain, lines, ",", spaces=False).sets, None)
    found = brackets.unwrapped(cells, lines)
    places = [place for place, cell in enumerate(found) if isinstance(cell, str)]
    texts: list[Any] = [found[place] for place in places]
    named, used = _split_texts(texts, [lines[place] for place in places], joiner, spaces=False)
    if len(places) < len(cells):
        for place, names in zip(places, named.lists(), strict=True):
            found[place] = names
        named = NamedSets.of(found)
    return Split(named, None if used == NONE else used)


def _split_texts(cells: Sequence[str], lines: Any, joiner: str | None, *, spaces: bool) -> Split:
    sample = [cell for cell in cells[:: len(cells) // SAMPLE + 1] if cell not in EMPTY]
    used = joiner or find_joiner(sample, spaces=spaces)
    cells = _without_outer(used, cells, sample)
    named = _split_at(cells, used)
    # The sample may have missed a joiner, which would now be within a name.
    if not joiner and len(cells) >= SAMPLE:
        odd = [name for name in named.names[: 20 * SAMPLE] if any(other in name for other in USUAL)]
        if odd and (other := find_joiner(sample + odd[:SAMPLE], spaces=spaces)) != used:
            used = other
            named = _split_at(cells, used)
    return Split(_without_empty(named, cells, lines, used), used)


def _without_outer(joiner: str, cells: Sequence[str], sample: list[str]) -> Sequence[str]:
    """A joiner may also open and close every cell, as in `-1-2-`."""
    if sample and joiner != NONE and all(cell.startswith(joiner) and cell.endswith(joiner) for cell in sample):
        return [cell.removeprefix(joiner).removesuffix(joiner) for cell in cells]
    return cells


def _without_empty(named: NamedSets, cells: Sequence[str], lines: Any, joiner: str) -> NamedSets:
    if EMPTY.isdisjoint(named.names):
        return named
    is_empty = np.array([name in EMPTY for name in named.names])[named.sets.members]
    rows = named.sets.owners[is_empty]
    for row in rows[named.sets.sizes[rows] > 1][:1]:
        problem = f"{quote(cells[row])} has an empty name when split at {quote(joiner)}. Correct it, or set `joiner`."
        raise file_refusal(lines[row], problem)
    return named.renamed([None if name in EMPTY else name for name in named.names])


def _rejoined(sets: NamedSets, whole: Sequence[str], joiner: str) -> NamedSets:
    """Puts the parts of each whole name together again, wherever they stand side by side."""
    by_parts = {tuple(split(name, joiner)): name for name in whole}
    lengths = sorted(set(map(len, by_parts)) - {0}, reverse=True)

    def rejoined(parts: list[str]) -> Iterator[str]:
        place = 0
        while place < len(parts):
            runs = (tuple(parts[place : place + length]) for length in lengths)
            run = next(filter(by_parts.__contains__, runs), (parts[place],))
            yield by_parts.get(run, run[0])
            place += len(run)

    joined = NamedSets.of([list(rejoined(parts)) for parts in sets.lists()])
    if unused := [name for name in whole if name not in joined.names]:
        raise Refusal(f"No cell holds {quote(unused[0])}.{closest(unused[0], joined.names)} Correct `whole`.", "whole")
    return joined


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
