"""Large rules: a file of cases, the `power-bdd` package beside us, and growth with the number of sets."""

import math
import random
import time
from collections.abc import Mapping
from contextlib import redirect_stdout
from fractions import Fraction
from pathlib import Path

from benchmarks.inputs import fault_tree, names
from benchmarks.measure import agree, check_orders, duration, measure, read_cases, row, service
from harness.deployment import Deployment


def run(cases: Path | None) -> None:
    with service() as deployment:
        rng = random.Random(1)
        title, vote = "190 random weights", {"weights": {name: int(rng.paretovariate(1) * 8) for name in names(190)}}
        for case in read_cases(cases) if cases else ():
            measured = measure(deployment, "ranking", case["json"])
            check_orders(measured.result, case)
            row(case["name"], f"{measured}, {measured.result['method']}", f"{case['seconds']} s, 2 GiB")
            if case["name"].startswith("IMF"):
                title, [vote] = "IMF", case["json"]["levels"]
        for rule in (fault_tree(100, pumps_needed=5), fault_tree(10), fault_tree(100)):
            measured = measure(deployment, "ranking", {"levels": [rule]})
            row(
                f"A made-up fault tree, {len(measured.result['players'])} players, {len(rule['minimal']):,} sets",
                measured,
            )
        _beside_peer(deployment, title, vote["weights"])


def _beside_peer(deployment: Deployment, title: str, weights: Mapping[str, float]) -> None:
    """Both must give every player the same share."""
    from power_bdd.bdd import BDD, WeightedGame

    exact = [Fraction(str(weight)) for weight in weights.values()]
    unit = math.lcm(*(weight.denominator for weight in exact))
    whole = dict(sorted(zip(weights, (int(weight * unit) for weight in exact), strict=True), key=lambda item: -item[1]))
    game = WeightedGame(math.ceil(sum(whole.values()) / 2), list(whole.values()))
    for solution, aim in (("banzhaf", "10 times"), ("shapley", "100 times")):
        body = {"levels": [{"weights": weights, "quota": "50%"}], "solutions": [solution], "scores": True}
        ours, start = measure(deployment, "ranking", body), time.perf_counter()
        with redirect_stdout(None):
            power = dict(zip(whole, getattr(BDD(game), f"calc_{solution}")(), strict=True))
        theirs = time.perf_counter() - start
        values = ours.result["solutions"][solution]["values"]
        scale = sum(values.values()) / sum(power.values())
        agree([name for name in whole if not math.isclose(values[name], power[name] * scale, rel_tol=1e-9)], [])
        against = f"{duration(ours.seconds)} against {duration(theirs)}: {theirs / ours.seconds:.0f} times"
        row(f"{title}, `{solution}` with all scores, against power-bdd", against, aim)
