"""A valid request for a ranking or a comparison, and the work that turns it into something to count."""

from dataclasses import dataclass, field

from core import counting
from core.counting.completion import completed
from core.counting.contests import check_contests
from core.counting.monotonicity import check_searchable, violation
from core.model.errors import Refusal, some
from core.model.flat import Listing
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched
from core.model.players import spell
from core.model.rankings import ListedRanking, Ranking, Values
from core.model.rules import ALWAYS, NEVER, Minimal, leaves
from core.solutions import SOLUTIONS

# Up to these sizes, preparing a question takes a moment, so its faults can be refused at submission.
SMALL_PLAYERS, SMALL_MEMBERS, FEW_PLAYERS = 250, 20_000, 12


@dataclass(frozen=True, eq=False)
class Question:
    """A ranking or, with a `pair`, a comparison. Nothing costly is done until `prepare` is called."""

    names: list[str]
    ranking: Ranking
    solutions: list[str]
    scored: list[int]
    method: str
    minimal: bool
    pair: tuple[int, int] | None
    warnings: list[str]
    completion: str = "none"
    values: Values | None = None
    listing: Listing | None = None
    limits: Limits = DEFAULT_LIMITS
    _prepared: list[Ranking] = field(default_factory=list, init=False, repr=False)

    @property
    def given(self) -> Ranking:
        """The ranking as it was written, before any completion."""
        return vars(self)["_given"]

    @property
    def needs_sizes(self) -> bool:
        return any(SOLUTIONS[name].about.needs_sizes for name in self.solutions)

    @property
    def is_small(self) -> bool:
        """Whether `prepare` is sure to take no more than a moment."""
        given = self.given
        if given.players > SMALL_PLAYERS:
            return False
        if isinstance(given, ListedRanking):
            return given.length <= SMALL_MEMBERS and given.length + len(given.flat.members) <= SMALL_MEMBERS
        parts = [leaf for rule in given.levels[: SMALL_PLAYERS + 1] for leaf in leaves(rule)]
        members = sum(sum(map(len, leaf.sets)) if isinstance(leaf, Minimal) else len(leaf.voters) for leaf in parts)
        writes_sets = counting.needs_sets(self.method) and not all(isinstance(rule, Minimal) for rule in given.levels)
        few_rules = len(parts) <= SMALL_PLAYERS and members * min(len(given.levels), 32) <= 5 * SMALL_MEMBERS
        return few_rules and (given.players <= FEW_PLAYERS or not writes_sets)

    def check(self) -> None:
        """Refuse what can be seen to be wrong at a cost that is linear in the request."""
        given, about = self.given, [SOLUTIONS[name].about for name in self.solutions]
        completes = self.completion == "monotone"
        if isinstance(given, ListedRanking) and (completes or self.minimal):
            check_searchable(given, "completion" if completes else "minimal")
        if completes or not isinstance(given, ListedRanking):
            check_contests(given.players, [solution.name for solution in about if solution.needs_contests])
        if not self.pair and not all(SOLUTIONS[name].is_order for name in self.solutions):
            advice = "Ask only for solutions that are orders, or compare single pairs"
            self.limits.check("max_score_numbers", given.players**2, "pairs in a relation", advice, "solutions")
        known = self.ranking if self.is_small else given
        if self.scored:
            self.check_scores(_fewest_classes(known, completes), self.limits)

    def prepare(self, watch: Watch) -> Ranking:
        """The ranking, completed and in the form that the method reads."""
        if not self._prepared:
            ranking = self.given
            if isinstance(ranking, ListedRanking) and self.completion == "monotone":
                ranking, lifted = completed(ranking, watch)
                if lifted:
                    shown = some((spell(coalition, self.names) for coalition in lifted), 5)
                    self.warnings.append(f"Monotone completion lifted {shown} to the class of a better subset.")
            if isinstance(ranking, ListedRanking) and self.minimal:
                self._check_monotonic(ranking, watch)
            self._prepared.append(counting.prepared(ranking, self.method, self.limits, watch))
        return self._prepared[0]

    def check_scores(self, classes: int, limits: Limits) -> None:
        scorings = filter(None, (SOLUTIONS[name].about.scoring for name in self.solutions))
        numbers = len(self.scored) * sum(scoring.numbers(len(self.names), classes) for scoring in scorings)
        advice = "Set `scores` to a few players, ask for fewer solutions, or round the values with `decimals`"
        limits.check("max_score_numbers", numbers, "numbers in the scores", advice, "scores")

    def _check_monotonic(self, ranking: ListedRanking, watch: Watch) -> None:
        if broken := violation(ranking, watch):
            subset, superset = (spell(coalition, self.names) for coalition in broken)
            raise Refusal(
                f"Only a monotonic ranking has minimal coalitions, and here {subset} is better than its superset"
                f" {superset}. Leave out `minimal`, or set `completion` to monotone.",
                "minimal",
            )


def _keep(question: Question, ranking: Ranking) -> None:
    vars(question)["_given"] = ranking


# `ranking` goes in as it was written, and comes out prepared.
Question.ranking = property(lambda question: question.prepare(unwatched), _keep)  # type: ignore[assignment]


def _fewest_classes(ranking: Ranking, completes: bool) -> int:
    if isinstance(ranking, ListedRanking):
        return 1 if completes else len(ranking.classes) + ranking.has_rest
    if completes:
        return len(ranking.levels)
    return 1 if ALWAYS in ranking.levels or all(rule == NEVER for rule in ranking.levels) else 2
