"""Public files as they are published: fault trees beside SCRAM, lineages beside Ganak, and two basketball seasons."""

import math
import os
import shutil
import statistics
import subprocess
import tempfile
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from unittest import mock
from xml.etree import ElementTree

from benchmarks import sides
from benchmarks.measure import Measured, agree, duration, measure, row, service, timed
from benchmarks.published import LINEAGES, MONOTONIC_TREES, TREES_WITH_NEGATION, NotThere, Published
from coalrank.shapes import Json
from core.formats.trees.open_psa import read_open_psa
from core.model.limits import DEFAULT_LIMITS
from harness.deployment import Deployment

IMPORTANCES = ["birnbaum", "criticality", "risk_achievement"]
FEWEST_COMPONENTS = 100
PATIENCE_SECONDS = 60
# SCRAM prints six digits.
SCRAMS_PRECISION = 1e-5


class Scram(NamedTuple):
    """SCRAM's time for a tree's importances, and the chance of its top event."""

    seconds: float
    chance: float


def run(folder: Path | None) -> None:
    if folder is None or not shutil.which("scram"):
        row("Public files", "needs SCRAM, and --published")
        return
    for work in (_monotonic_trees, _trees_with_negation, _lineages, _line_ups, _possessions, _reactor):
        try:
            work(Published(folder))
        except NotThere as missing:
            row("Left out", missing)


def _uploaded(deployment: Deployment, file: bytes, runs: int = 3, **fields: object) -> Measured:
    return measure(deployment, "ranking", None, runs, files={"file": file}, data=fields)


def _scram(model: bytes, runs: int) -> Scram:
    """Run SCRAM, which is told to list no cut sets but those of one event."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.xml").write_bytes(model)
        command = ["scram", "--bdd", "--importance", "true", "-l", "1", "model.xml", "-o", "report.xml"]
        times = [timed(lambda: subprocess.run(command, cwd=folder, check=True)) for _ in range(runs)]
        [products] = ElementTree.parse(Path(folder, "report.xml")).iter("sum-of-products")
    return Scram(statistics.median(times), float(products.attrib["probability"]))


def _importances(deployment: Deployment, model: bytes, runs: int) -> tuple[Measured, float]:
    """Time ours and SCRAM's, which must find the same chance."""
    ours, theirs = _uploaded(deployment, model, runs, solutions=IMPORTANCES), _scram(model, runs)
    agree(math.isclose(ours.result["chance"], theirs.chance, rel_tol=SCRAMS_PRECISION), True)
    return ours, theirs.seconds


def _against_scram(trees: list[Measured], theirs: float) -> str:
    ours, largest = sum(tree.seconds for tree in trees), max(tree.mebibytes for tree in trees)
    return f"{duration(ours)} against SCRAM's {duration(theirs)}: {ours / theirs:.2f} times; {largest:,.0f} MiB"


def _monotonic_trees(published: Published) -> None:
    """Each tree's three requests and SCRAM's run follow one another, so that a slow minute slows them alike."""
    both, lexcel, importances, theirs = [], [], [], 0.0
    with service() as deployment:
        for model in map(published.tree, MONOTONIC_TREES):
            both.append(_uploaded(deployment, model))
            lexcel.append(_uploaded(deployment, model, solutions="lexcel"))
            ours, seconds = _importances(deployment, model, 3)
            importances.append(ours)
            theirs += seconds
        listed = _uploaded(deployment, published.tree("das9209"), solutions=IMPORTANCES, describe=20)
    row(f"{len(both)} fault trees, three importances for each event", _against_scram(importances, theirs), "1 time")
    row("The same, lex-cel alone", _against_scram(lexcel, theirs))
    row("The same, lex-cel and L(1)", _against_scram(both, theirs), "1.5 times")
    minimal = listed.result["rules"][0]["minimal"]
    row(f"The {len(minimal['likeliest'])} likeliest of {int(minimal['count']):,} cut sets", listed, "1.5 s")


def _trees_with_negation(published: Published) -> None:
    with service() as deployment:
        timings = {name: _importances(deployment, published.tree(name), 1) for name in TREES_WITH_NEGATION}
    for name, (ours, theirs) in timings.items():
        row(f"Importances of {name}", _against_scram([ours], theirs))
    trees, seconds = zip(*timings.values(), strict=True)
    row("Together", _against_scram(list(trees), sum(seconds)), "0.5 times, 4 GiB")


def _lineages(published: Published) -> None:
    """Ganak counts the losing coalitions once. We give every player's lex-cel score."""
    from pyganak import Counter

    with service() as deployment:
        for sets in map(published.lineage, LINEAGES):
            body = {"levels": [{"minimal": sets}], "solutions": ["lexcel"], "scores": True}
            ours, counter = measure(deployment, "ranking", body), Counter()
            number = {name: place for place, name in enumerate(dict.fromkeys(chain(*sets)), 1)}
            counter.new_vars(len(number))
            counter.add_clauses([[-number[name] for name in members] for members in sets])
            theirs = timed(counter.count)
            sooner = f"{theirs / ours.seconds:.0f} times sooner than Ganak's {duration(theirs)}"
            row(f"A lineage of {len(number):,} players", f"{duration(ours.seconds)}, {sooner}", "20 times")


def _line_ups(published: Published) -> None:
    fields = {"coalition": "GROUP_NAME", "value": "PLUS_MINUS", "per": "MIN", "solutions": "least_squares"}
    with service() as deployment:
        ours = _uploaded(deployment, published.line_ups(), 3, **fields)
    row(f"A season's line-ups among {len(ours.result['players'])} players", ours, "1 s")


def _possessions(published: Published) -> None:
    sides.measure_season(published.possessions())


def _reactor(published: Published) -> None:
    """Time its large trees with negation; and again as if `dd` had no wheel, with an empty package in its place."""
    model = published.reactor()
    with service(job_seconds=PATIENCE_SECONDS) as deployment:
        tops = _large_tops_with_negation(deployment, model)
        _time_tops(deployment, model, tops, "with dd")
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PYTHONPATH=folder):
        Path(folder, "dd").mkdir()
        Path(folder, "dd", "__init__.py").touch()
        with service(job_seconds=PATIENCE_SECONDS) as deployment:
            _time_tops(deployment, model, tops, "without dd")


def _time_tops(deployment: Deployment, model: bytes, tops: list[str], how: str) -> None:
    def seconds(top: str, fields: Json) -> float | None:
        try:
            return _uploaded(deployment, model, 1, top=top, **fields).seconds
        except RuntimeError:
            return None

    asked: dict[str, Json] = {"importances": {"solutions": IMPORTANCES}, "both orders": {"completion": "monotone"}}
    for what, fields in asked.items():
        done = sorted(filter(None, (seconds(top, fields) for top in tops)))
        times = f": {duration(done[len(done) // 2])} at the median, {duration(done[-1])} at most" if done else ""
        row(f"A reactor's trees {how}, by {what}", f"{len(done)} of {len(tops)} finish{times}")


def _large_tops_with_negation(deployment: Deployment, model: bytes) -> list[str]:
    gates = read_open_psa({"": model.decode()}, DEFAULT_LIMITS).gates
    used = {one.name for node in gates.values() for one in node.inputs}

    def reading(top: str, **fields: str) -> Json:
        return deployment.client.post("/v1/readings", files={"file": model}, data={"top": top, **fields}).json()

    tops = [name for name, node in gates.items() if node.can_be_top and name not in used]
    negated = [top for top in tops if "is negated here" in reading(top).get("detail", "")]
    return [top for top in negated if len(reading(top, completion="monotone").get("players", ())) >= FEWEST_COMPONENTS]
