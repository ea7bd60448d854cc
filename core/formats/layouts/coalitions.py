"""A coalition and a value on each row. The coalition is one cell, or a name in each of several."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from core.formats.layouts.source import Source
from core.formats.layouts.values import side_columns, valued_reading
from core.formats.members import ablations, joiners, models, names
from core.formats.members.brackets import is_bracketed
from core.formats.members.splitting import split_cells
from core.formats.options import Misfit, Reading
from core.formats.tables import words
from core.formats.tables.marks import mark_columns
from core.formats.tables.table import Column, Table, names_of, ways
from core.model.errors import Refusal, Way
from core.model.flat import NamedSets

_SLOT = re.compile(r"(.*?\D)[ _.-]?\d+")
_SLOT_WORDS = {"player", "member", "name", "feature", "component", "p"}
_IDS = re.compile(r"[-|_ ,;]*+\d++(?:[-|_ ,;]++\d++)++[-|_ ,;]*+")


def coalitions(source: Source) -> Reading:
    table, options = source.listing_table, source.options
    is_said = bool(options.layout or options.coalition)
    sides = side_columns(table).values()
    holders = coalition_columns(table, doubt=Refusal if is_said or len(mark_columns(table)) < 2 else Misfit)
    if not is_said:
        _check_fit(table, holders)
    candidates = [column for column in table.data_columns if column.holds_values]
    value = table.choose("value", [column for column in candidates if column not in (*holders, *sides)])
    table, numbers = table.valued(value)
    table = replace(table, warnings=list(table.warnings))
    sets = members_of(table, holders)
    if not options.joiner and len(holders) == 1 and sets.sets.sizes.max() < 2 and not _is_spelt(holders[0]):
        suspected = joiners.suspects(sets.names)
        if any(suspect.is_likely for suspect in suspected):
            raise joiners.doubt(suspected)
        table.warnings.append("No row has more than one name. If they are joined by some sign, give it as `joiner`.")
    sets = _with_ids(names.with_words_spelt_out(sets, options.players, table.warnings), table, holders)
    return valued_reading(table, sets, value, numbers, holders, f"coalitions from {names_of(holders)}", "coalition")


def _check_fit(table: Table, holders: list[Column]) -> None:
    """Marks are surer than the labels beside them. Names that never recur are players, and not coalitions."""
    [first, *others] = holders
    if len(mark_columns(table)) > 1 and not (others or lists_coalitions(first)):
        raise Misfit("The table has columns of marks.")
    if others or table.options.joiner or _is_spelt(first) or lists_coalitions(first):
        return
    sets = members_of(replace(table, warnings=[]), holders)
    if len(first.distinct) == len(first.cells) and sets.uses.max(initial=0) < 2:
        suspected = joiners.suspects(sets.names)
        is_likely = any(suspect.is_likely for suspect in suspected)
        raise Misfit(
            str(joiners.doubt(suspected))
            if is_likely
            else f"No name under {names_of(holders)} occurs twice. If these are players and their weights, add a"
            " `quota`; if they are coalitions, set `layout` to coalitions, and `joiner` if it is unusual.",
            "joiner" if is_likely else "quota",
            [*(one.way for one in suspected), Way("Each row is a coalition, as it stands.", {"layout": "coalitions"})],
            seems=(0.9 if is_likely else 0.5, "a table of names and numbers"),
        )


def members_of(table: Table, holders: Sequence[Column]) -> NamedSets:
    options, first = table.options, table[holders[0]]
    if len(holders) > 1:
        rows = zip(*(table[column].cells for column in holders), strict=True)
        return names.without_padding(
            NamedSets.of([list(filter(None, row)) for row in rows]), options.players, table.warnings
        )
    if not options.joiner and models.are_formulas(first.sample):
        return models.read_formulas(first.cells, table.lines)
    if not options.joiner and ablations.are_ablations(first.sample):
        return ablations.read_ablations(first.cells, table.lines, options)
    sets = split_cells(first.cells, table.lines, options.joiner, spaces=False)
    return names.unmasked(sets, options.players, table.warnings)


def _is_spelt(column: Column) -> bool:
    """Whether its cells are coalitions by their very form."""
    sample = column.sample
    return all(map(is_bracketed, sample)) or models.are_formulas(sample) or ablations.are_ablations(sample)


def _with_ids(sets: NamedSets, table: Table, holders: Sequence[Column]) -> NamedSets:
    for column in table.columns:
        is_other = "id" in column.heading.casefold() and all(column.number != holder.number for holder in holders)
        if is_other and column.sample and all(map(_IDS.fullmatch, column.sample)):
            spaced = re.sub(r"[-|_,;]", " ", "\n".join(column.cells)).split("\n")
            return names.told_apart(sets, NamedSets.of(list(map(str.split, spaced))), column.name, table.warnings)
    return sets


def coalition_columns(table: Table, doubt: type[Refusal] = Refusal) -> list[Column]:
    """The one column that lists coalitions, or the several that hold a name each."""
    if table.options.coalition:
        return [table.named(name, "coalition") for name in table.options.coalition]
    chosen = table.named(table.options.value, "value") if table.options.value else None
    columns = [column for column in table.data_columns if column is not chosen and any(column.cells)]
    if slots := _slots(columns):
        return slots
    texts = [column for column in columns if not column.holds_values]
    worded = [column for column in texts or columns if words.has_word(column.heading, words.COALITION)]
    listing = list(filter(lists_coalitions, texts)) if len(texts) > 1 else texts
    candidates = listing or [column for column in texts if _is_spelt(column)] or worded or texts
    if not candidates:
        raise Misfit(f"No column lists names. Set `coalition` to one of {names_of(table.columns)}.", "coalition")
    if len(candidates) > 1:
        together = Way(f"{names_of(candidates)} hold a name each.", {"coalition": [one.name for one in candidates]})
        raise (Refusal if listing else doubt)(
            f"The coalition could be {names_of(candidates)}. Set `coalition` to one of them, or repeat it for"
            " columns that hold a name each.",
            "coalition",
            [together] * (not listing) + ways("coalition", candidates),
        )
    return candidates


def _slots(columns: list[Column]) -> list[Column]:
    """Columns such as player_1 and player_2: by their word, or because a name moves from one to another."""
    slots = defaultdict(list)
    for column in columns:
        stem = match[1].casefold().rstrip(" _.-") if (match := _SLOT.fullmatch(column.heading)) else None
        if stem and (not column.holds_values or stem in ("player", "member")):
            slots[stem].append(column)
    groups = [
        group
        for stem, group in slots.items()
        if len(group) > 1 and (stem in _SLOT_WORDS or not set(group[0].sample).isdisjoint(group[1].sample))
    ]
    groups = [group for group in groups if not any(map(lists_coalitions, group))]
    return groups[0] if len(groups) == 1 else []


def lists_coalitions(column: Column) -> bool:
    """Whether its cells split into names that recur."""
    cells = list(dict.fromkeys(column.sample))
    if not cells or ablations.are_ablations(cells):
        return False
    try:
        sets = split_cells(cells, range(len(cells)), None, spaces=False)
    except Refusal:
        return True
    return bool(sets.sets.sizes.max() > 1 and sets.uses.max() > 1)
