"""Proposes how to read a table with a coalition and a value on each row."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import filterfalse

import numpy as np

from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.values import rows_with_numbers
from core.formats.members import NAMES, PATH, coalitions_in
from core.formats.members.names import by_ids, listed_ids
from core.formats.members.sides import both_sides
from core.formats.proposers import joiners
from core.formats.proposers.ablations import are_ablations
from core.formats.proposers.asking import Lookalike, Misfit, all_named, chosen, giving, named
from core.formats.proposers.draft import Draft
from core.formats.proposers.groups import numbers_of_namesakes
from core.formats.proposers.spelling import guess_coalitions, guess_words
from core.formats.proposers.totals import without_labelled_totals
from core.formats.proposers.values import checked_side_columns, guess_about_values
from core.formats.recipes import NONE, Coalitions, Spelling
from core.formats.roles import (
    FEWEST_ROWS,
    NOT_A_NAME,
    is_spelt,
    likeliest_values,
    lists_coalitions,
    mark_columns,
    preferred,
)
from core.formats.tables.cells import is_value
from core.formats.tables.rows import gathered
from core.formats.tables.table import Column, Table, names_of
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

_IDS = re.compile(r"[-|_ ,;]*+\d++(?:[-|_ ,;]++\d++)++[-|_ ,;]*+")


def coalitions(draft: Draft) -> Coalitions:
    """Find the columns of the coalitions and of their values, and how each is written."""
    table, hints = listing_table(draft), draft.hints
    is_said = bool(hints.layout or hints.coalition or hints.against)
    holders = coalition_columns(table, hints, doubt=Refusal if is_said or len(mark_columns(table)) < 2 else Misfit)
    if not is_said:
        _check_fit(draft, table, holders)
    opponents = _opponents(table, hints, holders)
    taken = [*holders, *opponents, *checked_side_columns(draft, table).values()]
    value = chosen(table, hints, "value", likeliest_values(table.numbers_beside(taken)))
    valued = rows_with_numbers(table, value.name, hints.minus, hints.per)
    draft.numbers(valued, value, "value")
    sets = _guess_players(draft, valued, holders, opponents)
    guess_about_values(draft, valued, value, sets)
    if hints.gather and draft.fields["ids"] == NONE:
        _warn_of_namesakes(draft)
    # A recipe names each column, so that a later file cannot bring another under a pattern.
    sides = {"coalition": holders, "against": opponents}
    draft.fields |= {field: tuple(column.name for column in side) for field, side in sides.items()}
    return draft.recipe(Coalitions)


def _warn_of_namesakes(draft: Draft) -> None:
    """Look at the rows before they are gathered, since a column that differs within a group is then gone."""
    table = draft.table()
    member = table.named(draft.hints.coalition[0], "coalition")
    if numbers := numbers_of_namesakes(member, table.first_columns):
        problem = f"Some name has several numbers under {quote(numbers.name)}, and may be several players."
        draft.notes.append(
            Note(f"{problem} To tell them apart, give each row its number, and set `ids` to that column.")
        )


def _opponents(table: Table, hints: Hints, holders: list[Column]) -> list[Column]:
    """Find the columns of `against`. Raises a `Refusal` unless they can be read just as the coalitions are."""
    opponents = all_named(table, hints.against, "against")
    if opponents and (hints.gather or hints.ids not in (None, NONE)):
        raise Refusal("`against` goes with neither `gather` nor `ids`. List both sides on each row.", "against")
    fewer, more = sorted([holders, opponents], key=len)
    if len(fewer) == 1 < len(more) and lists_coalitions(fewer[0]):
        problem = f"{names_of(fewer)} lists its names, and {names_of(more)} hold a name each."
        raise Refusal(f"{problem} Write both sides in one way.", "against")
    return opponents


def listing_table(draft: Draft) -> Table:
    """Take the table with one row for each coalition: without its labelled totals, and gathered if that is asked."""
    hints = draft.hints
    return gathered(
        without_labelled_totals(draft, draft.table()), hints.gather, hints.coalition, hints.value, hints.ids
    )


def _guess_players(draft: Draft, table: Table, holders: list[Column], opponents: list[Column]) -> NamedSets:
    columns = both_sides([table[column] for column in holders], [table[column] for column in opponents])
    sets = guess_coalitions(draft, columns)
    is_plain = len(columns) == 1 and draft.fields["members"] == NAMES and not is_spelt(holders[0])
    draft.is_spelt = not (is_plain or len(columns) > 1 or draft.fields["members"] == PATH)
    if is_plain and not draft.hints.joiner and sets.sets.sizes.max() < 2:
        suspected = joiners.suspects(sets.names)
        if any(suspect.is_likely for suspect in suspected):
            raise joiners.doubt(suspected)
        draft.notes.append(Note("No row has more than one name. If they are joined by some sign, give it as `joiner`."))
    guess_words(draft, sets, columns[0])
    sets = coalitions_in(columns, draft.recipe(Spelling))
    if opponents:
        draft.guess(ids=NONE)
        return sets.as_two_sides()
    return _guess_ids(draft, table, columns, sets)


def _check_fit(draft: Draft, table: Table, holders: list[Column]) -> None:
    """Raise `Misfit` for labels beside columns of marks, and for names that never recur and so are players."""
    [first, *others] = holders
    if others or lists_coalitions(first):
        return
    if len(mark_columns(table)) > 1:
        raise Misfit("The table has columns of marks.")
    if draft.hints.joiner or draft.hints.members or is_spelt(first):
        return
    sets = guess_coalitions(Draft(draft.source), holders)
    if len(first.distinct) < len(first.cells) or sets.uses.max(initial=0) > 1:
        return
    suspected, kind = joiners.suspects(sets.names), "a table of names and numbers"
    choices = [suspect.proposal for suspect in suspected]
    choices.append(Proposal("Each row is a coalition, as it stands.", {"layout": "coalitions"}))
    if any(suspect.is_likely for suspect in suspected):
        raise Lookalike(kind, str(joiners.doubt(suspected)), "joiner", choices, is_close=True)
    problem = (
        f"No name under {names_of(holders)} occurs twice. If these are players and their weights, add a `quota`; if"
        " they are coalitions, set `layout` to coalitions, and `joiner` if it is unusual."
    )
    raise Lookalike(kind, problem, "quota", choices)


def _guess_ids(draft: Draft, table: Table, holders: Sequence[Column], sets: NamedSets) -> NamedSets:
    """Use a column that lists the members' ids, if those are in the order of the names."""
    others = (column for column in table.columns if column not in holders)
    name = draft.hints.ids or next((column.name for column in filter(_lists_ids, others)), NONE)
    draft.guess(ids=name)
    if name == NONE:
        return sets
    column = table.named(name, "ids")
    try:
        return by_ids(column, sets)[0]
    except Refusal:
        if draft.hints.complete_kind:
            raise
    draft.fields["ids"] = NONE
    ids = listed_ids(column)
    if np.array_equal(ids.sets.sizes, sets.sets.sizes) and len(ids.names) > len(sets.names):
        counts = f"{quote(column.name)} has {len(ids.names):,} ids for {len(sets.names):,} names"
        advice = "To rank by id, set `coalition` to that column."
        draft.notes.append(Note(f"{counts}, so some players may share a name. {advice}"))
    return sets


