"""From a request to its result, where indices become names again.

>>> answer("ranking", {"notation": "12 > 2 > 1"})["solutions"]["lexcel"]["order"]
[['2'], ['1']]
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from core import counting
from core.counting.contests import contests
from core.counting.minimal import Family, minimal_coalitions
from core.counting.monotonicity import is_monotonic
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched
from core.schemas import Question, read_request
from core.simulation import SAMPLERS, Simulation, Tallies, run_shard, shard_count
from core.simulation.tallies import COUNTS
from core.solutions import SOLUTIONS, Evidence
from core.solutions.disagreements import disagreements
from core.solutions.solution import Order, Score, Solution, Verdict

Json = dict[str, Any]


def answer(kind: str, body: Json, limits: Limits = DEFAULT_LIMITS, watch: Watch = unwatched) -> Json:
    """What the service would return, computed in this process."""
    request = read_request(kind, body, limits)
    if isinstance(request, Question):
        return answer_question(request, limits, watch)
    shards = shard_count(request)
    return simulation_result(request, (run_shard(request, shard, shards, watch) for shard in range(shards)))


def answer_question(question: Question, limits: Limits, watch: Watch) -> Json:
    ranking, names = question.prepare(watch), question.names
    extras: Json = {}
    if question.minimal:
        extras["minimal"] = _levels(minimal_coalitions(ranking, limits, watch), names)
    all_sizes = bool(question.scored) and question.needs_sizes
    counts = counting.count(
        ranking, question.method, pair=question.pair, all_sizes=all_sizes, limits=limits, watch=watch
    )
    question.check_scores(counts.classes, limits)
    evidence = Evidence(counts, lambda: contests(ranking, watch))
    solutions = {name: SOLUTIONS[name] for name in question.solutions}

    if question.pair:
        extras["pair"] = [names[player] for player in question.pair]
        found = {
            name: _verdict(solution, solution.compare(evidence, *question.pair), names)
            for name, solution in solutions.items()
        }
    else:
        ranked = {name: solution.rank(evidence) for name, solution in solutions.items()}
        found = {name: _outcome(solutions[name], rows, names) for name, rows in ranked.items()}
        if {"lexcel", "l1"} <= ranked.keys():
            extras["disagreements"] = _disagreements(ranked["lexcel"], ranked["l1"], names)
    for name, solution in solutions.items():
        if question.scored and (scoring := solution.about.scoring):
            found[name]["scores"] = {names[player]: _digits(scoring.of(evidence, player)) for player in question.scored}

    methods = counts.methods
    facts = {
        "classes": counts.classes,
        "monotonic": is_monotonic(ranking, watch),
        "method": methods[0],
        "methods": methods,
    }
    return {"players": names, **facts, "solutions": found, **extras, "warnings": question.warnings}


def _named(rows: Iterable[Iterable[int]], names: Sequence[str]) -> list[list[str]]:
    return [[names[player] for player in row] for row in rows]


def _levels(families: Iterable[Family], names: Sequence[str]) -> list[Json]:
    return [{"minimal": _named(family, names)} for family in families]


def _digits(score: Score) -> Any:
    return str(score) if isinstance(score, int) else [_digits(part) for part in score]


def _outcome(solution: Solution, rows: list[list[int]], names: list[str]) -> Json:
    named = _named(rows, names)
    return {"order": named} if solution.is_order else {"at_least": dict(zip(names, named, strict=True))}


def _verdict(solution: Solution, verdict: Verdict, names: list[str]) -> Json:
    return {
        "winner": None if verdict.winner is None else names[verdict.winner],
        "class": None if verdict.in_class is None else verdict.in_class + 1,
        **({"size": verdict.size} if solution.about.needs_sizes else {}),
        "difference": None if verdict.difference is None else str(verdict.difference),
        **({} if solution.is_order else {"comparable": verdict.comparable}),
    }


def _disagreements(lexcel: Order, l1: Order, names: list[str]) -> Json:
    found = disagreements(lexcel, l1)
    pairs = [
        {"kind": "inversion", "lexcel": names[loser], "l1": names[winner]}
        if inverted
        else {"kind": "tie_break", "l1": names[winner], "over": names[loser]}
        for winner, loser, inverted in found.pairs
    ]
    return {"tie_breaks": found.tie_breaks, "inversions": found.inversions, "pairs": pairs}


def simulation_result(simulation: Simulation, shards: Iterable[Tallies]) -> Json:
    """The shards must come in their order."""
    tallies = sum(shards, Tallies.empty(simulation.players, len(simulation.cells)))
    batches = SAMPLERS[simulation.sampler].batches(simulation)
    columns = (
        simulation.cells,
        tallies.counts,
        tallies.rates(simulation.pairs),
        tallies.errors(simulation.pairs, batches),
    )
    rates = "tie_break_rate", "inversion_rate"
    cells = [
        {
            "sizes": [*sizes, 2**simulation.players - sum(sizes)],
            **dict(zip(COUNTS + rates, counts + own_rates, strict=True)),
            "errors": {rate: None if math.isnan(error) else error for rate, error in zip(rates, errors, strict=True)},
        }
        for sizes, counts, own_rates, errors in zip(*(column.tolist() for column in columns), strict=True)
    ]
    names = [str(player + 1) for player in range(simulation.players)]
    return {
        "players": simulation.players,
        "sampler": simulation.sampler,
        "samples": simulation.samples if batches else None,
        "seed": simulation.seed,
        "cells": cells,
        "totals": {name: sum(cell[name] for cell in cells) for name in COUNTS},
        "examples": {
            kind: {"players": names, "levels": _levels(levels, names)} for kind, levels in tallies.examples().items()
        },
    }
