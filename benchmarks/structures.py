"""Fault trees beside SCRAM, and rules shaped like a tree beside Ganak. Both come from a file of cases."""

import gzip
import random
import shutil
import subprocess
import tempfile
from itertools import chain
from pathlib import Path

from benchmarks.inputs import names
from benchmarks.measure import check_orders, duration, measure, read_cases, row, service, timed
from harness.client import Json
from harness.deployment import Deployment


def run(cases: Path | None) -> None:
    rng = random.Random(1)
    unrelated = {"minimal": [rng.sample(names(200), rng.randint(3, 5)) for _ in range(1000)]}
    triples = [{"coalition": rng.sample(names(1000), 3), "value": rng.random()} for _ in range(5000)]
    with service() as deployment:
        measured = measure(deployment, "ranking", {"levels": [unrelated], "solutions": ["l1"]})
        row("L(1) alone, 200 players in 1,000 unrelated sets", measured, "2 s")
        measured = measure(deployment, "ranking", {"values": triples, "solutions": ["lp"], "repeats": "mean"})
        row("`lp`, 1,000 players in 5,000 listed triples", measured, "1 s")
        if cases:
            found = read_cases(cases)
            _trees(deployment, [case for case in found if case["name"].startswith("tree ")], cases.parent)
            for case in found:
                if case["name"].startswith("lineage "):
                    _lineage(deployment, case)


def _trees(deployment: Deployment, cases: list[Json], folder: Path) -> None:
    both, lexcel, theirs = [], 0.0, 0.0
    for case in cases:
        model = gzip.decompress((folder / case["file"]).read_bytes())
        both.append(measured := measure(deployment, "ranking", None, 1, files={"file": model}))
        check_orders(measured.result, case)
        lexcel += measure(deployment, "ranking", None, 1, files={"file": model}, data={"solutions": "lexcel"}).seconds
        theirs += _scram(model) if shutil.which("scram") else float("nan")
    ours = sum(measured.seconds for measured in both)
    against = f"{duration(ours)} against SCRAM's {duration(theirs)}: {ours / theirs:.1f} times"
    row(f"{len(cases)} fault trees together, both orders", against, "2 times")
    row("The same, lex-cel alone", f"{duration(lexcel)}: {lexcel / theirs:.1f} times")
    row(
        "The slowest, and the largest",
        f"{duration(max(m.seconds for m in both))}; {max(m.mebibytes for m in both):.0f} MiB",
        "2 GiB",
    )


def _scram(model: bytes) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.xml").write_bytes(model)
        command = ["scram", "--bdd", "--probability", "true", "-l", "1", "model.xml", "-o", "report.xml"]
        return timed(lambda: subprocess.run(command, cwd=folder, check=True))


def _lineage(deployment: Deployment, case: Json) -> None:
    """Ganak counts the losing coalitions once. We give every player's lex-cel score."""
    from pyganak import Counter

    asked = measure(deployment, "ranking", case["json"])
    check_orders(asked.result, case)
    scores = measure(deployment, "ranking", {**case["json"], "solutions": ["lexcel"], "scores": True})
    against = ""
    if int(case["name"].rpartition(" ")[2]) <= 14:
        sets, counter = case["json"]["levels"][0]["minimal"], Counter()
        counter.new_vars(max(chain(*sets)))
        counter.add_clauses([[-player for player in members] for members in sets])
        theirs = timed(counter.count)
        against = f", {theirs / scores.seconds:.0f} times sooner than Ganak's {duration(theirs)}"
    what = " and ".join(asked.result["solutions"])
    row(case["name"], f"{what}: {asked}; scores: {duration(scores.seconds)}{against}", f"{case['seconds']} s; 20 times")
