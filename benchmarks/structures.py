"""Fault trees beside SCRAM, and rules shaped like a tree beside Ganak. Both come from a file of cases."""

import random
from itertools import chain
from pathlib import Path

from benchmarks.inputs import names
from benchmarks.measure import (
    Measured,
    check_orders,
    duration,
    file_of,
    measure,
    measure_case,
    read_cases,
    row,
    scram,
    service,
    timed,
)
from coalrank.shapes import Json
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
            trees = [case for case in found if case["name"].startswith("tree ")]
            _trees(deployment, trees, cases)
            _importances(deployment, trees, cases)
            for case in found:
                if case["name"].startswith("lineage "):
                    _lineage(deployment, case)


def _trees(deployment: Deployment, trees: list[Json], cases: Path) -> None:
    both, lexcel, theirs = [], 0.0, 0.0
    for case in trees:
        both.append(measure_case(deployment, case, cases, 1))
        check_orders(both[-1].result, case)
        lexcel += measure_case(deployment, case | {"fields": [("solutions", "lexcel")]}, cases, 1).seconds
        theirs += scram(file_of(case, cases), "--probability", "true")
    row(f"{len(trees)} fault trees together, both orders", _against_scram(both, theirs), "2 times")
    row("The same, lex-cel alone", f"{duration(lexcel)}: {lexcel / theirs:.1f} times")
    slowest, largest = max(one.seconds for one in both), max(one.mebibytes for one in both)
    row("The slowest, and the largest", f"{duration(slowest)}; {largest:.0f} MiB", "2 GiB")


def _importances(deployment: Deployment, trees: list[Json], cases: Path) -> None:
    fields = [("solutions", name) for name in ("birnbaum", "criticality", "risk_achievement")]
    ours = [measure_case(deployment, case | {"fields": fields}, cases, 1) for case in trees]
    theirs = sum(scram(file_of(case, cases), "--importance", "true") for case in trees)
    row("The same trees, three importances for each event", _against_scram(ours, theirs))


def _against_scram(trees: list[Measured], theirs: float) -> str:
    ours = sum(measured.seconds for measured in trees)
    return f"{duration(ours)} against SCRAM's {duration(theirs)}: {ours / theirs:.1f} times"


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
