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
from core.formats.recipes import Texts
from core.formats.tables.cells import as_date, is_missing, is_number, read_numbers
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
    columns = [replace(column, cells=[column.cells[row] for row in rows]) for column in kept]
    return replace(table, columns=columns, lines=table.lines[rows])


def filtered(table: Table) -> Table:
    """The rows that meet every condition of `where`."""
    for condition in table.options.where:
        kept = table.without(np.logical_not(_meets(table, condition)), f"not {quote(condition)}")
        left_out = len(table.lines) - len(kept.lines)
        warning = f"Left out for not meeting {quote(condition)}: {left_out:,} of the rows."
        table = replace(kept, notes=[*table.notes, assumed("where", condition, warning)])
    return table


def tested_columns(table: Table) -> list[Column]:
    """The columns that the conditions of `where` name."""
    conditions = filter(None, map(_CONDITION.fullmatch, table.options.where))
    return [column for condition in conditions for column in table.find(condition[1].strip())]


def _meets(table: Table, condition: str) -> list[bool]:
    """Numbers are compared as numbers, dates as dates, and anything else as text."""
    if not (match := _CONDITION.fullmatch(condition)):
        raise Refusal(f"{quote(condition)} is not a condition. Write one like MIN>=100 or team=Red.", "where")
    column, sign, wanted = table.named(match[1].strip(), "where"), match[2], match[3].strip()
    said = _lines_by_cell(table, column)
    is_order = sign[0] in "<>"
    keys: list[Any]
    if is_number(wanted) and (is_order or all(map(is_number, said))):
        bound: Any = _bound(wanted)
        numbers = read_numbers(list(said), list(said.values()), table.options.decimal_mark, table.usual_mark)
        keys = list(map(Decimal, numbers))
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


def _bound(text: str) -> Decimal:
    return Decimal(read_numbers([text], [0], "," if "," in text else ".", None)[0])


def _lines_by_cell(table: Table, column: Column) -> dict[str, int]:
    """Each cell that says something, with a line on which it stands."""
    line_of = dict(zip(column.cells, table.lines.tolist(), strict=True))
    return {cell: line for cell, line in line_of.items() if not is_missing(cell)}


def gathered(table: Table) -> Table:
    """One row for each group, which lists its members. A column that differs within a group is left out."""
    options = table.options
    if len(options.coalition) != 1:
        raise Refusal("With `gather`, set `coalition` to the one column that holds a member's name.", "coalition")
    keys = [table.named(name, "gather") for name in options.gather]
    member = table.named(options.coalition[0], "coalition")
    groups = _rows_by_group(table, keys, member)
    others = [column for column in table.columns if column is not member and column not in keys]
    shared = {column: cells for column in others if (cells := _one_for_each(table, column, groups))}
    for ids in table.find(options.ids) if options.ids else ():
        shared[ids] = list(map(" ".join, _by_group(ids, groups)))
    listed = [json.dumps(names, ensure_ascii=False) for names in _by_group(member, groups)]
    columns = [replace(column, cells=cells) for column, cells in ({member: listed} | shared).items()]
    how = f"The rows were gathered by {some(quote(column.name) for column in keys)}."
    notes = [*table.notes, assumed("gather", list(options.gather), how)]
    first_lines = table.lines[[rows[0] for rows in groups]]
    return replace(table, columns=sorted(columns, key=lambda column: column.number), lines=first_lines, notes=notes)


def _by_group(column: Column, groups: list[list[int]]) -> list[list[str]]:
    return [[column.cells[row] for row in rows if column.cells[row]] for rows in groups]


def _rows_by_group(table: Table, keys: list[Column], member: Column) -> list[list[int]]:
    """A row without a member may only open a group, whose members follow below."""
    rows_of = defaultdict(list)
    for row, key in enumerate(zip(*(filled_down(column).cells for column in keys), strict=True)):
        is_last = row + 1 == len(member.cells)
        opens_group = key not in rows_of and not is_last and not keys[-1].cells[row + 1]
        if not all(key) or not (member.cells[row] or opens_group):
            raise file_refusal(table.lines[row], "the group or the member is blank. Fill it in, or set `skip`.")
        rows_of[key].append(row)
    return list(rows_of.values())


def filled_down(column: Column) -> Column:
    """Where a column names each group just once, as merged cells do, the blanks below a name stand for that name."""
    named = list(filter(None, column.cells))
    if len(named) == len(column.cells) or len(set(named)) < len(named):
        return column
    cells: Iterator[str] = accumulate(column.cells, lambda above, cell: cell or above)
    return replace(column, cells=list(cells))


def _one_for_each(table: Table, column: Column, groups: list[list[int]]) -> list[str] | None:
    cells = []
    for rows, filled in zip(groups, _by_group(column, groups), strict=True):
        said = list(dict.fromkeys(filled))
        if len(said) > 1:
            if column in table.find(table.options.value or "\0"):
                problem = f"this group has both {said[0]} and {said[1]} under {quote(column.name)}. Give it one value."
                raise file_refusal(table.lines[rows[0]], problem)
            return None
        cells.append(said[0] if said else "")
    return cells
