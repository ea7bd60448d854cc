"""A valid request for a ranking or a comparison, and the work that turns it into something to count."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice

import numpy as np

from core import counting
from core.certainty.bounds import Bounds, check_monotonic
from core.counting.read.monotonicity import violation
from core.counting.simplify.completion import completed
from core.model.coalitions import Coalition
from core.model.counts import Worths
from core.model.errors import Refusal, some
from core.model.flat import Listing
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched
from core.model.numbers import Numbers, as_decimal, as_ratio
from core.model.players import spell
from core.model.rankings import ListedRanking, Ranking, Values
from core.model.rules import Gate, Minimal, players_of, walk
from core.solutions import SOLUTIONS
from core.solutions.lexicographic import Lexicographic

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
    explain: bool = False
    limits: Limits = DEFAULT_LIMITS
    lifted: set[Coalition] = field(default_factory=set, init=False, repr=False)
    """The listed coalitions that the completion put in a better class."""
    _prepared: list[Ranking] = field(default_factory=list, init=False, repr=False)
    _listed_classes: list[int] = field(default_factory=list, init=False, repr=False)

    @property
    def given(self) -> Ranking:
        """The ranking as it was written, before any completion."""
        return vars(self)["_given"]

    @property
    def needs_sizes(self) -> bool:
        return any(SOLUTIONS[name].about.needs_sizes for name in self.solutions)

    @property
    def reads_all_sizes(self) -> bool:
        about = [SOLUTIONS[name].about for name in self.solutions]
        return any(one.needs_sizes and (self.scored or one.needs_worths) for one in about)

    @property
    def lexicographic(self) -> dict[str, Lexicographic]:
        return {name: own for name in self.solutions if isinstance(own := SOLUTIONS[name], Lexicographic)}

    @property
    def completes(self) -> bool:
        """Whether the order is that of the monotone completion."""
        return self.completion in ("monotone", "open")

    @property
    def is_uncertain(self) -> bool:
        return self.completion == "open" or (self.values is not None and self.values.errors is not None)

    @cached_property
    def bounds(self) -> Bounds:
        assert isinstance(self.given, ListedRanking)
        return Bounds.of(self.given, self.values)

    def listed_class(self, number: int) -> int | None:
        """The class of the list that a class of the prepared ranking stands for, if there is one."""
        if not isinstance(self.given, ListedRanking):
            return None
        classes = self._listed_classes if self.completes else range(len(self.given.classes))
        return classes[number] if number < len(classes) else None

    def value_of(self, number: int | None) -> Decimal | None:
        """The value of a class of the prepared ranking, if it has one."""
        own = None if number is None or self.values is None else self.listed_class(number)
        return None if own is None else as_decimal(self._class_values[own])

    def worths(self, classes: int) -> Worths:
        """Its value, negated if less is better, or else the number of classes below it."""
        if self.values is None:
            return Worths(range(classes)[::-1])
        sign = 1 if self.values.higher_is_better else -1
        owns = map(self.listed_class, range(classes))
        ratios = [(0, 1) if own is None else as_ratio(self._class_values[own]) for own in owns]
        common = math.lcm(*{denominator for _, denominator in ratios})
        return Worths([sign * numerator * (common // denominator) for numerator, denominator in ratios], common)

    @cached_property
    def _class_values(self) -> Numbers:
        assert self.values and isinstance(self.given, ListedRanking)
        firsts = np.flatnonzero(np.diff(self.given.class_numbers, prepend=-1))
        return self.values.numbers[self.values.entries()[firsts]]

    @property
    def is_small(self) -> bool:
        """Whether `prepare` is sure to take no more than a moment."""
        given = self.given
        if given.players > SMALL_PLAYERS:
            return False
        if isinstance(given, ListedRanking):
            return given.length <= SMALL_MEMBERS and given.length + len(given.flat.members) <= SMALL_MEMBERS
        parts = list(islice(walk(*given.levels), SMALL_PLAYERS + 1))
        members = sum(len(part.rules) if isinstance(part, Gate) else len(list(players_of(part))) for part in parts)
        writes_sets = counting.needs_sets(self.method) and not all(isinstance(rule, Minimal) for rule in given.levels)
        few_rules = len(parts) <= SMALL_PLAYERS and members * min(len(given.levels), 32) <= 5 * SMALL_MEMBERS
        return few_rules and (given.players <= FEW_PLAYERS or not writes_sets)

    def prepare(self, watch: Watch) -> Ranking:
        """The ranking, completed and in the form that the method reads."""
        if not self._prepared:
            ranking = self.given
            if isinstance(ranking, ListedRanking) and self.completes:
                if self.completion == "open":
                    check_monotonic(self.bounds, self.values, self.names, watch)
                ranking, self._listed_classes[:], lifted = completed(ranking, watch)
                self.lifted.update(lifted)
                if lifted:
                    shown = some((spell(coalition, self.names) for coalition in lifted), 5)
                    self.warnings.append(f"Monotone completion lifted {shown} to the class of a better subset.")
            if isinstance(ranking, ListedRanking) and self.minimal:
                self._check_monotonic(ranking, watch)
            self._prepared.append(counting.prepared(ranking, self.method, self.limits, watch))
        return self._prepared[0]

    def check_scores(self, classes: int, limits: Limits) -> None:
        """Refuse a result that would be too large, before it is made."""
        players = len(self.names)
        scorings = filter(None, (SOLUTIONS[name].about.scoring for name in self.solutions))
        numbers = len(self.scored) * sum(scoring.numbers(players, classes) for scoring in scorings)
        advice = "Set `scores` to a few players, ask for fewer solutions, or round the values with `decimals`"
        limits.check("max_score_numbers", numbers, "numbers in the scores", advice, "scores")
        # A count among n players has up to 0.3 n digits, unless only listed coalitions are counted.
        is_direct = isinstance(self.given, ListedRanking) and self.completion == "none"
        digits = 8 if is_direct else 4 + players // 4
        size = numbers * digits
        if not self.pair:
            relations = sum(not SOLUTIONS[name].is_order for name in self.solutions)
            fewer = "Ask only for solutions that are orders, or compare single pairs"
            limits.check("max_score_numbers", bool(relations) * players**2, "pairs in a relation", fewer, "solutions")
            above = self.is_uncertain * len(self.lexicographic) * math.comb(players, 2)
            fewer = "Ask for fewer solutions or players, or compare single pairs"
            limits.check("max_score_numbers", above, "pairs in `above`", fewer, "solutions")
            name = 3 + sum(map(len, self.names)) // players
            reasons = self.explain * len(self.lexicographic) * players
            size += (relations * players**2 + above) * name + reasons * (200 + 2 * digits + 4 * name)
        limits.check("max_result_bytes", size, "bytes of result, by estimate,", advice, "scores")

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
