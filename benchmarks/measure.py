"""Timing, peak memory, and a row of the table."""

import gzip
import json
import re
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coalrank.shapes import Json
from harness.deployment import Deployment, deployed
from harness.servers import POSTGRES_URL

BACKENDS = ["sqlite", "postgres"] if POSTGRES_URL else ["sqlite"]
PAPER = json.loads((Path(__file__).parents[1] / "examples" / "paper.json").read_text())


@dataclass(frozen=True)
class Measured:
    seconds: float
    mebibytes: float
    result: Json

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.mebibytes:,.0f} MiB"


@contextmanager
def service(backend: str = "sqlite", **settings: Any) -> Iterator[Deployment]:
    with tempfile.TemporaryDirectory() as folder, deployed(Path(folder), backend, **settings) as deployment:
        for _ in range(20):
            deployment.client.run("ranking", PAPER)
        yield deployment


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure(deployment: Deployment, kind: str, body: Json | None, runs: int = 3, **upload: Any) -> Measured:
    """The median time, and the highest resident size that any one of the service's processes reached."""
    sent = upload or {"data": json.dumps(body).encode(), "headers": {"Content-Type": "application/json"}}
    results: list[Json] = []
    with peak_memory(deployment) as peaks:
        times = [timed(lambda: results.append(deployment.client.run(kind, None, **sent))) for _ in range(runs)]
    return Measured(statistics.median(times), max(peaks, default=float("nan")), results[0])


@contextmanager
def peak_memory(deployment: Deployment, part: str | None = None) -> Iterator[list[float]]:
    """Linux keeps each process's high-water mark. It is also read meanwhile, in case a process is replaced."""
    peaks: list[float] = []
    done = threading.Event()

    def read() -> None:
        for process in deployment.part(part).children() if part else deployment.processes():
            with suppress(OSError):
                status = Path(f"/proc/{process.pid}/status").read_text()
                peaks.extend(int(size) / 1024 for size in re.findall(r"VmHWM:\s*(\d+)", status))

    def keep_reading() -> None:
        while not done.wait(1):
            read()

    for process in deployment.processes():
        with suppress(OSError):
            Path(f"/proc/{process.pid}/clear_refs").write_text("5")
    threading.Thread(target=keep_reading, daemon=True).start()
    try:
        yield peaks
    finally:
        done.set()
        read()


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.1 else f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"


def row(work: str, measured: object, aim: str = "") -> None:
    print(f"| {work} | {measured} | {aim} |", flush=True)


def agree(ours: object, theirs: object) -> None:
    """A time counts only for the right answer."""
    if ours != theirs:
        raise SystemExit(f"The answers differ: {str(ours)[:200]} against {str(theirs)[:200]}")


def read_cases(cases: Path) -> list[Json]:
    """JSON lines, each with a `name`, a request as `json` or a `file`, and the orders that it should `expect`."""
    data = cases.read_bytes()
    return list(map(json.loads, (gzip.decompress(data) if cases.suffix == ".gz" else data).splitlines()))


def check_orders(result: Json, case: Json) -> None:
    for name, solution in case["expect"].get("solutions", {}).items():
        if "order" in solution:
            agree(*(list(map(set, found["order"])) for found in (result["solutions"][name], solution)))


def file_of(case: Json, cases: Path) -> bytes:
    """The file that a case uploads. Its path starts from the file of cases."""
    data = (cases.parent / case["file"]).read_bytes()
    return gzip.decompress(data) if case.get("unpack") else data


def measure_case(deployment: Deployment, case: Json, cases: Path, runs: int = 3) -> Measured:
    """A case's request, sent as JSON or as a file with its `fields`."""
    if "json" in case:
        return measure(deployment, "ranking", case["json"], runs)
    fields = list(map(tuple, case.get("fields", [])))
    return measure(deployment, "ranking", None, runs, files={"file": file_of(case, cases)}, data=fields)


def timed_cases(cases: Path | None) -> Iterator[tuple[Json, Path]]:
    """The cases that say how many `seconds` they should take, each with the file that it came from."""
    if cases:
        yield from ((case, cases) for case in read_cases(cases) if "seconds" in case)


def time_cases(deployment: Deployment, cases: Path | None) -> None:
    """Give a row for each of those cases, once any orders that it expects have come out."""
    for case, source in timed_cases(cases):
        measured = measure_case(deployment, case, source)
        check_orders(measured.result, case)
        row(case["name"], f"{measured}, {measured.result['method']}", f"{case['seconds']} s")