def _lists_ids(column: Column) -> bool:
    return "id" in column.heading.casefold() and bool(column.sample) and all(map(_IDS.fullmatch, column.sample))


def coalition_columns(table: Table, hints: Hints, doubt: type[Refusal] = Refusal) -> list[Column]:
    """Find the one column that lists coalitions, or the several that hold a name each. Of rivals, it raises `doubt`."""
    if hints.coalition:
        return all_named(table, hints.coalition, "coalition")
    value = named(table, hints.value, "value") if hints.value else None
    taken = [value, *table.all_named(hints.against, "against")]
    columns = [column for column in table.data_columns if column not in taken and any(column.cells)]
    slots = _slots(columns)
    if len(slots) == 1:
        return slots[0]
    candidates, are_lists = _candidates(columns)
    if not candidates:
        raise Misfit(f"No column lists names. Set `coalition` to one of {names_of(table.columns)}.", "coalition")
    if len(candidates) == 1:
        return candidates
    together = slots or ([candidates] if _could_go_together(candidates) else [])
    choices = [*([] if are_lists else map(_a_name_each, together)), *giving("coalition", candidates)]
    problem = f"The coalition could be {names_of(candidates)}."
    advice = "Set `coalition` to one of them, or repeat it for columns that hold a name each."
    raise (Refusal if are_lists else doubt)(f"{problem} {advice}", "coalition", choices)


def _a_name_each(columns: list[Column]) -> Proposal:
    return Proposal(f"{names_of(columns)} hold a name each.", {"coalition": [column.name for column in columns]})


def _could_go_together(columns: list[Column]) -> bool:
    """Say whether the columns could hold a name each. One with a name of its own on every row labels the rows."""
    columns_with = Counter(cell for column in columns for cell in set(column.sample))
    varied = (column for column in columns if len(column.distinct) == len(column.cells) >= FEWEST_ROWS)
    return not any(all(columns_with[cell] == 1 for cell in column.sample) for column in varied)


def _candidates(columns: list[Column]) -> tuple[list[Column], bool]:
    """List the columns that could hold the coalitions, and say whether they are lists of names."""
    texts = _text_columns(columns)
    texts = list(filterfalse(_lists_ids, texts)) or texts
    if listing := list(filter(lists_coalitions, texts)) if len(texts) > 1 else texts:
        labels = [column for column in texts if column not in listing and are_ablations(column.sample)]
        return labels + [column for column in listing if not labels or _shares_a_word(column, labels[0])], True
    worded = [column for column in texts or columns if words.has_word(column.heading, words.COALITION)]
    return list(filter(is_spelt, texts)) or worded or texts, False


def _shares_a_word(column: Column, labels: Column) -> bool:
    """Say whether a list beside an ablation's labels names any of their parts. If not, it is a remark."""
    said = set(words.words_of(" ".join(labels.sample))) - words.PROSE
    return words.has_word(" ".join(column.sample), said) or words.has_word(column.heading, words.COALITION)


def _text_columns(columns: list[Column]) -> list[Column]:
    if texts := preferred([column for column in columns if not column.holds_values], NOT_A_NAME):
        return texts
    # Players may be numbered, and then most cells of `1`, `2`, `1+2` are numbers.
    return [column for column in columns if not all(map(is_value, column.sample)) and lists_coalitions(column)]


def _slots(columns: list[Column]) -> list[list[Column]]:
    """Group columns such as player_1 and player_2: by their word, or because a name moves from one to another."""
    by_stem = defaultdict(list)
    for column in columns:
        stem = column.heading.rstrip("0123456789").casefold().rstrip(" _.-")
        is_numbered = column.heading[-1:].isdigit() and bool(stem)
        if is_numbered and (not column.holds_values or stem in ("player", "member")):
            by_stem[stem].append(column)
    return [group for stem, group in by_stem.items() if _are_slots(stem, group)]


def _are_slots(stem: str, group: list[Column]) -> bool:
    if len(group) < 2 or any(map(lists_coalitions, group)):
        return False
    return stem in words.SLOT or not set(group[0].sample).isdisjoint(group[1].sample)
