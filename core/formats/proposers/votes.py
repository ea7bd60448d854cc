"""Proposers for votes that are not written as a row for each voter."""

from collections.abc import Iterator, Set

from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.weights import IN_HEADER
from core.formats.roles import holds_times, is_category, may_be_a_party, role_of
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, quote


def counted(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose to count each party's rows, in a list of members with their parties."""
    if hints.weight or _has_heading(table, words.SEATS) or not _has_a_row_for_each_member(table):
        return
    categories = list(filter(is_category, table.find(hints.player) if hints.player else table.first_columns))
    parties = [column for column in categories if hints.player or words.has_word(column.heading, words.PARTY)]
    # With votes beside them, the rows may be candidates, of whom only some have a seat.
    are_all_seated = bool(hints.quota) and not _has_heading(table, words.WEIGHT)
    if are_all_seated:
        yield from (_counting(column, is_evident=bool(parties)) for column in parties or categories)
    elif len(parties) == 1:
        yield _counting(parties[0], is_evident=False)


def _counting(party: Column, *, is_evident: bool) -> Proposal:
    fields = {"layout": "weights", "player": party.name, "rows": "count"}
    return Proposal(f"Each row is one vote for its {quote(party.name)}.", fields, is_evident)


def _has_heading(table: Table, wanted: Set[str]) -> bool:
    return any(words.has_word(column.heading, wanted) for column in table.columns)


def _has_a_row_for_each_member(table: Table) -> bool:
    """Say whether each row has a name of its own, or else there are no numbers that could be weights."""
    labels = [column for column in table.first_columns if role_of(column) != "number"]
    return len(labels) == len(table.first_columns) or any(len(one.distinct) == len(one.cells) for one in labels)


def elections(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose each row of a table with a row for each election and a column for each party."""
    dated = list(filter(holds_times, table.first_columns))
    parties = [column for column in table.numbers_beside(dated) if may_be_a_party(column)]
    if not hints.quota or not dated or len(parties) < 2 or _has_a_column_of_voters(table, parties):
        return
    election = max(dated, key=lambda column: len(column.distinct))
    for cell in sorted(election.distinct, reverse=True):
        fields = {"player": IN_HEADER, "where": f"{election.name}={cell}"}
        yield Proposal(f"The headings are the players. Rank the row with {fields['where']}.", fields)


def _has_a_column_of_voters(table: Table, numeric: list[Column]) -> bool:
    """Say whether the headings speak of voters and of their weights, and so are not themselves the voters."""
    texts = [column for column in table.first_columns if role_of(column) == "name"]
    has_voters = any(words.has_word(column.heading, words.PLAYER) for column in texts)
    return has_voters or (bool(texts) and any(column.heading.casefold() in words.WEIGHT for column in numeric))
