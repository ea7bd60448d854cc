"""Small rankings, the truth table, and listed values."""

import statistics
import subprocess
from pathlib import Path

from benchmarks.inputs import all_values, names, random_sets
from benchmarks.measure import PAPER, agree, duration, measure, row, service, timed
from coalrank.shapes import Json
from core.solutions import SOLUTIONS
from harness.deployment import COALRANK

NINE = [name for name, solution in SOLUTIONS.items() if solution.is_order][:9]


def theorem_2(players: list[str], sets: list[list[str]]) -> dict[str, str]:
    """As printed, a term for every player and every non-empty subfamily, but with each union made once."""
    bit = {name: 1 << place for place, name in enumerate(players)}
    terms = [(0, -1)]
    for members in sets:
        mask = sum(bit[name] for name in members)
        terms += [(union | mask, -sign) for union, sign in terms]
    return {
        name: str(sum(sign * 2 ** (len(players) - (union | bit[name]).bit_count()) for union, sign in terms[1:]))
        for name in players
    }


def _command() -> float:
    seats = Path(__file__).parents[1] / "examples" / "parliament.csv"
    command = [*COALRANK, "rank", str(seats), "--quota", "majority"]
    return statistics.median(timed(lambda: subprocess.run(command, check=True, capture_output=True)) for _ in range(9))


def run() -> None:
    row("`coalrank rank` on a small file, with Python's start", duration(_command()), "1 s")
    with service() as deployment:
        row("The paper's example, median of 200", duration(measure(deployment, "ranking", PAPER, 200).seconds), "30 ms")

        rule, baseline = random_sets(26, 20, 6), {}
        ours = measure(deployment, "ranking", {"players": names(26), "levels": [rule], "scores": True}, 9)
        seconds = timed(lambda: baseline.update(theorem_2(names(26), rule["minimal"])))
        agree({name: score[0] for name, score in ours.result["solutions"]["lexcel"]["scores"].items()}, baseline)
        against = f"{duration(ours.seconds)} against {duration(seconds)}: {seconds / ours.seconds:.0f} times"
        row("26 players, 20 sets, all scores, against Theorem 2 in plain Python", against, "100 times")

        sixteen = {"values": all_values(16)}
        cases: list[tuple[str, Json, str]] = [
            ("16 players, 65,536 values", sixteen, "1.5 s, 500 MiB"),
            ("The same, nine solutions", {**sixteen, "solutions": NINE}, "2 s"),
            ("10 players, 1,024 values, nine solutions", {"values": all_values(10), "solutions": NINE}, "0.2 s"),
            (
                "30 players, 20,000 sets, all scores",
                {"levels": [random_sets(30, 20_000, 12)], "scores": True},
                "3 s, 1 GiB",
            ),
        ]
        for work, body, aim in cases:
            row(work, measure(deployment, "ranking", body), aim)
