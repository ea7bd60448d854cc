"""A file's content as lines and as rows of cells, with whichever separator it has."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from core.formats.reading import file_refusal
from core.formats.tables.cells import is_value
from core.formats.tables.positions import cells_by_position
from core.model.errors import Fields, Refusal
from core.model.limits import DEFAULT_LIMITS, Limits
from core.model.notes import Note

SAMPLE_ROWS, SAMPLE_CHARACTERS, SAMPLE_CELLS = 200, 2**18, 60
ALIGNED, WORDS, LAST_WORD, POSITION = "aligned", "words", "last word", "position"
SEPARATORS = {"tab": "\t", ALIGNED: ALIGNED, WORDS: WORDS, LAST_WORD: LAST_WORD, POSITION: POSITION}
"""Those that a form gives by name."""
_SPLITS = {None: r"(?!)", ALIGNED: r"(?<! ) {2,}", WORDS: r" +", LAST_WORD: r" (?=\S++$)"}
_XML = re.compile(r"\s*+<(?:[?!]|opsa-mef)")
_TOPLEVEL = re.compile(r'^[ \t]*+toplevel[ \t]++(?:"[^"\n]++"|[^\s;]++[ \t]*+;)', re.IGNORECASE | re.MULTILINE)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
# Within a line, "#1" is part of a name.
_COMMENT = re.compile(r"^\s*#.*|\s#(?![0-9]).*")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Line(NamedTuple):
    number: int
    text: str


@dataclass
class Sheet:
    """Rows without any text are left out, but lines keep their numbers."""

    text: str | None = None
    """None where the file has cells of its own, as a spreadsheet or a Markdown table does."""
    given_rows: list[Row] = field(default_factory=list)
    headed: bool = False
    """The container says that the first row is the header."""
    limits: Limits = DEFAULT_LIMITS
    notes: list[Note] = field(default_factory=list)
    given_separator: str | None = None

    def __post_init__(self) -> None:
        if self.text and (declared := _DECLARED.match(self.text)):
            self.text, self.given_separator = self.text[declared.end() :], declared[1]

    @cached_property
    def is_xml(self) -> bool:
        return bool(_XML.match(self.text or ""))

    @cached_property
    def is_galileo(self) -> bool:
        return bool(_TOPLEVEL.search(self.text or "", 0, 2**20))

    @cached_property
    def separator(self) -> str | None:
        """Single spaces count only where nothing else parts the cells, since names hold spaces too."""
        if self.text is None or self.is_xml or self.is_galileo:
            return None
        if self.given_separator:
            return self.given_separator
        for separators in (["\t", ";", ",", "|", ALIGNED], [WORDS, LAST_WORD]):
            scores = {separator: _tidiness(self._sample(separator), separator) for separator in separators}
            if scores[best := max(scores, key=scores.__getitem__)] > (False, 0):
                return best
        return None

    @cached_property
    def first_rows(self) -> list[Row]:
        """Enough to judge by, even where the text is not CSV at all."""
        return self.given_rows[:SAMPLE_ROWS] if self.text is None else self._sample(self.separator)

    def first_cells(self, line: int) -> list[str]:
        """Find the cells of a line among the first rows. A later line has none."""
        return next((row.cells for row in self.first_rows if row.line == line), [])

    def rows(self, *, strict: bool = True) -> Iterator[Row]:
        """All of them. If `strict`, a stray quote is refused."""
        return iter(self.given_rows) if self.text is None else _rows(self.text, self.separator, strict=strict)

    @property
    def fields(self) -> Fields:
        """The field that says what parts its cells."""
        names = {separator: name for name, separator in SEPARATORS.items()}
        return {"separator": names.get(self.separator, self.separator)} if self.separator else {}

    def parted_by(self, separator: str) -> "Sheet":
        """The same text, whose cells are parted as the form says."""
        if self.text is None:
            raise Refusal("This file has cells of its own, so `separator` means nothing. Leave it out.", "separator")
        return replace(self, given_separator=SEPARATORS.get(separator, separator))

    def head(self, rows: int) -> "Sheet":
        """Its first rows, or itself if it has no more or is no table. Very wide rows are taken in smaller number."""
        width = len(self.first_rows[-1].cells) if self.first_rows else 1
        rows = max(rows * min(SAMPLE_CELLS, width) // width, SAMPLE_ROWS)
        if self.text is None:
            return replace(self, given_rows=self.given_rows[:rows]) if len(self.given_rows) > rows else self
        start = "".join(islice(_lines(self.text), rows))
        return self if len(start) == len(self.text) or self.separator is None else replace(self, text=start)

    def only(self, lines: Collection[int]) -> "Sheet":
        """With just these lines, which keep their numbers."""
        if self.text is None:
            return replace(self, given_rows=[row for row in self.given_rows if row.line in lines])
        kept = (Line(line, text) for line, text in enumerate(self.text.split("\n"), 1) if line in lines)
        return replace(self, text=in_place(kept), given_separator=self.separator)

    @cached_property
    def first_lines(self) -> list[Line]:
        return list(islice(self.lines(), SAMPLE_ROWS))

    def lines(self) -> Iterator[Line]:
        """Those that are more than a comment. A spreadsheet's cells are joined by tabs."""
        if self.text is None:
            lines: Iterator[tuple[int, str]] = (
                (row.line, "\t".join(filter(None, row.cells))) for row in self.given_rows
            )
        else:
            lines = enumerate(_lines(self.text), 1)
        for number, raw in lines:
            if (text := (_COMMENT.sub("", raw) if "#" in raw else raw).strip()).strip(" \t,;"):
                yield Line(number, text)

    @property
    def usual_mark(self) -> str | None:
        """The decimal mark that goes with the separator."""
        return {",": ".", ";": ","}.get(self.separator or "")

    def without(self, lines: Collection[int]) -> "Sheet":
        texts = (self.text or "").split("\n")
        last = len(texts) if self.text is not None else max((row.line for row in self.given_rows), default=0)
        if max(lines) > last:
            raise Refusal(f"There is no line {max(lines)}: the last is {last}. Correct `skip`.", "skip")
        if self.text is None:
            return replace(self, given_rows=[row for row in self.given_rows if row.line not in lines])
        return replace(self, text="\n".join("" if line in lines else text for line, text in enumerate(texts, 1)))

    def _sample(self, separator: str | None) -> list[Row]:
        rows, room = [], SAMPLE_CHARACTERS
        for row in islice(_rows(self.text or "", separator, strict=False), SAMPLE_ROWS):
            rows.append(row)
            if (room := room - len(row.cells) - sum(map(len, row.cells))) < 0 and len(rows) > 4:
                break
        return rows


