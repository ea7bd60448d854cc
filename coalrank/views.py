"""Lays a report out as CSV: its table, or its minimal coalitions, with the premises below."""

import re

from coalrank.reports.report import Report
from coalrank.sheets import Rows, as_text

VIEW_NAMES = ("table", "minimal")

# What a spreadsheet rightly takes for a number.
_NUMBER = re.compile(r"-?[\d,.]{1,15}(e-?\d{1,2})?%?")


class NoSuchView(ValueError):
    """The view is unknown, or the result has nothing for it. The message names those that it has."""


def check_view(report: Report, view: str) -> None:
    """Raise `NoSuchView` if the report has no such view."""
    available = ["table", "minimal"] if any(level.rows for level in report.minimal) else ["table"]
    if view not in available:
        raise NoSuchView(_why_not(report, view, available))


def rows_of_view(report: Report, view: str) -> Rows:
    """Give the rows of one of the report's views."""
    return _with_premises(_table(report) if view == "table" else _minimal(report), report)


def _why_not(report: Report, view: str, available: list[str]) -> str:
    has = f"This result has the {'views' if len(available) > 1 else 'view'} {' and '.join(available)}."
    if view not in VIEW_NAMES:
        return f'There is no view "{view[:40]}". {has}'
    if report.minimal:
        return f"It lists no minimal coalition. {has}"
    return f"Only a ranking or a comparison with `describe` or `minimal` lists minimal coalitions. {has}"


def _table(report: Report) -> Rows:
    yield map(as_text, report.headings)
    writers = [_as_number if column.holds == "number" else as_text for column in report.shown]
    for row in zip(*(column.cells for column in report.shown), strict=True):
        yield [write(cell) for write, cell in zip(writers, row, strict=True)]


def _minimal(report: Report) -> Rows:
    has_levels = len(report.minimal) > 1
    headings = max((level.headings for level in report.minimal), key=len)
    yield ["Level", *headings] if has_levels else headings
    for number, level in enumerate(report.minimal, 1):
        for members, *numbers in level.rows:
            cells = [as_text(members), *map(_as_number, numbers)]
            yield [number, *cells] if has_levels else cells
    yield []
    yield from ([as_text(f"{level.title}.")] for level in report.minimal if level.rows)


def _with_premises(rows: Rows, report: Report) -> Rows:
    yield from rows
    sentences = [*(premise["text"] for premise in report.premises), *report.notes]
    if sentences:
        yield []
        yield from ([as_text(sentence)] for sentence in sentences)


def _as_number(cell: str) -> str:
    cell = cell.strip()
    return cell if _NUMBER.fullmatch(cell) else as_text(cell)
