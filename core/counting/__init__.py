"""From a ranking to counts[player][class][size], exactly, by whichever method is cheapest.

The folders follow the way: `simplify` a rule, `choose` a method for each piece, count it in `methods`, and `read`
the counts. Reading drives the rest, so nothing is counted that no solution asks for.
"""

from collections.abc import Iterable, Iterator

from core.counting.choose.choice import AUTO, METHODS, Brief, RuleCounter, named
from core.counting.choose.pieces import counters, divide
from core.counting.engines.class_table import MOST_PLAYERS, class_table
from core.counting.polynomials import TOTALS
from core.counting.read.difference import DIFFERENCE, DifferenceCounts
from core.counting.read.levels import Cumulative, LevelCounts
from core.counting.read.listed import count_listed, count_table
from core.counting.read.monotonicity import violation
from core.counting.read.tabulated import TabulatedCounts, is_worth_tabulating
from core.counting.simplify.gates import simplified
from core.counting.simplify.minimal import minimal_coalitions
from core.model.coalitions import Coalition, minimal_sets
from core.model.counts import Counts
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import Gate, Minimal, Weighted, any_of

__all__ = ["AUTO", "DIFFERENCE", "METHOD_NAMES", "count", "counter_for", "is_quick", "needs_sets", "prepared"]

METHOD_NAMES = [AUTO, *dict.fromkeys(method.name for method in METHODS)]
WITNESSES = "witnesses"
"""Orders one vote without counting. Whatever else is asked for is counted as under `auto`."""

# With more levels than this, one table of classes is quicker than a count for each.
MANY_LEVELS = 32
# The API asks whether a job is quick, and must not do its planning to find out.
QUICK_ESTIMATE_SECONDS = 0.004
# Up to here any rule takes milliseconds: in a truth table, and by the pairwise formulas.
QUICK_TABLE_PLAYERS = 16
QUICK_DIFFERENCE_PLAYERS = 10


def count(
    ranking: Ranking,
    method: str = AUTO,
    *,
    pair: tuple[int, int] | None = None,
    all_sizes: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    watch: Watch = unwatched,
) -> Counts:
    """The counts of a ranking that is `prepared` for the method. `all_sizes` says that all will be read."""
    if method == AUTO and is_worth_tabulating(ranking):
        return TabulatedCounts(ranking, watch)
    if isinstance(ranking, ListedRanking):
        return count_listed(ranking, watch)
    method = _counting_by(method)
    if method == DIFFERENCE:
        assert pair is not None
        return DifferenceCounts(ranking, pair, Brief(method, limits), watch)
    if method in (AUTO, "truth_table") and len(ranking.levels) > MANY_LEVELS and ranking.players <= MOST_PLAYERS:
        return count_table(ranking.players, class_table(ranking, watch), watch)
    return LevelCounts(ranking, Brief(method, limits, order=ranking.order), watch, all_sizes=all_sizes)


def counter_for(players: int, sets: Iterable[Coalition], limits: Limits, watch: Watch) -> Cumulative:
    """Counts the coalitions that contain one of the sets."""
    return divide(players, Minimal(minimal_sets(sets, watch)), Brief(AUTO, limits), watch)


def needs_sets(method: str) -> bool:
    """Whether the method reads only lists of minimal sets, so that other rules are written out for it."""
    return method == DIFFERENCE or (_counting_by(method) != AUTO and named(method)[0].needs_sets)


def prepared(ranking: Ranking, method: str, limits: Limits = DEFAULT_LIMITS, watch: Watch = unwatched) -> Ranking:
    """The ranking in the form that a method reads. Refuses at once what the method is known not to do."""
    if method == WITNESSES and one_vote(ranking) is None:
        raise Refusal(f"The method {method} needs one level that is one vote. Leave out `method`.", "method")
    if _counting_by(method) == AUTO:
        return ranking
    if isinstance(ranking, ListedRanking):
        if not ranking.is_total or violation(ranking, watch):
            raise Refusal(
                f"The method {method} counts monotonic rankings of all coalitions, and this one is"
                f" {'not monotonic' if ranking.is_total else 'partial'}. Leave out `method`, and the listed"
                " coalitions are counted directly, or set `completion` to monotone.",
                "method",
            )
        ranking = ranking.as_levels()
    if needs_sets(method) and not all(isinstance(rule, Minimal) for rule in ranking.levels):
        families = minimal_coalitions(ranking, limits, watch)
        ranking = MonotonicRanking(ranking.players, tuple(map(Minimal, families)))
    if method == DIFFERENCE:
        return ranking
    for counter in _pieces(ranking, Brief(method, limits), watch):
        tried: list[str] = []
        if not (counter.candidates(TOTALS, tried) or counter.candidates(1, [])):
            raise counter.refusal(tried)
    return ranking


def is_quick(ranking: Ranking, method: str, seconds: float, *, all_sizes: bool, watch: Watch = unwatched) -> bool:
    """Whether counting is sure to take less than about `seconds`."""
    if isinstance(ranking, ListedRanking):
        return True
    method = _counting_by(method)
    if method == AUTO and ranking.players <= QUICK_TABLE_PLAYERS:
        return True
    if len(ranking.levels) > MANY_LEVELS:
        return False
    if method == DIFFERENCE:
        return ranking.players <= QUICK_DIFFERENCE_PLAYERS
    for counter in _pieces(ranking, Brief(method, DEFAULT_LIMITS), watch):
        candidates = counter.candidates(counter.players if all_sizes else TOTALS, [], QUICK_ESTIMATE_SECONDS)
        seconds -= min((cost for cost, method in candidates if method.predictable), default=seconds + 1)
    return seconds > 0


def one_vote(ranking: Ranking) -> Weighted | None:
    """The ranking's rule, if it has one level and that is a weighted vote."""
    rule = ranking.levels[0] if isinstance(ranking, MonotonicRanking) and len(ranking.levels) == 1 else None
    while isinstance(rule, Gate) and len(rule.rules) == 1:
        [rule] = rule.rules
    return rule if isinstance(rule, Weighted) else None


def _counting_by(method: str) -> str:
    return AUTO if method == WITNESSES else method


def _pieces(ranking: MonotonicRanking, brief: Brief, watch: Watch) -> Iterator[RuleCounter]:
    """What the methods would be given for the first cumulative classes."""
    for level in range(min(len(ranking.levels), MANY_LEVELS)):
        rule = simplified(any_of(ranking.levels[: level + 1]), watch)
        for counter in counters(divide(ranking.players, rule, brief, watch)):
            watch(0)
            yield counter
