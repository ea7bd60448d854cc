"""Why one player is ahead of another: the numbers, the coalitions, and a sentence."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any

import numpy as np

from core.model.coalitions import Coalition
from core.model.numbers import as_float
from core.model.players import spell
from core.model.rankings import ListedRanking
from core.question import Question
from core.solutions.lexicographic import Lexicographic, singleton_class
from core.solutions.solution import Evidence, Order, Verdict

Json = dict[str, Any]

MOST_COALITIONS = 3
LARGE = 10**9
_ORDINALS = ["", "second ", "third ", "fourth ", "fifth ", "sixth ", "seventh ", "eighth ", "ninth ", "tenth "]


class Reasons:
    def __init__(self, question: Question, evidence: Evidence) -> None:
        self._question, self._evidence, self._names = question, evidence, question.names
        self._classes = evidence.counts.classes
        self._listed = question.given if isinstance(question.given, ListedRanking) else None
        if self._listed:
            self._starts = np.append(0, self._listed.flat.ends)

    def of_order(self, solution: Lexicographic, order: Order) -> list[Json]:
        return [self.of_pair(solution, better[0], worse[0]) for better, worse in pairwise(order)]

    def of_pair(self, solution: Lexicographic, better: int, worse: int) -> Json:
        verdict = solution.compare(self._evidence, better, worse)
        assert verdict.counts is not None
        reason: Json = {
            "better": self._names[better],
            "worse": self._names[worse],
            "class": None if verdict.in_class is None else verdict.in_class + 1,
            **({} if verdict.size is None else {"size": verdict.size}),
            "counts": list(map(str, verdict.counts)),
        }
        if (value := self._question.value_of(verdict.in_class)) is not None:
            reason["value"] = value if abs(as_float(value)) == np.inf else as_float(value)
        ahead, behind = (better, worse) if solution.more_wins else (worse, better)
        coalitions = self._coalitions(verdict, ahead, behind)
        if self._listed:
            reason["coalitions"] = [[self._names[player] for player in members] for members in coalitions]
        return {**reason, "text": self._sentence(solution, verdict, better, worse, coalitions)}

    def _rows(self, number: int | None) -> range:
        """The listed coalitions of a class, as places in the ranking."""
        own = None if number is None else self._question.listed_class(number)
        if self._listed is None or own is None:
            return range(0)
        return range(*self._listed.class_numbers.searchsorted((own, own + 1)).tolist())

    def _coalitions(self, verdict: Verdict, ahead: int, behind: int) -> list[Coalition]:
        """The first few in the place that decides, which hold the one player and not the other."""
        rows = self._rows(verdict.in_class)
        if verdict.in_class is None:
            # The count is of all the classes above the two players' singletons.
            own = singleton_class(self._evidence.counts, ahead)
            rows = range(self._rows(own).start if self._rows(own) else self._listed.length if self._listed else 0)
        if self._listed is None or not rows:
            return []
        members, sizes, starts = *self._listed.flat, self._starts
        within = members[starts[rows.start] : starts[rows.stop]]
        holding, lacking = (
            starts.searchsorted(np.flatnonzero(within == player) + starts[rows.start], "right") - 1
            for player in (ahead, behind)
        )
        excluded = set(lacking.tolist())
        found = (row for row in holding.tolist() if row not in excluded and verdict.size in (None, sizes[row]))
        coalitions = (tuple(members[starts[row] : starts[row + 1]].tolist()) for row in found)
        return list(islice((own for own in coalitions if own not in self._question.lifted), MOST_COALITIONS))

    def _sentence(
        self, solution: Lexicographic, verdict: Verdict, better: int, worse: int, coalitions: Sequence[Coalition]
    ) -> str:
        first, second = self._names[better], self._names[worse]
        assert verdict.counts is not None
        value = self._question.value_of(verdict.in_class)
        at = "" if value is None else f" at {value}"
        if verdict.in_class is None:
            return _compared(first, second, verdict.counts, f"coalitions of {verdict.size} that beat either alone")
        if verdict.size == 1 and not solution.starts_at_best:
            return f"{first} alone{at and ',' + at + ','} is better than {second} alone."
        place = self._place(verdict.in_class, from_best=solution.starts_at_best)
        if len(self._rows(verdict.in_class)) == 1 and coalitions and not self._question.completes:
            inside, outside = (first, second) if solution.more_wins else (second, first)
            return (
                f"{inside} is in the {place} coalition, {spell(coalitions[0], self._names)}{at}, and {outside} is not."
            )
        if verdict.size == 1:
            return f"{first} alone is among the {place} coalitions{at}, and {second} alone is not."
        what = f"{place} coalitions" + f" of {verdict.size} players" * bool(verdict.size) + at
        such = f" One of them is {spell(coalitions[0], self._names)}." if coalitions and solution.more_wins else ""
        level = ""
        if verdict.in_class and solution.starts_at_best:
            level = "They are level in all better coalitions. "
        return level + _compared(first, second, verdict.counts, what) + such

    def _place(self, number: int, *, from_best: bool) -> str:
        if self._classes == 2 and not self._listed:
            return "losing" if number else "winning"
        if number == self._classes - 1 and number and not (from_best and self._rows(number)):
            return "unlisted" if self._listed and not self._rows(number) else "worst"
        suffix = "th" if 10 < (number + 1) % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get((number + 1) % 10, "th")
        return (_ORDINALS[number] if number < len(_ORDINALS) else f"{number + 1:,}{suffix} ") + "best"


def _compared(first: str, second: str, counts: tuple[int, int], what: str) -> str:
    ours, theirs = counts
    if max(counts) < LARGE:
        return f"{first} is in {_amount(ours)} of the {what}, and {second} in {_amount(theirs)}."
    share = Decimal(abs(ours - theirs)) / max(theirs, 1)
    more = "more" if ours > theirs else "fewer"
    relative = f", which is {100 * share:.2g}% {more}" if Decimal("0.0001") <= share < 1 else ""
    return f"{first} is in {_amount(abs(ours - theirs))} {more} of the {what} than {second}{relative}."


def _amount(count: int) -> str:
    if count < LARGE:
        return f"{count:,}" if count else "none"
    mantissa, exponent = f"{Decimal(count):.1e}".split("e+")
    return f"about {mantissa} × 10^{exponent}"


def few_rows_decide(question: Question, evidence: Evidence, lexcel: Lexicographic, order: Order) -> list[str]:
    """A warning where lex-cel never gets past the top of a long list of values."""
    given = question.given
    if not (isinstance(given, ListedRanking) and question.values) or question.is_uncertain or len(order) < 2:
        return []
    if given.length < 30 or evidence.counts.classes < 0.9 * given.length or len(order) < given.players / 2:
        return []
    deepest = max(lexcel.compare(evidence, better[0], worse[0]).in_class or 0 for better, worse in pairwise(order))
    rows = int(given.class_numbers.searchsorted(deepest, "right"))
    return [
        f"The best {rows:,} of the {given.length:,} rows decide the whole of lex-cel, however small their leads. Set"
        " `error` to see what noise could change, or ask for copeland, shapley or banzhaf, which use every row."
    ] * (4 * rows <= given.length)
