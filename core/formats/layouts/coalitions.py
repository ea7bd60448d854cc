"""A coalition and a value on each row. The coalition is one cell, or a name in each of several."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import NamedTuple

from core.formats import words
from core.formats.layouts.values import side_columns, valued_reading
from core.formats.members import ablations, codes, joiners, models, names
from core.formats.members.splitting import split_cells
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.reading import Reading
from core.formats.recipes import NONE
from core.formats.roles import FEWEST_ROWS, NOT_A_NAME, is_spelt, likeliest_values, lists_coalitions, preferred
from core.formats.tables.cells import is_value
from core.formats.tables.marks import mark_columns
from core.formats.tables.table import Column, Table, names_of, ways
from core.model.errors import Fields, Proposal, Refusal
from core.model.flat import NamedSets
from core.model.notes import Note

LEFT_OUT = "left_out"
_SLOT_WORDS = {"player", "member", "name", "feature", "component", "p"}
_IDS = re.compile(r"[-|_ ,;]*+\d++(?:[-|_ ,;]++\d++)++[-|_ ,;]*+")
_BETWEEN_IDS = str.maketrans("-|_,;", "     ")


class Members(NamedTuple):
    """The coalitions of a table, and the fields that say how they are written."""

    sets: NamedSets
    fields: Fields


def coalitions(draft: Draft) -> Reading:
    """A table with the names of a coalition on each row."""
    table, options = draft.listing_table, draft.options
    is_said = bool(options.layout or options.coalition)
    holders = coalition_columns(table, doubt=Refusal if is_said or len(mark_columns(table)) < 2 else Misfit)
    if not is_said:
        _check_fit(table, holders)
    value = _value_column(table, holders)
    table, numbers = table.valued(value)
    table = replace(table, notes=list(table.notes))
    sets, fields = members_of(table, holders)
    is_plain = len(holders) == 1 and fields["members"] == "names" and not is_spelt(holders[0])
    if is_plain and not options.joiner and sets.sets.sizes.max() < 2:
        _check_unsplit(sets, table)
    sets = names.with_words_spelt_out(sets, options.players, table.notes)
    if ids := _id_column(table, holders):
        spaced = "\n".join(ids.cells).translate(_BETWEEN_IDS).split("\n")
        sets = names.by_ids(sets, NamedSets.of(list(map(str.split, spaced))), ids.name, table.notes)
    reading = valued_reading(table, sets, value, numbers, holders, _how(holders, fields), "coalition")
    reading.fields |= fields | ({"ids": ids.name} if ids else {})
    assert reading.ranked is not None
    is_guessed = is_plain or len(holders) > 1 or fields["members"] == "path"
    reading.ranked = reading.ranked._replace(
        is_spelt=not is_guessed, joiner=str(fields.get("joiner", "")), names_heading=holders[0].heading
    )
    return reading


def _how(holders: list[Column], fields: Fields) -> str:
    if fields["members"] == LEFT_OUT:
        return f"coalitions of all but those in {names_of(holders)}"
    return f"coalitions from {names_of(holders)}"


def _value_column(table: Table, holders: list[Column]) -> Column:
    taken = [*holders, *side_columns(table).values()]
    candidates = [column for column in table.data_columns if column.holds_values and column not in taken]
    return table.choose("value", likeliest_values(candidates))


def _check_unsplit(sets: NamedSets, table: Table) -> None:
    suspected = joiners.suspects(sets.names)
    if any(suspect.is_likely for suspect in suspected):
        raise joiners.doubt(suspected)
    table.notes.append(Note("No row has more than one name. If they are joined by some sign, give it as `joiner`."))


def _check_fit(table: Table, holders: list[Column]) -> None:
    """Marks are surer than the labels beside them. Names that never recur are players, and not coalitions."""
    [first, *others] = holders
    if others or lists_coalitions(first):
        return
    if len(mark_columns(table)) > 1:
        raise Misfit("The table has columns of marks.")
    if table.options.joiner or table.options.members or is_spelt(first):
        return
    sets, _ = members_of(replace(table, notes=[]), holders)
    if len(first.distinct) < len(first.cells) or sets.uses.max(initial=0) > 1:
        return
    suspected = joiners.suspects(sets.names)
    choices = [
        *(one.way for one in suspected),
        Proposal("Each row is a coalition, as it stands.", {"layout": "coalitions"}),
    ]
    if any(suspect.is_likely for suspect in suspected):
        raise Lookalike("a table of names and numbers", str(joiners.doubt(suspected)), "joiner", choices, is_close=True)
    problem = (
        f"No name under {names_of(holders)} occurs twice. If these are players and their weights, add a `quota`; if"
        " they are coalitions, set `layout` to coalitions, and `joiner` if it is unusual."
    )
    raise Lookalike("a table of names and numbers", problem, "quota", choices)


def members_of(table: Table, holders: Sequence[Column], *, spaces: bool = False) -> Members:
    """The coalitions in the way that `members` says, or else in the way that their cells show."""
    options, first = table.options, table[holders[0]]
    if len(holders) > 1:
        rows = zip(*(table[column].cells for column in holders), strict=True)
        sets = NamedSets.of([list(filter(None, row)) for row in rows])
        return Members(names.without_padding(sets, options.players, table.notes), {"members": "names"})
    way = options.members or ("names" if options.joiner or spaces else _written_as(first.sample))
    if way == "model":
        return Members(models.read_formulas(first.cells, table.lines), {"members": way})
    if way == "ablation":
        return Members(ablations.read_ablations(first.cells, table.lines, options), {"members": way})
    if way not in ("names", LEFT_OUT):
        return Members(codes.READERS[way](first.cells, table.lines, options), {"members": way})
    cells = ablations.without_references(first.cells) if way == LEFT_OUT else first.cells
    sets, joiner = split_cells(cells, table.lines, options.joiner, spaces=spaces, whole=options.whole)
    fields: Fields = {"members": way, "joiner": joiner} if joiner else {"members": way}
    if way == LEFT_OUT:
        return Members(ablations.all_but(sets.lists(), options.players), fields)
    return Members(sets if spaces else names.unmasked(sets, options.players, table.notes), fields)


def _written_as(cells: list[str]) -> str:
    if models.are_formulas(cells):
        return "model"
    return "ablation" if ablations.are_ablations(cells) else "names"


def _id_column(table: Table, holders: Sequence[Column]) -> Column | None:
    """The column that lists the members' ids, in the order of their names."""
    if table.options.ids:
        return None if table.options.ids == NONE else table.named(table.options.ids, "ids")
    others = [column for column in table.columns if all(column.number != holder.number for holder in holders)]
    return next(filter(_lists_ids, others), None)


