"""From text to rows of cells: Markdown tables, and CSV with whichever separator it has."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from core.formats.cells import is_value
from core.formats.options import file_refusal

SAMPLE_ROWS = 200
ALIGNED, LAST_WORD = "aligned", "last word"
_SEPARATORS = ["\t", ";", ",", "|", ALIGNED]
_RULER = re.compile(r"^[ \t]*(?=[^\n]*\|)[|+]?[ \t]*:?-[-:|+ \t]*$", re.MULTILINE)
_DECORATED = re.compile(r"(\*\*|\*|`|__(?=[-+−0-9.]))(.+?)\1(?=$|\W)|\$(\\\w+)\$")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Sheet:
    """A file's content. Rows without any text are left out, but lines keep their numbers."""

    text: str | None = None
    """None where the file has cells of its own, as a spreadsheet or a Markdown table does."""
    separator: str | None = None
    given_rows: list[Row] = field(default_factory=list)

    @cached_property
    def rows(self) -> list[Row]:
        return self.given_rows if self.text is None else list(_rows(self.text, self.separator, strict=True))

    @cached_property
    def first_rows(self) -> list[Row]:
        """Enough to guess from, even where the text is not CSV at all."""
        rows = self.given_rows if self.text is None else _rows(self.text, self.separator, strict=False)
        return list(islice(rows, SAMPLE_ROWS))

    @property
    def usual_mark(self) -> str | None:
        """The decimal mark that goes with the separator."""
        return {",": ".", ";": ","}.get(self.separator or "")


def sheet_of(text: str, *, expect_table: bool) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        return Sheet(text[declared.end() :], declared[1])
    if _RULER.search(text[:65536]):
        return Sheet(given_rows=list(_markdown_rows(text)))
    sheets = [Sheet(text, separator) for separator in _SEPARATORS + [LAST_WORD] * expect_table]
    best = max(sheets, key=_tidiness)
    return best if _tidiness(best) > (False, 0) else Sheet(text)


def _tidiness(sheet: Sheet) -> tuple[bool, int]:
    """Whether rows hold values, then how many rows are equally wide, hold a value, or were quoted whole."""
    rows = [row.cells for row in sheet.first_rows if len(row.cells) > 1]
    valued = sum(any(map(is_value, cells)) for cells in rows)
    even = max(Counter(map(len, rows)).values(), default=0)
    cut_in_quotes = sum(any(cell.count('"') % 2 for cell in cells) for cells in rows)
    return valued * 2 > len(rows) > 0, even + valued - cut_in_quotes


def _rows(text: str, separator: str | None, *, strict: bool) -> Iterator[Row]:
    if separator in (None, ALIGNED, LAST_WORD):
        split = {None: r"(?!)", ALIGNED: r"(?<! ) {2,}", LAST_WORD: r" (?=\S+$)"}[separator]
        lines = enumerate(io.StringIO(text), 1)
        rows: Iterator[Row] = (Row(line, re.split(split, content.strip())) for line, content in lines)
    else:
        rows = _csv_rows(text, separator, strict=strict)
    for line, cells in rows:
        stripped = [cell.strip() for cell in cells]
        if any(stripped):
            yield Row(line, stripped)


def _csv_rows(text: str, separator: str | None, *, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator or ",", skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A stray quote swallows the rows after it, up to the next quote or the end.
            if strict and (reader.line_num > line or (cells[-1:] and cells[-1].endswith("\n"))):
                _check_line_breaks(cells, line, separator or ",")
            yield Row(line, [" ".join(cell.split()) for cell in cells] if reader.line_num > line else cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise file_refusal(line, f"this is not valid CSV ({error}). Look for an unclosed quote.") from None


def _check_line_breaks(cells: list[str], line: int, separator: str) -> None:
    swallowed = (part.split(separator) for cell in cells if "\n" in cell for part in cell.split("\n"))
    if any(len(pieces) > 1 and any(is_value(piece.strip()) for piece in pieces) for pieces in swallowed):
        raise file_refusal(line, "a quote opens here and takes in the rows after it. Close it.")


def _markdown_rows(text: str) -> Iterator[Row]:
    for line, content in enumerate(text.split("\n"), 1):
        content = content.strip()
        if not _RULER.fullmatch(content):
            cells = re.split(r"(?<!\\)\|", content.removeprefix("|").removesuffix("|"))
            cells = [_plain(cell.strip().replace("\\|", "|")) for cell in cells]
            if any(cells):
                yield Row(line, cells)


def _plain(cell: str) -> str:
    """Without the bold or the code marks around it."""
    match = _DECORATED.match(cell)
    return (match[2] or match[3]) + cell[match.end() :] if match else cell
