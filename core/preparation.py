"""From a question to the ranking that is counted: completed, changed, and in the form that its method reads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from coalrank.shapes import Premise
from core import counting
from core.assumptions import premises_of_changes, premises_of_list, premises_of_rules
from core.certainty.bounds import Bounds
from core.certainty.fitting import check_monotonic, completion_is_allowed, within_bounds
from core.counting.read.monotonicity import violation
from core.counting.simplify.changes import as_written_after, changed_list, changed_rules, with_constants
from core.counting.simplify.completion import completed
from core.counting.simplify.negation import monotone_completion
from core.model.changes import ABSENT, PRESENT, Changes
from core.model.coalitions import Coalition
from core.model.counts import Worths
from core.model.errors import Refusal, some
from core.model.limits import Watch, unwatched
from core.model.numbers import Numbers, as_decimal, as_ratio
from core.model.players import spell
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking, Values
from core.model.rows import Rows
from core.model.rules import ALWAYS, NEVER, Rule, negated_in
from core.negations import as_written_premise, check_negations, completion_premise
from core.question import Question
from core.samples import rows_to_fit
from core.worths import check_worths

COALITIONS_IN_A_WARNING = 5


@dataclass(frozen=True, eq=False)
class Prepared:
    """The ranking to count, and how its classes go back to the list that it was made from, if there is one."""

    ranking: Ranking
    warnings: list[str]
    listed: ListedRanking | None = None
    listed_classes: Sequence[int] = ()
    """For each class, the class of `listed` that it stands for. A last class of unlisted coalitions has no entry."""
    class_values: Numbers | None = None
    """For each class that has an entry in `listed_classes`, its value."""
    higher_is_better: bool = True
    lifted: frozenset[Coalition] = field(default_factory=frozenset)
    """The listed coalitions that the completion put in a better class."""
    bounds: Bounds | None = None
    """The least and the greatest value of each listed coalition, if several rankings fit the list."""
    rows: Rows | None = None
    """The coalitions that have a value of their own, for a fit."""
    levels: Sequence[Rule] = ()
    """The ranking as rules, if it is to be described."""
    premises: Sequence[Premise] = ()
    written: Rule | None = None
    """For the chances, a rule that has negations."""

    @property
    def is_for_chances_alone(self) -> bool:
        """Whether there is only a rule with negations, which has not been completed to a ranking."""
        return self.written is not None and not self.levels

    def listed_class(self, number: int) -> int | None:
        """The class of the list that this class stands for."""
        return self.listed_classes[number] if number < len(self.listed_classes) else None

    def value_of(self, number: int | None) -> Decimal | None:
        """The value of a class, if it has one."""
        if number is None or self.class_values is None or number >= len(self.class_values):
            return None
        return as_decimal(self.class_values[number])

    def worths(self, classes: int) -> Worths:
        """What a coalition of each class is worth: its value, or else the number of classes below it."""
        if self.class_values is None:
            return Worths(range(classes)[::-1])
        sign = 1 if self.higher_is_better else -1
        ratios = [as_ratio(value) for value in self.class_values]
        ratios += [(0, 1)] * (classes - len(ratios))
        common = math.lcm(*{denominator for _, denominator in ratios})
        return Worths([sign * numerator * (common // denominator) for numerator, denominator in ratios], common)


def prepare(question: Question, watch: Watch = unwatched) -> Prepared:
    """Do the work that comes before counting. It may take long, and may end in a `Refusal`."""
    if isinstance(question.ranking, ListedRanking):
        return _prepare_list(question, question.ranking, watch)
    ranking, negated = question.ranking, question.negated
    if negated and question.changes:
        ranking = with_constants(ranking, question.changes, watch)
        negated = negated_in(ranking.players, *ranking.levels)
        check_negations(question, negated)
    if negated:
        return _prepare_negated(question, ranking, negated, watch)
    return _prepare_rules(question, ranking, watch)


def _prepare_rules(question: Question, ranking: MonotonicRanking, watch: Watch) -> Prepared:
    if question.changes:
        ranking = changed_rules(ranking, question.changes, question.limits, watch)
        _check_not_constant(ranking.levels, question, _a_change(question.changes))
    premises = [*premises_of_changes(question), *premises_of_rules(question, len(ranking.levels))]
    return Prepared(_for_method(question, ranking, watch), [], levels=ranking.levels, premises=premises)


def _prepare_negated(question: Question, ranking: MonotonicRanking, negated: Sequence[int], watch: Watch) -> Prepared:
    """Keep the rule as it is written for the chances, and complete it for whatever else is asked."""
    written, of_chances = None, []
    if question.joining is not None:
        [written] = ranking.levels
        written = as_written_after(written, question.changes, watch) if question.changes else written
        of_chances.append(as_written_premise(question, negated))

    if not question.reads_ranking:
        assert written is not None
        _check_not_constant([written], question, _a_change(question.changes) if question.changes else "levels")
        premises = [*of_chances, *premises_of_changes(question)]
        return Prepared(_unordered(question), [], premises=premises, written=written)

    completion = monotone_completion(ranking, question.limits, watch)
    _check_not_constant(completion.levels, question, "completion")
    prepared, said = _prepare_rules(question, completion, watch), completion_premise(question, negated)
    premises = [said, *of_chances, *prepared.premises]
    return replace(prepared, warnings=[said["text"]], premises=premises, written=written)


def _prepare_list(question: Question, listed: ListedRanking, watch: Watch) -> Prepared:
    values, changes, warnings = question.values, question.changes, list[str]()
    rows = rows_to_fit(question.rows(), changes) if question.rows else None
    if rows and not question.orders_coalitions:
        return _prepare_fit_alone(question, rows)
    bounds = Bounds.of(listed, values) if question.is_uncertain else None
    is_open = question.completion == "open"
    if bounds and is_open:
        listed, values = _allowed(bounds, listed, values, list(question.written_names), warnings, watch)
    if changes:
        listed, values = _changed_list(question, listed, values, changes)
        bounds = bounds and bounds.changed(changes, is_open=is_open)

    ranking: Ranking = listed
    listed_classes: Sequence[int] = range(len(listed.classes))
    lifted: list[Coalition] = []
    if question.completes:
        ranking, listed_classes, lifted = completed(listed, watch)
    if changes:
        if isinstance(ranking, MonotonicRanking):
            _check_not_constant(ranking.levels, question, _a_change(changes))
    elif lifted:
        shown = _spelled(lifted, question.names)
        warnings.append(f"Monotone completion lifted {shown} to the class of a better subset.")

    kept_classes = list(listed_classes) if question.completes else slice(None)
    return Prepared(
        ranking=_for_method(question, ranking, watch),
        warnings=warnings,
        listed=listed,
        listed_classes=listed_classes,
        class_values=_class_values(listed, values)[kept_classes] if values else None,
        higher_is_better=values.higher_is_better if values else True,
        lifted=frozenset(lifted),
        bounds=bounds,
        rows=rows,
        levels=_as_rules(question, ranking, watch),
        premises=[*premises_of_changes(question), *premises_of_list(question, listed)],
    )


def _prepare_fit_alone(question: Question, rows: Rows) -> Prepared:
    """Entries with two sides are no order of coalitions, so there is no class to count."""
    unordered = _unordered(question)
    premises = [*premises_of_changes(question), *premises_of_list(question, unordered)]
    return Prepared(unordered, [], rows=rows, premises=premises)


def _unordered(question: Question) -> ListedRanking:
    """Make the ranking that stands in where no solution reads one."""
    return ListedRanking(len(question.names), (), rest_last=True)


def _allowed(
    bounds: Bounds, listed: ListedRanking, values: Values | None, names: list[str], warnings: list[str], watch: Watch
) -> tuple[ListedRanking, Values | None]:
    """An open list, with its values moved within their errors as far as its completion needs."""
    check_monotonic(bounds, listed, values, names, watch)
    if values and values.errors is not None and not completion_is_allowed(bounds, listed, watch):
        listed, values, moved = within_bounds(bounds, listed, values, watch)
        shown = _spelled(moved, names)
        warnings.append(f"For the order, {shown} got the nearest value that fits the errors of all its supersets.")
    return listed, values


def _changed_list(
    question: Question, listed: ListedRanking, values: Values | None, changes: Changes
) -> tuple[ListedRanking, Values | None]:
    changed, kept = changed_list(listed, changes, completes=question.completes)
    if not changed.length:
        raise Refusal("No listed coalition fits these changes, so none is left to rank by.", _a_change(changes))
    if question.completion != "monotone":
        check_worths(question, changed, question.names, changed.flat.sizes)
    entries = values.entries()[kept] if values else kept
    return changed, values and replace(values, entries=lambda: entries)


def _a_change(changes: Changes) -> str:
    """The field to blame."""
    if PRESENT in changes.image:
        return "present"
    return "absent" if ABSENT in changes.image else "apart" if changes.apart else "groups"


def _check_not_constant(levels: Sequence[Rule], question: Question, field: str) -> None:
    """If all coalitions are alike, then that is the answer, and there is nothing to rank."""
    best = next((rule for rule in levels if rule != NEVER), NEVER)
    if best not in (ALWAYS, NEVER):
        return
    if question.subject == "fault_tree":
        outcome = "happens with no further failure: every coalition wins" if best == ALWAYS else "can never happen"
        outcome = f"the top event {outcome}" + ("" if best == ALWAYS else ": no coalition can win")
    else:
        outcome = "every coalition wins, even the empty one" if best == ALWAYS else "no coalition can win"
    cause = "With its negations" if field in ("completion", "levels") else "After these changes"
    raise Refusal(f"{cause}, {outcome}. So there is nothing to rank.", field)


def _as_rules(question: Question, ranking: Ranking, watch: Watch) -> Sequence[Rule]:
    """For `describe`. It also refuses `minimal` for a list that is not monotonic."""
    if isinstance(ranking, MonotonicRanking):
        return ranking.levels
    if question.minimal or question.describe:
        _check_monotonic(ranking, question.names, "minimal" if question.minimal else "describe", watch)
    if not question.describe:
        return ()
    if not ranking.is_total:
        problem = "Only a ranking of all coalitions can be described, and this list lacks some."
        raise Refusal(f"{problem} Set `completion` to monotone, or leave out `describe`.", "describe")
    return ranking.as_levels().levels[: None if ranking.has_rest else -1]


def _for_method(question: Question, ranking: Ranking, watch: Watch) -> Ranking:
    return counting.prepared(ranking, question.method, question.limits, watch)


def _class_values(listed: ListedRanking, values: Values) -> Numbers:
    first_of_each_class = np.flatnonzero(np.diff(listed.class_numbers, prepend=-1))
    return values.numbers[values.entries()[first_of_each_class]]


def _spelled(coalitions: list[Coalition], names: list[str]) -> str:
    return some((spell(coalition, names) for coalition in coalitions), COALITIONS_IN_A_WARNING)


def _check_monotonic(listed: ListedRanking, names: list[str], option: str, watch: Watch) -> None:
    if broken := violation(listed, watch):
        subset, superset = (spell(coalition, names) for coalition in broken)
        raise Refusal(
            f"Only a monotonic ranking has minimal coalitions, and here {subset} is better than its superset"
            f" {superset}. Leave out `{option}`, or set `completion` to monotone.",
            option,
        )
