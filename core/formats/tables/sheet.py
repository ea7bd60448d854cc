"""A file's content as lines and as rows of cells, with whichever separator it has."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from core.formats.left_out import passed_over
from core.formats.memory import remembered
from core.formats.reading import file_refusal
from core.formats.recipes import Texts, line_numbers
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
BULLET = re.compile(r"^[ \t]*+[-*•] ++", re.MULTILINE)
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
    separator: str | None = None
    caption: str = ""
    """What a document says just above the table."""
    declared_separator: str | None = None
    """The one that a first line `sep=;` gives."""
    fields: Fields = field(default_factory=dict)
    """How it was made from the bytes, as the fields of a recipe."""
    documents: dict[str, str] = field(default_factory=dict)
    """The texts of a model in several XML files, by their names. `text` is the first."""

    def __post_init__(self) -> None:
        if self.text and (declared := _DECLARED.match(self.text)):
            self.text, self.declared_separator = self.text[declared.end() :], declared[1]

    @cached_property
    def is_xml(self) -> bool:
        return bool(self.documents or _XML.match(self.text or ""))

    @cached_property
    def is_fault_tree(self) -> bool:
        """Whether it is in one of the fault trees' own formats, XML or Galileo's."""
        return self.is_xml or bool(_TOPLEVEL.search(self.text or "", 0, 2**20))

    @cached_property
    def first_rows(self) -> list[Row]:
        """Enough rows to judge by, even where the text is not CSV at all."""
        return self.given_rows[:SAMPLE_ROWS] if self.text is None else self.sample_rows(self.separator)

    def first_cells(self, line: int) -> list[str]:
        """Find the cells of a line among the first rows. A later line has none."""
        return next((row.cells for row in self.first_rows if row.line == line), [])

    def rows(self, *, strict: bool = True) -> Iterator[Row]:
        """Split all the rows. If `strict`, a stray quote is refused."""
        return iter(self.given_rows) if self.text is None else _rows(self.text, self.separator, strict=strict)

    @remembered
    def parted_by(self, separator: str) -> "Sheet":
        """Part the text's cells at a character, or in one of the named ways."""
        if self.text is None:
            raise Refusal("This file has cells of its own, so `separator` means nothing. Leave it out.", "separator")
        name = "tab" if separator == "\t" else separator
        return replace(self, separator=SEPARATORS.get(separator, separator), fields=self.fields | {"separator": name})

    def head(self, rows: int) -> "Sheet":
        """Take the first rows, and fewer if they are very wide. Return itself if it has no more, or is no table."""
        width = len(self.first_rows[-1].cells) if self.first_rows else 1
        rows = max(rows * min(SAMPLE_CELLS, width) // width, SAMPLE_ROWS)
        if self.text is None:
            return replace(self, given_rows=self.given_rows[:rows]) if len(self.given_rows) > rows else self
        start = "".join(islice(_lines(self.text), rows))
        return self if len(start) == len(self.text) or self.separator is None else replace(self, text=start)

    def only(self, lines: Collection[int]) -> "Sheet":
        """Keep just these lines, which keep their numbers."""
        if self.text is None:
            return replace(self, given_rows=[row for row in self.given_rows if row.line in lines])
        kept = (Line(line, text) for line, text in enumerate(self.text.split("\n"), 1) if line in lines)
        return replace(self, text=in_place(kept))

    @cached_property
    def first_lines(self) -> list[Line]:
        return list(islice(self.lines(), SAMPLE_ROWS))

    def lines(self) -> Iterator[Line]:
        """List the lines that are more than a comment. A spreadsheet's cells are joined by tabs."""
        if self.text is None:
            lines: Iterator[tuple[int, str]] = (
                (row.line, "\t".join(filter(None, row.cells))) for row in self.given_rows
            )
        else:
            lines = enumerate(_lines(self.text), 1)
        for number, raw in lines:
            if (text := (_COMMENT.sub("", raw) if "#" in raw else raw).strip()).strip(" \t,;"):
                yield Line(number, text)

    def lines_below(self, titles: Texts) -> Iterator[Line]:
        """List the same without those that the field `titles` names."""
        unwanted = set(line_numbers(titles))
        return (line for line in self.lines() if line.number not in unwanted)

    def notes_on(self, titles: Texts) -> list[Note]:
        """Say which titles are passed over."""
        return passed_over(line_numbers(titles), "a title")

    @property
    def usual_mark(self) -> str | None:
        """The decimal mark that goes with the separator."""
        return {",": ".", ";": ","}.get(self.separator or "")

    @remembered
    def without(self, lines: tuple[int, ...]) -> "Sheet":
        """Leave these lines out. The others keep their numbers."""
        if not lines:
            return self
        unwanted = set(lines)
        texts = (self.text or "").split("\n")
        last = len(texts) if self.text is not None else max((row.line for row in self.given_rows), default=0)
        if max(lines) > last:
            raise Refusal(f"There is no line {max(lines)}: the last is {last}. Correct `skip`.", "skip")
        if self.text is None:
            return replace(self, given_rows=[row for row in self.given_rows if row.line not in unwanted])
        return replace(self, text="\n".join("" if line in unwanted else text for line, text in enumerate(texts, 1)))

    @remembered
    def without_bullets(self) -> "Sheet":
        """Take the bullet off the start of each line that has one."""
        if self.text is None:
            raise Refusal("This file has cells of its own, so `bullets` means nothing. Leave it out.", "bullets")
        return replace(self, text=BULLET.sub("", self.text))

    def sample_rows(self, separator: str | None) -> list[Row]:
        """Split the first lines of the text, whatever faults they have."""
        rows, room = [], SAMPLE_CHARACTERS
        for row in islice(_rows(self.text or "", separator, strict=False), SAMPLE_ROWS):
            rows.append(row)
            if (room := room - len(row.cells) - sum(map(len, row.cells))) < 0 and len(rows) > 4:
                break
        return rows


def in_place(lines: Iterable[Line]) -> str:
    """Join the lines into one text. Those between are left empty, so that a message counts lines as the file does."""
    kept = dict(lines)
    return "\n".join(kept.get(line, "") for line in range(1, max(kept, default=0) + 1))


def _lines(text: str, most: int | None = None) -> Iterator[str]:
    """Yield the lines without a copy of the whole, cut off after `most` characters."""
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
