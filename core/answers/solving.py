"""Runs the solutions on the counts, and finds whatever else a question asks for."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise

from core.answers.certain import certainty
from core.answers.claims import Alike, Caution, Idle, NoEffects, Tie
from core.answers.descriptions import described_levels, shortfalls
from core.answers.findings import Estimate, Estimated, Finding, Findings, Step
from core.answers.reasons import Reasons, few_decide
from core.answers.witnesses import witnessed_steps
from core.answers.work import Work
from core.costs import ListedSize
from core.counting.read.monotonicity import is_monotonic
from core.counting.read.swaps import interchangeable
from core.counting.simplify.minimal import minimal_coalitions
from core.model.limits import Watch, unwatched
from core.model.rankings import MonotonicRanking
from core.preparation import Prepared
from core.question import Question
from core.solutions import SOLUTIONS
from core.solutions.disagreements import disagreements
from core.solutions.lexicographic import Lexicographic
from core.solutions.ridge import Effects
from core.solutions.solution import Evidence, Order, Scoring


def solve(question: Question, prepared: Prepared, work: Work, certainty_watch: Watch) -> Findings:
    """Find all that the question asks. Counts are made as they are read, so this may take long, or be refused."""
    evidence, watch = work.evidence, work.watch
    families = minimal_coalitions(prepared.ranking, question.limits, watch) if question.minimal else None
    listed_size = ListedSize(question, evidence.counts.classes)
    if families:
        listed_size.add(chain.from_iterable(families))
    solver = _Solver(question, prepared, work)
    by_solution = {name: solver.finding(name) for name in question.solutions}
    chance = None if question.joining is None else evidence.importances.chance
    descriptions = described_levels(question, prepared, work.brief, listed_size, watch) if question.describe else []
    has_order = question.orders_coalitions and not prepared.is_for_chances_alone
    # A player who makes no difference is still in half of the winning coalitions, and so seems to matter.
    idle = work.idle(question.ranked) if has_order and isinstance(question.ranking, MonotonicRanking) else []

    orders = {} if question.pair else {name: finding.rows for name, finding in by_solution.items()}
    cautions = [
        *_cautions_on_solutions(question, prepared, evidence, orders),
        *shortfalls(descriptions, question),
    ]
    if idle:
        cautions.append(Idle(idle, in_completion=prepared.written is not None))

    worth_evaluating = None
    if prepared.bounds:
        certain, worth_evaluating = certainty(question, prepared.bounds, certainty_watch)
        for name, outcomes in certain.items():
            by_solution[name].certain = outcomes
    return Findings(
        by_solution=by_solution,
        classes=2 if prepared.is_for_chances_alone else evidence.counts.classes,
        monotonic=is_monotonic(prepared.ranking, watch) if has_order else None,
        methods=work.methods,
        cautions=cautions,
        minimal=families,
        next=worth_evaluating,
        disagreements=disagreements(orders["lexcel"], orders["l1"]) if {"lexcel", "l1"} <= orders.keys() else None,
        chance=chance,
        descriptions=descriptions,
        idle=idle,
    )


def _cautions_on_solutions(
    question: Question, prepared: Prepared, evidence: Evidence, orders: dict[str, Order]
) -> Iterator[Caution]:
    if "lexcel" in orders and (few := few_decide(question, prepared, evidence, orders["lexcel"])):
        yield few
    if not question.is_fitted:
        return
    if math.isinf(evidence.fit.penalty):
        yield NoEffects()
    if alike := [group for group in evidence.fit.alike if len(set(group).intersection(question.ranked)) > 1]:
        yield Alike(alike)


class _Solver:
    """Runs one solution after another on the same evidence."""

    def __init__(self, question: Question, prepared: Prepared, work: Work) -> None:
        self._question, self._prepared, self._work, self._evidence = question, prepared, work, work.evidence

    def finding(self, name: str) -> Finding:
        """Find a solution's order or verdict, with its reasons and its numbers."""
        question, solution = self._question, SOLUTIONS[name]
        if question.pair:
            finding = Finding(verdict=solution.compare(self._evidence, *question.pair))
        else:
            finding = Finding(rows=solution.rank(self._evidence))

        if question.explain and isinstance(solution, Lexicographic):
            order = _as_order(question.pair, finding.verdict.winner) if question.pair else finding.rows
            finding.steps = self._steps(solution, order)
            finding.interchangeable = self._interchangeable(solution, order)
            if question.pair and finding.verdict.winner is None:
                finding.tie = Tie(question.pair, are_interchangeable=bool(finding.interchangeable))

        about = solution.about
        if about.is_estimate:
            fit = self._evidence.fit
            parts = {name: self._estimated(effects) for name, effects in fit.parts.items()}
            finding.estimate = Estimate(self._estimated(fit), parts, fit.penalty)
            finding.values = finding.estimate.whole.values
        if about.scoring and (about.needs_worths or about.needs_chances):
            finding.values = {player: self._value(about.scoring, player) for player in question.ranked}
        if about.scoring and question.scored:
            finding.scores = {player: about.scoring.of(self._evidence, player) for player in question.scored}
        return finding

    def _value(self, scoring: Scoring, player: int) -> int | Fraction | float:
        value = scoring.of(self._evidence, player)
        assert isinstance(value, int | Fraction | float)
        return value

    def _estimated(self, found: Effects) -> Estimated:
        players, pair = self._question.ranked, self._question.pair
        values = {player: float(found.effects[player]) for player in players}
        errors = {player: found.error(player) for player in players}
        return Estimated(values, errors, found.error(*pair) if pair else None)

    def _steps(self, solution: Lexicographic, order: Order) -> list[Step]:
        if self._work.witnessed and solution.strict:
            return self._witnessed_steps
        leaders = (tie[0] for tie in order)
        return [self._reasons.of_pair(solution, better, worse) for better, worse in pairwise(leaders)]

    def _interchangeable(self, solution: Lexicographic, order: Order) -> Order:
        counts = self._evidence.counts
        if solution.strict and (self._work.witnessed or counts.linear):
            # Of any two, one dominates. So if they tie, each dominates the other.
            return [tie for tie in order if len(tie) > 1]
        return interchangeable(self._prepared.ranking, counts, order, unwatched)

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self._question, self._prepared, self._evidence)

    @cached_property
    def _witnessed_steps(self) -> list[Step]:
        assert self._work.witnessed is not None
        return witnessed_steps(self._work.witnessed, self._question.limits)


def _as_order(pair: tuple[int, int], winner: int | None) -> Order:
    if winner is None:
        return [list(pair)]
    return [[winner], [player for player in pair if player != winner]]
