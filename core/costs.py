"""Estimates that are held against the limits: how long a question will take, and how large its result will be."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import chain

from core import counting
from core.formats import exact_json
from core.model.coalitions import Coalition
from core.model.limits import Limits, Watch
from core.model.rankings import ListedRanking, MonotonicRanking
from core.preparation import Prepared
from core.question import Question
from core.solutions import SOLUTIONS

# What is expected to take less than this goes to the short queue.
QUICK_SECONDS = 0.25
# Each of these costs about that long: a table of coalitions for each player, a table for all, and so many scores.
QUICK_UNCERTAIN_PLAYERS = 12
QUICK_TABLE_PLAYERS = 16
QUICK_SCORE_NUMBERS = 5_000

BYTES_PER_REASON = 200
_FEWER_SCORES = "Set `scores` to a few players, ask for fewer solutions, or round the values with `decimals`"
_FEWER_COALITIONS = "List fewer minimal coalitions with a number for `describe`, or use shorter names"


def is_quick(question: Question, prepared: Prepared, watch: Watch) -> bool:
    """Whether the whole answer is likely to take under QUICK_SECONDS."""
    players = len(question.names)
    needs_table = (
        question.minimal
        or question.describe
        or question.joining
        or any(about.needs_contests for about in question.traits)
    )
    if needs_table and players > QUICK_TABLE_PLAYERS:
        return False
    if question.unchanged and question.ranking.players > QUICK_TABLE_PLAYERS:
        return False
    if question.is_uncertain and players > QUICK_UNCERTAIN_PLAYERS:
        return False
    if len(question.scored) * players > QUICK_SCORE_NUMBERS:
        return False
    return counting.is_quick(
        prepared.ranking, question.method, QUICK_SECONDS, all_sizes=question.needs_sizes, watch=watch
    )


def check_result_size(question: Question, classes: int, limits: Limits, listed_bytes: int = 0) -> None:
    """Refuse a result that would be too large, before it is made.

    `listed_bytes` are those of the minimal coalitions that it is known to list.
    """
    players = len(question.names)
    per_player = sum(about.scoring.numbers(players, classes) for about in question.traits if about.scoring)
    numbers = len(question.scored) * per_player
    limits.check("max_score_numbers", numbers, "numbers in the scores", _FEWER_SCORES, "scores")

    # A count among n players has up to 0.3 n digits, unless only listed coalitions are counted.
    counts_a_list = isinstance(question.ranking, ListedRanking) and question.completion == "none"
    digits = 8 if counts_a_list else 4 + players // 4
    size, all_names = numbers * digits, len(exact_json.dumps(question.names).encode())
    if not question.pair:
        name_bytes = all_names // players
        size += _checked_pairs(question, limits) * name_bytes
        if question.explain:
            size += len(question.lexicographic) * players * (BYTES_PER_REASON + 2 * digits + 4 * name_bytes)
    if question.describe and isinstance(question.ranking, MonotonicRanking):
        size += len(question.ranking.levels) * all_names
    advice, field = _FEWER_SCORES, "scores"
    if listed_bytes > size:
        advice, field = _FEWER_COALITIONS, "describe" if question.describe else "minimal"
    limits.check("max_result_bytes", size + listed_bytes, "bytes of result, by estimate,", advice, field)


class ListedSize:
    """Adds up the minimal coalitions that a result will list, as they are found. They are indices until then."""

    def __init__(self, question: Question, classes: int) -> None:
        self._question, self._classes, self._bytes = question, classes, 0

    def add(self, coalitions: Iterable[Coalition]) -> None:
        """Count these too. Raises `OverLimit` once the result would be too large."""
        uses = Counter(chain.from_iterable(coalitions))
        for player, times in uses.items():
            self._bytes += times * (1 + len(exact_json.dumps(self._question.names[player]).encode()))
        check_result_size(self._question, self._classes, self._question.limits, self._bytes)


def _checked_pairs(question: Question, limits: Limits) -> int:
    """How many pairs of players a ranking's result may list, in relations and in `above`."""
    players = len(question.names)
    relations = sum(not SOLUTIONS[name].is_order for name in question.solutions)
    if relations:
        advice = "Ask only for solutions that are orders, or compare single pairs"
        limits.check("max_score_numbers", players**2, "pairs in a relation", advice, "solutions")
    above = len(question.lexicographic) * math.comb(players, 2) if question.is_uncertain else 0
    advice = "Ask for fewer solutions or players, or compare single pairs"
    limits.check("max_score_numbers", above, "pairs in `above`", advice, "solutions")
    return relations * players**2 + above
