"""Tables in HTML, as they are copied from a page or saved with it. A row's number, from 1, stands for its line."""

import re
from collections.abc import Iterator
from itertools import takewhile, zip_longest

from lxml import etree

from core.formats.containers.archives import SMALLER
from core.formats.containers.book import Book, document_of, holds_values
from core.formats.containers.text import tidy
from core.formats.tables.cells import is_number
from core.formats.tables.sheet import Row, Sheet
from core.model.errors import Refusal
from core.model.limits import Limits
from core.model.notes import Note, premise

# Cells that span others are written out, up to so many for each character of the file.
CELLS_FOR_A_CHARACTER = 1
_TABLE = re.compile(r"\A\s*+<(?![^<>]*opsa-mef)(?s:.*?)<t[dh][\s>]|^[ \t]*+<table[\s>]", re.IGNORECASE | re.MULTILINE)
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_TIMES_TEN = re.compile(r"[×x·]\s?10$")
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6", "legend", "figcaption")
_UNREAD = ("script", "style", "sup")
_BETWEEN = {"br": " ", "p": " ", "div": " ", "li": "; "}
_NUMBERED = "The file is HTML, so a line's number here is that of a row in its table."


def read_web_page(text: str, limits: Limits) -> Book | None:
    """Find the tables of a page, and number them from 1. Return None if the text is not HTML with a table."""
    if "<" not in text or not _TABLE.search(text) or "<opsa-mef" in text:
        return None
    grid, heading = _Grid(CELLS_FOR_A_CHARACTER * len(text)), None
    found, captions_of = [], {}
    for element in _parsed(text).iter("table", *_HEADINGS):
        if element.tag != "table":
            heading = element
        # A table that holds another only lays out the page.
        elif element.find(".//table") is None:
            found.append(_with_one_header(list(grid.rows_of(element))))
            captions_of[id(found[-1])] = [heading, element.find("caption")]
    tables = list(filter(holds_values, found)) or list(filter(None, found))

    def open_table(rows: list[Row]) -> Sheet:
        limits.check("max_coalitions", len(rows) - 100, "rows", SMALLER, "file")
        notes = [Note(premises=[premise("file", "html", _NUMBERED)])]
        caption = " ".join(_text_of(element) for element in captions_of[id(rows)] if element is not None)
        return Sheet(given_rows=rows, limits=limits, notes=notes, caption=caption)

    return document_of(tables, open_table) if tables else None


def _parsed(text: str) -> etree._Element:
    """Parse the text, which fetches nothing. Rows that were copied without their table get one."""
    if not re.search("<table", text, re.IGNORECASE):
        text = f"<table>{text}"
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, no_network=True)
    page = etree.fromstring(text.encode(errors="replace"), parser)
    # The parser mends what it can. At one of its limits it stops, and the rest of the table would be lost.
    if page is None or parser.error_log.filter_from_fatals():
        raise Refusal("This HTML is damaged or nested too deeply. Copy just its table, or save that as CSV.", "file")
    return page


class _Grid:
    """Writes tables out cell by cell, within a budget of cells."""

    def __init__(self, most_cells: int) -> None:
        self._cells_left = most_cells

    def rows_of(self, table: etree._Element) -> Iterator[tuple[Row, bool]]:
        """Yield each row that has text, and whether it is made of headings."""
        from_above: dict[int, dict[int, str]] = {}
        elements = list(table.iter("tr"))
        for number, element in enumerate(elements, 1):
            text_at, place = from_above.pop(number, {}), 0
            cells = _own_cells(element)
            for cell in cells:
                while place in text_at:
                    place += 1
                below = range(number + 1, min(number + _span(cell, "rowspan"), len(elements) + 1))
                spanned = self._spanned(cell, place, 1 + len(below))
                text_at |= spanned
                for later in below:
                    from_above.setdefault(later, {}).update(_without_numbers(spanned))
            if any(text_at.values()):
                self._spend(max(text_at) + 1 - len(text_at))
                texts = [text_at.get(place, "") for place in range(max(text_at) + 1)]
                yield Row(number, texts), all(cell.tag == "th" or not _text_of(cell) for cell in cells)

    def _spanned(self, cell: etree._Element, first: int, rows: int) -> dict[int, str]:
        """Repeat a cell's text in each column that it spans. A number counts only once, unless it is a heading."""
        text, width = _text_of(cell), _span(cell, "colspan")
        self._spend(width * rows)
        repeated = "" if cell.tag == "td" and is_number(text) else text
        return dict.fromkeys(range(first, first + width), repeated) | {first: text}

    def _spend(self, cells: int) -> None:
        self._cells_left -= cells
        if self._cells_left < 0:
            raise Refusal("The cells of this HTML span too many others. Save its table as CSV.", "file")


def _own_cells(row: etree._Element) -> list[etree._Element]:
    """List a row's cells. Raises a `Refusal` if an unclosed tag has put one within another."""
    cells = list(row.iter("td", "th"))
    if any(next(cell.iterdescendants("td", "th"), None) is not None for cell in cells):
        raise Refusal(f"Line {row.sourceline} of this HTML has a cell within a cell. Close its tags.", "file")
    return cells


def _without_numbers(text_at: dict[int, str]) -> dict[int, str]:
    return {place: "" if is_number(text) else text for place, text in text_at.items()}


def _span(cell: etree._Element, attribute: str) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", cell.get(attribute, ""))
    return max(int(digits[1]), 1) if digits else 1


def _text_of(cell: etree._Element) -> str:
    return " ".join(tidy("".join(_visible_text(cell))).split()).strip("; ")


def _visible_text(element: etree._Element) -> Iterator[str]:
    """Yield the text within an element, without footnotes and whatever is hidden, such as a key for sorting."""
    yield element.text or ""
    for child in element:
        is_exponent = child.tag == "sup" and bool(_TIMES_TEN.search(element.text or ""))
        is_footnote = child.tag in _UNREAD and not is_exponent
        if isinstance(child.tag, str) and not is_footnote and not _HIDDEN.search(child.get("style", "")):
            yield "^" if child.tag == "sup" else _BETWEEN.get(child.tag, "")
            yield from _visible_text(child)
        yield child.tail or ""


def _with_one_header(rows: list[tuple[Row, bool]]) -> list[Row]:
    """Join the rows of headings at the top into one. A title, which spans the whole table, stays a row of its own."""
    top = [row for row, _ in takewhile(lambda row: row[1], rows)]
    titles = list(takewhile(lambda row: len(set(row.cells)) == 1, top))
    header = list(takewhile(lambda row: len(set(row.cells)) > 1, top[len(titles) :]))
    below = [row for row, _ in rows[len(titles) + len(header) :]]
    titles = [Row(title.line, title.cells[:1]) for title in titles]
    if not header or not below:
        return [row for row, _ in rows]
    columns = zip_longest(*(row.cells for row in header), fillvalue="")
    headings = [" ".join(dict.fromkeys(filter(None, column))) for column in columns]
    return [*titles, Row(header[0].line, headings), *below]
