"""From a prepared ranking to the result of a ranking or a comparison, where indices become names again."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from coalrank.shapes import Json
from core.answers.certain import certainty
from core.answers.claims import Alike, Idle
from core.answers.descriptions import described_rules
from core.answers.reasons import Reasons, few_decide
from core.answers.sentences import NO_EFFECTS, alike_in_words, few_decide_in_words, idle_in_words, reason_in_words
from core.answers.witnesses import witnessed_reasons
from core.answers.work import Work
from core.counting.read.monotonicity import is_monotonic
from core.counting.read.swaps import interchangeable
from core.counting.simplify.minimal import Family, minimal_coalitions
from core.model.errors import Refusal
from core.model.limits import Watch, unwatched, within
from core.model.numbers import as_digits, as_exact_decimal, as_float, as_json_number
from core.model.rankings import MonotonicRanking
from core.preparation import Prepared, prepare
from core.question import Question
from core.schemas.checks import accept
from core.solutions import SOLUTIONS
from core.solutions.disagreements import disagreements
from core.solutions.lexicographic import Lexicographic
from core.solutions.solution import Order, Score, Solution, Verdict

# Where there is `certain` to find too, counting the order takes about this share of the time.
SHARE_OF_THE_ORDER = 0.3


def result_of(question: Question, prepared: Prepared, watch: Watch) -> Json:
    """The whole result, as the API returns it."""
    counting_watch = within(watch, 0, SHARE_OF_THE_ORDER) if question.is_uncertain else watch
    extras: Json = {}
    if question.minimal:
        families = minimal_coalitions(prepared.ranking, question.limits, counting_watch)
        extras["minimal"] = as_levels(families, question.names)
    work = Work(question, prepared, counting_watch)
    writer = _Writer(question, prepared, work)
    solutions = writer.verdicts(question.pair) if question.pair else writer.orders()
    for name, outcome in solutions.items():
        outcome.update(writer.numbers(SOLUTIONS[name]))
    writer.note_the_rule(counting_watch)
    if prepared.bounds:
        found = certainty(question, prepared.bounds, within(watch, SHARE_OF_THE_ORDER, 1))
        for name, certain in found.by_solution.items():
            solutions[name]["certain"] = certain
        if found.next is not None:
            extras["next"] = found.next
    if question.unchanged:
        writer.note_before(question.unchanged, watch)
    return {
        "players": question.names,
        "classes": work.evidence.counts.classes,
        "monotonic": is_monotonic(prepared.ranking, watch),
        "method": work.methods[0],
        "methods": work.methods,
        "solutions": solutions,
        **extras,
        **writer.fields,
        **_passed_on(question),
        "warnings": question.warnings + prepared.warnings + writer.warnings,
    }


def _passed_on(question: Question) -> Json:
    """What the request said of its players, for whoever shows the result."""
    labels = {name: question.labels[name] for name in question.names if name in question.labels}
    fields = {"subject": question.subject, "labels": labels, "groups": question.groups}
    return {name: value for name, value in fields.items() if value}


class _Writer:
    """Runs the solutions and writes down what they say. What is about the result as a whole gathers in `fields`."""

    def __init__(self, question: Question, prepared: Prepared, work: Work) -> None:
        self._question, self._prepared, self._work, self._evidence = question, prepared, work, work.evidence
        self._names = question.names
        self._explained = question.lexicographic if question.explain else {}
        self._reasons = Reasons(question, prepared, work.evidence) if self._explained else None
        self.fields: Json = {}
        self.warnings: list[str] = []

    def orders(self) -> dict[str, Json]:
        ranked = {name: SOLUTIONS[name].rank(self._evidence) for name in self._question.solutions}
        outcomes = {name: _outcome(SOLUTIONS[name], rows, self._names) for name, rows in ranked.items()}
        for name, solution in self._explained.items():
            outcomes[name]["reasons"] = self._reasons_for(solution, ranked[name])
            if alike := self._interchangeable(solution, ranked[name]):
                outcomes[name]["interchangeable"] = _named(alike, self._names)
        if "lexcel" in ranked and "l1" in ranked:
            self.fields["disagreements"] = _disagreements(ranked["lexcel"], ranked["l1"], self._names)
        if "lexcel" in ranked and (few := few_decide(self._question, self._prepared, self._evidence, ranked["lexcel"])):
            self.warnings.append(few_decide_in_words(few))
        return outcomes

    def verdicts(self, pair: tuple[int, int]) -> dict[str, Json]:
        self.fields["pair"] = [self._names[player] for player in pair]
        outcomes = {}
        for name in self._question.solutions:
            verdict = SOLUTIONS[name].compare(self._evidence, *pair)
            outcomes[name] = _verdict(SOLUTIONS[name], verdict, self._names)
            if SOLUTIONS[name].about.is_estimate:
                outcomes[name] |= {"difference": verdict.difference or 0.0, "error": self._evidence.fit.error(*pair)}
            if name in self._explained and verdict.winner is not None:
                better, worse = pair if verdict.winner == pair[0] else pair[::-1]
                outcomes[name] |= self._reason(self._explained[name], better, worse)
        return outcomes

    def numbers(self, solution: Solution) -> Json:
        """The `scores` that were asked for, and an index's `values`."""
        names, evidence, scoring = self._names, self._evidence, solution.about.scoring
        found: Json = self._estimates() if solution.about.is_estimate else {}
        if scoring and (solution.about.needs_worths or solution.about.needs_chances):
            found["values"] = {names[player]: _number(scoring.of(evidence, player)) for player in self._ranked}
        if scoring and self._question.scored:
            found["scores"] = {names[player]: _digits(scoring.of(evidence, player)) for player in self._question.scored}
        return found

    def note_the_rule(self, watch: Watch) -> None:
        """Its description and its chance, if they are asked for; and who never matters under it."""
        question = self._question
        if question.joining is not None:
            self.fields["chance"] = as_json_number(self._evidence.importances.chance)
        if (question.explain or question.describe) and (seats := question.seats(len(self._prepared.levels) - 1)):
            self.fields["weights"] = dict(zip(self._names, map(as_exact_decimal, seats.weights), strict=True))
        if question.describe:
            self.fields["rules"], warnings = described_rules(question, self._prepared, self._work.brief, watch)
            self.warnings += warnings
        # A player who makes no difference is still in half of the winning coalitions, and so seems to matter.
        if isinstance(question.ranking, MonotonicRanking) and (idle := self._work.idle(self._ranked)):
            self.fields["idle"] = [self._names[player] for player in idle]
            self.warnings.append(idle_in_words(Idle(idle), self._names, question.subject))

    def note_before(self, unchanged: Question, watch: Watch) -> None:
        """The result without the changes. If there is none, the one with them still stands."""
        try:
            accepted = accept(unchanged)
            before = result_of(unchanged, accepted.prepared or prepare(unchanged, watch), watch)
        except Refusal as refusal:
            self.warnings.append(f"There is no result from before the changes. {refusal}")
        else:
            self.fields["before"] = {
                name: before[name] for name in ("players", "solutions", "chance") if name in before
            }

    def _estimates(self) -> Json:
        fit, names = self._evidence.fit, self._names
        if math.isinf(fit.penalty):
            self.warnings.append(NO_EFFECTS)
        if alike := [group for group in fit.alike if len(set(group).intersection(self._ranked)) > 1]:
            self.warnings.append(alike_in_words(Alike(alike), names))
        return {
            "estimate": True,
            "values": {names[player]: float(fit.effects[player]) for player in self._ranked},
            "errors": {names[player]: fit.error(player) for player in self._ranked},
            "penalty": None if math.isinf(fit.penalty) else fit.penalty,
        }

    def _interchangeable(self, solution: Lexicographic, order: Order) -> Order:
        counts = self._evidence.counts
        if solution.strict and (self._work.witnessed or counts.linear):
            # Of any two, one dominates. So if they tie, each dominates the other.
            return [tie for tie in order if len(tie) > 1]
        return interchangeable(self._prepared.ranking, counts, order, unwatched)

    def _reasons_for(self, solution: Lexicographic, order: Order) -> list[Json]:
        if self._work.witnessed and solution.strict:
            return self._witnesses
        return [self._reason(solution, better, worse) for better, worse in pairwise(tie[0] for tie in order)]

    @cached_property
    def _witnesses(self) -> list[Json]:
        assert self._work.witnessed is not None
        return witnessed_reasons(self._question, self._work.witnessed)

    @property
    def _ranked(self) -> Sequence[int]:
        return self._question.pair or range(len(self._names))

    def _reason(self, solution: Lexicographic, better: int, worse: int) -> Json:
        assert self._reasons is not None
        verdict = solution.compare(self._evidence, better, worse)
        reason, coalitions = self._reasons.of_pair(solution, better, worse)
        written: Json = {"better": self._names[better], "worse": self._names[worse], "class": _from_one(verdict)}
        if verdict.size is not None:
            written["size"] = verdict.size
        written["counts"] = [str(count) for count in verdict.counts or ()]
        if (value := self._prepared.value_of(verdict.in_class)) is not None:
            written["value"] = as_float(value) if math.isfinite(as_float(value)) else value
        if self._prepared.listed:
            written["coalitions"] = _named(coalitions, self._names)
        written["text"] = reason_in_words(reason, self._names, self._question.subject)
        return written


