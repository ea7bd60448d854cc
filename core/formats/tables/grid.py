"""From a sheet's rows to columns of equal length."""

import csv

import numpy as np

from core.formats.reading import row_refusal
from core.formats.tables.sheet import Row, Sheet
from core.model.coalitions import Ints

Grid = tuple[Ints, list[list[str]]]
"""Each row's line, and the columns."""

CHUNK = 2**21


def grid_of(sheet: Sheet, first: Row, model: Row, width: int) -> Grid:
    """Make columns of the rows from `first` on. One that is wider than `width` is refused."""
    if sheet.text is not None and len(sheet.separator or "") == 1 and (grid := _regular(sheet, first, width)):
        return grid
    lines: list[int] = []
    cells: list[str] = []
    for line, row in sheet.rows():
        if line < first.line:
            continue
        if len(row) != width:
            if any(row[width:]):
                raise row_refusal(
                    [other.line for other in sheet.rows() if other.line >= line and any(other.cells[width:])],
                    f"there are {len(row)} cells, but line {model.line} has {len(model.cells)}. Put quotes around"
                    " a cell that holds the separator, and give every column a heading.",
                )
            row = (row + [""] * width)[:width]
            sheet.limits.check("max_body_bytes", len(cells), "cells", "Send a smaller file", "file")
        lines.append(line)
        cells += row
    return np.array(lines, np.int64), [cells[place::width] for place in range(width)]


def _regular(sheet: Sheet, first: Row, width: int) -> Grid | None:
    """Do the same many times faster, for text in which every line is a row of just that width."""
    text, separator = sheet.text or "", sheet.separator or ""
    start, stop = 0, len(text)
    for _ in range(first.line - 1):
        start = text.index("\n", start) + 1
    while text[stop - 1] == "\n":
        stop -= 1
    columns: list[list[str]] = [[] for _ in range(width)]
    while start < stop:
        end = end if (end := text.find("\n", start + CHUNK, stop)) >= 0 else stop
        cells = _cells(text[start:end], separator, width)
        if cells is None:
            return None
        for place, column in enumerate(columns):
            column += map(str.strip, cells[place::width])
        start = end + 1
    if all("" in column for column in columns) and not all(map(any, zip(*columns, strict=True))):
        return None
    return np.arange(len(columns[0])) + first.line, columns


def _cells(text: str, separator: str, width: int) -> list[str] | None:
    if '"' not in text and separator.isascii():
        # With all else taken out, each line is left as a run of separators.
        others = bytes(range(256)).translate(None, f"{separator}\n".encode())
        runs = f"{text}\n".encode(errors="replace").translate(None, others)
        run = f"{separator * (width - 1)}\n".encode()
        return text.replace("\n", separator).split(separator) if runs == run * runs.count(b"\n") else None
    lines = text.split("\n")
    cells: list[str] = []
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            if len(row) != width:
                return None
            cells += row
    except csv.Error:
        return None
    return cells if len(cells) == width * len(lines) else None
