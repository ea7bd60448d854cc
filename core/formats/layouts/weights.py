"""A player and its weight on each row. Each quota is one level."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Context, Decimal
from itertools import starmap
from typing import NamedTuple

import numpy as np

from coalrank.shapes import Json
from core.formats.layouts.numbers import notes_on_margins
from core.formats.layouts.quotas import majorities_in, quotas_by_level, read_quota
from core.formats.memory import remembered
from core.formats.reading import Ranked, Reading, file_refusal, row_refusal
from core.formats.recipes import BRACKETS, Texts, Weights
from core.formats.tables.rows import tested_columns
from core.formats.tables.table import Column, Table, names_of
from core.formats.tables.totals import USUAL_LABEL, without_totals
from core.model.errors import quote

IN_HEADER = "the header"
_FOOTNOTE = re.compile(r"(?<=\S)\s?\[(?:[a-z]|(?:note|nb) ?\d{1,2})\]$")
_HEADS = ("members", "the members")
_EXACT = Context(prec=1000)

WeightColumns = dict[str | None, Column | None]
"""The column for each name in the quotas, and under None the one that `weight` names. Heads and rows need none."""


class Vote(NamedTuple):
    """The rows of the voters, their weights under each name in the quotas, and a level for each quota."""

    table: Table
    columns: WeightColumns
    weights: dict[str | None, dict[str, Decimal]]
    levels: list[Json]

    @property
    def voters(self) -> list[str]:
        return list(next(iter(self.weights.values())))


def weights(table: Table, recipe: Weights) -> Reading:
    """Read a table of players and their weights."""
    vote, as_written = vote_in(table, recipe), table
    table, weighed = vote.table, distinct_columns(vote.columns)
    player = table.named(recipe.player, "player")
    group = table.named(recipe.group_column, "groups") if recipe.group_column else None
    body: Json = {"levels": vote.levels}
    if group:
        body["groups"] = _groups(voters_in(player, recipe.around), group)
    # A single vote shows by itself whether it needs a majority.
    is_double = any("all" in level for level in vote.levels)
    if is_double and all(any(quota.is_majority for quota in level) for level in quotas_by_level(vote.levels)):
        body["subject"] = "vote"
    roles = table.roles({"player": [player], "weight" if None in vote.columns else "votes": weighed, "group": [group]})
    ranked = Ranked(vote.voters, value_name=weighed[0].name if weighed else "", table=table)
    lines = () if recipe.rows else table.lines
    notes = list(table.notes)
    for column in weighed:
        notes += notes_on_margins(table[column], "Other weights within those margins may give another order.")
    reading = Reading(body, _how(player, weighed, recipe.rows), lines, notes, roles, ranked=ranked)
    if recipe.player == IN_HEADER:
        body |= {"players": list(recipe.players)} if recipe.players else {}
        reading.ignored = names_of(_beside_the_voters(as_written, vote.voters, recipe.where))
    return reading


def _beside_the_voters(table: Table, voters: list[str], where: Texts) -> list[Column]:
    """List the columns that say something, and are neither a voter's nor tested by `where`."""
    tested = tested_columns(table, where)
    return [
        column for column in table.columns if column.sample and column.heading not in voters and column not in tested
    ]


@remembered
def vote_in(table: Table, recipe: Weights) -> Vote:
    """Read the weights and the quotas. A level needs all the majorities that its quota names."""
    if recipe.player == IN_HEADER:
        table = upright(table, recipe.where, recipe.players)
    player = table.named(recipe.player, "player")
    columns = weight_columns(table, recipe.quota, recipe.weight, recipe.rows)
    if weighed := distinct_columns(columns):
        table = table.with_values(weighed[0])
    notes, table = table.notes, without_totals(table, recipe.totals, player)
    if recipe.player == IN_HEADER:
        # A total was then a column, and no line is lost with it.
        table = replace(table, notes=notes)
    weight_of = {name: _weight_of(table[player], column and table[column], recipe) for name, column in columns.items()}
    heads = dict.fromkeys(next(iter(weight_of.values())), Decimal(1))
    weight_of |= {name: heads for name, column in columns.items() if name and not column}

    def majority(share: str, name: str | None) -> Json:
        column = columns[name]
        return {"weights": weight_of[name], "quota": read_quota(share, recipe.mark_of(column.name if column else ""))}

    parts = [list(starmap(majority, majorities_in(quota))) for quota in recipe.quota]
    return Vote(table, columns, weight_of, [{"all": votes} if votes[1:] else votes[0] for votes in parts])


