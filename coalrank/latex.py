"""Lays a report out for LaTeX, as tables in the style of the package booktabs."""

import re
from collections.abc import Iterable, Iterator, Sequence

from coalrank.reports.report import Level, Report
from coalrank.reports.scores import matrix_in
from coalrank.text import printable

# A table with more columns than this is set smaller and closer.
MOST_COLUMNS_AT_EASE = 7
ROWS_ON_A_PAGE = 40
_ALIGNMENTS = {"name": "l", "rank": "r", "number": "r", "score": "c", "text": r"p{0.35\linewidth}"}
_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    # At the start of a row, these would be taken for options of the row before.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "--": "-{}-{}",
    " ~ ": r" $\sim$ ",
    "≥": r"$\geq$",
    "\ufffd": "?",
}
_SPECIAL = re.compile("|".join(map(re.escape, sorted(_ESCAPES, key=len, reverse=True))))


def escaped(text: str) -> str:
    r"""Write a text so that LaTeX prints it, and obeys nothing in it.

    >>> print(escaped(r"R&D_1 \input{x}"))
    R\&D\_1 \textbackslash{}input\{x\}
    """
    return _SPECIAL.sub(lambda special: _ESCAPES[special[0]], printable(text))


def as_latex(report: Report, view: str | None = None) -> Iterator[bytes]:
    """Write, line by line, the report's table and those of its minimal coalitions; or only one `view`."""
    return (f"{line}\n".encode() for line in _lines(report, view))


def _lines(report: Report, view: str | None) -> Iterator[str]:
    yield r"% Needs \usepackage{booktabs}."
    remarks = [*(premise["text"] for premise in report.premises), *report.notes]
    if view != "minimal":
        kinds = [column.holds for column in report.shown]
        yield from _table(" ".join(report.headline), report.headings, kinds, report.rows, [report.legend, *remarks])
    if view != "table":
        for level in report.minimal:
            yield from _level(level, remarks if view else [])


def _level(level: Level, remarks: list[str]) -> Iterator[str]:
    if level.rows:
        kinds = ["name", *("number" for _ in level.headings[1:])]
        yield from _table(" ".join([*level.sentences, f"{level.title}."]), level.headings, kinds, level.rows, remarks)


def _table(
    caption: str, headings: list[str], kinds: Sequence[str], rows: Sequence[list[str]], remarks: list[str]
) -> Iterator[str]:
    alignments = "".join(map(_ALIGNMENTS.__getitem__, kinds))
    is_long = len(rows) > ROWS_ON_A_PAGE
    size = r"\footnotesize\setlength{\tabcolsep}{2.5pt}" if len(headings) > MOST_COLUMNS_AT_EASE else r"\normalsize"
    if is_long:
        yield r"% This table runs over pages, and so needs \usepackage{longtable} too."
        yield rf"\begingroup{size}"
        yield rf"\begin{{longtable}}{{{alignments}}}"
        yield rf"\caption{{{escaped(caption)}}} \\"
    else:
        yield r"\begin{table}\centering"
        yield rf"\caption{{{escaped(caption)}}}\smallskip{size}"
        yield rf"\begin{{tabular}}{{{alignments}}}"
    yield r"\toprule"
    yield _row(map(escaped, headings))
    yield r"\midrule\endhead" if is_long else r"\midrule"
    for row in rows:
        yield _row(map(_cell, row, kinds)) + (r" \addlinespace" if "score" in kinds else "")
    yield r"\bottomrule"
    yield r"\end{longtable}" if is_long else r"\end{tabular}"
    if any(remarks):
        text = escaped(" ".join(filter(None, remarks)))
        yield rf"\par\smallskip\noindent\parbox{{\linewidth}}{{\footnotesize {text}}}"
    yield r"\par\endgroup" if is_long else r"\end{table}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(text: str, kind: str) -> str:
    if kind not in ("number", "score"):
        return escaped(text)
    rows = matrix_in(text) if kind == "score" else []
    if not rows:
        return re.sub(r"(?<!e)-", "$-$", escaped(text.strip()))
    body = r" \\ ".join(" & ".join(map(escaped, row)) for row in rows)
    return rf"$\left(\begin{{array}}{{@{{}}{'r' * len(rows[0])}@{{}}}} {body} \end{{array}}\right)$"
