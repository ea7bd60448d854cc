"""The votes, fault trees and lineages of a file of cases, and how a vote's time grows with its holders."""

import random
from itertools import pairwise
from pathlib import Path

from benchmarks.inputs import names
from benchmarks.measure import duration, measure, row, service, time_cases
from coalrank.shapes import Json

HOLDERS = [500, 5_000, 50_000]


def run(cases: Path | None) -> None:
    with service(max_players=max(HOLDERS)) as deployment:
        time_cases(deployment, cases)
        seconds = {holders: measure(deployment, "ranking", _register(holders), 5).seconds for holders in HOLDERS}
    for few, many in pairwise(HOLDERS):
        grown = f"{duration(seconds[many])} against {duration(seconds[few])}: {seconds[many] / seconds[few]:.1f} times"
        row(f"A register of {many:,} holders, against {few:,}", grown, "about 10 times")


def _register(holders: int) -> Json:
    """The k-th largest holder has about 1/k of the largest's billion shares."""
    rng = random.Random(holders)
    shares = {name: int(1e9 * rng.uniform(0.9, 1.1) / place) for place, name in enumerate(names(holders), 1)}
    return {"levels": [{"weights": shares, "quota": "majority"}]}
