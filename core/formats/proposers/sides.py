"""Proposes how to read a table whose rows have two sides: who they are, and what one did against the other."""

from collections.abc import Iterator
from itertools import permutations

from core.formats import words
from core.formats.amounts import amounts_of
from core.formats.hints import Hints
from core.formats.line_ups import LineUp, opposing_pairs
from core.formats.roles import likeliest_exposures, likeliest_values, role_of
from core.formats.tables.table import Column, Table, names_of
from core.model.errors import Proposal, quote
from core.model.rows import ATTACK

COLUMNS_PAIRED = 60
_OF_A_RESULT = words.MORE | words.MARGIN | words.SCORE | words.OUTCOME


def two_sides(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose each pair of line-ups that face each other, with each result that the table could hold."""
    if hints.against and hints.value:
        return
    pairs = opposing_sides(table, hints)
    of_players = {column for pair in pairs for side in pair for column in side.columns}
    numbers = [column for column in table.numbers_beside(list(of_players)) if role_of(column) in ("number", "marks")]
    exposures = [column for column in likeliest_exposures(table.columns) if len(column.distinct) > 1]
    for pair in pairs:
        own, others = _own_side_first(*pair, table.find(hints.coalition[0]) if hints.coalition else [])
        for result, is_total in _results(own, others, likeliest_values(numbers)[:COLUMNS_PAIRED]):
            proposal = result if hints.against else _facing(own, others, hints).then(result)
            if exposures and is_total and not (hints.per or hints.weight):
                reads = f"That is a total over {quote(exposures[0].name)}."
                yield proposal.then(Proposal(reads, {"per": exposures[0].name}, is_evident=True))
            yield proposal


def opposing_sides(table: Table, hints: Hints) -> list[tuple[LineUp, LineUp]]:
    """Take the two sides that the user has named, or else list those that the table seems to have."""
    if hints.quota:
        return []
    own, others = (
        [one for name in names for one in table.matching(name)] for names in (hints.coalition, hints.against)
    )
    return [(LineUp(own, []), LineUp(others, []))] if own and others else opposing_pairs(table)


def _own_side_first(one: LineUp, other: LineUp, named: list[Column]) -> tuple[LineUp, LineUp]:
    """A result that names no side is that of the home team, or of the attack."""
    if named and named[0] in one.columns + other.columns:
        return (one, other) if named[0] in one.columns else (other, one)
    has_first_initial = any(other.tokens - one.tokens == {first} for first, _ in words.INITIALS_OF_SIDES)
    is_turned = has_first_initial or not words.SECOND_SIDE.isdisjoint(one.tokens - other.tokens)
    return (other, one) if is_turned else (one, other)


def _facing(own: LineUp, others: LineUp, hints: Hints) -> Proposal:
    sides = {"against": others} if hints.coalition else {"coalition": own, "against": others}
    fields = {field: [column.name for column in side.columns] for field, side in sides.items()}
    return Proposal(f"Those under {names_of(own.columns)} play against {names_of(others.columns)}.", fields, True)


def _results(own: LineUp, others: LineUp, numbers: list[Column]) -> Iterator[tuple[Proposal, bool]]:
    """Yield each way to find the value, the likeliest first, and whether it could be a total over an exposure."""
    ours, theirs = own.tokens - others.tokens, others.tokens - own.tokens
    twins = {value: minus for value, minus in permutations(numbers, 2) if _are_twins(value, minus, ours, theirs)}
    is_of_attack = not words.ATTACK.isdisjoint(ours)
    for column in numbers:
        is_total = not words.has_word(words.unjoined(column.heading), words.RATE)
        has_signs = bool((amounts_of(column) < 0).any())
        name, tokens = quote(column.name), set(words.tokens_of(column.title))
        if column in twins and not has_signs:
            reads = f"The margin is {name} minus {quote(twins[column].name)}."
            yield Proposal(reads, {"value": column.name, "minus": twins[column].name}, True), is_total
        elif column in twins.values() or (tokens & theirs and not tokens & ours):
            continue
        elif is_of_attack and not has_signs:
            reads = f"{name} is what the first scored against the second."
            yield Proposal(reads, {"value": column.name, "sides": ATTACK}, True), is_total
        elif has_signs or role_of(column) == "marks" or not _OF_A_RESULT.isdisjoint(tokens):
            yield Proposal(f"The margin is {name}.", {"value": column.name}, True), is_total


def _are_twins(first: Column, second: Column, ours: set[str], theirs: set[str]) -> bool:
    """Say whether two headings differ only in naming the one side and the other, as home_pts and away_pts do."""
    one, other = set(words.tokens_of(first.title)), set(words.tokens_of(second.title))
    only_first, only_second = one - other, other - one
    if len(only_first) > 1 or len(only_second) != 1:
        return False
    if only_first <= words.FOR and only_second <= words.AGAINST:
        return True
    return (_names_the_side(only_first, ours) or not (only_first or ours)) and _names_the_side(only_second, theirs)


def _names_the_side(tokens: set[str], of_side: set[str]) -> bool:
    """One may be short for the other, as `h` is for `home`."""
    return any(token.startswith(word) or word.startswith(token) for token in tokens for word in of_side)