def _lists_ids(column: Column) -> bool:
    return "id" in column.heading.casefold() and bool(column.sample) and all(map(_IDS.fullmatch, column.sample))


def coalition_columns(table: Table, doubt: type[Refusal] = Refusal) -> list[Column]:
    """The one column that lists coalitions, or the several that hold a name each."""
    if table.options.coalition:
        return [table.named(name, "coalition") for name in table.options.coalition]
    chosen = table.named(table.options.value, "value") if table.options.value else None
    columns = [column for column in table.data_columns if column is not chosen and any(column.cells)]
    slots = _slots(columns)
    if len(slots) == 1:
        return slots[0]
    candidates, are_lists = _candidates(columns)
    if not candidates:
        raise Misfit(f"No column lists names. Set `coalition` to one of {names_of(table.columns)}.", "coalition")
    if len(candidates) == 1:
        return candidates
    together = slots or [candidates] * _could_go_together(candidates)
    choices = [*([] if are_lists else map(_a_name_each, together)), *ways("coalition", candidates)]
    problem = f"The coalition could be {names_of(candidates)}."
    advice = "Set `coalition` to one of them, or repeat it for columns that hold a name each."
    raise (Refusal if are_lists else doubt)(f"{problem} {advice}", "coalition", choices)


def _a_name_each(columns: list[Column]) -> Proposal:
    return Proposal(f"{names_of(columns)} hold a name each.", {"coalition": [column.name for column in columns]})


def _could_go_together(columns: list[Column]) -> bool:
    """A column with a name of its own on every row labels the rows."""
    columns_with = Counter(cell for column in columns for cell in set(column.sample))
    varied = (column for column in columns if len(column.distinct) == len(column.cells) >= FEWEST_ROWS)
    return not any(all(columns_with[cell] == 1 for cell in column.sample) for column in varied)


def _candidates(columns: list[Column]) -> tuple[list[Column], bool]:
    """The columns that could hold the coalitions, and whether they are lists of names."""
    texts = _text_columns(columns)
    texts = list(filterfalse(_lists_ids, texts)) or texts
    if listing := list(filter(lists_coalitions, texts)) if len(texts) > 1 else texts:
        labels = [column for column in texts if column not in listing and ablations.are_ablations(column.sample)]
        return labels + [column for column in listing if not labels or _shares_a_word(column, labels[0])], True
    worded = [column for column in texts or columns if words.has_word(column.heading, words.COALITION)]
    return list(filter(is_spelt, texts)) or worded or texts, False


def _shares_a_word(column: Column, labels: Column) -> bool:
    """Beside an ablation's labels, a list that names none of their parts is a remark."""
    said = set(words.words_of(" ".join(labels.sample))) - words.PROSE
    return words.has_word(" ".join(column.sample), said) or words.has_word(column.heading, words.COALITION)


def _text_columns(columns: list[Column]) -> list[Column]:
    if texts := preferred([column for column in columns if not column.holds_values], NOT_A_NAME):
        return texts
    # Players may be numbered, and then most cells of `1`, `2`, `1+2` are numbers.
    return [column for column in columns if not all(map(is_value, column.sample)) and lists_coalitions(column)]


def _slots(columns: list[Column]) -> list[list[Column]]:
    """Groups of columns such as player_1 and player_2: by their word, or because a name moves from one to another."""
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
    return stem in _SLOT_WORDS or not set(group[0].sample).isdisjoint(group[1].sample)
