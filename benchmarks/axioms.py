"""Checks of axioms, beside the slow check that the tests hold them against, and solutions of one's own."""

import subprocess
import sys
from importlib import import_module

from benchmarks.measure import agree, duration, measure, row, service, timed
from core.kernels.codes import CODES

_PLURALITY = "def plurality(ranking, player): return sum(player in coalition for coalition in ranking.classes[0])"
_OWN_CHECK = _PLURALITY + "\ncoalrank.check(solutions=[plurality], players=3, classes=8, monotonic={})"
_ORDERS = "assert len([ranking.order('l1') for ranking in coalrank.rankings(players=5, classes=2)]) == 7580"


def _slow_rate() -> float:
    """Find how many rankings the slow check does in a second, on 4 players and 2 classes.

    It goes through pairs of rankings, so its rate falls in proportion as they become more.
    """
    slow = import_module("tests.axioms")
    tasks = [(solution, axiom) for solution in ("lexcel", "l1") for axiom in slow.AXIOMS]
    seconds = timed(lambda: [slow.smallest_failure(solution, axiom, 4, 2, True) for solution, axiom in tasks])
    return sum(len(slow.all_rankings(players, 2, True)) for players in (2, 3, 4)) / seconds


def _as_a_script(code: str) -> str:
    """Time a new Python process, from its start to its end, and take the median of three."""
    command = [sys.executable, "-c", f"import coalrank\n{code}"]
    return duration(sorted(timed(lambda: subprocess.run(command, check=True)) for _ in range(3))[1])


def run() -> None:
    with service() as deployment:
        row("Lex-cel and L(1), all axioms, 5 players and 2 classes", measure(deployment, "check", {}), "1 s")
        large = {"players": 5, "classes": 3}
        ours = measure(deployment, "check", large)
        rate = f"{ours.result['rankings'] / ours.seconds:,.0f} rankings a second"
        row("The same with 3 classes", f"{ours}; {rate}, against the slow check's {_slow_rate():,.0f}", "20 s, 2 GiB")
        row("All 14 solutions on those", measure(deployment, "check", large | {"solutions": list(CODES)}, 1), "120 s")
        row("Lex-cel and L(1), 6 players and 2 classes", measure(deployment, "check", {"players": 6}, 1))
        drawn = {"players": 8, "classes": 4, "samples": 100_000, "seed": 1}
        row("100,000 samples of up to 8 players and 4 classes", measure(deployment, "check", drawn, 1))
    with service(workers=1) as deployment:
        alone = measure(deployment, "check", large, 1)
    agree(alone.result, ours.result)
    row("5 players and 3 classes, on one worker", f"{alone}, with the same result")
    row("A Python function, all axioms, 3 players and any classes", _as_a_script(_OWN_CHECK.format(True)), "5 s")
    row("The same on all 545,910 rankings, monotonic or not", _as_a_script(_OWN_CHECK.format(False)))
    row("`order` on the 7,580 rankings of 5 players and 2 classes", _as_a_script(_ORDERS), "3 s")
