"""A coalition and a value on each row. The coalition is one cell, or a name in each of several."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from core.formats.header import COALITION_WORDS, has_word
from core.formats.members import is_bracketed, split_cells
from core.formats.options import Options, Reading
from core.formats.sheet import Sheet
from core.formats.table import Column, Table, names_of, table_of
from core.model.errors import Refusal, quote

_SLOT = re.compile(r"(player|member|name|feature|component|p)[ _.-]?\d+", re.IGNORECASE)


def coalitions(sheet: Sheet, options: Options) -> Reading:
    table = table_of(sheet, options)
    holders = coalition_columns(table)
    if not holders:
        holders = [table.choose("coalition", [])]
    value = table.choose(
        "value", [column for column in table.data_columns if column.holds_values and column not in holders]
    )
    numbers = table.numbers(value)
    if len(holders) == 1:
        members = split_cells(holders[0].cells, table.lines, options.joiner, spaces=False)
    else:
        members = [list(filter(None, row)) for row in zip(*(column.cells for column in holders), strict=True)]
    if not (options.layout or options.coalition or _recurs(members) or all(map(is_bracketed, holders[0].cells))):
        raise Refusal(
            f"No name under {names_of(holders)} occurs twice. If these are players and their weights, add a"
            " `quota`; if they are coalitions, set `layout` to coalitions, and `joiner` if it is unusual.",
            "quota",
        )
    if not options.joiner and all(len(names) < 2 for names in members):
        table.warnings.append("No row has more than one name. If they are joined by some sign, give it as `joiner`.")
    how = f"coalitions from {names_of(holders)} and values from {quote(value.name)}"
    return Reading({"values": entries(members, numbers)}, how, table.lines, table.warnings)


def entries(members: Sequence[list[str]], numbers: Sequence[Decimal]) -> list[dict[str, Any]]:
    return [{"coalition": names, "value": number} for names, number in zip(members, numbers, strict=True)]


def coalition_columns(table: Table) -> list[Column]:
    """The one column that lists coalitions, or the several that hold a name each; none if nothing does."""
    if table.options.coalition:
        return [table.named(name, "coalition") for name in table.options.coalition]
    chosen = table.named(table.options.value, "value") if table.options.value else None
    columns = [column for column in table.data_columns if column is not chosen and any(column.cells)]
    slots = defaultdict(list)
    for column in columns:
        if (match := _SLOT.fullmatch(column.heading)) and (
            not column.holds_values or match[1].casefold() in ("player", "member")
        ):
            slots[match[1].casefold()].append(column)
    if len(groups := [group for group in slots.values() if len(group) > 1]) == 1:
        return groups[0]
    texts = [column for column in columns if not column.holds_values]
    worded = [column for column in texts or columns if has_word(column.heading, COALITION_WORDS)]
    candidates = texts if len(texts) == 1 else list(filter(lists_coalitions, texts)) or worded or texts
    if len(candidates) > 1:
        raise Refusal(
            f"The coalition could be {names_of(candidates)}. Set `coalition` to one of them, or repeat it for"
            " columns that hold a name each.",
            "coalition",
        )
    return candidates


def lists_coalitions(column: Column) -> bool:
    cells = list(dict.fromkeys(column.sample))
    try:
        members = split_cells(cells, range(len(cells)), None, spaces=False)
    except Refusal:
        return True
    return any(len(names) > 1 for names in members) and _recurs(members)


def _recurs(members: list[list[str]]) -> bool:
    return max(Counter(chain.from_iterable(members)).values(), default=0) > 1