@remembered
def upright(table: Table, where: Texts, players: Texts) -> Table:
    """Give a table with the players in its header a row for each number. Any `players` pick their columns."""
    numeric = voter_columns(table, where)
    if players:
        numeric = [column for column in numeric if column.heading in players or USUAL_LABEL.fullmatch(column.heading)]
    if len(numeric) < 2:
        return table
    names = [column.heading for column in numeric] * len(table.lines)
    numbers = [column.cells[row] for row in range(len(table.lines)) for column in numeric]
    heading = f"line {table.lines[0]}" if len(table.lines) == 1 else "the rows"
    lines = np.repeat(table.lines, len(numeric))
    return replace(table, columns=[Column(IN_HEADER, 1, names, lines), Column(heading, 2, numbers, lines)], lines=lines)


def voter_columns(table: Table, where: Texts) -> list[Column]:
    """List the columns that could each be a voter's. Those that `where` tests are none."""
    tested = tested_columns(table, where)
    return [column for column in table.columns if column.holds_values and column.heading and column not in tested]


def weight_columns(table: Table, quotas: Texts, weight: str | None, rows: str | None) -> WeightColumns:
    """Find the columns that the quotas speak of."""
    columns: WeightColumns = {}
    for name in dict.fromkeys(name for quota in quotas for _, name in majorities_in(quota)):
        if name is None:
            columns[name] = None if rows == "count" else table.named(weight or "", "weight")
        else:
            is_heads = name.casefold() in _HEADS and not any(column.holds_values for column in table.find(name))
            columns[name] = None if is_heads else table.named(name, "quota")
    return columns


def distinct_columns(columns: WeightColumns) -> list[Column]:
    """List each column of weights once."""
    return list(dict.fromkeys(filter(None, columns.values())))


def voters_in(player: Column, around: str) -> list[str]:
    """List each row's voter, perhaps without a footnote such as `[a]`."""
    return [_FOOTNOTE.sub("", name) for name in player.cells] if around == BRACKETS else player.cells


def _weight_of(player: Column, weight: Column | None, recipe: Weights) -> dict[str, Decimal]:
    names = voters_in(player, recipe.around)
    numbers = weight.numbers(recipe.mark_of(weight.name), "weight") if weight else ["1"] * len(names)
    weight_of: dict[str, Decimal] = {}
    line_of: dict[str, int] = {}
    for line, name, number in zip(player.lines.tolist(), names, map(Decimal, numbers), strict=True):
        if not name:
            raise row_refusal([line], f"the weight {number} has no name under {quote(player.name)}. Add one.", "player")
        if number < 0:
            raise file_refusal(line, f"{quote(name)} has the negative weight {number}. Weights start at 0.", "weight")
        if name in line_of and not recipe.rows:
            problem = (
                f"{quote(name)} is also on line {line_of[name]}. Rename one, set `rows` to sum, or set `player`. If the"
                " table holds several votes, choose one with `where`."
            )
            raise file_refusal(line, problem, "rows")
        line_of[name] = line
        weight_of[name] = _EXACT.add(weight_of[name], number) if name in weight_of else number
    return weight_of


def _groups(names: list[str], group: Column) -> dict[str, list[str]]:
    """List the members of each group. A player whose cell is blank stays by itself."""
    group_of: dict[str, str] = {}
    for line, name, cell in zip(group.lines.tolist(), names, group.cells, strict=True):
        if group_of.setdefault(name, cell) != cell:
            raise file_refusal(line, f"{quote(name)} has two groups under {quote(group.name)}. Give it one.", "groups")
    groups = defaultdict(list)
    for name, cell in group_of.items():
        if cell.strip("-–—"):
            groups[cell].append(name)
    return dict(groups)


def _how(player: Column, weights: list[Column], rows: str | None) -> str:
    players = f"players from {quote(player.name)}"
    if not weights:
        return f"{players}, each with one vote{' for each of its rows' if rows else ''}"
    added = ", added up over each player's rows" if rows else ""
    return f"{players} and weights from {names_of(weights)}{added}"
