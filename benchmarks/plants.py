"""Fault trees with negation, from a file of cases: beside SCRAM, and as they fare where `dd` has no wheel."""

import os
import tempfile
from pathlib import Path
from unittest import mock

from benchmarks.measure import (
    IMPORTANCES,
    against_scram,
    agree,
    duration,
    file_of,
    measure_case,
    read_cases,
    row,
    scram,
    service,
)
from coalrank.shapes import Json
from core.formats.trees.open_psa import read_open_psa
from core.model.limits import DEFAULT_LIMITS
from harness.deployment import Deployment

ARALIA = ("das9601", "cea9601", "das9701")
FEWEST_COMPONENTS = 100
PATIENCE_SECONDS = 60


def run(cases: Path | None) -> None:
    if cases:
        found = read_cases(cases)
        _beside_scram([case for case in found if any(name in case["name"] for name in ARALIA)], cases)
        _without_dd(next(case for case in found if "published" in case["name"]), cases)


def _beside_scram(trees: list[Json], cases: Path) -> None:
    ours, theirs = [], []
    with service() as deployment:
        for case in trees:
            ours.append(measure_case(deployment, case | {"fields": IMPORTANCES}, cases, 1))
            chance = case["expect"]["chance"]
            agree(abs(ours[-1].result["chance"] - chance["near"]) <= chance["within"], True)
            theirs.append(scram(file_of(case, cases), 1))
            row(case["name"], f"{ours[-1]}; SCRAM {duration(theirs[-1])}")
    largest = max(measured.mebibytes for measured in ours)
    row("Together", f"{against_scram(ours, sum(theirs))}; {largest:,.0f} MiB", "0.5 times, 4 GiB")


def _without_dd(case: Json, cases: Path) -> None:
    """A package `dd` that holds nothing comes first on the service's path."""
    with service() as deployment:
        tops = _large_tops_with_negation(deployment, file_of(case, cases))
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PYTHONPATH=folder):
        Path(folder, "dd").mkdir()
        Path(folder, "dd", "__init__.py").touch()
        with service(job_seconds=PATIENCE_SECONDS) as deployment:
            for what, fields in (("importances", IMPORTANCES), ("lex-cel and L(1)", [("completion", "monotone")])):
                times = [_seconds(deployment, case | {"fields": [("top", top), *fields]}, cases) for top in tops]
                done = sorted(filter(None, times))
                middle = f"{duration(done[len(done) // 2])} at the median, {duration(done[-1])} at most"
                row(f"A reactor's trees without dd, by {what}", f"{len(done)} of {len(tops)} finish: {middle}")


def _large_tops_with_negation(deployment: Deployment, model: bytes) -> list[str]:
    gates = read_open_psa({"": model.decode()}, DEFAULT_LIMITS).gates
    used = {one.name for node in gates.values() for one in node.inputs}

    def reading(top: str, **fields: str) -> Json:
        return deployment.client.post("/v1/readings", files={"file": model}, data={"top": top, **fields}).json()

    tops = [name for name, node in gates.items() if node.can_be_top and name not in used]
    negated = [top for top in tops if "is negated here" in reading(top).get("detail", "")]
    return [top for top in negated if len(reading(top, completion="monotone").get("players", ())) >= FEWEST_COMPONENTS]


def _seconds(deployment: Deployment, case: Json, cases: Path) -> float | None:
    try:
        return measure_case(deployment, case, cases, 1).seconds
    except RuntimeError:
        return None
