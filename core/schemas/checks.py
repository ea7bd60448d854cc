"""Whether a question's solutions and options suit its ranking."""

from dataclasses import dataclass
from functools import partial

from core import counting
from core.costs import check_result_size
from core.counting.read.contests import check_contests
from core.counting.read.monotonicity import check_searchable
from core.counting.simplify.minimal import check_listable
from core.model.budget import Budget
from core.model.errors import Refusal
from core.model.limits import Watch
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import ALWAYS, NEVER
from core.negations import check_negations
from core.preparation import Prepared, prepare
from core.question import Question
from core.worths import check_worths


@dataclass(frozen=True)
class Accepted:
    """A question that has passed the checks. It has been prepared on the way if that fitted in a budget."""

    question: Question
    prepared: Prepared | None

    def prepare(self, watch: Watch) -> Prepared:
        """Give the preparation, and make it if that is still to do. That may raise a `Refusal`."""
        return self.prepared or _checked_preparation(self.question, watch)


def accept(question: Question, budget: Budget | None = None) -> Accepted:
    """Refuse what can be seen to be wrong at a cost that is linear in the request, or else within the budget."""
    _check_size(question)
    _check_chances(question)
    _check_estimates(question)
    if not (question.absent or question.present):
        check_negations(question, question.negated)
    if question.indices and question.method == counting.DIFFERENCE:
        problem = f"The method difference finds no scores, which {question.indices} needs. Leave out `method`."
        raise Refusal(problem, "method")
    if question.listing and not (question.changes and question.completion != "monotone"):
        assert isinstance(question.ranking, ListedRanking)
        check_worths(question, question.ranking, question.written_names, question.listing.sets.all_sides.sets.sizes)
    classes = _fewest_classes(question.ranking, question.completes) if question.scored and not question.changes else 0
    check_result_size(question, classes, question.limits)
    return Accepted(question, budget.attempt(partial(_checked_preparation, question)) if budget else None)


def _checked_preparation(question: Question, watch: Watch) -> Prepared:
    prepared = prepare(question, watch)
    if question.scored:
        check_result_size(question, _fewest_classes(prepared.ranking, question.completes), question.limits)
    return prepared


def _check_size(question: Question) -> None:
    ranking = question.ranking
    needs_subsets = {"completion": question.completes, "minimal": question.minimal, "describe": question.describe}
    if isinstance(ranking, ListedRanking) and any(needs_subsets.values()):
        check_searchable(ranking, next(filter(needs_subsets.get, needs_subsets)))
    if question.completes or not isinstance(ranking, ListedRanking):
        check_contests(len(question.names), _needing_a_table(question))
    if (question.minimal or counting.needs_sets(question.method)) and not (question.changes or question.negated):
        check_listable(ranking, question.limits)


def _check_chances(question: Question) -> None:
    needing = " and ".join(about.name for about in question.traits if about.needs_chances)
    if needing and question.joining is None:
        raise Refusal(f"For {needing}, give one rule as `levels`, and each player's chance in `chances`.", "chances")
    if question.joining and isinstance(question.ranking, MonotonicRanking) and len(question.ranking.levels) > 1:
        raise Refusal("`chances` are for one rule, and this ranking has several levels. Keep one of them.", "chances")


def _check_estimates(question: Question) -> None:
    if question.penalty is not None and not question.is_fitted:
        raise Refusal("A `penalty` is for least_squares. Ask for that in `solutions`, or leave it out.", "penalty")
    if question.is_fitted and question.rows is None:
        has_values = question.listing and question.listing.columns
        advice = "Set `repeats` to mean or sum" if has_values else "Give `values`, or ask for another solution"
        raise Refusal(f"least_squares needs values, one for each coalition. {advice}.", "solutions")


def _needing_a_table(question: Question) -> list[str]:
    """The solutions that need the class of every coalition. With two classes, the counts do for most."""
    counts_will_do = _most_classes(question.ranking) <= 2 and question.method != counting.DIFFERENCE
    return [
        about.name for about in question.traits if about.needs_wins or (about.needs_contests and not counts_will_do)
    ]


def _most_classes(ranking: Ranking) -> int:
    if isinstance(ranking, ListedRanking):
        return len(ranking.classes) + (0 not in ranking.flat.sizes)
    return 1 + sum(rule not in (ALWAYS, NEVER) for rule in ranking.levels)


def _fewest_classes(ranking: Ranking, completes: bool) -> int:
    if isinstance(ranking, ListedRanking):
        return 1 if completes else len(ranking.classes) + ranking.has_rest
    if completes:
        return len(ranking.levels)
    return 1 if ALWAYS in ranking.levels or all(rule == NEVER for rule in ranking.levels) else 2