def as_levels(families: Iterable[Family], names: Sequence[str]) -> list[Json]:
    """Families of coalitions in the form of a request's `levels`."""
    return [{"minimal": _named(family, names)} for family in families]


def _named(rows: Iterable[Iterable[int]], names: Sequence[str]) -> list[list[str]]:
    return [[names[player] for player in row] for row in rows]


def _number(score: Score) -> float | Decimal:
    assert isinstance(score, int | Fraction)
    return as_json_number(score)


def _digits(score: Score) -> Any:
    return as_digits(score) if isinstance(score, int | Fraction) else [_digits(part) for part in score]


def _from_one(verdict: Verdict) -> int | None:
    return None if verdict.in_class is None else verdict.in_class + 1


def _outcome(solution: Solution, rows: list[list[int]], names: list[str]) -> Json:
    named = _named(rows, names)
    return {"order": named} if solution.is_order else {"at_least": dict(zip(names, named, strict=True))}


def _verdict(solution: Solution, verdict: Verdict, names: list[str]) -> Json:
    written: Json = {"winner": None if verdict.winner is None else names[verdict.winner], "class": _from_one(verdict)}
    if solution.about.needs_sizes:
        written["size"] = verdict.size
    written["difference"] = (
        _digits(difference) if isinstance(difference := verdict.difference, int | Fraction) else difference
    )
    if not solution.is_order:
        written["comparable"] = verdict.comparable
    return written


def _disagreements(lexcel: Order, l1: Order, names: list[str]) -> Json:
    found = disagreements(lexcel, l1)
    pairs = [
        {"kind": "inversion", "lexcel": names[loser], "l1": names[winner]}
        if inverted
        else {"kind": "tie_break", "l1": names[winner], "over": names[loser]}
        for winner, loser, inverted in found.pairs
    ]
    return {"tie_breaks": found.tie_breaks, "inversions": found.inversions, "pairs": pairs}
