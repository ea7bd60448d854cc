"""Proposes how to read a table with a player and its weight on each row."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.quotas import majorities_in
from core.formats.layouts.weights import (
    IN_HEADER,
    Vote,
    WeightColumns,
    distinct_columns,
    upright,
    vote_in,
    voter_columns,
    voters_in,
    weight_columns,
)
from core.formats.proposers.asking import Lookalike, Misfit, chosen, giving
from core.formats.proposers.decimal_marks import shown_mark
from core.formats.proposers.draft import Draft
from core.formats.proposers.quotas import notes_on_quotas
from core.formats.proposers.totals import guess_totals_of_vote
from core.formats.recipes import BRACKETS, NONE, Weights, line_numbers
from core.formats.roles import (
    NOT_A_NAME,
    holds_times,
    is_category,
    likeliest_weights,
    may_be_a_party,
    preferred,
    role_of,
    votes_among,
)
from core.formats.tables.cells import is_number, readings
from core.formats.tables.table import Column, Table
from core.formats.tables.totals import USUAL_LABEL, without_totals
from core.model.errors import Proposal, Refusal, quote

# Beside its players, a table may have so many totals and remarks.
SPARE_ROWS = 100
# With the quotes around its name, a colon and a comma.
BYTES_OF_A_WEIGHT = 6
_QUOTAS = [
    Proposal("These are votes, and more than half of them win.", {"quota": "majority"}),
    Proposal("These are votes, and two thirds of them win.", {"quota": "2/3"}),
]


def weights(draft: Draft) -> Weights:
    """Find the columns of the players and of their weights, and the rows that are totals."""
    recipe, vote = _vote(draft)
    whole_house, hints = vote, draft.hints
    if hints.where or line_numbers(hints.skip):
        unfiltered = hints.but(where=(), skip=(NONE,) if NONE in hints.skip else ())
        with suppress(Refusal):
            _, whole_house = _vote(Draft(replace(draft.source, hints=unfiltered)))
    draft.notes += notes_on_quotas(recipe.quota, vote, whole_house)
    if weighed := distinct_columns(vote.columns):
        # Equal weights are a fair vote, and no flaw.
        role = role_of(vote.table[weighed[0]])
        draft.value_role = "" if role == "constant" else role
    return recipe


def _vote(draft: Draft) -> tuple[Weights, Vote]:
    table, hints, limits = draft.table(), draft.hints, draft.sheet.limits
    is_one_row = len(table.lines) == 1 and not (hints.player or hints.weight)
    if is_one_row or hints.player == IN_HEADER:
        _guess_parties(draft, table)
        table = upright(table, hints.where, draft.listed("players"))
    players = _player_candidates(table, table.named(hints.group_column, "groups") if hints.group_column else None)
    if not hints.quota:
        raise _lacks_quota(table, hints, players)
    if not hints.rows:
        limits.check("max_players", len(table.lines) - SPARE_ROWS, "rows of players", "Rank fewer", "file")
    player = chosen(table, hints, "player", players)
    majorities = [majority for quota in hints.quota for majority in majorities_in(quota)]
    if hints.rows != "count" and any(name is None for _, name in majorities):
        draft.guess(weight=chosen(table, hints, "weight", _weight_candidates(table, player)).name)
    columns = weight_columns(table, hints.quota, draft.fields.get("weight"), hints.rows)
    table = _guess_rows(draft, table, player, distinct_columns(columns))
    recipe = draft.recipe(Weights, player=player.name)
    try:
        vote = vote_in(draft.table(), recipe)
    except Refusal as refusal:
        if refusal.field != "rows":
            raise
        raise Refusal(str(refusal), refusal.field, _for_repeated_voters(table, hints, player)) from None
    # A request writes the weights out once for each majority.
    stored = len(majorities) * sum(len(voter) + BYTES_OF_A_WEIGHT for voter in vote.voters)
    limits.check("max_result_bytes", stored, "bytes of request", "Give fewer quotas", "quota")
    _check_quotas_are_clear(draft, table, majorities, columns)
    return recipe, vote


def _guess_parties(draft: Draft, table: Table) -> None:
    """Name the headings that are players, if some other column holds numbers too, such as the year."""
    numeric = voter_columns(table, draft.hints.where)
    parties = [column for column in numeric if may_be_a_party(column)]
    if 1 < len(parties) < len(numeric) and not draft.hints.complete_kind:
        draft.guess(players=tuple(column.heading for column in parties if not USUAL_LABEL.fullmatch(column.heading)))


def _guess_rows(draft: Draft, table: Table, player: Column, weighed: list[Column]) -> Table:
    """Add to the draft which rows are totals and how the others are written, and return those others."""
    if weighed:
        table = table.with_values(weighed[0])
        guess_totals_of_vote(draft, table, player, list(map(Decimal, draft.numbers(table, weighed[0], "weight"))))
    draft.guess(totals=(NONE,))
    table = without_totals(table, draft.listed("totals"), player)
    for column in weighed[1:]:
        draft.numbers(table, column, "weight")
    # Footnotes are taken off, unless they are what tells two voters apart.
    are_apart = len(set(voters_in(table[player], BRACKETS))) == len(table[player].distinct)
    draft.guess(around=BRACKETS if are_apart else NONE)
    return table


def _check_quotas_are_clear(
    draft: Draft, table: Table, majorities: list[tuple[str, str | None]], columns: WeightColumns
) -> None:
    """Refuse a quota such as `1,200`, where nothing says what the decimal mark is."""
    if draft.hints.decimal_mark or draft.sheet.usual_mark:
        return
    for share, name in majorities:
        is_unclear = len(set(readings(share).values())) > 1 and "%" not in share and "." not in share
        column = columns[name]
        if is_unclear and not (column and shown_mark(table[column])):
            raise Refusal(f"The quota {quote(share)} is not a clear number. Write it like 1200, 50.5 or 65%.", "quota")


def _quotas_to_offer(table: Table, hints: Hints, players: list[Column]) -> list[Proposal]:
    """Propose quotas only where the numbers look like votes, since any names beside numbers can be read as a vote."""
    if hints.rows or hints.weight:
        return _QUOTAS
    named = [column for column in players if not column.holds_values or words.has_word(column.heading, words.PLAYER)]
    has_names = any(len(set(column.sample)) == len(column.sample) for column in named)
    numeric = table.numbers_beside(players)
    votes = likeliest_weights(votes_among(numeric)) if has_names else []
    if len(numeric) == 1:
        return _QUOTAS if votes else []
    return [quota.then(weight) for weight in giving("weight", votes) for quota in _QUOTAS]


def _lacks_quota(table: Table, hints: Hints, players: list[Column]) -> Misfit:
    choices = _quotas_to_offer(table, hints, players)
    problem = (
        "Players and weights need a `quota`, such as 76, 50% or majority. If the rows are coalitions, set"
        " `layout` to coalitions."
    )
    if choices or hints.player:
        return Lookalike("players and their weights", problem, "quota", choices, is_close=True)
    return Misfit(problem, "quota")


def _weight_candidates(table: Table, player: Column) -> list[Column]:
    numeric = [column for column in table.data_columns if column is not player and any(map(is_number, column.sample))]
    return likeliest_weights([column for column in numeric if column.holds_values] or numeric)


def _player_candidates(table: Table, group: Column | None) -> list[Column]:
    filled = [column for column in table.columns if any(column.cells) and column is not group]
    texts = [column for column in filled if not any(map(is_number, column.sample))]
    texts = preferred(texts or [column for column in filled if not column.holds_values], NOT_A_NAME)
    if not texts:
        return _players_among_numbers(filled)
    worded = [column for column in texts if words.has_word(column.heading, words.PLAYER)]
    return worded if len(worded) == 1 else _parties_if_any(texts)


def _parties_if_any(texts: list[Column]) -> list[Column]:
    """Prefer a party to its members or its regions, which are its rows, unless those have seats of their own."""
    parties = [column for column in texts if words.has_word(column.heading, words.PARTY) and is_category(column)]
    rows = [column for column in texts if words.has_word(column.heading, words.VOTER) and not is_category(column)]
    return [*rows, *parties] if parties else texts


def _players_among_numbers(columns: list[Column]) -> list[Column]:
    numbering = [column for column in columns if column.is_index or words.has_word(column.heading, words.PLAYER)]
    # Names such as NA, None and 007 look like gaps and numbers, but weights have no gap with a weight beside it.
    return numbering or [column for column in columns[:1] if not all(map(is_number, column.cells))]


def _for_repeated_voters(table: Table, hints: Hints, player: Column) -> list[Proposal]:
    """Propose to add up a voter's rows, as for the regions of one vote. If they have dates, they are several votes."""
    for column in table.columns:
        if len(column.distinct) > 1 and holds_times(column):
            conditions = [f"{column.name}={cell}" for cell in sorted(column.distinct, reverse=True)]
            return [Proposal(f"Rank the rows with {one}.", {"where": [*hints.where, one]}) for one in conditions]
    return [Proposal(f"Add up the rows of each {quote(player.name)}.", {"rows": "sum"})]
