"""Writes findings down as a result. Here indices become names again, and nothing more is worked out."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeVar, cast

from coalrank import shapes
from core.answers.findings import Estimated, Finding, Findings, Step
from core.answers.sentences import Wording
from core.certainty.outcomes import Outcomes
from core.counting.read.description import Description
from core.counting.read.likeliest import Likely
from core.model.coalitions import Coalition
from core.model.notes import Note, warnings_in
from core.model.numbers import as_digits, as_exact_decimal, as_json_number, exact
from core.preparation import Prepared
from core.question import Question, Seats
from core.solutions import SOLUTIONS
from core.solutions.disagreements import Disagreements
from core.solutions.solution import Score, Solution, Verdict

Written = TypeVar("Written")


def write_ranking(question: Question, prepared: Prepared, findings: Findings) -> shapes.RankingResult:
    """Write the result of a ranking, as the API returns it."""
    writer = _Writer(question, prepared)
    outcomes = {name: writer.outcome(SOLUTIONS[name], finding) for name, finding in findings.by_solution.items()}
    contrasts: shapes.Contrasts = {}
    if findings.disagreements:
        contrasts["disagreements"] = _disagreements(findings.disagreements, question.names)
    return {**writer.counted(findings), "solutions": outcomes, **contrasts, **writer.context(findings)}


def write_comparison(question: Question, prepared: Prepared, findings: Findings) -> shapes.ComparisonResult:
    """Write the result of a comparison, as the API returns it."""
    writer = _Writer(question, prepared)
    verdicts = {name: writer.verdict(SOLUTIONS[name], finding) for name, finding in findings.by_solution.items()}
    pair = writer.named(question.ranked)
    return {**writer.counted(findings), "solutions": verdicts, "pair": pair, **writer.context(findings)}


def add_notes(result: shapes.Context, notes: Sequence[Note]) -> None:
    """Put a file's warnings and premises before the request's own, and mark the warnings that a premise says too."""
    of_file = [premise for note in notes for premise in note.premises]
    # Where both speak of a field, the reader knows more, such as the column that a quota is of.
    settled = {premise["field"] for premise in of_file}
    result["premises"] = of_file + [premise for premise in result["premises"] if premise["field"] not in settled]
    result["warnings"][:0] = warnings_in(notes)

    said = {note.warning for note in notes if note.premises} | {premise["text"] for premise in result["premises"]}
    if restated := [place for place, warning in enumerate(result["warnings"]) if warning in said]:
        result["restated"] = restated


def as_levels(families: Iterable[Sequence[Coalition]], names: Sequence[str]) -> list[shapes.Level]:
    """Write families of coalitions in the form of a request's `levels`."""
    return [{"minimal": [[names[player] for player in members] for members in family]} for family in families]


