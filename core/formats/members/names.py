"""From the names in the cells to players: words for everyone or for nobody, numbered players, and ids."""

from collections.abc import Sequence

import numpy as np

from core.formats.memory import remembered
from core.formats.reading import file_refusal
from core.formats.recipes import OfPlayers
from core.formats.tables.table import Column
from core.model.errors import Refusal, quote, some
from core.model.flat import NamedSets
from core.model.notes import Note

MOST_MEMBERS = 10**7
_BETWEEN_IDS = str.maketrans("-|_,;", "     ")


def numbered_players(count: int, given: Sequence[str]) -> list[str]:
    """Name the players of a file that only has a place for each: as `players` does, or else by number."""
    if given and len(set(given)) != count:
        raise Refusal(f"The file has {count} players. Name each of them in `players`, in order.", "players")
    return list(given) or [str(number + 1) for number in range(count)]


def with_words_spelt_out(sets: NamedSets, recipe: OfPlayers) -> NamedSets:
    """Take out the words for nobody, and put all the players into each set that has a word for everyone."""
    if nobody := set(recipe.nobody).intersection(sets.names).difference(recipe.players):
        sets = sets.renamed([None if name in nobody else name for name in sets.names])
    if not (words := set(recipe.everyone).intersection(sets.names).difference(recipe.players)):
        return sets
    everyone = [name for name in sets.names if name not in words]
    check_size(int(sum(sets.uses[sets.names.index(word)] for word in words)), everyone)
    return NamedSets.of([names if words.isdisjoint(names) else everyone for names in sets.lists()])


def check_size(rows: int, everyone: list[str]) -> None:
    """Refuse to write out all the players in so many rows."""
    if rows * len(everyone) > MOST_MEMBERS:
        raise Refusal("Too many rows stand for nearly all the players. List the coalitions instead.", "file")


@remembered
def listed_ids(column: Column) -> NamedSets:
    """Split each cell into its ids."""
    return NamedSets.of(list(map(str.split, "\n".join(column.cells).translate(_BETWEEN_IDS).split("\n"))))


@remembered
def by_ids(column: Column, sets: NamedSets) -> tuple[NamedSets, list[Note]]:
    """Make each id a player, under its commonest spelling. The id is added only to tell namesakes apart.

    Raises a `Refusal` at a row whose ids do not go with its names, one by one.
    """
    ids, heading, notes = listed_ids(column), column.name, []
    if (is_uneven := sets.sets.sizes != ids.sets.sizes).any():
        row = int(is_uneven.argmax())
        raise _ids_unfit(column, row, f"lists {ids.sets.sizes[row]} ids for {sets.sets.sizes[row]} names")
    pairs, times = np.unique(ids.sets.members * len(sets.names) + sets.sets.members, return_counts=True)
    if len(pairs) == len(ids.names) == len(sets.names):
        return sets, []
    of_id, of_name = np.divmod(pairs[np.argsort(-times, kind="stable")], len(sets.names))
    _, commonest = np.unique(of_id, return_index=True)
    name_of = of_name[commonest]
    is_anothers = (sets.sets.members != name_of[ids.sets.members]) & np.isin(sets.sets.members, name_of)
    if is_anothers.any():
        place = is_anothers.argmax()
        name = quote(sets.names[sets.sets.members[place]])
        raise _ids_unfit(column, sets.sets.owners[place], f"gives {name} an id that mostly has another name")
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
    return NamedSets(names, ids.sets), notes


def _ids_unfit(column: Column, row: int, problem: str) -> Refusal:
    advice = "List the ids in the order of the names, or set `ids` to none."
    return file_refusal(column.lines[row], f"{quote(column.cells[row])} {problem}. {advice}", "ids")
