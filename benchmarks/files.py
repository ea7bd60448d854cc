"""An uploaded table, and one ten times as long."""

from benchmarks.inputs import line_ups
from benchmarks.measure import measure, row, service


def run() -> None:
    for rows, aim in ((100_000, "3 s"), (1_000_000, "in line with the rows")):
        with service(max_body_bytes=2**27) as deployment:
            upload = {"file": ("line-ups.csv", line_ups(rows))}
            row(f"CSV of {rows:,} line-ups among 450 players", measure(deployment, "ranking", None, files=upload), aim)
