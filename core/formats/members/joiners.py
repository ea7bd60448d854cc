"""What stands between the names in a cell."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

from core.formats.notation import spelling_others
from core.model.errors import Proposal, Refusal, quote

NONE, SPACE, LETTERS = "none", "space", "letters"
USUAL = ["--", " - ", "||", "|", " + ", "+", ";", ",", "\t", " & ", " * ", "·", "∧"]
_LONGER = {"+": " + ", "|": "||"}
# These stand within names as often as between them, so they are never taken without asking.
_UNUSUAL = ["*", "&", "-", "/", "_", ":", ".", " and ", " x ", "×", SPACE, LETTERS]
# Word processors turn some hyphens into dashes.
DASH = re.compile(" [-–—] ")


class Suspect(NamedTuple):
    """A joiner that would split names into parts which recur."""

    way: Proposal
    is_likely: bool
    example: str


def split(cell: str, joiner: str) -> list[str]:
    if joiner in (NONE, SPACE, " ", LETTERS):
        return [cell] if joiner == NONE else list("".join(cell.split())) if joiner == LETTERS else cell.split()
    return [name.strip() for name in (DASH.split(cell) if joiner == " - " else cell.split(joiner))]


def way(joiner: str) -> Proposal:
    reads = {NONE: "Each cell is one name.", SPACE: "Each word is a name.", LETTERS: "Each character is a player."}
    return Proposal(reads.get(joiner, f"Names are joined by {quote(joiner)}."), {"joiner": joiner})


def find_joiner(cells: Sequence[str], *, spaces: bool) -> str:
    """Of several, the one that leaves the fewest names: the others occur within names, as in "Doe, J."."""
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
    text = DASH.sub(" - ", "\n".join(cells))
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
            Proposal(f"{way(one).reads} {quote(other)} is part of a name.", {"joiner": one})
            for one, other in ((best, rival), (rival, best))
        ],
    )


def _joins_players(name: str, joiner: str, names: set[str]) -> bool:
    """Whether a name falls into parts that are players. Real names share words, so spaces need most to be."""
    parts = split(name, joiner)
    known = sum(part in names for part in parts)
    return len(parts) > 1 and "" not in parts and known > (len(parts) // 2 if joiner == SPACE else 0)


def suspects(names: Collection[str]) -> list[Suspect]:
    """For a list in which no cell was split, the likeliest first.

    Parts of names keep their place, as in PUMP-A and PUMP-B. Players move about, or also stand alone.
    """
    sample = list(names)[:2000]
    found = []
    for joiner in _UNUSUAL:
        if joiner == LETTERS and not (spelling_others(set(sample)) or all(map(_is_in_order, sample))):
            continue
        example = next((name for name in sample if len(list(filter(None, split(name, joiner)))) > 1), None)
        if example and any(len(places) > 1 for places in _places(sample, joiner)):
            is_likely = joiner == "*" or parts_move_about(sample, joiner)
            is_evident = is_likely and joiner in ("-", "_", "&", "/")
            found.append(Suspect(way(joiner)._replace(is_evident=is_evident), is_likely, example))
    return sorted(found, key=lambda suspect: not suspect.is_likely)


def parts_move_about(names: Sequence[str], joiner: str) -> bool:
    """Whether some part of the names stands in different places, or also alone."""
    return any(len(set(places)) > 1 for places in _places(names, joiner))


def _places(names: Sequence[str], joiner: str) -> list[list[int]]:
    """For each part, its place in each name that has it. -1 is for a name that has no other."""
    places = defaultdict(list)
    for name in names:
        parts = list(filter(None, split(name, joiner)))
        for place, part in enumerate(parts):
            places[part].append(place if len(parts) > 1 else -1)
    return list(places.values())


def _is_in_order(name: str) -> bool:
    return name.isalnum() and list(name) == sorted(set(name))


def doubt(suspected: list[Suspect]) -> Refusal:
    return Refusal(
        f"{quote(suspected[0].example)} could be one player or several. Set `joiner` to what stands between the"
        f" names, to `{LETTERS}` if each character is one, or to `{NONE}`.",
        "joiner",
        [*(suspect.way for suspect in suspected), way(NONE)],
    )
