"""What is among the names and is not simply a player: padding, namesakes, and words for everyone or no one."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from core.formats.members.ablations import BASE, FULL
from core.model.coalitions import Ints
from core.model.errors import quote, some
from core.model.flat import FlatSets, NamedSets
from core.model.notes import Note

# Each such row is written out in full, so there cannot be very many.
MOST_ROWS_OF_WORDS = 1_000
_PADDING = {"NA", "<NA>", "NaN", "nan", "N/A", "n/a", "#N/A", "None", "null", "NULL", "-", "–", "—", ".", "0"}


def without_padding(sets: NamedSets, players: Collection[str], notes: list[Note]) -> NamedSets:
    """Where all rows are equally long, a word like NA that only ever ends them fills them up."""
    width = int(sets.sets.sizes[0])
    if width < 2 or (sets.sets.sizes != width).any():
        return sets
    for word in _PADDING.intersection(sets.names).difference(players):
        is_word = sets.sets.members.reshape(-1, width) == sets.names.index(word)
        only_ends = not is_word[:, 0].any() and (is_word[:, 1:] >= is_word[:, :-1]).all()
        if only_ends and (word != "0" or is_word[:, -2].any()):
            notes.append(Note(f"{quote(word)} was taken for an empty place. If it is a player, list it in `players`."))
            return sets.renamed([None if name == word else name for name in sets.names])
    return sets


def unmasked(sets: NamedSets, players: Sequence[str], notes: list[Note]) -> NamedSets:
    """Lists of one length that hold nothing but 0 and 1 say of each player whether it is in."""
    width = int(sets.sets.sizes[0])
    is_mask = {name.casefold() for name in sets.names[:3]} in ({"0", "1"}, {"true", "false"})
    if not is_mask or len(sets) < 2 or width < 2 or (sets.sets.sizes != width).any():
        return sets
    flags = np.array([name.casefold() in ("1", "true") for name in sets.names])[sets.sets.members].reshape(-1, width)
    names = list(players) if len(players) == width else [str(number + 1) for number in range(width)]
    notes.append(Note(f"Each coalition was read as a mark for each of the players {some(names)}."))
    return NamedSets(names, FlatSets.marked(flags))


def with_words_spelt_out(sets: NamedSets, players: Collection[str], notes: list[Note]) -> NamedSets:
    """A row called All is everyone, and one called Baseline no one, unless that name also joins others."""
    words = _lone_words(sets, players)
    if not words:
        return sets
    everyone = [name for name in sets.names if name not in words]
    meaning = {word: [] if BASE.fullmatch(word) else everyone for word in words}
    for word, names in meaning.items():
        taken_for = "all the players" if names else "the empty coalition"
        notes.append(Note(f"{quote(word)} was read as {taken_for}. If it is a player, list it in `players`."))
    return NamedSets.of([meaning.get(names[0], names) if names else names for names in sets.lists()])


def _lone_words(sets: NamedSets, players: Collection[str]) -> list[str]:
    members, sizes = sets.sets
    words = [name for name in sets.names[:100_000] if name not in players and _is_word_for_all_or_none(name)]
    if not words or sizes.max() < 2:
        return []
    in_company = {sets.names[number] for number in np.unique(members[np.repeat(sizes > 1, sizes)])}
    words = [word for word in words if word not in in_company][:10]
    return words if sum(sets.uses[sets.names.index(word)] for word in words) <= MOST_ROWS_OF_WORDS else []


def _is_word_for_all_or_none(name: str) -> bool:
    is_all = FULL.fullmatch(name) and re.fullmatch(r"(?:all|full)(?: \w+s| model| set)?", name, re.IGNORECASE)
    return bool(is_all or BASE.fullmatch(name))


def by_ids(sets: NamedSets, ids: NamedSets, heading: str, notes: list[Note]) -> NamedSets:
    """The id is the player. It gets its commonest spelling, and the id is added only to tell namesakes apart."""
    if not np.array_equal(sets.sets.sizes, ids.sets.sizes):
        return sets
    pairs, times = np.unique(ids.sets.members * len(sets.names) + sets.sets.members, return_counts=True)
    if len(pairs) == len(ids.names) == len(sets.names):
        return sets
    of_id, of_name = np.divmod(pairs[np.argsort(-times, kind="stable")], len(sets.names))
    _, commonest = np.unique(of_id, return_index=True)
    name_of = of_name[commonest]
    # If a spelling is mostly another id's, the ids are not in the order of the names.
    if not _are_respellings(name_of, of_id, of_name):
        if len(ids.names) > len(sets.names):
            counts = f"{quote(heading)} has {len(ids.names):,} ids for {len(sets.names):,} names"
            advice = "To rank by id, set `coalition` to that column."
            notes.append(Note(f"{counts}, so some players may share a name. {advice}"))
        return sets
    if respelt := [sets.names[name] for name in np.setdiff1d(of_name, name_of)]:
        notes.append(Note(f"By the ids under {quote(heading)}, {some(map(quote, respelt))} is a rarer spelling."))
    is_shared = np.bincount(name_of) > 1
    if is_shared.any():
        shared = some(quote(sets.names[name]) for name in np.flatnonzero(is_shared))
        notes.append(
            Note(
                f"Several players are called {shared}. Their ids under {quote(heading)} were added to tell them apart."
            )
        )
    names = [
        f"{sets.names[name]} ({number})" if is_shared[name] else sets.names[name]
        for number, name in zip(ids.names, name_of.tolist(), strict=True)
    ]
    return NamedSets(names, FlatSets(ids.sets.members, ids.sets.sizes))


def _are_respellings(name_of: Ints, of_id: Ints, of_name: Ints) -> bool:
    rarer = of_name[of_name != name_of[of_id]]
    return not np.isin(rarer, name_of).any()
