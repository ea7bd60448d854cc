"""A result as a table, for a terminal or a notebook."""

import html
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from coalrank.shapes import Json
from coalrank.standings import Standing, Standings, is_settled, standings_of
from coalrank.summary import levels_of, summary_of
from coalrank.text import amount, braced, columns_wide, first_few, printable, rounded, with_margin
from coalrank.titles import title

NARROWEST_SENTENCE = 40
NAMES_IN_A_CELL = 5
SETS_IN_A_NOTE = 200
_SHORT = {"shapley": "Shapley", "banzhaf": "Banzhaf", "birnbaum": "Birnbaum", "risk_achievement": "Risk achievement"}


@dataclass(frozen=True)
class Table:
    """The first column names the row, and a last one may hold sentences."""

    caption: str
    headings: list[str]
    rows: list[list[str]]
    notes: list[str]
    further: "Sequence[Table]" = ()
    """Tables that follow this one, before its notes."""

    def as_text(self, width: int = 100) -> str:
        """For a terminal of so many columns. Only the last column is wrapped."""
        lines = [list(map(printable, row)) for row in (self.headings, *self.rows)]
        widths = [2 + max(columns_wide(line[place]) for line in lines) for place in range(len(self.headings) - 1)]
        indent = sum(widths)
        text = [*textwrap.wrap(printable(self.caption), width), ""]
        for *cells, last in lines:
            start = "".join(cell + " " * (room - columns_wide(cell)) for cell, room in zip(cells, widths, strict=True))
            wrapped = textwrap.wrap(last, max(width - indent, NARROWEST_SENTENCE), break_on_hyphens=False)
            text.append((start + f"\n{' ' * indent}".join(wrapped)).rstrip())
        text += [f"\n{table.as_text(width)}" for table in self.further]
        if self.notes:
            text += ["", *(textwrap.fill(printable(note), width) for note in self.notes)]
        return "\n".join(text)

    def as_html(self, most: int) -> str:
        """For a notebook, with at most so many rows."""

        def row(cells: list[str], tag: str) -> str:
            inner = "".join(f'<{tag} style="text-align: left">{html.escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{inner}</tr>"

        body = "".join(row(cells, "td") for cells in self.rows[:most])
        more = [f"{len(self.rows) - most:,} more rows are in to_frame()."] if len(self.rows) > most else []
        caption, *notes = (f"<p>{html.escape(text)}</p>" for text in (self.caption, *more, *self.notes))
        table = f"<table><thead>{row(self.headings, 'th')}</thead><tbody>{body}</tbody></table>"
        further = "".join(table.as_html(most) for table in self.further)
        # These classes keep a notebook from reading a name between two $ as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{caption}{table}{further}{"".join(notes)}</div>'


class Column(NamedTuple):
    """A column of the standings, as the table and the console show it."""

    heading: str
    cells: list[str]
    holds: Literal["name", "rank", "number", "text"]
    legend: str = ""
    """A sentence on how to read it, where it needs one."""
    solution: str = ""
    """For a column of ranks."""


def ranking_table(result: Json) -> Table:
    """The answer in a few sentences, a row for each player, best first, and any minimal coalitions."""
    standings = standings_of(result)
    columns = columns_of(standings)
    further = [
        Table(" ".join([*level.sentences, f"{level.title}:"]), level.headings, level.rows, [])
        for level in levels_of(result)
    ]
    return Table(
        " ".join(summary_of(result, standings)),
        [column.heading for column in columns],
        [list(cells) for cells in zip(*(column.cells for column in columns), strict=True)],
        [*filter(None, [legend_of(columns)]), *_notes(result)],
        further,
    )


def shown_standings(result: Json) -> Json:
    """The standings with all that the table makes of them, for the console."""
    standings = standings_of(result)
    columns = columns_of(standings)
    return vars(standings) | {
        "summary": summary_of(result, standings),
        "columns": [column._asdict() for column in columns],
        "legend": legend_of(columns),
        "levels": [level._asdict() for level in levels_of(result)],
    }


def columns_of(standings: Standings) -> list[Column]:
    """Each is headed with what it holds."""
    rows = standings.rows
    columns = [Column("Player", [row.player for row in rows], "name")]
    if any(row.label for row in rows):
        columns.append(Column("Label", [row.label for row in rows], "name"))
    if rows[0].weight is not None:
        columns.append(Column("Votes", [amount(row.weight or 0) for row in rows], "number"))
    if standings.before:
        columns.append(_rank_before(rows, standings.before))
    for name in standings.titles:
        columns += _solutions_columns(standings, name)
    columns += _share_columns(standings)
    if standings.explained:
        columns.append(Column(f"Why, by {title(standings.explained)}", [row.reason for row in rows], "text"))
    return columns


def _rank_before(rows: list[Standing], solution: str) -> Column:
    cells = [first_few(list(map(str, row.ranks_before)), NAMES_IN_A_CELL) for row in rows]
    legend = f"The rank before is by {title(solution)}, without the changes."
    if any(len(row.ranks_before) > 1 for row in rows):
        legend += " For a group, it is each member's."
    return Column("Rank before", cells, "rank", legend)


def legend_of(columns: list[Column]) -> str:
    """How to read the columns."""
    sentences = (sentence for column in columns for sentence in re.split(r"(?<=\.) ", column.legend))
    return " ".join(filter(None, dict.fromkeys(sentences)))


def _share_columns(standings: Standings) -> list[Column]:
    rows, columns = standings.rows, []
    if rows[0].share_before is not None:
        columns.append(Column("Share before", [f"{row.share_before:6.1%}" for row in rows], "number"))
    if standings.share_of:
        legend = f"The shares are of the {standings.share_of}."
        columns.append(Column("Share", [f"{row.share:6.1%}" for row in rows], "number", legend))
    return columns


def _solutions_columns(standings: Standings, name: str) -> list[Column]:
    rows, heading = standings.rows, title(name)
    legends = {
        "A rank with = is a tie.": any(name in row.tied for row in rows),
        f"Under {heading}, which is no order, a rank is 1 plus the players strictly above.": name
        in standings.relations,
        "In brackets are the best and the worst rank that the data allows.": name in standings.uncertain,
    }
    legend = " ".join(filter(legends.get, legends))
    rank_heading = "Estimated rank" if name in standings.estimates else f"{_capital(_SHORT.get(name, heading))} rank"
    columns = [Column(rank_heading, [_rank(row, name) for row in rows], "rank", legend, name)]
    if name in standings.estimates:
        cells = [with_margin(row.values[name], row.errors[name]) for row in rows]
        legend = "An effect is an estimate by least squares, with two standard errors on either side."
        columns.append(Column("Estimated effect", cells, "number", legend))
    elif name in standings.valued and not _values_are_the_shares(rows, name):
        columns.append(Column(_capital(heading), [rounded(row.values[name]) for row in rows], "number"))
    if name in standings.relations and any(row.incomparable[name] for row in rows):
        cells = [first_few(row.incomparable[name], NAMES_IN_A_CELL) for row in rows]
        columns.append(Column(f"Cannot be compared by {heading} with", cells, "text"))
    return columns


def _values_are_the_shares(rows: list[Standing], solution: str) -> bool:
    """As the Shapley values of one rule are, which then need no second column."""
    return all(row.share is not None and math.isclose(row.values[solution], row.share) for row in rows)


def _capital(heading: str) -> str:
    return heading[0].upper() + heading[1:]


def _rank(row: Standing, solution: str) -> str:
    text = f"{row.ranks[solution]}=" if solution in row.tied else str(row.ranks[solution])
    best, worst = row.ranges.get(solution, (0, 0))
    return f"{text} ({best}–{worst})" if best < worst else text


def _notes(result: Json) -> list[str]:
    notes = []
    for number, level in enumerate(result.get("minimal", []), 1):
        sets = first_few(list(map(braced, level["minimal"])), SETS_IN_A_NOTE)
        notes.append(f"Minimal coalitions of class {number} or better: {sets}.")
    if any(len(level["minimal"]) > SETS_IN_A_NOTE for level in result.get("minimal", [])):
        notes.append("The JSON has all of them.")
    notes += result["warnings"]
    if result.get("next"):
        notes.append(f"Evaluate next: {braced(result['next'][0])}.")
    return notes


def ranking_lines(result: Json) -> list[str]:
    """A line for each solution, with > for better and ~ for a tie."""
    return [f"{title(name)}: {_order(outcome)}" for name, outcome in result["solutions"].items()]


def _order(outcome: Json) -> str:
    if "order" in outcome:
        order = " > ".join(" ~ ".join(tie) for tie in outcome["order"])
        return order if is_settled(outcome) else f"{order} (not settled)"
    below = {player: [other for other in others if other != player] for player, others in outcome["at_least"].items()}
    return "; ".join(f"{player} ≥ {', '.join(others)}" for player, others in below.items() if others) or "no pair"


def _verdict(pair: list[str], outcome: Json, doubt: str) -> str:
    first, second = pair
    if outcome["winner"] is not None:
        text = f"{first} > {second}" if outcome["winner"] == first else f"{second} > {first}"
    else:
        text = f"{first} ~ {second}" if outcome.get("comparable", True) else "neither is as good as the other"
    return text if is_settled(outcome) else f"{text} ({doubt})"


def _estimated(pair: list[str], outcome: Json) -> str:
    if "error" not in outcome:
        return ""
    difference = with_margin(outcome["difference"], outcome["error"])
    text = f"The effect of {pair[0]} minus that of {pair[1]} is {difference}, with two standard errors on either side."
    may_be_luck = abs(outcome["difference"]) < 2 * outcome["error"]
    return f"{text} That range holds 0, so the data does not tell them apart." if may_be_luck else text


def comparison_lines(result: Json) -> list[str]:
    """A line for each solution."""
    outcomes = result["solutions"].items()
    return [f"{title(name)}: {_verdict(result['pair'], outcome, 'not settled')}" for name, outcome in outcomes]


def comparison_table(result: Json) -> Table:
    """A row for each solution."""
    pair = result["pair"]
    rows = [
        [title(name), _verdict(pair, outcome, "not certain"), outcome.get("text", _estimated(pair, outcome))]
        for name, outcome in result["solutions"].items()
    ]
    headings = ["Solution", "Verdict", "Why"] if any(why for *_, why in rows) else ["Solution", "Verdict"]
    return Table(f"{pair[0]} against {pair[1]}.", headings, [row[: len(headings)] for row in rows], _notes(result))


def simulated(result: Json) -> tuple[str, str]:
    """The titles of the two solutions. A stored result that names none is of the paper's two."""
    first, second = result.get("solutions", ("lexcel", "l1"))
    return title(first), title(second)


def simulation_table(result: Json) -> Table:
    """A row for each kind of disagreement."""
    first, second = simulated(result)
    totals, players = result["totals"], result["players"]
    pairs = max(totals["rankings"] * players * (players - 1) // 2, 1)
    kinds = {
        "tie_breaks": f"Only {first} ties them",
        "reverse_tie_breaks": f"Only {second} ties them",
        "inversions": "Opposite orders",
    }
    rows = [[text, f"{totals.get(kind, 0):,}", f"{totals.get(kind, 0) / pairs:.2%}"] for kind, text in kinds.items()]
    what = "monotonic rankings" if result.get("monotonic", True) else "rankings"
    rankings = f"{totals['rankings']:,} {what} of {players} players"
    how = "counted exactly" if result["samples"] is None else f"{result['sampler']} sampler, seed {result['seed']}"
    caption = f"{first} and {second} differ on {totals['differing']:,} of {rankings} ({how})."
    return Table(caption, ["Pairs of players", "Number", "Share"], rows, [])
