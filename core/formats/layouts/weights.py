"""A player and its weight on each row. Each quota is one level."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from itertools import chain, starmap
from typing import Any, NamedTuple

import numpy as np

from core.formats import words
from core.formats.proposers.asking import Lookalike, Misfit, chosen, giving
from core.formats.proposers.decimal_marks import shown_mark
from core.formats.proposers.draft import Draft
from core.formats.proposers.totals import guess_totals_of_vote
from core.formats.reading import Ranked, Reading, file_refusal
from core.formats.roles import NOT_A_NAME, is_category, likeliest_weights, preferred, role_of, votes_among
from core.formats.tables.cells import is_date, is_number, is_year, readings
from core.formats.tables.rows import tested_column
from core.formats.tables.table import Column, Table, names_of
from core.formats.tables.totals import without_totals
from core.model.errors import Proposal, Refusal, quote, some
from core.model.notes import Note
from core.model.numbers import as_decimal
from core.model.premises import quota_premise
from core.model.quotas import step_of, weight_needed

_FOOTNOTE = re.compile(r"(?<=\S)\s?\[(?:[a-z]|(?:note|nb) ?\d{1,2})\]$")
# Beside its players, a table may have so many totals and remarks.
SPARE_ROWS = 100
# With the quotes around its name, a colon and a comma.
BYTES_OF_A_WEIGHT = 6
IN_HEADER = "the header"
_HEADS = ("members", "the members")
_AND = re.compile(r" and (?=\S+ of )")
_EXACT = Context(prec=1000)
_QUOTAS = [
    Proposal("These are votes, and more than half of them win.", {"quota": "majority"}),
    Proposal("These are votes, and two thirds of them win.", {"quota": "2/3"}),
]


class _Quota(NamedTuple):
    """A vote's quota as it was written, and as a number. That is None for a share which cannot be read."""

    written: Decimal | str
    needed: Fraction | None
    total: Fraction

    @property
    def in_words(self) -> str:
        return f"{as_decimal(self.needed or 0):f} of {as_decimal(self.total):f}"

    @property
    def is_majority(self) -> bool:
        return 2 * (self.needed or 0) > self.total


def weights(draft: Draft) -> Reading:
    """The vote, with each quota that is a share stated as a number."""
    reading = _votes(draft)
    levels = _quotas_by_level(reading)
    try:
        whole_house = _quotas_by_level(_votes(Draft(unfiltered))) if (unfiltered := draft.source.unfiltered) else levels
    except Refusal:
        whole_house = levels
    stated = []
    for number, written in enumerate(draft.options.quota):
        level = number if len(levels) > 1 else None
        for quota, of_whole_house, (_, column) in zip(
            levels[number], whole_house[number], _majorities(written), strict=True
        ):
            stated += _stated(quota, of_whole_house, column, level, is_part=len(levels[number]) > 1)
    # A single vote shows by itself whether it needs a majority.
    is_double = any(len(level) > 1 for level in levels)
    if is_double and all(any(quota.is_majority for quota in level) for level in levels):
        reading.body["subject"] = "vote"
    return replace(reading, notes=[*reading.notes, *stated])


def _quotas_by_level(reading: Reading) -> list[list[_Quota]]:
    """Each column of weights is added up once, however many quotas it has."""
    levels = [level.get("all", [level]) for level in reading.body["levels"]]
    columns = {id(vote["weights"]): vote["weights"] for vote in chain(*levels)}
    amounts = {key: list(map(Fraction, column.values())) for key, column in columns.items()}
    scales = {key: (sum(column, Fraction()), step_of(column)) for key, column in amounts.items()}

    def quota_of(vote: dict[str, Any]) -> _Quota:
        written, (total, step) = vote["quota"], scales[id(vote["weights"])]
        needed = weight_needed(written, total, step) if isinstance(written, str) else Fraction(written)
        return _Quota(written, needed, total)

    return [list(map(quota_of, level)) for level in levels]


def _stated(
    quota: _Quota, of_whole_house: _Quota, column: str | None, level: int | None, *, is_part: bool
) -> list[Note]:
    """Make a quota's premise. One that is a share is stated in a warning too."""
    if quota.needed is None or of_whole_house.needed is None:
        return []
    vote = f"by {column or 'weight'}" if is_part else ""
    premises = [quota_premise(quota.written, quota.needed, quota.total, level, vote)]
    if not isinstance(quota.written, str):
        return [Note(premises=premises)]
    of_column = f" of {column}" if column else ""
    warning = f"The quota {quota.written}{of_column} is {quota.in_words}."
    if quota.needed < of_whole_house.needed:
        lowered = f"{warning} The rows that were left out lowered it from {of_whole_house.in_words}."
        return [Note(premises=premises), Note(lowered)]
    return [Note(warning, premises)]


