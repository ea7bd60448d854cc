"""A result as a table, for a terminal or a notebook."""

import html
import textwrap
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Any

from coalrank.standings import Standing, Standings, title

Json = dict[str, Any]
NARROWEST_SENTENCE = 40


@dataclass(frozen=True)
class Table:
    """The first column names the row, and a last one may hold sentences."""

    caption: str
    headings: list[str]
    rows: list[list[str]]
    notes: list[str]

    def as_text(self, width: int) -> str:
        lines = [list(map(printable, row)) for row in (self.headings, *self.rows)]
        widths = [max(_width(line[place]) for line in lines) for place in range(len(self.headings) - 1)]
        indent = sum(widths) + 2 * len(widths)
        text = [*textwrap.wrap(printable(self.caption), width), ""]
        for *cells, last in lines:
            start = "".join(cell + " " * (own + 2 - _width(cell)) for cell, own in zip(cells, widths, strict=True))
            wrapped = textwrap.wrap(last, max(width - indent, NARROWEST_SENTENCE), break_on_hyphens=False)
            text.append((start + f"\n{' ' * indent}".join(wrapped)).rstrip())
        notes = [textwrap.fill(printable(note), width) for note in self.notes]
        return "\n".join([*text, *[""] * bool(notes), *notes])

    def as_html(self, most: int) -> str:
        def row(cells: list[str], tag: str) -> str:
            inner = "".join(f'<{tag} style="text-align: left">{html.escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{inner}</tr>"

        body = "".join(row(cells, "td") for cells in self.rows[:most])
        more = [f"{len(self.rows) - most:,} more rows are in to_frame()."] * (len(self.rows) > most)
        caption, *notes = (f"<p>{html.escape(text)}</p>" for text in (self.caption, *more, *self.notes))
        table = f"<table><thead>{row(self.headings, 'th')}</thead><tbody>{body}</tbody></table>"
        # These classes keep a notebook from reading a name between two $ as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{caption}{table}{"".join(notes)}</div>'


def printable(text: str) -> str:
    """Without the characters that would steer a terminal, or that XML cannot hold."""
    return "".join("\ufffd" if unicodedata.category(sign) in ("Cc", "Cs", "Cn") else sign for sign in text)


def _width(text: str) -> int:
    return sum((unicodedata.east_asian_width(sign) in "WF") + (not unicodedata.combining(sign)) for sign in text)


def table_of(kind: str, result: Json) -> Table:
    return {"ranking": _ranking, "comparison": _comparison, "simulation": _simulation}[kind](result)


def _ranking(result: Json) -> Table:
    standings = Standings(result)
    taken = Counter(place for row in standings.rows for place in row.ranks.items())

    def rank(row: Standing, name: str) -> str:
        best, worst = row.ranges.get(name, (0, 0))
        return f"{row.ranks[name]}{'=' * (taken[name, row.ranks[name]] > 1)}" + f" ({best}–{worst})" * (best < worst)

    columns = {"Player": [row.player for row in standings.rows]}
    columns |= {title(name): [rank(row, name) for row in standings.rows] for name in standings.solutions}
    caption = [f"{len(standings.rows):,} players, best first."]
    if max(taken.values(), default=0) > 1:
        caption.append("A rank with = is a tie.")
    if standings.uncertain:
        caption.append("In brackets are the best and the worst rank that the data allows.")
    if standings.share_of:
        columns["Share"] = [f"{row.share:6.1%}" for row in standings.rows]
        caption.append(f"The shares are of the {standings.share_of}.")
    if standings.explained:
        columns[f"Why ahead of the next, by {title(standings.explained)}"] = [row.reason for row in standings.rows]
    notes = result["warnings"] + [f"Evaluate next: {{{', '.join(own)}}}." for own in result.get("next", [])[:1]]
    return Table(" ".join(caption), list(columns), [list(row) for row in zip(*columns.values(), strict=True)], notes)


def verdict(pair: list[str], outcome: Json) -> str:
    if (winner := outcome["winner"]) is None:
        return f"{pair[0]} ~ {pair[1]}" if outcome.get("comparable", True) else "neither is as good as the other"
    return f"{winner} > {pair[winner == pair[0]]}"


def _comparison(result: Json) -> Table:
    pair, rows = result["pair"], []
    for name, outcome in result["solutions"].items():
        doubt = "" if outcome.get("certain", {}).get("settled", True) else " (not certain)"
        rows.append([title(name), verdict(pair, outcome) + doubt, outcome.get("text", "")])
    columns = 3 if any(row[2] for row in rows) else 2
    headings = ["Solution", "Verdict", "Why"][:columns]
    return Table(f"{pair[0]} against {pair[1]}.", headings, [row[:columns] for row in rows], result["warnings"])


def simulated(result: Json) -> tuple[str, str]:
    """The titles of the two solutions. A stored result that names none is of the paper's two."""
    first, second = result.get("solutions", ("lexcel", "l1"))
    return title(first), title(second)


def _simulation(result: Json) -> Table:
    (first, second), totals, players = simulated(result), result["totals"], result["players"]
    pairs = max(totals["rankings"] * players * (players - 1) // 2, 1)
    kinds = {
        "tie_breaks": f"Only {first} ties them",
        "reverse_tie_breaks": f"Only {second} ties them",
        "inversions": "Opposite orders",
    }
    rows = [[text, f"{totals.get(kind, 0):,}", f"{totals.get(kind, 0) / pairs:.2%}"] for kind, text in kinds.items()]
    rankings = f"{totals['rankings']:,} {'monotonic ' * result.get('monotonic', True)}rankings of {players} players"
    how = "counted exactly" if result["samples"] is None else f"{result['sampler']} sampler, seed {result['seed']}"
    caption = f"{first} and {second} differ on {totals['differing']:,} of {rankings} ({how})."
    return Table(caption, ["Pairs of players", "Number", "Share"], rows, [])
