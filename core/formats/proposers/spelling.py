"""Guesses how cells write their coalitions, and which of the words in them are no players."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from core.formats.members import ABLATION, LEFT_OUT, MODEL, NAMES, coalitions_in
from core.formats.members.ablations import BASE, FULL, without_references
from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.proposers.ablations import are_ablations, guess_ablations
from core.formats.proposers.draft import Draft
from core.formats.proposers.joiners import guess_split
from core.formats.recipes import BRACKETS, NONE, USUAL, Joined, Spelling
from core.formats.roles import are_formulas
from core.formats.tables.table import Column
from core.model.errors import Refusal, closest, quote
from core.model.flat import NamedSets
from core.model.notes import Note

# Each such row is written out in full, so there cannot be very many.
MOST_ROWS_OF_WORDS = 1_000
_PADDING = {"NA", "<NA>", "NaN", "nan", "N/A", "n/a", "#N/A", "None", "null", "NULL", "-", "–", "—", ".", "0"}
_SUFFIX = re.compile(r"[JS][rR]\.?|II|III|IV|(?:Inc|Ltd|Esq)\.?|LLC|Ph\.D\.")
_ALL = re.compile(r"(?:all|full)(?: \w+s| model| set)?", re.IGNORECASE)


def guess_coalitions(draft: Draft, holders: Sequence[Column], *, spaces: bool = False) -> NamedSets:
    """Add to the draft how these columns write their coalitions, and return those. See `guess_split` for `spaces`."""
    first = holders[0]
    lists_names = len(holders) > 1 or draft.hints.joiner or spaces
    members = draft.hints.members or (NAMES if lists_names else _written_as(first))
    draft.guess(members=members)
    if len(holders) == 1 and members == ABLATION:
        guess_ablations(draft, first)
    elif len(holders) == 1 and members in (NAMES, LEFT_OUT):
        written = guess_names(draft, without_references(first) if members == LEFT_OUT else first, spaces=spaces)
        if members == NAMES and not spaces and not draft.hints.marks and _are_marks(written):
            draft.amend("marks", USUAL, first.lines[0], "each cell has a mark for each player")
    draft.guess(joiner=NONE, around=NONE)
    if len(holders) > 1:
        guess_padding(draft, coalitions_in(holders, draft.recipe(Spelling)), first)
    return coalitions_in(holders, draft.recipe(Spelling))


@remembered
def _written_as(column: Column) -> str:
    if are_formulas(column.sample):
        return MODEL
    return ABLATION if are_ablations(column.sample) else NAMES


def guess_names(draft: Draft, column: Column, *, spaces: bool, joiner: str | None = None) -> NamedSets:
    """Add to the draft how a column's cells are split, and return their names. `joiner` is the caller's own guess."""
    hints = draft.hints
    draft.guess(**guess_split(column, hints.joiner or joiner, hints.around, spaces=spaces)._asdict())
    if draft.fields["joiner"].strip() == ",":
        _guess_suffixes(draft, column)
    sets = names_in(column, draft.recipe(Joined))
    # A recipe's name may be missing from a later file, but a hint's is more likely a slip.
    unused = [name for name in hints.whole if name not in sets.names]
    if unused and not hints.complete_kind and draft.fields["around"] != BRACKETS:
        raise Refusal(f"No cell holds {quote(unused[0])}.{closest(unused[0], sets.names)} Correct `whole`.", "whole")
    return sets


def _guess_suffixes(draft: Draft, column: Column) -> None:
    """Keep `Jr.` with the name before its comma."""
    sets = names_in(column, draft.recipe(Joined))
    for suffix in sorted(set(filter(_SUFFIX.fullmatch, sets.names)).difference(draft.hints.players)):
        members, owners = sets.sets.members, sets.sets.owners
        places = np.flatnonzero(members == sets.names.index(suffix))
        before = {sets.names[members[place - 1]]: owners[place] for place in places[::-1]}
        follows_a_name = places[0] > 0 and (owners[places - 1] == owners[places]).all()
        # Numerals may be players, unless they follow a full name.
        if follows_a_name and (not suffix.startswith("I") or all(" " in name for name in before)):
            for name in sorted(before):
                draft.add_word("whole", f"{name}, {suffix}", column.lines[before[name]], "one player")


def _are_marks(sets: NamedSets) -> bool:
    """Say whether the cells are lists of one length that hold nothing but 0 and 1."""
    are_bits = {name.casefold() for name in sets.names[:3]} in ({"0", "1"}, {"true", "false"})
    return are_bits and len(sets) > 1 and _common_size(sets) > 1


def _common_size(sets: NamedSets) -> int:
    sizes = sets.sets.sizes
    return int(sizes[0]) if (sizes == sizes[0]).all() else 0


def guess_padding(draft: Draft, sets: NamedSets, column: Column) -> None:
    """Take a word like NA for nobody, where all rows are equally long and it only ever ends them."""
    width = _common_size(sets)
    if width < 2:
        return
    for word in sorted(_PADDING.intersection(sets.names).difference(draft.hints.players)):
        is_word = sets.sets.members.reshape(-1, width) == sets.names.index(word)
        only_ends = not is_word[:, 0].any() and (is_word[:, 1:] >= is_word[:, :-1]).all()
        if only_ends and (word != "0" or is_word[:, -2].any()):
            draft.add_word("nobody", word, column.lines[is_word[:, -1].argmax()], "an empty place")
            draft.notes.append(
                Note(f"{quote(word)} was taken for an empty place. If it is a player, list it in `players`.")
            )
            return


def guess_words(draft: Draft, sets: NamedSets, column: Column) -> None:
    """Take a row called All for everyone, and one called Baseline for nobody, unless that name also joins others."""
    for word in _lone_words(sets, draft.hints.players):
        field, meaning = ("nobody", "the empty coalition") if BASE.fullmatch(word) else ("everyone", "all the players")
        row = sets.sets.owners[sets.sets.members == sets.names.index(word)][0]
        draft.add_word(field, word, column.lines[row], meaning)
        draft.notes.append(Note(f"{quote(word)} was read as {meaning}. If it is a player, list it in `players`."))


def _lone_words(sets: NamedSets, players: Sequence[str]) -> list[str]:
    words = [name for name in sets.names[:100_000] if name not in players and _is_word_for_all_or_none(name)]
    if not words or sets.sets.sizes.max() < 2:
        return []
    in_company = set(compress(sets.names, sets.in_company))
    words = [word for word in words if word not in in_company][:10]
    return words if sum(sets.uses[sets.names.index(word)] for word in words) <= MOST_ROWS_OF_WORDS else []


def _is_word_for_all_or_none(name: str) -> bool:
    return bool((FULL.fullmatch(name) and _ALL.fullmatch(name)) or BASE.fullmatch(name))
