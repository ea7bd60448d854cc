"""Finds what can truly be claimed about an order: why one player is ahead of another, and how few rows decide."""

from itertools import islice, pairwise
from typing import Literal

import numpy as np

from core.answers.claims import AboveAlone, BetterAlone, FewDecide, InClass, OneCoalition, Place, Reason
from core.answers.findings import Step
from core.model.coalitions import Coalition
from core.model.rankings import ListedRanking
from core.model.rules import ALWAYS
from core.preparation import Prepared
from core.question import Question
from core.solutions.lexicographic import Lexicographic, singleton_class
from core.solutions.solution import Evidence, Order, Verdict

MOST_COALITIONS = 3

# The warning that few rows decide is for a long list of nearly distinct values, most of which play no part.
LONG_LIST = 30
SHARE_OF_DISTINCT_VALUES = 0.9
SHARE_THAT_DECIDES = 0.25


class Reasons:
    """The reasons for one question's verdicts."""

    def __init__(self, question: Question, prepared: Prepared, evidence: Evidence) -> None:
        self._question, self._prepared, self._evidence = question, prepared, evidence
        self._classes = evidence.counts.classes
        self._listed = prepared.listed
        self._starts = np.append(0, self._listed.flat.ends if self._listed else []).astype(np.int64)

    def of_pair(self, solution: Lexicographic, better: int, worse: int) -> Step:
        """Find the reason, and the first few listed coalitions that make the difference."""
        verdict = solution.compare(self._evidence, better, worse)
        inside, outside = (better, worse) if solution.more_wins else (worse, better)
        coalitions = self._coalitions(verdict, inside, outside)
        reason = Reason(better, worse, self._claim(solution, verdict, worse, coalitions))
        return Step(reason, verdict, coalitions if self._listed else None)

    def _claim(
        self, solution: Lexicographic, verdict: Verdict, worse: int, coalitions: list[Coalition]
    ) -> BetterAlone | OneCoalition | InClass | AboveAlone:
        assert verdict.counts is not None
        number, from_worst = verdict.in_class, not solution.more_wins
        if number is None:
            assert verdict.size is not None
            return AboveAlone(verdict.size, verdict.counts, self._has_class_alone(worse))
        place = self._place(number, from_best=bool(solution.starts_at_best))
        if verdict.size == 1 and solution.starts_at_best is False:
            return BetterAlone(place, self._has_class_alone(worse))
        rows = self._rows(number)
        if len(rows) == 1 and coalitions and not self._question.completes:
            return OneCoalition(place, coalitions[0], rows.start == number, from_worst)
        example = coalitions[0] if coalitions and not from_worst and verdict.size != 1 else None
        return InClass(place, verdict.size, verdict.counts, self._level_in(solution, number), example)

    def _level_in(self, solution: Lexicographic, number: int) -> Literal["better", "worse", ""]:
        """The classes that were passed on the way to this one."""
        if not solution.more_wins and number < self._classes - 1:
            return "worse"
        return "better" if number > 0 and solution.starts_at_best else ""

    def _has_class_alone(self, player: int) -> bool:
        counts = self._evidence.counts
        return singleton_class(counts, counts.twin(player)) < self._classes

    def _place(self, number: int, *, from_best: bool) -> Place:
        value = self._prepared.value_of(number)
        is_last = number > 0 and number == self._classes - 1
        if self._listed is None:
            # Where every coalition meets some level, none can be said to lose.
            if self._classes == 2 and ALWAYS not in self._prepared.levels:
                return Place(number, "losing" if number else "winning", value)
            return Place(number, "worst" if is_last else "nth", value)
        if self._prepared.listed_class(number) is None:
            return Place(number, "uncovered" if self._question.completes else "unlisted", value)
        return Place(number, "worst" if is_last and not from_best else "nth", value)

    def _rows(self, number: int) -> range:
        """The listed coalitions of a class, as places in the list."""
        listed_class = self._prepared.listed_class(number)
        if self._listed is None or listed_class is None:
            return range(0)
        return range(*self._listed.class_numbers.searchsorted((listed_class, listed_class + 1)).tolist())

    def _coalitions(self, verdict: Verdict, inside: int, outside: int) -> list[Coalition]:
        """The first few in the place that decides, which hold the one player and not the other."""
        if self._listed is None:
            return []
        if verdict.in_class is not None:
            rows = self._rows(verdict.in_class)
        else:
            # The count is of all the classes above the two players' singletons.
            of_singletons = self._rows(singleton_class(self._evidence.counts, inside))
            rows = range(of_singletons.start if of_singletons else self._listed.length)
        members, sizes = self._listed.flat
        excluded = set(self._rows_holding(outside, rows))
        fitting = (row for row in self._rows_holding(inside, rows) if verdict.size in (None, sizes[row]))
        spans = (slice(self._starts[row], self._starts[row + 1]) for row in fitting if row not in excluded)
        coalitions = (tuple(members[span].tolist()) for span in spans)
        return list(islice((found for found in coalitions if found not in self._prepared.lifted), MOST_COALITIONS))

    def _rows_holding(self, player: int, rows: range) -> list[int]:
        assert self._listed is not None
        start, stop = self._starts[rows.start], self._starts[rows.stop]
        places = start + np.flatnonzero(self._listed.flat.members[start:stop] == player)
        return (self._starts.searchsorted(places, "right") - 1).tolist()


def few_decide(question: Question, prepared: Prepared, evidence: Evidence, order: Order) -> FewDecide | None:
    """The claim that lex-cel, whose `order` this is, never gets past the top of a long list of values."""
    listed = prepared.listed
    if listed is None or question.listing is None or question.values is None or question.is_uncertain:
        return None
    if question.changes and question.completes:
        return None
    is_long_and_distinct = LONG_LIST <= listed.length <= evidence.counts.classes / SHARE_OF_DISTINCT_VALUES
    if not is_long_and_distinct or len(order) < max(listed.players / 2, 2):
        return None
    lexcel = question.lexicographic["lexcel"]
    deepest = max(lexcel.compare(evidence, better[0], worse[0]).in_class or 0 for better, worse in pairwise(order))
    deciding = int(listed.class_numbers.searchsorted(prepared.listed_classes[deepest], "right"))
    if deciding > SHARE_THAT_DECIDES * listed.length:
        return None
    if not _ties_share_all_rows(listed, order):
        return None
    are_rows = len(question.listing.sets) == listed.length and not question.sides
    return FewDecide(deciding, listed.length, are_rows)


def _ties_share_all_rows(listed: ListedRanking, order: Order) -> bool:
    """A tie rests on every row, unless its players are in just the same ones."""
    ties = [tie for tie in order if len(tie) > 1]
    rows_of = listed.flat.by_player(np.arange(listed.length), listed.players) if ties else []
    return all(np.array_equal(rows_of[tie[0]], rows_of[player]) for tie in ties for player in tie)
