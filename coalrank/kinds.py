"""Each kind of job as its users meet it: its route, its command, and the ways to show its result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from coalrank import batches, results_json, sheets
from coalrank.latex import as_latex
from coalrank.reports.batches import batch_lines, batch_report
from coalrank.reports.checks import check_report
from coalrank.reports.comparisons import comparison_lines, comparison_report
from coalrank.reports.rankings import ranking_lines, ranking_report
from coalrank.reports.report import Report
from coalrank.reports.simulations import simulation_report
from coalrank.shapes import Json
from coalrank.tables import as_terminal_text
from coalrank.views import check_view, rows_of_view

MEDIA_TYPES = {
    "json": "application/json",
    "jsonl": "application/x-ndjson",
    "csv": "text/csv",
    "latex": "text/x-tex",
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
}
CHART_FORMATS = ("png", "svg", "pdf")
FORMATS_OF_VIEWS = ("csv", "latex")
SUFFIXES = {name: name for name in MEDIA_TYPES} | {"latex": "tex"}


@dataclass(frozen=True)
class View:
    """What the client, the command and the routes need to know of a kind of job."""

    kind: str
    route: str
    verb: str
    """The name of its call and of its command."""
    help: str
    arguments: tuple[str, ...]
    """What its command takes beside flags: a `source`, and a `pair` of players."""
    report: Callable[[Any], Report]
    """This and the three below take a result of this kind."""
    lines: Callable[[Any], list[str]]
    """What `print` shows."""
    csv_rows: Callable[[Any, bool], sheets.Rows]
    frame: Callable[[Any, ModuleType], Any]
    has_chart: bool = False
    has_entries: bool = False
    """Its result is a list of `results`, which also comes as JSON Lines."""

    @property
    def formats(self) -> list[str]:
        """Those in which the service gives the result."""
        formats = ["json", "jsonl", "csv", "latex"] if self.has_entries else ["json", "csv", "latex"]
        return [*formats, *CHART_FORMATS] if self.has_chart else formats

    def render(
        self, result: Json, name: str, *, best_first: bool, top: int | None, width: int | None = None
    ) -> Iterator[bytes]:
        """Write the result, in parts: as CSV, JSON Lines or LaTeX, or as a chart of `top` players in `width` pixels."""
        if name == "csv":
            yield from sheets.as_csv(self.csv_rows(result, best_first))
        elif name == "latex":
            yield from as_latex(self.report(result))
        elif name == "jsonl":
            for entry in result["results"]:
                yield f"{results_json.dumps(entry, separators=(',', ':'))}\n".encode()
        else:
            # Matplotlib is slow to load.
            from coalrank.charts import draw

            yield draw(self.kind, result, name, top, width)

    def render_view(self, result: Json, view: str, name: str = "csv") -> Iterator[bytes]:
        """Write one view of the result's report, in parts, as CSV or LaTeX. Raises `NoSuchView` before the first."""
        report = self.report(result)
        check_view(report, view)
        return as_latex(report, view) if name == "latex" else sheets.as_csv(rows_of_view(report, view))


_SOURCE = 'SOURCE is a file, - for standard input, or notation such as "12 > 2 > 1".'
_ALL = [
    View(
        kind="ranking",
        route="/v1/rankings",
        verb="rank",
        help=f"Rank the players, best first.\n\n{_SOURCE}",
        arguments=("source",),
        report=ranking_report,
        lines=ranking_lines,
        csv_rows=sheets.ranking_rows,
        frame=sheets.ranking_frame,
        has_chart=True,
    ),
    View(
        kind="comparison",
        route="/v1/comparisons",
        verb="compare",
        help=f"Find the better of two players.\n\n{_SOURCE}",
        arguments=("source", "pair"),
        report=comparison_report,
        lines=comparison_lines,
        csv_rows=sheets.comparison_rows,
        frame=sheets.comparison_frame,
    ),
    View(
        kind="simulation",
        route="/v1/simulations",
        verb="simulate",
        help="Find how often two solutions disagree.",
        arguments=(),
        report=simulation_report,
        lines=lambda result: as_terminal_text(simulation_report(result)).splitlines(),
        csv_rows=sheets.simulation_rows,
        frame=sheets.simulation_frame,
        has_chart=True,
    ),
    View(
        kind="batch",
        route="/v1/batches",
        verb="batch",
        help="Answer many rankings and comparisons as one job.\n\nSOURCE is a batch as JSON, or a table with --by.",
        arguments=("source",),
        report=batch_report,
        lines=batch_lines,
        csv_rows=batches.csv_rows,
        frame=batches.frame,
        has_entries=True,
    ),
    View(
        kind="check",
        route="/v1/checks",
        verb="check",
        help="Find whether solutions meet axioms, or a smallest counterexample.",
        arguments=(),
        report=check_report,
        lines=lambda result: as_terminal_text(check_report(result)).splitlines(),
        csv_rows=sheets.check_rows,
        frame=sheets.check_frame,
    ),
]
VIEWS = {view.kind: view for view in _ALL}
