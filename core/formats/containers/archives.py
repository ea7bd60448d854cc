"""The containers that are zip archives: xlsx workbooks, shapiq's npz games, and the files of one model."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from core.formats.containers.book import Book
from core.formats.containers.text import as_day_or_moment, tidy
from core.formats.packed import list_form
from core.formats.reading import Reading
from core.formats.tables.cells import Typed
from core.formats.tables.sheet import Row, Sheet
from core.model.errors import Refusal, quote, some
from core.model.flat import FlatSets, NamedSets
from core.model.limits import Limits, OverLimit
from core.model.notes import Note, premise

SMALLER = "Send a smaller file"
MOST_FILES = 1_000
GZIP_START = b"\x1f\x8b"


def read_archive(data: bytes, sheet: str | None, limits: Limits) -> Book | Reading | dict[str, bytes]:
    """Open a workbook, or only its sheet of that name; or read a game; or else unpack the files, by their names."""
    with damage_refused("archive"):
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
        return _files_in(data)


@contextmanager
def damage_refused(what: str) -> Iterator[None]:
    """Make a `Refusal` of any error. A damaged file fails in the zip, XML or array reader, in every kind of way."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Refusal:
        raise
    except Exception as error:
        raise Refusal(
            f"The {what} cannot be read: {quote(str(error), 120)}. Save it again, or as CSV.", "file"
        ) from None


def _files_in(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # macOS adds a folder of its own to an archive.
        members = [one for one in archive.infolist() if not one.is_dir() and not one.filename.startswith("__MACOSX/")]
        if len(members) > MOST_FILES or len({member.filename for member in members}) < len(members):
            raise Refusal(f"Send at most {MOST_FILES:,} files, each with a name of its own.", "file")
        return {member.filename: archive.read(member) for member in members}


def _read_workbook(data: bytes, name: str | None, limits: Limits) -> Book:
    from openpyxl import load_workbook

    workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    filled = {page.title: rows for page in _pages(workbook, name) if (rows := list(_rows(page, limits)))}

    @damage_refused("archive")
    def open_page(title: str) -> Sheet:
        if _has_formulas(data):
            # Only this second view shows a formula that was never calculated, which the first takes for an empty cell.
            _check_formulas(workbook[title], load_workbook(io.BytesIO(data), read_only=True)[title])
        if len(workbook.worksheets) == 1:
            return Sheet(given_rows=filled[title], limits=limits)
        only = premise("sheet", title, f"Only the sheet {quote(title)} was read.")
        return Sheet(given_rows=filled[title], limits=limits, notes=[Note(premises=[only])], fields={"sheet": title})

    return Book(filled, open_page, is_document=False)


def _pages(workbook: Any, name: str | None) -> list[Any]:
    """List the sheet of this name, or else the visible ones."""
    if name is None:
        return [page for page in workbook.worksheets if page.sheet_state == "visible"]
    titles = [page.title for page in workbook.worksheets]
    if name not in titles:
        raise Refusal(f"There is no sheet {quote(name)}. Set `sheet` to one of {some(map(quote, titles))}.", "sheet")
    return [workbook[name]]


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        return any(b"</f>" in part or b":f>" in part for part in parts)


def _check_formulas(page: Any, written: Any) -> None:
    blanks = {cell.coordinate for row in page.iter_rows() for cell in row if _is_bare(cell)}
    written.reset_dimensions()
    for row in written.iter_rows() if blanks else ():
        for cell in row:
            if cell.data_type == "f" and cell.coordinate in blanks:
                raise Refusal(
                    f"Cell {cell.coordinate} holds a formula whose value was never stored. Open the workbook in a"
                    " spreadsheet program and save it, or write the number.",
                    "file",
                )


def _is_bare(cell: Any) -> bool:
    """Say whether a cell is stored with no value. A formula that gives an empty text has the type of text."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")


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
    if isinstance(cell.value, date):
        return as_day_or_moment(cell.value)
    if type(cell.value) not in (int, float):
        return " ".join(tidy(str(cell.value)).strip().splitlines())
    number = Decimal(repr(cell.value))
    if "%" in cell.number_format:
        # A % in quotes or after a backslash is only shown, and does not multiply by 100.
        scales = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return Typed(f"{number.scaleb(2 * scales):f}%")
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
    if ((members != 0) & (members != 1)).any():
        raise Refusal("`coalitions` holds something other than 0 and 1. Give each player a column of them.", "file")
    if not np.isfinite(values).all():
        raise Refusal(f"Value {np.argmin(np.isfinite(values))} of the game is not a number. Leave it out.", "file")
    names = [str(player) for player in range(members.shape[1])]
    sets = NamedSets(names, FlatSets.marked(members))
    numbers = (values.astype(int) if values.dtype == bool else values).astype(str).tolist()
    body = {"players": names, **list_form(sets, {"value": numbers})}
    return Reading(body, "a shapiq game, with players numbered from 0", layout="game")
