"""Each kind of job as its users meet it: its route, its command, and the ways to show its result."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from coalrank import batches, sheets, tables
from coalrank.shapes import Json

MEDIA_TYPES = {
    "json": "application/json",
    "jsonl": "application/x-ndjson",
    "csv": "text/csv",
    "png": "image/png",
    "svg": "image/svg+xml",
}
CHART_FORMATS = ("png", "svg")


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
    table: Callable[[Json], tables.Table]
    lines: Callable[[Json], list[str]]
    """What `print` shows."""
    csv_rows: Callable[[Json, bool], sheets.Rows]
    frame: Callable[[Json, ModuleType], Any]
    chart: str | None
    """The module of `coalrank.charts` that draws it, by name, because Matplotlib is slow to load."""
    has_entries: bool = False
    """Its result is a list of `results`, which also comes as JSON Lines."""

    @property
    def formats(self) -> list[str]:
        """Those in which the service gives the result."""
        return ["json", *["jsonl"] * self.has_entries, "csv", *(CHART_FORMATS if self.chart else ())]

    def render(self, result: Json, name: str, *, best_first: bool, top: int | None) -> Iterator[bytes]:
        """The result, in parts, as CSV, as JSON Lines, or as a chart of the `top` players."""
        if name == "csv":
            yield from sheets.as_csv(self.csv_rows(result, best_first))
        elif name == "jsonl":
            yield from (f"{json.dumps(entry, separators=(',', ':'))}\n".encode() for entry in result["results"])
        else:
            from coalrank.charts import draw

            yield draw(self.kind, result, name, top)


_SOURCE = 'SOURCE is a file, - for standard input, or notation such as "12 > 2 > 1".'
_ALL = [
    View(
        kind="ranking",
        route="/v1/rankings",
        verb="rank",
        help=f"Rank the players, best first.\n\n{_SOURCE}",
        arguments=("source",),
        table=tables.ranking_table,
        lines=tables.ranking_lines,
        csv_rows=sheets.ranking_rows,
        frame=sheets.ranking_frame,
        chart="rank_chart",
    ),
    View(
        kind="comparison",
        route="/v1/comparisons",
        verb="compare",
        help=f"Find the better of two players.\n\n{_SOURCE}",
        arguments=("source", "pair"),
        table=tables.comparison_table,
        lines=tables.comparison_lines,
        csv_rows=sheets.comparison_rows,
        frame=sheets.comparison_frame,
        chart=None,
    ),
    View(
        kind="simulation",
        route="/v1/simulations",
        verb="simulate",
        help="Find how often two solutions disagree.",
        arguments=(),
        table=tables.simulation_table,
        lines=lambda result: tables.simulation_table(result).as_text().splitlines(),
        csv_rows=sheets.simulation_rows,
        frame=sheets.simulation_frame,
        chart="simulation_chart",
    ),
    View(
        kind="batch",
        route="/v1/batches",
        verb="batch",
        help="Answer many rankings and comparisons as one job.\n\nSOURCE is a batch as JSON, or a table with --by.",
        arguments=("source",),
        table=batches.table,
        lines=batches.lines,
        csv_rows=batches.csv_rows,
        frame=batches.frame,
        chart=None,
        has_entries=True,
    ),
]
VIEWS = {view.kind: view for view in _ALL}
