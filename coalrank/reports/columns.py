"""The columns of a ranking's table. Each is headed with what it holds."""

import math
from collections.abc import Iterator, Mapping

from coalrank.reports.report import Column
from coalrank.reports.scores import score_legend
from coalrank.shapes import Number
from coalrank.standings import INDICES, Standing, Standings
from coalrank.text import amount, capital, first_few, rounded_value, with_margin
from coalrank.titles import title

NAMES_IN_A_CELL = 5
_SHORT = {
    "shapley": "Shapley",
    "banzhaf": "Banzhaf",
    "birnbaum": "Birnbaum",
    "risk_achievement": "Risk achievement",
    "risk_reduction": "Risk reduction",
}
OF_PARTS = "Attack and defence add up to the effect, and higher is better in all three."
_TURNED = "A player's number is positive where it lowers the value."


def columns_of(standings: Standings, scores: Mapping[str, list[str]], *, higher_is_better: bool) -> list[Column]:
    """Make the columns, from the player's name to its reason. `scores` are cells, by solution."""
    rows = standings.rows
    columns = [Column("Player", [row.player for row in rows], "name")]
    if any(row.label for row in rows):
        columns.append(Column("Label", [row.label for row in rows], "name"))
    if rows[0].weight is not None:
        columns.append(Column("Votes", [amount(row.weight or 0) for row in rows], "number"))
    if standings.before:
        columns.append(_rank_before(rows, standings.before))
    for name in standings.titles:
        columns.append(_ranks(standings, name))
        columns += _details(standings, name, [] if higher_is_better else [_TURNED])
        if name in scores:
            columns.append(_scores(name, scores[name]))
    columns += _shares(standings)
    if standings.explained:
        columns.append(Column(f"Why, by {title(standings.explained)}", [row.reason for row in rows], "text"))
    return columns


def _rank_before(rows: list[Standing], solution: str) -> Column:
    cells = [first_few(list(map(str, row.ranks_before)), NAMES_IN_A_CELL) for row in rows]
    legend = [f"The rank before is by {title(solution)}, without the changes."]
    if any(len(row.ranks_before) > 1 for row in rows):
        legend.append("For a group, it is each member's.")
    return Column("Rank before", cells, "rank", legend)


def _ranks(standings: Standings, name: str) -> Column:
    legend = []
    if any(name in row.tied for row in standings.rows):
        legend.append("A rank with = is a tie.")
    if name in standings.relations:
        legend.append(f"Under {title(name)}, which is no order, a rank is 1 plus the players strictly above.")
    if name in standings.uncertain:
        legend.append("In every ranking that the data allows, a rank stays within its brackets.")
    heading = "Estimated rank" if name in standings.estimates else f"{_short(name)} rank"
    cells = [_rank(row, name) for row in standings.rows]
    return Column(heading, cells, "rank", legend, name, is_repeat=name in standings.same_as)


def _scores(name: str, cells: list[str]) -> Column:
    are_numbers = not any(cell.startswith("(") for cell in cells)
    return Column(f"{_short(name)} score", cells, "number" if are_numbers else "score", score_legend(name))


def _short(name: str) -> str:
    return capital(_SHORT.get(name, title(name)))


def _rank(row: Standing, solution: str) -> str:
    text = f"{row.ranks[solution]}=" if solution in row.tied else str(row.ranks[solution])
    best, worst = row.ranges.get(solution, (0, 0))
    return f"{text} ({best}–{worst})" if best < worst else text


def _details(standings: Standings, name: str, on_signs: list[str]) -> list[Column]:
    """Make the column, if any, for what a solution says of each player besides its rank."""
    rows = standings.rows
    if name in standings.estimates:
        cells = [with_margin(*row.estimate(name)) for row in rows]
        legend = "An effect is an estimate by least squares, with two standard errors on either side."
        return [Column("Estimated effect", cells, "number", [legend, *on_signs]), *_parts(rows)]
    if name in standings.valued and not _values_are_the_shares(rows, name):
        values = [row.values[name] for row in rows]
        notes = [*on_signs, *_on_importances(name, values)]
        return [Column(capital(title(name)), list(map(rounded_value, values)), "number", notes)]
    if name in standings.relations and any(row.incomparable[name] for row in rows):
        cells = [first_few(row.incomparable[name], NAMES_IN_A_CELL) for row in rows]
        return [Column(f"Cannot be compared by {title(name)} with", cells, "text")]
    return []


def _on_importances(solution: str, values: list[Number | None]) -> Iterator[str]:
    if solution == "criticality":
        yield "Criticality is what most reports print as Fussell-Vesely."
    if solution == "birnbaum" and any(value and value < 0 for value in values):
        yield "A Birnbaum importance below 0 means that the chance falls as the player's rises."
    if None in values:
        yield "A risk reduction worth is infinite if the chance is 0 without the player."


def _parts(rows: list[Standing]) -> list[Column]:
    return [
        Column(capital(part), [with_margin(*row.parts[part]) for row in rows], "number", [OF_PARTS])
        for part in rows[0].parts
    ]


def _values_are_the_shares(rows: list[Standing], solution: str) -> bool:
    """As the Shapley values of one rule are, which then need no second column."""
    if solution not in INDICES:
        return False
    return all(row.share is not None and math.isclose(row.values[solution] or 0, row.share) for row in rows)


def _shares(standings: Standings) -> list[Column]:
    rows, columns = standings.rows, []
    if rows[0].share_before is not None:
        has_groups = any(len(row.ranks_before) > 1 for row in rows)
        legend = ["A group's share before is the sum of its members'."] if has_groups else []
        columns.append(Column("Share before", [f"{row.share_before:6.1%}" for row in rows], "number", legend))
    if standings.share_of:
        legend = [f"The shares are of the {standings.share_of}."]
        if any((row.share or 0) < 0 for row in rows):
            legend.append("They add up to 100% without their signs.")
        columns.append(Column("Share", [f"{row.share:6.1%}" for row in rows], "number", legend))
    return columns
