"""The steps that change a table's rows: parting them by a column, keeping some, and gathering a group's into one."""

import json
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate
from typing import Any

import numpy as np

from core.formats.memory import remembered
from core.formats.reading import file_refusal
from core.formats.recipes import NONE, Texts
from core.formats.tables.cells import as_date, is_missing, is_number, read_numbers
from core.formats.tables.durations import in_minutes
from core.formats.tables.table import Column, Table, names_of
from core.model.errors import Refusal, quote, some
from core.model.notes import assumed

Compare = Callable[[Any, Any], bool]

_CONDITION = re.compile(r"(.+?)(!=|<=|>=|==?|<|>)(.*)", re.DOTALL)
_COMPARE: dict[str, Compare] = {
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@remembered
def rows_by_label(table: Table, by: Texts) -> dict[str, list[int]]:
    """List the rows that have each value of these columns, in the order of first appearance."""
    columns = [table.named(name, "by") for name in by]
    rows_of = defaultdict(list)
    for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        rows_of[cells].append(row)
    labelled = {" / ".join(cells): rows for cells, rows in rows_of.items()}
    if len(labelled) < len(rows_of):
        raise Refusal(f'Two rankings would have one label, since cells under {names_of(columns)} hold " / ".', "by")
    return labelled


def part_of(table: Table, by: Texts, rows: list[int]) -> Table:
    """Keep these rows, without the columns that label them."""
    labels = [table.named(name, "by") for name in by]
    kept = (column for column in table.columns if column not in labels)
    lines = table.lines[rows]
    columns = [replace(column, cells=[column.cells[row] for row in rows], lines=lines) for column in kept]
    return replace(table, columns=columns, lines=lines)


@remembered
def meeting(table: Table, condition: str, mark: str) -> Table:
    """Keep the rows that meet a condition of `where`. `mark` is the decimal mark of the column that it tests."""
    kept = table.without(np.logical_not(_meets(table, condition, mark)), f"not {quote(condition)}")
    left_out = len(table.lines) - len(kept.lines)
    warning = f"Left out for not meeting {quote(condition)}: {left_out:,} of the rows."
    return replace(kept, notes=[*table.notes, assumed("where", condition, warning)])


def tested_column(table: Table, condition: str) -> Column:
    """Find the column that a condition names."""
    return table.named(_parts(condition)[0], "where")


def tested_columns(table: Table, where: Texts) -> list[Column]:
    """List those of the table's columns that any of the conditions names."""
    return [column for condition in where for column in table.find(_parts(condition)[0])]


def _parts(condition: str) -> list[str]:
    """Split a condition into its column, its sign and what is wanted."""
    if not (match := _CONDITION.fullmatch(condition)):
        raise Refusal(f"{quote(condition)} is not a condition. Write one like MIN>=100 or team=Red.", "where")
    return [part.strip() for part in match.groups()]


def _meets(table: Table, condition: str, mark: str) -> list[bool]:
    """Test each row. Numbers are compared as numbers, dates as dates, and anything else as text."""
    column, (_, sign, wanted) = tested_column(table, condition), _parts(condition)
    line_of = dict(zip(column.cells, column.lines.tolist(), strict=True))
    said = {cell: line for cell, line in line_of.items() if not is_missing(cell)}
    is_order = sign[0] in "<>"
    keys: list[Any]
    written = list(map(in_minutes, said)) if column.holds_durations else list(said)
    limit = in_minutes(wanted) if column.holds_durations else wanted
    if is_number(limit) and (is_order or all(map(is_number, written))):
        bound: Any = Decimal(read_numbers([limit], [0], "," if "," in wanted else ".", "where")[0])
        keys = list(map(Decimal, read_numbers(written, list(said.values()), mark, "where")))
    elif all(map(as_date, (wanted, *said))):
        # A day stands for all of its moments.
        bound = as_date(wanted)
        keys = [as_date(cell)[: len(bound)] for cell in said]
    elif is_order:
        raise Refusal(f"In {quote(condition)}, {sign} needs numbers, or dates like 2022-05-08.", "where")
    else:
        return [_COMPARE[sign](cell, wanted) for cell in column.cells]
    met = {cell for cell, key in zip(said, keys, strict=True) if _COMPARE[sign](key, bound)}
    return [cell in met or (sign == "!=" and cell not in said) for cell in column.cells]


def gathered(table: Table, gather: Texts, coalition: Texts, value: str | None, ids: str | None) -> Table:
    """Make one row for each group, which lists its members. A column that differs within a group is left out.

    Raises a `Refusal` if that is the column of the `value`. Without `gather`, the table stays as it is.
    """
    if not gather:
        return table
    if len(coalition) != 1:
        raise Refusal("With `gather`, set `coalition` to the one column that holds a member's name.", "coalition")
    keys, member = tuple(table.named(name, "gather") for name in gather), table.named(coalition[0], "coalition")
    for column in table.find(value) if value else ():
        if column not in (member, *keys):
            _check_one_value_each(column, _rows_by_group(table, keys, member))
    return _gathered(table, gather, keys, member, tuple(table.find(ids) if ids and ids != NONE else ()))


@remembered
def _gathered(table: Table, gather: Texts, keys: tuple[Column, ...], member: Column, ids: tuple[Column, ...]) -> Table:
    groups = _rows_by_group(table, keys, member)
    cells_of = {member: [json.dumps(names, ensure_ascii=False) for names in _by_group(member, groups)]}
    for column in table.columns:
        said = _by_group(column, groups) if column not in (member, *keys) else []
        if said and all(len(set(cells)) < 2 for cells in said):
            cells_of[column] = [cells[0] if cells else "" for cells in said]
    cells_of |= {column: list(map(" ".join, _by_group(column, groups))) for column in ids}
    lines = table.lines[[rows[0] for rows in groups]]
    columns = [replace(column, cells=cells_of[column], lines=lines) for column in table.columns if column in cells_of]
    how = f"The rows were gathered by {some(quote(column.name) for column in keys)}."
    return replace(table, columns=columns, lines=lines, notes=[*table.notes, assumed("gather", list(gather), how)])


def _by_group(column: Column, groups: list[list[int]]) -> list[list[str]]:
    return [[column.cells[row] for row in rows if column.cells[row]] for rows in groups]


@remembered
def _rows_by_group(table: Table, keys: tuple[Column, ...], member: Column) -> list[list[int]]:
    """List the rows of each group. A row without a member may only open a group, whose members follow below."""
    rows_of = defaultdict(list)
    for row, key in enumerate(zip(*(filled_down(column).cells for column in keys), strict=True)):
        is_last = row + 1 == len(member.cells)
        opens_group = key not in rows_of and not is_last and not keys[-1].cells[row + 1]
        if not all(key) or not (member.cells[row] or opens_group):
            raise file_refusal(
                table.lines[row], "the group or the member is blank. Fill it in, or set `skip`.", "gather"
            )
        rows_of[key].append(row)
    return list(rows_of.values())


def filled_down(column: Column) -> Column:
    """Fill the blanks below each name with it, if the column names each group just once, as merged cells do."""
    named = list(filter(None, column.cells))
    if len(named) == len(column.cells) or len(set(named)) < len(named):
        return column
    cells: Iterator[str] = accumulate(column.cells, lambda above, cell: cell or above)
    return replace(column, cells=list(cells))


def _check_one_value_each(column: Column, groups: list[list[int]]) -> None:
    for rows, cells in zip(groups, _by_group(column, groups), strict=True):
        if len(said := list(dict.fromkeys(cells))) > 1:
            problem = f"this group has both {said[0]} and {said[1]} under {quote(column.name)}. Give it one value."
            raise file_refusal(column.lines[rows[0]], problem, "value")
