"""Proposers for tables in which a coalition has several rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations

from core.formats import words
from core.formats.hints import Hints
from core.formats.roles import is_category, mark_columns, role_of
from core.formats.tables.cells import YES, as_word, is_number
from core.formats.tables.rows import filled_down
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, quote


def gathered(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose to gather a row for each member into groups. A group has one value, or its rows stand together."""
    if hints.quota:
        return
    groups = list(filter(_could_be_groups, map(filled_down, table.first_columns)))
    if not groups:
        return
    roles = {column: role_of(column) for column in table.first_columns if _repeats(column)}
    for group in groups:
        for member, ids in _members_of(group, roles):
            fields = {"gather": group.name, "coalition": member.name, **_only_those_in(table, group, member)}
            reads = f"Each row is one {quote(member.name)} of the group in {quote(group.name)}."
            is_named = words.has_word(f"{group.heading} {member.heading}", words.MINIMAL)
            if (is_named or len(table.data_columns) == 2) and _stands_together(group):
                yield Proposal(
                    f"{reads} Each group is a minimal set.", {"layout": "sets", **fields}, is_evident=is_named
                )
            elif _has_a_value_for_each(group, table):
                fields |= {"ids": ids.name} if ids else {}
                yield Proposal(reads, {"layout": "coalitions", **fields}, is_evident=_stands_together(group))


def _repeats(column: Column) -> bool:
    return 1 < len(column.distinct) < len(column.cells)


def _could_be_groups(column: Column) -> bool:
    is_measure = any(is_number(cell) and not cell.isdecimal() for cell in column.sample)
    return _repeats(column) and not is_measure


def _members_of(group: Column, roles: Mapping[Column, str]) -> list[tuple[Column, Column | None]]:
    """List the columns that could hold the members, each with any column of those members' ids."""
    others = [column for column in roles if column.number != group.number]
    names, numbers = ([column for column in others if roles[column] == role] for role in ("name", "id"))
    ids = [column for column in numbers if _are_distinct_within(column, group)]
    if spellings := [column for column in names if ids and _is_constant_within(column, ids[0])]:
        return [(max(spellings, key=lambda column: len(column.distinct)), ids[0])]
    members = [(column, numbers_of_namesakes(column, others)) for column in [*names, *ids]]
    return [(column, numbers) for column, numbers in members if _are_distinct_within(numbers or column, group)]


def numbers_of_namesakes(names: Column, columns: Iterable[Column]) -> Column | None:
    """Find a column of numbers that keep coming back with the same name, as on shirts, and of which a name has two."""
    for column in columns:
        do_recur = len(names.distinct) < len(column.distinct) <= min(len(column.cells) / 2, 1.5 * len(names.distinct))
        are_numbers = 2 * sum(cell.removesuffix(".0").isdecimal() for cell in column.distinct) > len(column.distinct)
        if do_recur and are_numbers and _is_constant_within(names, column):
            return column
    return None


def _has_a_value_for_each(group: Column, table: Table) -> bool:
    """Say whether each group has one value. Numbers name groups only if they are ids, or their heading says so."""
    is_worded = group.heading == "#" or words.has_word(group.heading, words.GROUP | words.RUN)
    if group.holds_values and role_of(group) != "id" and not is_worded:
        return False
    others = [column for column in table.first_columns if column.number != group.number]
    return any(role_of(column) in ("number", "marks") and _is_constant_within(column, group) for column in others)


def _only_those_in(table: Table, group: Column, member: Column) -> dict[str, str]:
    """Make the condition that picks the members by a column of marks, if every group lists everyone."""
    for column in mark_columns(table) if _is_grid(member, group) else ():
        marks = [cell for cell in column.sample if as_word(cell) in YES]
        if marks and not _is_constant_within(column, group):
            return {"where": f"{column.name}={marks[0]}"}
    return {}


def _are_distinct_within(column: Column, group: Column) -> bool:
    return len(set(zip(group.cells, column.cells, strict=True))) == len(group.cells)


def _is_grid(column: Column, other: Column) -> bool:
    """Say whether each cell of the one occurs just once with each of the other."""
    return len(column.distinct) * len(other.distinct) == len(column.cells) and _are_distinct_within(column, other)


def _is_constant_within(column: Column, group: Column) -> bool:
    cells_by_group = defaultdict(set)
    for key, cell in zip(group.cells, column.cells, strict=True):
        cells_by_group[key].add(cell)
    return all(len(cells - {""}) <= 1 for cells in cells_by_group.values())


def _stands_together(group: Column) -> bool:
    changes = sum(cell != above for above, cell in zip(group.cells, group.cells[1:], strict=False))
    return changes + 1 == len(group.distinct)


def sliced(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose each data set, model or measure for which the same coalitions come again. They are separate questions."""
    categories = [column for column in table.first_columns if is_category(column)]
    for holder, kind in permutations(categories, 2):
        if _is_grid(holder, kind) and role_of(holder) == "members":
            for cell in dict.fromkeys(kind.cells):
                yield Proposal(f"Rank the rows with {kind.name}={cell}.", {"where": f"{kind.name}={cell}"})
