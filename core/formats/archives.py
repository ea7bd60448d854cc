"""The containers that are zip archives: xlsx workbooks and shapiq's npz games."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np

from core.formats.cells import Typed, is_value
from core.formats.options import Reading
from core.formats.sheet import SAMPLE_ROWS, Row, Sheet
from core.formats.text import tidy
from core.model.errors import Refusal, quote, some
from core.model.limits import Limits, OverLimit

SMALLER = "Send a smaller file"


def read_archive(data: bytes, sheet: str | None, limits: Limits) -> Sheet | Reading:
    with _damage_refused():
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
        # zipfile never yields more of a member than the size that it declares.
        limits.check(
            "max_body_bytes", sum(member.file_size for member in members), "bytes, once unpacked,", SMALLER, "file"
        )
        names = {member.filename for member in members}
        if "xl/workbook.xml" in names:
            return _read_workbook(data, sheet, limits)
        if {"values.npy", "coalitions.npy"} <= names:
            return _read_game(data, limits)
    raise Refusal(
        f"This archive holds {some(map(quote, sorted(names)), 5) or 'nothing'}. Send an xlsx workbook, an npz"
        " game with `coalitions` and `values`, or the unpacked file.",
        "file",
    )


@contextmanager
def _damage_refused() -> Iterator[None]:
    """A damaged archive fails in the zip, XML or array reader, with errors of every kind."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Refusal:
        raise
    except Exception as error:
        raise Refusal(
            f"The archive cannot be read: {quote(str(error), 120)}. Save it again, or as CSV.", "file"
        ) from None


def _read_workbook(data: bytes, name: str | None, limits: Limits) -> Sheet:
    from openpyxl import load_workbook

    workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    titles = [page.title for page in workbook.worksheets]
    if name is not None and name not in titles:
        raise Refusal(f"There is no sheet {quote(name)}. Set `sheet` to one of {some(map(quote, titles))}.", "sheet")
    pages = [page for page in workbook.worksheets if page.title == name or (not name and page.sheet_state == "visible")]
    filled = {page.title: rows for page in pages if (rows := list(_rows(page, limits)))}
    tables = [
        title
        for title, rows in filled.items()
        if sum(len(row.cells) > 1 and any(map(is_value, row.cells)) for row in rows[:SAMPLE_ROWS]) > 1
    ]
    candidates = tables or list(filled)
    if len(candidates) > 1:
        raise Refusal(f"Several sheets hold data: {some(map(quote, candidates))}. Set `sheet` to one of them.", "sheet")
    return Sheet(given_rows=filled[candidates[0]] if candidates else [])


def _rows(page: Any, limits: Limits) -> Iterator[Row]:
    # The size that a sheet declares may be wrong, and a lone far cell stands for a long row of blanks.
    page.reset_dimensions()
    room = limits.max_body_bytes // 8
    for line, row in enumerate(page.iter_rows(), 1):
        room -= len(row) + 1
        if room < 0:
            raise OverLimit("max_body_bytes", f"The sheet has too many cells by line {line}.", SMALLER, "file")
        if any(cells := [_text(cell) for cell in row]):
            yield Row(line, cells)


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if type(cell.value) not in (int, float):
        return " ".join(tidy(str(cell.value)).strip().splitlines())
    number = Decimal(repr(cell.value))
    if "%" in cell.number_format:
        return Typed(f"{number.scaleb(2):f}%")
    if set(cell.number_format) == {"0"} and isinstance(cell.value, int):
        return Typed(str(cell.value).zfill(len(cell.number_format)))
    return Typed(f"{number:f}")


def _read_game(data: bytes, limits: Limits) -> Reading:
    with np.load(io.BytesIO(data), allow_pickle=False) as game:
        members, values = game["coalitions"], game["values"]
    if members.ndim != 2 or values.shape != members.shape[:1] or {members.dtype.kind, values.dtype.kind} - set("biuf"):
        raise Refusal("An npz game needs numbers: a row of `coalitions` for each of its `values`.", "file")
    limits.check("max_coalitions", len(values), "coalitions", SMALLER, "file")
    limits.check("max_players", members.shape[1], "players", SMALLER, "file")
    limits.check("max_body_bytes", 4 * int(np.count_nonzero(members)), "bytes, once written as names,", SMALLER, "file")
    if ((members != 0) & (members != 1)).any():
        raise Refusal("`coalitions` holds something other than 0 and 1. Give each player a column of them.", "file")
    names = np.array([str(player) for player in range(members.shape[1])], object)
    numbers = values.astype(int) if values.dtype == bool else values
    entries = [
        {"coalition": names[row].tolist(), "value": Decimal(str(value))}
        for row, value in zip(members.astype(bool), numbers, strict=True)
    ]
    return Reading({"players": names.tolist(), "values": entries}, "a shapiq game, with players numbered from 0")
