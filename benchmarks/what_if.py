"""Descriptions and chances of the fault trees in a file of cases, and a parliament with many pairs apart."""

import random
from itertools import combinations
from pathlib import Path

from benchmarks.inputs import names
from benchmarks.measure import agree, measure, measure_case, row, service, timed_cases
from coalrank.shapes import Json


def run(cases: Path | None) -> None:
    with service() as deployment:
        for case, source in timed_cases(cases):
            measured = measure_case(deployment, case, source)
            _check(measured.result, case["expect"])
            row(case["name"], measured, f"{case['seconds']} s")
        parliaments = [measure(deployment, "ranking", _quarrelsome_parliament(seed)) for seed in range(10)]
        row("12 parties with 20 pairs apart, slowest of 10", max(parliaments, key=lambda one: one.seconds), "1 s")


def _check(result: Json, expected: Json) -> None:
    """The chance of the top event, or else the number of cut sets."""
    if chance := expected.get("chance"):
        agree(abs(result["chance"] - chance["near"]) <= chance["within"], True)
    else:
        agree(*(found["rules"][0]["minimal"]["count"] for found in (result, expected)))


def _quarrelsome_parliament(seed: int) -> Json:
    """The quota is a third, so that some coalition still wins."""
    rng, parties = random.Random(seed), names(12)
    vote = {"weights": {party: rng.randint(20, 60) for party in parties}, "quota": "1/3"}
    return {"levels": [vote], "apart": rng.sample(list(combinations(parties, 2)), 20), "describe": True}