def in_place(lines: Iterable[Line]) -> str:
    """The lines as one text. Those between them are left empty, so that a message counts lines as the file does."""
    kept = dict(lines)
    return "\n".join(kept.get(line, "") for line in range(1, max(kept, default=0) + 1))


def _tidiness(sample: list[Row], separator: str) -> tuple[bool, int]:
    """Whether rows hold values, then how many rows are equally wide, hold a value, or were quoted whole."""
    rows = [row.cells for row in sample if len(row.cells) > 1]
    valued = sum(any(map(is_value, cells[:SAMPLE_CELLS] + cells[-1:])) for cells in rows)
    even = max(Counter(map(len, rows)).values(), default=0)
    cut_in_quotes = sum(any(cell.count('"') % 2 for cell in cells[:SAMPLE_CELLS]) for cells in rows)
    if separator == WORDS and even < len(rows):
        return False, 0
    # Two bars side by side join names, and would leave an empty cell between each two.
    doubled = sum("" in cells[1:-1] for cells in rows) if separator == "|" else 0
    return valued * 2 > len(rows) > 0, even + valued - cut_in_quotes - doubled


def _lines(text: str, most: int | None = None) -> Iterator[str]:
    """One at a time and without a copy of the whole, cut off after `most` characters."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start : min(end, start + most) if most else end]
        start = end


def _rows(text: str, separator: str | None, *, strict: bool) -> Iterator[Row]:
    lines = _lines(text, None if strict else 2**20)
    if separator in _SPLITS:
        split = re.compile(_SPLITS[separator]).split
        rows: Iterator[Row] = (Row(line, split(content.strip())) for line, content in enumerate(lines, 1))
    elif separator == POSITION:
        by_line = cells_by_position([line.rstrip().expandtabs() for line in lines])
        rows = (Row(line, cells) for line, cells in enumerate(by_line, 1))
    else:
        rows = _csv_rows(lines, separator or ",", strict=strict)
    for line, cells in rows:
        if any(stripped := list(map(str.strip, cells))):
            yield Row(line, stripped)


def _csv_rows(lines: Iterator[str], separator: str, *, strict: bool) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A stray quote swallows the rows after it, up to the next quote or the end.
            if strict and (reader.line_num > line or (cells and cells[-1].endswith("\n"))):
                _check_line_breaks(cells, line, separator)
            yield Row(line, [" ".join(cell.split()) for cell in cells] if reader.line_num > line else cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise file_refusal(line, f"this is not valid CSV ({error}). Look for an unclosed quote.") from None


def _check_line_breaks(cells: list[str], line: int, separator: str) -> None:
    swallowed = (part.split(separator) for cell in cells if "\n" in cell for part in cell.split("\n"))
    if any(len(pieces) > 1 and any(is_value(piece.strip()) for piece in pieces) for pieces in swallowed):
        raise file_refusal(line, "a quote opens here and takes in the rows after it. Close it.")