def _majorities(quota: str) -> list[tuple[str, str | None]]:
    """The parts of a quota such as `65% of Population and 55% of members`, each with the column that it names."""
    parts = (part.partition(" of ") for part in _AND.split(quota))
    return [(share, column.strip() or None) for share, _, column in parts]


def _votes(draft: Draft) -> Reading:
    """A level for each quota. It needs all the majorities that the quota names."""
    options = draft.options
    table = _upright(draft.filtered_table())
    group = table.named(options.group_column, "groups") if options.group_column else None
    players = _player_candidates(table, group)
    if not options.quota:
        raise _lacks_quota(table, players)
    if not options.rows:
        draft.sheet.limits.check("max_players", len(table.lines) - SPARE_ROWS, "rows of players", "Rank fewer", "file")
    player = chosen(table, options, "player", players)
    majorities = list(map(_majorities, options.quota))
    columns = _weight_columns(table, player, [name for parts in majorities for _, name in parts])
    weighed = list(dict.fromkeys(filter(None, columns.values())))
    if weighed:
        table, numbers = table.valued(weighed[0])
        guess_totals_of_vote(draft, table, player, list(map(Decimal, numbers)))
        table = without_totals(table, draft.listed("totals"), player).noting(draft.notes)
    weight_of = _weights_by_name(table, player, columns)
    voters = list(next(iter(weight_of.values())))
    # A request writes the weights out once for each majority.
    stored = sum(map(len, majorities)) * sum(len(voter) + BYTES_OF_A_WEIGHT for voter in voters)
    draft.sheet.limits.check("max_result_bytes", stored, "bytes of request", "Give fewer quotas", "quota")
    levels, doubts = _levels(table, majorities, columns, weight_of)
    first = weighed[0] if weighed else None
    return Reading(
        {"levels": levels, **_groups(table, player, group)},
        _how(player, weighed, options.rows),
        () if options.rows else table.lines,
        table.notes + doubts,
        table.roles({"player": [player], "weight" if None in columns else "votes": weighed, "group": [group]}),
        fields=draft.filtered_table().fields,
        ranked=Ranked(voters, None, (), first.name if first else "", _weight_role(table, first)),
    )


def _levels(
    table: Table,
    majorities: list[list[tuple[str, str | None]]],
    columns: dict[str | None, Column | None],
    weight_of: dict[str | None, dict[str, Decimal]],
) -> tuple[list[dict[str, Any]], list[Note]]:
    """The request's levels, and any doubts about them."""
    shown_marks = {name: shown_mark(table[column]) for name, column in columns.items() if column}
    quotas_of = defaultdict(list)

    def vote(share: str, name: str | None) -> dict[str, Any]:
        quota = _quota(share, table.options.decimal_mark or shown_marks.get(name) or table.usual_mark)
        quotas_of[name].append(quota)
        return {"weights": weight_of[name], "quota": quota}

    levels = [{"all": list(starmap(vote, parts))} if parts[1:] else vote(*parts[0]) for parts in majorities]
    doubts = (_doubts(weight_of[name], column and table[column], quotas_of[name]) for name, column in columns.items())
    return levels, list(map(Note, dict.fromkeys(chain.from_iterable(doubts))))


def _weights_by_name(
    table: Table, player: Column, columns: dict[str | None, Column | None]
) -> dict[str | None, dict[str, Decimal]]:
    """The players' weights under each name in the quotas. A name without a column counts heads."""
    weight_of = {name: _weight_of(table, player, column) for name, column in columns.items()}
    heads = dict.fromkeys(next(iter(weight_of.values())), Decimal(1))
    return weight_of | {name: heads for name, column in columns.items() if name and not column}


def _weight_columns(table: Table, player: Column, names: list[str | None]) -> dict[str | None, Column | None]:
    """The column for each name in the quotas, and under None the usual one. Heads and rows need none."""
    columns: dict[str | None, Column | None] = {}
    for name in dict.fromkeys(names):
        if name is None:
            is_counted = table.options.rows == "count"
            columns[name] = (
                None if is_counted else chosen(table, table.options, "weight", _weight_candidates(table, player))
            )
        else:
            is_heads = name.casefold() in _HEADS and not any(column.holds_values for column in table.find(name))
            columns[name] = None if is_heads else table.named(name, "quota")
    return columns


