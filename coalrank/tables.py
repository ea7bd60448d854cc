"""Lays a report out for a terminal or a notebook."""

import html
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from coalrank.reports.report import MOST_COALITIONS_SHOWN, Level, Report
from coalrank.reports.scores import matrix_in
from coalrank.text import columns_wide, printable

NARROWEST_SENTENCE = 40
MOST_COUNTEREXAMPLES = 12
PREMISES = "This assumes:"

Cell = str | list[str]
"""A text, or the lines of a matrix."""


def as_terminal_text(report: Report, width: int = 100) -> str:
    """Lay the report out for a terminal of so many columns. Only a table's last column is wrapped."""
    blocks = [_wrapped(" ".join(report.headline), width), _grid(report.headings, _stacked(report), width)]
    for level in report.minimal:
        blocks.append(_wrapped(_caption(level), width))
        if level.rows:
            blocks.append(_grid(level.headings, level.rows[:MOST_COALITIONS_SHOWN], width))
        if len(level.rows) > MOST_COALITIONS_SHOWN:
            blocks.append(f"{len(level.rows) - MOST_COALITIONS_SHOWN:,} more are in the JSON, and in --view minimal.")
    if report.premises:
        bullets = (_wrapped(f"- {premise['text']}", width, indent="  ") for premise in report.premises)
        blocks.append("\n".join([PREMISES, *bullets]))
    blocks.append("\n".join(_wrapped(note, width) for note in (report.legend, *report.notes) if note))
    for found in report.counterexamples[:MOST_COUNTEREXAMPLES]:
        rankings = (_wrapped(f"    {ranking}", width, indent="      ") for ranking in found.rankings)
        blocks.append("\n".join([_wrapped(found.heading, width), *rankings, _wrapped(found.text, width)]))
    if len(report.counterexamples) > MOST_COUNTEREXAMPLES:
        blocks.append("The other counterexamples are in the JSON, or are shown if you check fewer solutions.")
    return "\n\n".join(filter(None, blocks))


def _caption(level: Level) -> str:
    return " ".join([*level.sentences, f"{level.title}:"] if level.rows else level.sentences)


def _wrapped(text: str, width: int, indent: str = "") -> str:
    return textwrap.fill(printable(text), width, subsequent_indent=indent)


def _stacked(report: Report) -> list[tuple[Cell, ...]]:
    """Give the rows of the report's table, with the rows of each matrix one above the other."""
    columns = [map(_as_matrix, column.cells) if column.holds == "score" else column.cells for column in report.shown]
    return list(zip(*columns, strict=True))


def _as_matrix(cell: str) -> Cell:
    rows = matrix_in(cell)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [f"[{' '.join(map(str.rjust, row, widths))}]" for row in rows] or cell


def _grid(headings: list[str], rows: Sequence[Sequence[Cell]], width: int) -> str:
    table = [[[printable(cell)] if isinstance(cell, str) else cell for cell in row] for row in (headings, *rows)]
    widths = [2 + max(columns_wide(line) for row in table for line in row[place]) for place in range(len(headings) - 1)]
    room = max(width - sum(widths), NARROWEST_SENTENCE)
    text = []
    for *cells, last in table:
        wrapped = last if len(last) > 1 else textwrap.wrap(last[0], room, break_on_hyphens=False) or [""]
        for *parts, end in zip_longest(*cells, wrapped, fillvalue=""):
            start = "".join(part + " " * (wide - columns_wide(part)) for part, wide in zip(parts, widths, strict=True))
            text.append((start + end).rstrip())
    return "\n".join(text)


def as_html(report: Report, most: int) -> str:
    """Lay the report out for a notebook, with at most so many rows in a table."""
    # These classes keep a notebook from reading a name between two $ as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(_elements(report, most))}</div>'


def _elements(report: Report, most: int) -> Iterator[str]:
    yield _element("p", " ".join(report.headline))
    yield from _html_table(report.headings, _stacked(report), most, "to_frame()")
    for level in report.minimal:
        yield _element("p", _caption(level))
        if level.rows:
            yield from _html_table(level.headings, level.rows, most, "json")
    if report.premises:
        yield _element("p", PREMISES)
        yield f"<ul>{''.join(_element('li', premise['text']) for premise in report.premises)}</ul>"
    yield from (_element("p", note) for note in (report.legend, *report.notes) if note)
    for found in report.counterexamples:
        rankings = "".join(_element("li", ranking) for ranking in found.rankings)
        yield f"<details>{_element('summary', found.heading)}<ol>{rankings}</ol>{_element('p', found.text)}</details>"


def _html_table(headings: list[str], rows: Sequence[Sequence[Cell]], most: int, has_all: str) -> Iterator[str]:
    def row(cells: Sequence[Cell], tag: str) -> str:
        inner = "".join(f'<{tag} style="text-align: left">{_as_markup(cell)}</{tag}>' for cell in cells)
        return f"<tr>{inner}</tr>"

    body = "".join(row(cells, "td") for cells in rows[:most])
    yield f"<table><thead>{row(headings, 'th')}</thead><tbody>{body}</tbody></table>"
    if len(rows) > most:
        yield _element("p", f"{len(rows) - most:,} more rows are in {has_all}.")


def _as_markup(cell: Cell) -> str:
    return html.escape(cell) if isinstance(cell, str) else _element("pre", "\n".join(cell))


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{html.escape(text)}</{tag}>"
