"""Guesses what stands between the names in a cell, and around them."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

from core.formats.members import brackets
from core.formats.members.splitting import DASH, EMPTY, GLOSS, LETTERS, SPACE, split, split_column
from core.formats.memory import remembered
from core.formats.notation import spelling_others
from core.formats.reading import file_refusal
from core.formats.recipes import BRACKETS, JOINER, NONE
from core.formats.tables.table import Column
from core.model.errors import Proposal, Refusal, quote

SAMPLE = 1_000
USUAL = ["--", " - ", "||", "|", " + ", "+", ";", ",", "\t", " & ", " * ", "·", "∧"]
_LONGER = {"+": " + ", "|": "||"}
# These stand within names as often as between them, so they are never taken without asking.
_UNUSUAL = ["*", "&", "-", "/", "_", ":", ".", " and ", " x ", "×", SPACE, LETTERS]
_CODE = re.compile(r"[A-Za-z]++[-_./][0-9]++[A-Za-z]?")


class Split(NamedTuple):
    """How a column's cells are split: the fields `joiner` and `around`."""

    joiner: str
    around: str


class Suspect(NamedTuple):
    """A joiner that would split names into parts which recur."""

    proposal: Proposal
    is_likely: bool
    example: str


def guess_split(column: Column, joiner: str | None, around: str | None, *, spaces: bool) -> Split:
    """Guess whichever of the two is not given. With `spaces`, names are parted by a space if by nothing else.

    Raises a `Refusal` where two joiners would do.
    """
    return _likeliest_split(column, joiner, around, spaces)


@remembered
def _likeliest_split(column: Column, joiner: str | None, around: str | None, spaces: bool) -> Split:
    bracketed = _first_in_brackets(column) if joiner != NONE else None
    if bracketed is not None and around not in (None, BRACKETS):
        problem = f"{quote(column.cells[bracketed])} is in brackets. Take them off, or set `around` to {BRACKETS}."
        raise file_refusal(column.lines[bracketed], problem, "around")
    if bracketed is None and around != BRACKETS:
        return _split_of(column, column.cells, joiner, around, spaces=spaces)
    insides = [] if brackets.simple_literals(column) else brackets.unwrapped(column)
    texts = [inside for inside in insides if isinstance(inside, str)]
    found = _split_of(column, texts, joiner, BRACKETS, spaces=False)
    return Split(",", BRACKETS) if found.joiner == NONE and not joiner else found


