"""Small rankings against another checkout. The two services take turns, so that a slow minute hits both."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.batches import as_single_jobs, small_votes
from benchmarks.measure import BACKENDS, agree, row, service
from coalrank.shapes import Json
from harness.client import Client

ROUNDS, IN_A_BATCH, SINGLE_JOBS = 9, 5_000, 500

Work = Callable[[Client, list[Json]], list[Json]]


def run(baseline: Path | None) -> None:
    if baseline is None:
        raise SystemExit("Give --baseline: a checkout of another release, in which `make install` has been run.")
    program = [str(baseline.absolute() / ".venv" / "bin" / "coalrank")]
    for backend in BACKENDS:
        with service(backend) as ours, service(backend, program=program) as theirs:
            clients = ours.client, theirs.client
            batch = _compared(clients, _as_batch, small_votes(IN_A_BATCH))
            row(f"{backend}: {IN_A_BATCH:,} small rankings as a batch", batch, "1.5 times")
            single = _compared(
                clients, lambda client, some: as_single_jobs(client.url, "", some), small_votes(SINGLE_JOBS)
            )
            row(f"{backend}: {SINGLE_JOBS:,} as single jobs", single, "no fewer")


def _as_batch(client: Client, requests: list[Json]) -> list[Json]:
    return [entry["result"] for entry in client.run("batch", {"requests": requests})["results"]]


def _compared(clients: tuple[Client, Client], work: Work, requests: list[Json]) -> str:
    rates: dict[Client, list[float]] = {client: [] for client in clients}
    for number in range(ROUNDS):
        answers = []
        for client in clients[::-1] if number % 2 else clients:
            started = time.perf_counter()
            results = work(client, requests)
            rates[client].append(len(requests) / (time.perf_counter() - started))
            answers.append([result["solutions"] for result in results])
        agree(*answers)
    ours, theirs = rates.values()
    ratios = sorted(new / old for new, old in zip(ours, theirs, strict=True))
    spread = f"{statistics.median(ratios):.2f} times ({ratios[0]:.2f} to {ratios[-1]:.2f} in {ROUNDS} rounds)"
    return f"{statistics.median(ours):,.0f} a second against {statistics.median(theirs):,.0f}: {spread}"
