"""What the other columns of a list say about its coalitions."""

from itertools import combinations, pairwise

from core.formats.flaws import Flaw, Gravity
from core.formats.line_ups import opposing_pairs
from core.formats.roles import FEWEST_ROWS, role_of
from core.formats.tables.sheet import SAMPLE_ROWS
from core.formats.tables.table import Column, names_of
from core.formats.witnesses.case import Case
from core.model.errors import quote

SHORTEST_CHAIN = 3


def opponents(case: Case) -> Flaw | None:
    """Suspects one side of rows that have two, and both sides as one coalition."""
    holders = set(case.taken_for("coalition"))
    if not holders or case.hints.against:
        return None
    for one, other in opposing_pairs(case.table):
        if holders.isdisjoint([*one.columns, *other.columns]):
            continue
        why = f"the rows seem to have two sides, in {names_of(one.columns)} and in {names_of(other.columns)}"
        way_out = "If so, set `coalition` to the one and `against` to the other."
        return Flaw(why, "coalition", Gravity.SUSPICION, way_out=way_out)
    return None


def settings(case: Case) -> Flaw | None:
    """Suspects the runs of a sweep: a label such as `oak_ridge_64`, whose parts stand in columns of their own."""
    holders, columns = set(case.taken_for("coalition")), case.table.first_columns
    if len(case.table.lines) < FEWEST_ROWS:
        return None
    for label in columns:
        if label.holds_values or " " in "".join(label.sample):
            continue
        parts = [column for column in columns if column is not label and _is_part_of(column, label)]
        # Players move from one column to another, and settings do not.
        are_apart = all(one.distinct.isdisjoint(other.distinct) for one, other in combinations(parts, 2))
        if len(parts) > 1 and are_apart and role_of(label) == "name" and not holders.isdisjoint([label, *parts]):
            why = f"each {quote(label.name)} is made of {names_of(parts)}, which may be settings and not players"
            return Flaw(why, gravity=Gravity.SUSPICION)
    return None


def _is_part_of(column: Column, label: Column) -> bool:
    rows = zip(column.cells[:SAMPLE_ROWS], label.cells, strict=False)
    return all(cell and cell != text and cell in text for cell, text in rows) and len(column.distinct) > 1


def nested_chain(case: Case) -> Flaw | None:
    """Doubts coalitions of which each holds the one before it, as in stepwise selection."""
    sets = case.ranked.sets
    if sets is None or sets.against or case.hints.is_fitted or not SHORTEST_CHAIN <= len(sets) <= len(sets.names) + 1:
        return None
    by_size = sorted(map(set, sets.sets.tuples()), key=len)
    if not all(smaller < larger for smaller, larger in pairwise(by_size)):
        return None
    why = (
        "the coalitions are one nested chain, so whatever the values are, lex-cel's order never puts a player above one"
        " who entered earlier"
    )
    return Flaw(why, "file", Gravity.DOUBT, way_out="Add coalitions that leave out an earlier player.")