def _first_in_brackets(column: Column) -> int | None:
    """Find such a row, if the column writes coalitions in brackets. If not, they are part of a name, as in "(Ind)"."""
    rows = range(0, len(column.cells), len(column.cells) // 200 + 1)
    bracketed = [row for row in rows if brackets.is_bracketed(column.cells[row])]
    if bracketed and 2 * len(bracketed) >= len(rows):
        return bracketed[0]
    return next((row for row in rows if column.cells[row].startswith("{")), None)


def _split_of(column: Column, texts: list[str], joiner: str | None, around: str | None, *, spaces: bool) -> Split:
    sample = [text for text in texts[:: len(texts) // SAMPLE + 1] if text not in EMPTY]
    used = joiner or _find_joiner(sample, spaces=spaces)
    # A joiner may also open and close every cell, as in `-1-2-`.
    is_outer = sample and used != NONE and all(text.startswith(used) and text.endswith(used) for text in sample)
    around = around or (JOINER if is_outer else NONE)
    if joiner or len(texts) < SAMPLE:
        return Split(used, around)
    # The sample may have missed a joiner, which would now be within a name.
    names = split_column(column, used, around).names[: 20 * SAMPLE]
    odd = [name for name in names if any(other in name for other in USUAL)]
    return Split(_find_joiner(sample + odd[:SAMPLE], spaces=spaces) if odd else used, around)


def _proposal(joiner: str) -> Proposal:
    reads = {NONE: "Each cell is one name.", SPACE: "Each word is a name.", LETTERS: "Each character is a player."}
    return Proposal(reads.get(joiner, f"Names are joined by {quote(joiner)}."), {"joiner": joiner})


def _find_joiner(cells: Sequence[str], *, spaces: bool) -> str:
    """Choose the joiner that leaves the fewest names. The others occur within names, as in "Doe, J."."""
    names = {joiner: set(chain.from_iterable(split(cell, joiner) for cell in cells)) for joiner in _usual_in(cells)}
    ranked = sorted(names, key=lambda joiner: ("" in names[joiner], len(names[joiner])))
    if not ranked:
        return SPACE if spaces else NONE
    best = ranked[0]
    if ranked[1:] and len(names[ranked[1]]) == len(names[best]) and "" not in names[ranked[1]]:
        raise _two_joiners(best, ranked[1], cells, names[best])
    for rival in [*ranked[1:], "+", "*", SPACE]:
        if any(_joins_players(name, rival, names[best]) for name in names[best]):
            raise _two_joiners(best, rival, cells, names[best])
    if spaces and _are_mostly_spaced(cells, best):
        raise _two_joiners(best, SPACE, cells, names[best])
    return best


def _usual_in(cells: Sequence[str]) -> list[str]:
    text = DASH.sub(" - ", GLOSS.sub("", "\n".join(cells)))
    return [joiner for joiner in USUAL if joiner in text and _LONGER.get(joiner, "\0") not in text]


def _are_mostly_spaced(cells: Sequence[str], joiner: str) -> bool:
    return sum(" " in cell for cell in cells) > 2 * sum(len(split(cell, joiner)) > 1 for cell in cells)


def _two_joiners(best: str, rival: str, cells: Sequence[str], names: set[str]) -> Refusal:
    examples = [name for name in sorted(names) if _joins_players(name, rival, names)]
    examples += [cell for cell in cells if len(split(cell, rival)) > 1]
    return Refusal(
        f"Names could be joined by {quote(best)} or by {quote(rival)}, as in {quote([*examples, cells[0]][0])}. Use"
        " one throughout, or set `joiner` if the other is part of a name.",
        "joiner",
        [
            Proposal(f"{_proposal(one).reads} {quote(other)} is part of a name.", {"joiner": one})
            for one, other in ((best, rival), (rival, best))
        ],
    )


def _joins_players(name: str, joiner: str, names: set[str]) -> bool:
    """Say whether a name falls into parts that are players. Real names share words, so spaces need most to be."""
    parts = split(name, joiner)
    known = sum(part in names for part in parts)
    return len(parts) > 1 and "" not in parts and known > (len(parts) // 2 if joiner == SPACE else 0)


def suspects(names: Collection[str]) -> list[Suspect]:
    """List the unusual joiners that cells which were not split may hold, the likeliest first.

    Parts of names keep their place, as in PUMP-A and PUMP-B. Players move about, or also stand alone.
    """
    sample = list(names)[:2000]
    if all(map(_CODE.fullmatch, sample)):
        return []
    found = []
    for joiner in _UNUSUAL:
        if joiner == LETTERS and not (spelling_others(set(sample)) or all(map(_is_in_order, sample))):
            continue
        example = next((name for name in sample if len(list(filter(None, split(name, joiner)))) > 1), None)
        if example and any(len(places) > 1 for places in _places(sample, joiner)):
            is_likely = joiner == "*" or parts_move_about(sample, joiner)
            is_evident = is_likely and joiner in ("-", "_", "&", "/")
            found.append(Suspect(_proposal(joiner)._replace(is_evident=is_evident), is_likely, example))
    return sorted(found, key=lambda suspect: not suspect.is_likely)


def parts_move_about(names: Sequence[str], joiner: str) -> bool:
    """Say whether some part of the names stands in different places, or also alone."""
    return any(len(set(places)) > 1 for places in _places(names, joiner))


def _places(names: Sequence[str], joiner: str) -> list[list[int]]:
    """List for each part its place in each name that has it. -1 is for a name that has no other."""
    places = defaultdict(list)
    for name in names:
        parts = list(filter(None, split(name, joiner)))
        for place, part in enumerate(parts):
            places[part].append(place if len(parts) > 1 else -1)
    return list(places.values())


def _is_in_order(name: str) -> bool:
    return name.isalnum() and list(name) == sorted(set(name))


def doubt(suspected: list[Suspect]) -> Refusal:
    """Make the question of whether the cells hold one name or several."""
    return Refusal(
        f"{quote(suspected[0].example)} could be one player or several. Set `joiner` to what stands between the"
        f" names, to `{LETTERS}` if each character is one, or to `{NONE}`.",
        "joiner",
        [*(suspect.proposal for suspect in suspected), _proposal(NONE)],
    )
