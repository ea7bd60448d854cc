"""Rules and lists with little structure, and the timed cases of a file."""

import random
from pathlib import Path

from benchmarks.inputs import names
from benchmarks.measure import measure, row, service, time_cases


def run(cases: Path | None) -> None:
    rng = random.Random(1)
    unrelated = {"minimal": [rng.sample(names(200), rng.randint(3, 5)) for _ in range(1000)]}
    triples = [{"coalition": rng.sample(names(1000), 3), "value": rng.random()} for _ in range(5000)]
    with service() as deployment:
        measured = measure(deployment, "ranking", {"levels": [unrelated], "solutions": ["l1"]})
        row("L(1) alone, 200 players in 1,000 unrelated sets", measured, "2 s")
        measured = measure(deployment, "ranking", {"values": triples, "solutions": ["lp"], "repeats": "mean"})
        row("`lp`, 1,000 players in 5,000 listed triples", measured, "1 s")
        time_cases(deployment, cases)
