"""What is among the names and is not simply a player: padding, namesakes, and words for everyone or no one."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from core.formats.members.ablations import BASE, FULL
from core.model.errors import quote, some
from core.model.flat import FlatSets, NamedSets

_PADDING = {"NA", "<NA>", "NaN", "nan", "N/A", "n/a", "#N/A", "None", "null", "NULL", "-", "–", "—", ".", "0"}


def without_padding(sets: NamedSets, players: Collection[str], warnings: list[str]) -> NamedSets:
    """Where all rows are equally long, a word like NA that only ever ends them fills them up."""
    width = int(sets.sets.sizes[0])
    if width < 2 or (sets.sets.sizes != width).any():
        return sets
    for word in _PADDING.intersection(sets.names).difference(players):
        is_word = sets.sets.members.reshape(-1, width) == sets.names.index(word)
        only_ends = not is_word[:, 0].any() and (is_word[:, 1:] >= is_word[:, :-1]).all()
        if only_ends and (word != "0" or is_word[:, -2].any()):
            warnings.append(f"{quote(word)} was taken for an empty place. If it is a player, list it in `players`.")
            return sets.renamed([None if name == word else name for name in sets.names])
    return sets


def unmasked(sets: NamedSets, players: Sequence[str], warnings: list[str]) -> NamedSets:
    """Lists of one length that hold nothing but 0 and 1 say of each player whether it is in."""
    width = int(sets.sets.sizes[0])
    is_mask = {name.casefold() for name in sets.names[:3]} in ({"0", "1"}, {"true", "false"})
    if not is_mask or len(sets) < 2 or width < 2 or (sets.sets.sizes != width).any():
        return sets
    flags = np.array([name.casefold() in ("1", "true") for name in sets.names])[sets.sets.members].reshape(-1, width)
    names = list(players) if len(players) == width else [str(number + 1) for number in range(width)]
    warnings.append(f"Each coalition was read as a mark for each of the players {some(names)}.")
    return NamedSets(names, FlatSets.marked(flags))


def with_words_spelt_out(sets: NamedSets, players: Collection[str], warnings: list[str]) -> NamedSets:
    """A row called All is everyone, and one called Baseline no one, unless that name also joins others."""
    members, sizes = sets.sets
    words = [name for name in sets.names[:100_000] if name not in players and _is_word_for_all_or_none(name)]
    if not words or sizes.max() < 2:
        return sets
    in_company = {sets.names[number] for number in np.unique(members[np.repeat(sizes > 1, sizes)])}
    if not (words := [word for word in words if word not in in_company][:10]):
        return sets
    everyone = [name for name in sets.names if name not in words]
    meaning = {word: [] if BASE.fullmatch(word) else everyone for word in words}
    if sum(sets.uses[sets.names.index(word)] for word in words) > 1_000:
        return sets
    warnings += [
        f"{quote(word)} was read as {'all the players' if names else 'the empty coalition'}. If it is a player,"
        " list it in `players`."
        for word, names in meaning.items()
    ]
    return NamedSets.of([meaning.get(names[0], names) if names else names for names in sets.lists()])


def _is_word_for_all_or_none(name: str) -> bool:
    is_all = FULL.fullmatch(name) and re.fullmatch(r"(?:all|full)(?: \w+s| model| set)?", name, re.IGNORECASE)
    return bool(is_all or BASE.fullmatch(name))


def told_apart(sets: NamedSets, ids: NamedSets, heading: str, warnings: list[str]) -> NamedSets:
    """Players who share a name get their ids added, from a column that lists those in the same order."""
    if not np.array_equal(sets.sets.sizes, ids.sets.sizes) or len(ids.names) <= len(sets.names):
        return sets
    name_of = np.zeros(len(ids.names), np.int64)
    name_of[ids.sets.members] = sets.sets.members
    if not np.array_equal(name_of[ids.sets.members], sets.sets.members):
        warnings.append(
            f"{quote(heading)} has {len(ids.names):,} ids for {len(sets.names):,} names, so some players may share a"
            " name. To rank by id, set `coalition` to that column."
        )
        return sets
    is_shared = np.bincount(name_of) > 1
    names = [
        f"{sets.names[name]} ({own})" if is_shared[name] else sets.names[name]
        for own, name in zip(ids.names, name_of.tolist(), strict=True)
    ]
    shared = some(quote(sets.names[name]) for name in np.flatnonzero(is_shared))
    warnings.append(
        f"Several players are called {shared}. Their ids under {quote(heading)} were added to tell them apart."
    )
    return NamedSets(names, FlatSets(ids.sets.members, ids.sets.sizes))
