"""Long lists, from the upload to the result, beside what polars takes to read, split and sort the same rows."""

import io
import statistics

import polars

from benchmarks.inputs import all_values, line_ups, marks
from benchmarks.measure import Measured, duration, measure, row, service, timed


def run() -> None:
    row("CSV of 50,000 line-ups among 450 players", _upload(line_ups(50_000)))
    text = line_ups(500_000)
    baseline = statistics.median(timed(lambda: _with_polars(text.encode())) for _ in range(5))
    for how, is_pinned, aim in (("", False, "8 times"), (", with its recipe", True, "6 times")):
        ours = _upload(text, is_pinned=is_pinned)
        measured = f"{ours}; {ours.seconds / baseline:.1f} times polars' {duration(baseline)}"
        row(f"CSV of 500,000 line-ups{how}", measured, f"{aim}, 600 MiB")
    values = all_values(16)
    for name, written in (("joined by +", " + ".join), ("as Python's tuples", lambda names: f'"{names}"')):
        table = "".join(f"{written(entry['coalition'])},{entry['value']}\n" for entry in values)
        row(f"16 players, 65,536 values, as CSV {name}", _upload(f"features,score\n{table}"), "0.4 s")
    with service() as deployment:
        row("The same as JSON", measure(deployment, "ranking", {"values": values}, runs=5), "0.4 s")
    for rows, columns in ((9_000, 100), (90_000, 100), (9_000, 1_000)):
        row(f"Marks in {rows:,} rows and {columns:,} columns", _upload(marks(rows, columns)), "in line with the cells")


def _upload(text: str, *, is_pinned: bool = False) -> Measured:
    files = {"file": ("table.csv", text.encode())}
    with service() as deployment:
        recipe = deployment.client.post("/v1/readings", files=files).json()["fields"] if is_pinned else {}
        return measure(deployment, "ranking", None, runs=5, files=files, data=recipe)


def _with_polars(data: bytes) -> None:
    table = polars.read_csv(io.BytesIO(data)).sort("net", descending=True)
    table.select(polars.col("lineup").str.split(" - ").explode().cast(polars.Categorical))