class _Writer:
    """Writes the parts of one question's result."""

    def __init__(self, question: Question, prepared: Prepared) -> None:
        self._question, self._prepared, self._names = question, prepared, question.names
        self._wording = Wording(question)

    def named(self, players: Iterable[int]) -> list[str]:
        """List the players' names."""
        return [self._names[player] for player in players]

    def counted(self, findings: Findings) -> shapes.Counted:
        """Write what was counted, and how."""
        return {
            "players": self._names,
            "classes": findings.classes,
            "monotonic": findings.monotonic,
            "method": findings.methods[0],
            "methods": findings.methods,
        }

    def context(self, findings: Findings) -> shapes.Context:
        """Write what is about the ranking as a whole."""
        question, prepared = self._question, self._prepared
        cautions = map(self._wording.caution, findings.cautions)
        written: shapes.Context = {
            "premises": [*question.premises, *prepared.premises],
            "warnings": [*question.warnings, *prepared.warnings, *cautions],
        }
        if findings.minimal is not None:
            written["minimal"] = as_levels(findings.minimal, self._names)
        if findings.next is not None:
            written["next"] = list(map(self.named, findings.next))
        if findings.chance is not None:
            written["chance"] = as_json_number(findings.chance)
        if question.describe:
            levels = enumerate(findings.descriptions)
            written["rules"] = [self._description(found, question.seats(level)) for level, found in levels]
        if findings.idle:
            written["idle"] = self.named(findings.idle)
        self._pass_on(written)
        return written

    def outcome(self, solution: Solution, finding: Finding) -> shapes.Outcome:
        """Write one solution's answer in a ranking."""
        rows = list(map(self.named, finding.rows))
        written: shapes.Outcome = {}
        if solution.is_order:
            written["order"] = rows
        else:
            written["at_least"] = dict(zip(self._names, rows, strict=True))
        if finding.steps is not None:
            written["reasons"] = list(map(self._reason, finding.steps))
        if finding.interchangeable:
            written["interchangeable"] = list(map(self.named, finding.interchangeable))
        self._add_numbers(written, finding)
        return written

    def verdict(self, solution: Solution, finding: Finding) -> shapes.Verdict:
        """Write one solution's answer in a comparison."""
        verdict = finding.verdict
        difference = verdict.difference
        written: shapes.Verdict = {
            "winner": None if verdict.winner is None else self._names[verdict.winner],
            "class": _class_from_one(verdict),
            "difference": as_digits(difference) if isinstance(difference, int | Fraction) else difference,
        }
        if solution.about.needs_sizes:
            written["size"] = verdict.size
        if not solution.is_order:
            written["comparable"] = verdict.comparable
        if finding.estimate:
            assert finding.estimate.whole.error_of_difference is not None
            written["difference"] = float(difference or 0)
            written["error"] = finding.estimate.whole.error_of_difference
        if finding.steps:
            self._add_explanation(written, finding.steps[0])
        if finding.tie:
            written["text"] = self._wording.tie(finding.tie)
        self._add_numbers(written, finding)
        return written

    def _pass_on(self, written: shapes.Context) -> None:
        """Add what the request said of its players, for whoever shows the result."""
        question = self._question
        if (question.explain or question.describe) and (seats := question.seats(len(self._prepared.levels) - 1)):
            written["weights"] = dict(zip(self._names, map(as_exact_decimal, seats.weights), strict=True))
        if question.subject:
            written["subject"] = question.subject
        if labels := {name: question.labels[name] for name in self._names if name in question.labels}:
            written["labels"] = labels
        if question.groups:
            written["groups"] = dict(question.groups)

    def _reason(self, step: Step) -> shapes.Reason:
        written: shapes.Reason = {"class": _class_from_one(step.verdict)}
        if step.verdict.size is not None:
            written["size"] = step.verdict.size
        self._add_explanation(written, step)
        return written

    def _add_explanation(self, written: shapes.Explained, step: Step) -> None:
        written["better"], written["worse"] = self.named([step.reason.better, step.reason.worse])
        if step.verdict.counts:
            written["counts"] = list(map(as_digits, step.verdict.counts))
        if (value := self._prepared.value_of(step.verdict.in_class)) is not None:
            written["value"] = as_json_number(exact(value))
        if step.coalitions is not None:
            written["coalitions"] = list(map(self.named, step.coalitions))
        written["text"] = self._wording.reason(step.reason)

    def _add_numbers(self, written: shapes.Scored, finding: Finding) -> None:
        names, estimate = self._names, finding.estimate
        if finding.values is not None:
            written["values"] = {
                names[player]: _unless_infinite(as_json_number, value) for player, value in finding.values.items()
            }
        if estimate:
            written["estimate"] = True
            written["errors"] = {names[player]: error for player, error in estimate.whole.errors.items()}
            written["penalty"] = None if math.isinf(estimate.penalty) else estimate.penalty
        if estimate and estimate.parts:
            written["attack"] = self._part(estimate.parts["attack"])
            written["defence"] = self._part(estimate.parts["defence"])
        if finding.scores is not None:
            written["scores"] = {
                names[player]: _unless_infinite(_digits, score) for player, score in finding.scores.items()
            }
        if finding.certain:
            written["certain"] = _certain(finding.certain, self.named(sorted(self._question.ranked)))

    def _part(self, part: Estimated) -> shapes.PartOfEffects:
        written: shapes.PartOfEffects = {
            "values": {self._names[player]: value for player, value in part.values.items()},
            "errors": {self._names[player]: error for player, error in part.errors.items()},
        }
        if part.error_of_difference is not None:
            first, second = part.values.values()
            written["difference"], written["error"] = first - second, part.error_of_difference
        return written

    def _description(self, found: Description, seats: Seats | None) -> shapes.Description:
        is_counted = found.by_size is not None
        by_size = found.by_size or []
        written: shapes.Description = {
            "alone": self.named(found.alone),
            "veto": self.named(found.veto),
            "idle": self.named(found.idle),
            "minimal": {
                "count": as_digits(sum(by_size)) if is_counted else None,
                "by_size": list(map(as_digits, by_size[1:])) if is_counted else None,
                "smallest": [self._minimal_coalition(coalition, seats) for coalition in found.smallest],
            },
        }
        if found.likeliest is not None:
            written["minimal"]["likeliest"] = [self._likely_coalition(likely, seats) for likely in found.likeliest]
        if seats:
            written["quota"] = as_exact_decimal(seats.needed)
            written["total"] = as_exact_decimal(seats.total)
        return written

    def _likely_coalition(self, likely: Likely, seats: Seats | None) -> shapes.LikelyCoalition:
        share = None if likely.share is None else as_json_number(likely.share)
        return {
            **self._minimal_coalition(likely.coalition, seats),
            "chance": as_json_number(likely.chance),
            "share": share,
        }

    def _minimal_coalition(self, coalition: Coalition, seats: Seats | None) -> shapes.MinimalCoalition:
        written: shapes.MinimalCoalition = {"coalition": self.named(coalition)}
        if seats:
            written["weight"] = as_exact_decimal(seats.of(coalition))
        return written


def _unless_infinite(write: Callable[[Any], Written], number: Score) -> Written | None:
    """JSON has no infinity, so that is written as null."""
    return None if number == math.inf else write(number)


def _digits(score: Score) -> shapes.Score:
    return [_digits(part) for part in score] if isinstance(score, Sequence) else as_digits(cast(int | Fraction, score))


def _class_from_one(verdict: Verdict) -> int | None:
    return None if verdict.in_class is None else verdict.in_class + 1


def _certain(found: Outcomes, names: list[str]) -> shapes.Certain:
    ranks = dict(zip(names, found.ranks, strict=True))
    return {
        "above": {name: [names[other] for other in below] for name, below in zip(names, found.above, strict=True)},
        "ranks": ranks,
        "possible_winners": [name for name, (best, _) in ranks.items() if best == 1],
        "necessary_winners": [name for name, (_, worst) in ranks.items() if worst == 1],
        "settled": not found.open_pairs.any(),
    }


def _disagreements(found: Disagreements, names: list[str]) -> shapes.Disagreements:
    pairs: list[shapes.Disagreement] = []
    for winner, loser, is_inverted in found.pairs:
        if is_inverted:
            pairs.append({"kind": "inversion", "lexcel": names[loser], "l1": names[winner]})
        else:
            pairs.append({"kind": "tie_break", "l1": names[winner], "over": names[loser]})
    return {"tie_breaks": found.tie_breaks, "inversions": found.inversions, "pairs": pairs}
