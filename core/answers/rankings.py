"""The result of a ranking or a comparison."""

import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from core import counting
from core.answers.certain import certainty
from core.answers.reasons import Reasons, few_rows_decide
from core.counting.read.contests import contests
from core.counting.read.monotonicity import is_monotonic
from core.counting.simplify.minimal import Family, minimal_coalitions
from core.model.limits import Limits, Watch, within
from core.model.numbers import as_float
from core.question import Question
from core.solutions import SOLUTIONS, Evidence
from core.solutions.disagreements import disagreements
from core.solutions.solution import Order, Score, Solution, Verdict

Json = dict[str, Any]


def answer_question(question: Question, limits: Limits, watch: Watch) -> Json:
    ranking, names = question.prepare(watch), question.names
    counting_watch = within(watch, 0, 0.3) if question.is_uncertain else watch
    extras: Json = {}
    if question.minimal:
        extras["minimal"] = as_levels(minimal_coalitions(ranking, limits, counting_watch), names)
    counts = counting.count(
        ranking,
        question.method,
        pair=question.pair,
        all_sizes=question.reads_all_sizes,
        limits=limits,
        watch=counting_watch,
    )
    question.check_scores(counts.classes, limits)
    evidence = Evidence(
        counts, lambda: contests(ranking, counting_watch, counts), lambda: question.worths(counts.classes)
    )
    found, more = (_comparison if question.pair else _ranking)(question, evidence)
    for name, own in found.items():
        own.update(_numbers(SOLUTIONS[name], question, evidence))
    if question.is_uncertain:
        certain, following = certainty(question, limits, within(watch, 0.3, 1))
        extras.update(following)
        for name, own in certain.items():
            found[name]["certain"] = own
    methods = counts.methods
    return {
        "players": names,
        "classes": counts.classes,
        "monotonic": is_monotonic(ranking, watch),
        "method": methods[0],
        "methods": methods,
        "solutions": found,
        **extras,
        **more,
        "warnings": question.warnings + more.get("warnings", []),
    }


def _ranking(question: Question, evidence: Evidence) -> tuple[dict[str, Json], Json]:
    names, lexicographic = question.names, question.lexicographic
    ranked = {name: SOLUTIONS[name].rank(evidence) for name in question.solutions}
    found = {name: _outcome(SOLUTIONS[name], rows, names) for name, rows in ranked.items()}
    if question.explain:
        reasons = Reasons(question, evidence)
        for name, solution in lexicographic.items():
            found[name]["reasons"] = reasons.of_order(solution, ranked[name])
    more: Json = {}
    if {"lexcel", "l1"} <= ranked.keys():
        more["disagreements"] = _disagreements(ranked["lexcel"], ranked["l1"], names)
    if "lexcel" in ranked:
        more["warnings"] = few_rows_decide(question, evidence, lexicographic["lexcel"], ranked["lexcel"])
    return found, more


def _comparison(question: Question, evidence: Evidence) -> tuple[dict[str, Json], Json]:
    assert question.pair
    names, pair, found = question.names, question.pair, {}
    for name in question.solutions:
        verdict = SOLUTIONS[name].compare(evidence, *pair)
        found[name] = _verdict(SOLUTIONS[name], verdict, names)
        if question.explain and name in question.lexicographic and verdict.winner is not None:
            reasons = Reasons(question, evidence)
            found[name] |= reasons.of_pair(question.lexicographic[name], verdict.winner, sum(pair) - verdict.winner)
    return found, {"pair": [names[player] for player in pair]}


def _numbers(solution: Solution, question: Question, evidence: Evidence) -> Json:
    """The `scores` that were asked for, and an index's `values`."""
    names, scoring, found = question.names, solution.about.scoring, {}
    if scoring and solution.about.needs_worths:
        exact: Any = {player: scoring.of(evidence, player) for player in question.pair or range(len(names))}
        found["values"] = {names[player]: _finite(as_float(value)) for player, value in exact.items()}
    if scoring and question.scored:
        found["scores"] = {names[player]: _digits(scoring.of(evidence, player)) for player in question.scored}
    return found


def _finite(value: float) -> Any:
    """JSON has no infinity. The score is exact all the same."""
    return max(min(value, sys.float_info.max), -sys.float_info.max)


def _named(rows: Iterable[Iterable[int]], names: Sequence[str]) -> list[list[str]]:
    return [[names[player] for player in row] for row in rows]


def as_levels(families: Iterable[Family], names: Sequence[str]) -> list[Json]:
    return [{"minimal": _named(family, names)} for family in families]


def _digits(score: Score) -> Any:
    return str(score) if isinstance(score, int | Fraction) else [_digits(part) for part in score]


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
