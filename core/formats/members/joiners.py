"""What stands between the names in a cell."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

from core.formats.notation import spelling_others
from core.model.errors import Refusal, Way, quote

NONE, SPACE, LETTERS = "none", "space", "letters"
USUAL = ["--", " - ", "|", " + ", "+", ";", ",", "\t", " & ", " * ", "·", "∧"]
# These stand within names as often as between them, so they are never taken without asking.
_UNUSUAL = ["*", "&", "-", "/", "_", ":", ".", " and ", " x ", "×", SPACE, LETTERS]
# Word processors turn some hyphens into dashes.
DASH = re.compile(" [-–—] ")


class Suspect(NamedTuple):
    """A joiner that would split names into parts which recur."""

    way: Way
    is_likely: bool
    example: str


def split(cell: str, joiner: str) -> list[str]:
    if joiner in (NONE, SPACE, " ", LETTERS):
        return [cell] if joiner == NONE else list("".join(cell.split())) if joiner == LETTERS else cell.split()
    return [name.strip() for name in (DASH.split(cell) if joiner == " - " else cell.split(joiner))]


def way(joiner: str) -> Way:
    reads = {NONE: "Each cell is one name.", SPACE: "Each word is a name.", LETTERS: "Each character is a player."}
    return Way(reads.get(joiner, f"Names are joined by {quote(joiner)}."), {"joiner": joiner})


def find_joiner(cells: Sequence[str], *, spaces: bool) -> str:
    """Of several, the one that leaves the fewest names: the others occur within names, as in "Doe, J."."""
    text = DASH.sub(" - ", "\n".join(cells))
    present = [joiner for joiner in USUAL if joiner in text and not (joiner == "+" and " + " in text)]
    names = {joiner: set(chain.from_iterable(split(cell, joiner) for cell in cells)) for joiner in present}
    ranked = sorted(present, key=lambda joiner: ("" in names[joiner], len(names[joiner])))
    if not ranked:
        return SPACE if spaces else NONE
    best = ranked[0]
    for rival in [*ranked[1:], "+", "*", SPACE]:
        example = next((name for name in sorted(names[best]) if _joins_players(name, rival, names[best])), None)
        as_good = rival in ranked[1:2] and len(names[rival]) == len(names[best]) and "" not in names[rival]
        if rival == SPACE and spaces:
            as_good = sum(" " in cell for cell in cells) > 2 * sum(len(split(cell, best)) > 1 for cell in cells)
        if example or as_good:
            example = example or next((cell for cell in cells if len(split(cell, rival)) > 1), cells[0])
            raise Refusal(
                f"Names could be joined by {quote(best)} or by {quote(rival)}, as in {quote(example)}. Use one"
                " throughout, or set `joiner` if the other is part of a name.",
                "joiner",
                [
                    Way(f"{way(one).reads} {quote(other)} is part of a name.", {"joiner": one})
                    for one, other in ((best, rival), (rival, best))
                ],
            )
    return best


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
        places = defaultdict(list)
        rows = [list(filter(None, split(name, joiner))) for name in sample]
        for parts in rows:
            for place, part in enumerate(parts):
                places[part].append(place if len(parts) > 1 else -1)
        example = next((name for name, parts in zip(sample, rows, strict=True) if len(parts) > 1), None)
        if example and any(len(own) > 1 for own in places.values()):
            is_likely = joiner == "*" or any(len(set(own)) > 1 for own in places.values())
            found.append(Suspect(way(joiner), is_likely, example))
    return sorted(found, key=lambda suspect: not suspect.is_likely)


def _is_in_order(name: str) -> bool:
    return name.isalnum() and list(name) == sorted(set(name))


def doubt(suspected: list[Suspect]) -> Refusal:
    return Refusal(
        f"{quote(suspected[0].example)} could be one player or several. Set `joiner` to what stands between the"
        f" names, to `{LETTERS}` if each character is one, or to `{NONE}`.",
        "joiner",
        [*(suspect.way for suspect in suspected), way(NONE)],
    )