def _groups(table: Table, player: Column, group: Column | None) -> dict[str, Any]:
    """A player whose cell is blank stays by itself."""
    if group is None:
        return {}
    group_of: dict[str, str] = {}
    for line, name, cell in zip(table.lines.tolist(), _names(table, player), table[group].cells, strict=True):
        if group_of.setdefault(name, cell) != cell:
            raise file_refusal(line, f"{quote(name)} has two groups under {quote(group.name)}. Give it one.", "groups")
    groups = defaultdict(list)
    for name, cell in group_of.items():
        if cell.strip("-–—"):
            groups[cell].append(name)
    return {"groups": dict(groups)}


def _how(player: Column, weights: list[Column], rows: str | None) -> str:
    if not weights:
        return f"players from {quote(player.name)}, each with one vote" + " for each of its rows" * bool(rows)
    added = ", added up over each player's rows" if rows else ""
    return f"players from {quote(player.name)} and weights from {names_of(weights)}{added}"


def _weight_role(table: Table, weight: Column | None) -> str:
    """Equal weights are a fair vote, and no flaw."""
    role = role_of(table[weight]) if weight else ""
    return "" if role == "constant" else role


def _quotas_to_offer(table: Table, players: list[Column]) -> list[Proposal]:
    """Any names beside numbers can be read as a vote, so that is offered only where the numbers look like votes."""
    if table.options.rows or table.options.weight:
        return _QUOTAS
    has_names = any(len(set(column.sample)) == len(column.sample) for column in players)
    numeric = [column for column in table.data_columns if column.holds_values and column not in players]
    votes = likeliest_weights(votes_among(numeric)) if has_names else []
    if len(numeric) == 1:
        return _QUOTAS if votes else []
    return [quota.then(weight) for weight in giving("weight", votes) for quota in _QUOTAS]


def _lacks_quota(table: Table, players: list[Column]) -> Misfit:
    choices = _quotas_to_offer(table, players)
    problem = (
        "Players and weights need a `quota`, such as 76, 50% or majority. If the rows are coalitions, set"
        " `layout` to coalitions."
    )
    if choices or table.options.player:
        return Lookalike("players and their weights", problem, "quota", choices, is_close=True)
    return Misfit(problem, "quota")


def _weight_candidates(table: Table, player: Column) -> list[Column]:
    numeric = [column for column in table.data_columns if column is not player and any(map(is_number, column.sample))]
    return likeliest_weights([column for column in numeric if column.holds_values] or numeric)


def _upright(table: Table) -> Table:
    """A table with the players' names in its header becomes one with a row for each of its numbers.

    One row of numbers is taken so by itself. The columns that `where` tests are no players.
    """
    options, tested = table.options, [tested_column(table, one) for one in table.options.where]
    numeric = [column for column in table.columns if column.holds_values and column.heading and column not in tested]
    is_one_row = len(table.lines) == 1 and not (options.player or options.weight)
    if len(numeric) < 2 or not (is_one_row or options.player == IN_HEADER):
        return table
    names = [column.heading for column in numeric] * len(table.lines)
    numbers = [column.cells[row] for row in range(len(table.lines)) for column in numeric]
    heading = f"line {table.lines[0]}" if len(table.lines) == 1 else "the rows"
    lines = np.repeat(table.lines, len(numeric))
    return replace(table, columns=[Column(IN_HEADER, 1, names, lines), Column(heading, 2, numbers, lines)], lines=lines)


def _player_candidates(table: Table, group: Column | None) -> list[Column]:
    filled = [column for column in table.columns if any(column.cells) and column is not group]
    texts = [column for column in filled if not any(map(is_number, column.sample))]
    texts = preferred(texts or [column for column in filled if not column.holds_values], NOT_A_NAME)
    if not texts:
        return _players_among_numbers(filled)
    worded = [column for column in texts if words.has_word(column.heading, words.PLAYER)]
    return worded if len(worded) == 1 else _parties_if_any(texts)


