"""Tables within documents: Markdown, and LaTeX's `tabular`. The prose around them is set aside."""

import html
import re
from collections.abc import Iterator
from itertools import groupby

from core.formats.containers.book import Book, document_of, holds_values
from core.formats.left_out import passed_over
from core.formats.tables.cells import is_number
from core.formats.tables.sheet import SAMPLE_ROWS, Row, Sheet
from core.model.limits import Limits

MOST_PROSE = 2**22
_RULER = re.compile(r"^[ \t]*+(?=[^\n|]*+\|)[|+]?[ \t]*+:?-[-:|+ \t]*+$", re.MULTILINE)
_BORDER = re.compile(r"\+[-=+]++")
_DECORATED = re.compile(r"(\*\*|\*|`|__(?=[-+−0-9.]))(.{1,1000}?)\1(?=$|\W)")
_DECORATED_WITHIN = re.compile(r"(?<!\w)(\*\*|`)(\S.{0,1000}?)\1(?!\w)")
_LINK = re.compile(r"\[([^\[\]]++)\]\([^()]*+\)")
_TAGS = re.compile(r"</?(?:b|i|u|em|strong|ins|code|span|font|div|center)\b[^<>]*+>|<sup>[^<>]*+</sup>")

_BEGIN = re.compile(r"\\begin\{(tabular[x*y]?|longtable)\}(?:\[\w\])?(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+")
_RULES = re.compile(
    r"\\(?:(?:top|mid|bottom)rule|hline|hdashline|addlinespace)(?:\[[^\[\]]*+\])?"
    r"|\\(?:cmidrule(?:\(\w++\))?|cline|(?:row|cell)color(?:\[\w++\])?|cite[pt]?|label)\{[^{}]*+\}"
)
_SPAN = re.compile(r"\s*+\\multicolumn\{(\d{1,3})\}\{[^{}]*+\}")
_STYLE = re.compile(
    r"\\(?:multirow\{[^{}]*+\}\{[^{}]*+\}|(?:text)?color\{[^{}]*+\}|(?:text|math)(?:bf|it|tt|sc|rm|sf)?\b"
    r"|bfseries|bf\b|bm\b|it\b|underline|emph|boldsymbol|small)|(?<!\\)[{}$]"
)
_SYMBOLS = {
    r"\times": "×",
    r"\pm": "±",
    r"\downarrow": "↓",
    r"\uparrow": "↑",
    r"\surd": "✓",
    r"\bullet": "●",
    r"\ding51": "✓",
    r"\ding52": "✓",
    r"\ding55": "✗",
    r"\ding56": "✗",
    r"\Checkmark": "✓",
    r"\XSolidBrush": "✗",
    r"\circ": "○",
    r"\quad": " ",
    r"\,": " ",
    r"\ ": " ",
    "~": " ",
    r"\%": "%",
    r"\&": "&",
    r"\_": "_",
    r"\#": "#",
    r"\{": "{",
    r"\}": "}",
    r"\emptyset": "∅",
}
_SYMBOL = re.compile("|".join(re.escape(name) + r"(?![A-Za-z])" * name[-1].isalpha() for name in _SYMBOLS))


def read_markup(text: str, limits: Limits) -> Book | None:
    """Find the tables of a document, and number them from 1. Return None if the text is no such document."""
    found = _tables_in(text)
    if found is None:
        return None
    # A table that goes on under the same header is one table, unless it lists the same things again.
    tables: list[list[Row]] = []
    for rows in list(filter(holds_values, found)) or filter(None, found):
        if earlier := next((table for table in tables if _goes_on(table, rows)), None):
            earlier.extend(rows)
        else:
            tables.append(rows)

    def open_table(rows: list[Row]) -> Sheet:
        notes = passed_over(_lines_around(rows, text), "outside the table")
        above = list(filter(str.strip, text.split("\n", rows[0].line - 1)[:-1]))
        return Sheet(given_rows=rows, limits=limits, notes=notes, caption="".join(above[-1:]))

    return document_of(tables, open_table)


