"""Fault trees beside SCRAM, and rules shaped like a tree beside Ganak. Both come from a file of cases."""

import random
from itertools import chain
from pathlib import Path

from benchmarks.inputs import names
from benchmarks.measure import (
    IMPORTANCES,
    against_scram,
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
            for case in found:
                if case["name"].startswith("lineage "):
                    _lineage(deployment, case)


def _trees(deployment: Deployment, trees: list[Json], cases: Path) -> None:
    """Each tree's three requests and SCRAM's run follow one another, so that a slow minute slows them alike."""
    both, lexcel, importances, theirs = [], [], [], 0.0
    for case in trees:
        both.append(measure_case(deployment, case, cases))
        check_orders(both[-1].result, case)
        lexcel.append(measure_case(deployment, case | {"fields": [("solutions", "lexcel")]}, cases))
        importances.append(measure_case(deployment, case | {"fields": IMPORTANCES}, cases))
        theirs += scram(file_of(case, cases))
    row(f"{len(trees)} fault trees together, both orders", against_scram(both, theirs), "1.5 times")
    row("The same, lex-cel alone", against_scram(lexcel, theirs))
    row("The same, three importances for each event", against_scram(importances, theirs), "1 time")
    slowest, largest = max(one.seconds for one in both), max(one.mebibytes for one in both)
    row("The slowest by both orders, and the largest", f"{duration(slowest)}; {largest:.0f} MiB", "2 GiB")
    for case in trees:
        if "das9209" in case["name"]:
            measured = measure_case(deployment, case | {"fields": [*IMPORTANCES, ("describe", "20")]}, cases)
            minimal = measured.result["rules"][0]["minimal"]
            row(f"The {len(minimal['likeliest'])} likeliest of {int(minimal['count']):,} cut sets", measured, "1.5 s")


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