def _parties_if_any(texts: list[Column]) -> list[Column]:
    """Where a party has several rows, those are its members or its regions, unless they have seats of their own."""
    parties = [column for column in texts if is_category(column) and words.has_word(column.heading, words.PARTY)]
    rows = [column for column in texts if not is_category(column) and words.has_word(column.heading, words.VOTER)]
    return [*rows, *parties] if parties else texts


def _players_among_numbers(columns: list[Column]) -> list[Column]:
    numbering = [column for column in columns if column.is_index or words.has_word(column.heading, words.PLAYER)]
    # Names such as NA, None and 007 look like gaps and numbers, but weights have no gap with a weight beside it.
    return numbering or [column for column in columns[:1] if not all(map(is_number, column.cells))]


def _names(table: Table, player: Column) -> list[str]:
    cells = table[player].cells
    names = [_FOOTNOTE.sub("", name) for name in cells]
    return names if len(set(names)) == len(set(cells)) else cells


def _weight_of(table: Table, player: Column, weight: Column | None) -> dict[str, Decimal]:
    names = _names(table, player)
    numbers = list(map(Decimal, table.numbers(weight))) if weight else [Decimal(1)] * len(names)
    weight_of: dict[str, Decimal] = {}
    line_of: dict[str, int] = {}
    for line, name, number in zip(table.lines.tolist(), names, numbers, strict=True):
        if not name:
            raise file_refusal(line, f"the weight {number} has no name under {quote(player.name)}. Add one.")
        if number < 0:
            raise file_refusal(line, f"{quote(name)} has the negative weight {number}. Weights start at 0.")
        if name in line_of and not table.options.rows:
            raise _repeated(table, player, name, line, line_of[name])
        line_of[name] = line
        weight_of[name] = _EXACT.add(weight_of[name], number) if name in weight_of else number
    return weight_of


def _repeated(table: Table, player: Column, name: str, line: int, earlier: int) -> Refusal:
    """The rows may be parts of one vote, such as its regions. If they have dates, they are several votes."""
    dated = [column for column in table.columns if column.sample and all(map(_is_time, column.sample))]
    dated = [column for column in dated if len(column.distinct) > 1]
    conditions = [f"{column.name}={cell}" for column in dated[:1] for cell in sorted(column.distinct, reverse=True)]
    choices = [Proposal(f"Rank the rows with {one}.", {"where": [*table.options.where, one]}) for one in conditions]
    problem = (
        f"{quote(name)} is also on line {earlier}. Rename one, set `rows` to sum, or set `player`. If the table holds"
        " several votes, choose one with `where`."
    )
    adding = Proposal(f"Add up the rows of each {quote(player.name)}.", {"rows": "sum"})
    return file_refusal(line, problem, choices=choices or [adding])


def _is_time(cell: str) -> bool:
    return is_year(cell) or is_date(cell)


def _quota(text: str, mark: str | None) -> Decimal | str:
    """A share in words is left for the request's schema to read."""
    if not (found := readings(text.strip())):
        return text.strip().replace(",", ".").casefold()
    numbers = set(found.values())
    if len(numbers) > 1 and ("%" in text or not mark):
        numbers = {min(numbers)} if "%" in text or "." in text else numbers
    elif len(numbers) > 1 and mark:
        numbers = {found[mark]}
    if len(numbers) != 1:
        raise Refusal(f"The quota {quote(text)} is not a clear number. Write it like 1200, 50.5 or 65%.", "quota")
    [number] = numbers
    return f"{number:f}%" if "%" in text else number


def _doubts(weight_of: dict[str, Decimal], weight: Column | None, quotas: Sequence[object]) -> list[str]:
    """Where the arithmetic is right, and the question probably is not."""
    warnings, total = [], sum(weight_of.values(), Decimal())
    are_shares = weight is not None and "%" in "".join([weight.title, *weight.sample])
    is_whole = min(abs(total - 100), 100 * abs(total - 1)) <= 0.5
    if are_shares and not is_whole and any(isinstance(quota, str) for quota in quotas):
        warnings.append(
            f"The percentages add up to {total}, not 100, and the quota was taken as a share of that. For a share"
            " of the whole, give the quota as a plain number, such as 50."
        )
    pooled = [name for name, votes in weight_of.items() if votes > 1 and words.has_word(name, words.POOLED)]
    if pooled:
        warnings.append(
            f"{some(map(quote, pooled))} was ranked as one player who votes as a block. If a row stands for several,"
            " give each its own; if it does not vote, leave it out with `skip`."
        )
    return warnings
