"""Lays a report out for LaTeX, as tables in the style of the package booktabs."""

import re
from collections.abc import Iterable, Iterator, Sequence

from coalrank.reports.report import Level, Report
from coalrank.reports.scores import matrix_in
from coalrank.text import printable

# A table with more columns than this is set smaller and closer.
MOST_COLUMNS_AT_EASE = 7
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
        kinds = [column.holds for column in report.columns]
        yield from _table(" ".join(report.headline), report.headings, kinds, report.rows, [report.legend, *remarks])
    if view != "table":
        for level in report.minimal:
            yield from _level(level, remarks if view else [])


def _level(level: Level, remarks: list[str]) -> Iterator[str]:
    if level.rows:
        kinds = ["name", *("number" for _ in level.headings[1:])]
        yield from _table(" ".join([*level.sentences, f"{level.title}."]), level.headings, kinds, level.rows, remarks)


def _table(
    caption: str, headings: list[str], kinds: Sequence[str], rows: Iterable[list[str]], remarks: list[str]
) -> Iterator[str]:
    yield r"\begin{table}"
    yield r"\centering"
    yield rf"\caption{{{escaped(caption)}}}"
    yield r"\smallskip"
    if len(headings) > MOST_COLUMNS_AT_EASE:
        yield r"\footnotesize\setlength{\tabcolsep}{2.5pt}"
    yield rf"\begin{{tabular}}{{{''.join(map(_ALIGNMENTS.__getitem__, kinds))}}}"
    yield r"\toprule"
    yield _row(map(escaped, headings))
    yield r"\midrule"
    yield from (_row(map(_cell, row, kinds)) for row in rows)
    yield r"\bottomrule"
    yield r"\end{tabular}"
    if any(remarks):
        yield r"\par\smallskip"
        yield rf"\parbox{{\linewidth}}{{\footnotesize {escaped(' '.join(filter(None, remarks)))}}}"
    yield r"\end{table}"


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