def _tables_in(text: str) -> list[list[Row]] | None:
    if "\\" in text and _BEGIN.search(text, 0, MOST_PROSE):
        return list(_latex_tables(text))
    if "|" in text and _RULER.search(text, 0, MOST_PROSE) and "<opsa-mef" not in text[:2000]:
        return list(_markdown_tables(text))
    return None


def _goes_on(table: list[Row], rows: list[Row]) -> bool:
    if table[0].cells != rows[0].cells:
        return False
    labels = [
        {tuple(cell for cell in row.cells if not is_number(cell)) for row in part[1:SAMPLE_ROWS]}
        for part in (table, rows)
    ]
    return not any(map(any, labels[0] & labels[1]))


def _lines_around(rows: list[Row], text: str) -> list[int]:
    first, last = rows[0].line, rows[-1].line
    lines = enumerate(text.split("\n"), 1)
    return [line for line, content in lines if not first <= line <= last and content.lstrip()[:1] not in "\\+|"]


def _markdown_tables(text: str) -> Iterator[list[Row]]:
    """Yield the rows of each table. Those that a blank line parts from it still belong to it."""
    lines = [(line, content) for line, raw in enumerate(text.split("\n"), 1) if (content := raw.strip())]
    for has_bars, block in groupby((entry for entry in lines if not _BORDER.fullmatch(entry[1])), _has_bar):
        tables: list[list[Row]] = [[]]
        ruled = False
        for line, content in block if has_bars else ():
            if _RULER.fullmatch(content):
                rows = tables[-1]
                if len(rows) > 1 and rows[-2].line + 1 < rows[-1].line and (not ruled or len(rows) > 2):
                    tables.append([rows.pop()])
                ruled = True
                continue
            cells = re.split(r"(?<!\\)\|", content.removeprefix("|").removesuffix("|"))
            if any(cells := [_plain(cell.strip().replace("\\|", "|")) for cell in cells]):
                tables[-1].append(Row(line, cells))
        yield from tables


def _has_bar(entry: tuple[int, str]) -> bool:
    return "|" in entry[1]


def _plain(cell: str) -> str:
    """Take off the bold, the code marks or the link around a cell."""
    if match := _DECORATED.match(cell):
        cell = match[2] + cell[match.end() :]
    cell = _DECORATED_WITHIN.sub(r"\2", cell)
    if cell.count("$") > 1 and "\\" in cell:
        cell = _without_latex(cell)
    cell = _LINK.sub(r"\1", _TAGS.sub("", cell)).replace("<br>", " ").replace("\\_", "_")
    return re.sub(r"&#?\w++;", lambda entity: html.unescape(entity[0]), cell).replace("\ufe0f", "").strip()


def _latex_tables(text: str) -> Iterator[list[Row]]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    line, seen = 1, 0
    while begin := _BEGIN.search(text, seen):
        line += text.count("\n", seen, begin.end())
        seen = end if (end := text.find(rf"\end{{{begin[1]}}}", begin.end())) >= 0 else len(text)
        rows = []
        for written in re.split(r"\\\\(?:\[[\d.a-z]++\])?", _RULES.sub("", text[begin.end() : seen])):
            cells = []
            for cell in re.split(r"(?<!\\)&", written):
                span = _SPAN.match(cell)
                cells += [_without_latex(cell[span.end() if span else 0 :]), *[""] * (int(span[1]) - 1 if span else 0)]
            if any(cells):
                rows.append(Row(line + written.count("\n", 0, len(written) - len(written.lstrip())), cells))
            line += written.count("\n")
        yield rows


def _without_latex(cell: str) -> str:
    return " ".join(_SYMBOL.sub(lambda symbol: _SYMBOLS[symbol[0]], _STYLE.sub("", cell)).split())
