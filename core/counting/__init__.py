"""From a ranking to counts[player][class][size], exactly, by whichever method is cheapest."""

from collections.abc import Iterable, Iterator

from core.counting.choice import AUTO, METHODS, Chosen, Plan, named
from core.counting.class_table import MOST_PLAYERS, class_table
from core.counting.difference import DIFFERENCE, DifferenceCounts
from core.counting.levels import Cumulative, LevelCounts
from core.counting.listed import count_listed, count_table
from core.counting.minimal import minimal_coalitions
from core.counting.monotonicity import violation
from core.counting.parts import divide, wholes
from core.counting.polynomials import TOTALS
from core.model.coalitions import Coalition, minimal_sets
from core.model.counts import Counts
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import Minimal, any_of

__all__ = ["AUTO", "DIFFERENCE", "METHOD_NAMES", "count", "counter_for", "is_quick", "needs_sets", "prepared"]

METHOD_NAMES = [AUTO, *dict.fromkeys(method.name for method in METHODS)]

# With more levels than this, one table of classes is quicker than a count for each.
MANY_LEVELS = 32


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
    if isinstance(ranking, ListedRanking):
        return count_listed(ranking, watch)
    if method == DIFFERENCE:
        assert pair is not None
        return DifferenceCounts(ranking, pair, Plan(method, limits), watch)
    if method in (AUTO, "truth_table") and len(ranking.levels) > MANY_LEVELS and ranking.players <= MOST_PLAYERS:
        return count_table(ranking.players, class_table(ranking, watch), watch)
    return LevelCounts(ranking, Plan(method, limits), watch, all_sizes=all_sizes)


def counter_for(players: int, sets: Iterable[Coalition], limits: Limits, watch: Watch) -> Cumulative:
    """Counts the coalitions that contain one of the sets."""
    return divide(players, Minimal(minimal_sets(sets, watch)), Plan(AUTO, limits), watch)


def needs_sets(method: str) -> bool:
    """Whether the method reads only lists of minimal sets, so that other rules are written out for it."""
    return method == DIFFERENCE or (method != AUTO and named(method)[0].needs_sets)


def prepared(ranking: Ranking, method: str, limits: Limits = DEFAULT_LIMITS, watch: Watch = unwatched) -> Ranking:
    """The ranking in the form that a method reads. Refuses at once what the method is known not to do."""
    if method == AUTO:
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
    for chosen in _pieces(ranking, Plan(method, limits)) if method != DIFFERENCE else ():
        tried: list[str] = []
        if not chosen.candidates(TOTALS, tried):
            raise chosen.refusal(tried)
    return ranking


def is_quick(ranking: Ranking, method: str, seconds: float, *, all_sizes: bool) -> bool:
    """Whether counting is sure to take less than about `seconds`."""
    if isinstance(ranking, ListedRanking):
        return True
    if method == AUTO and ranking.players <= 16:
        return True
    if len(ranking.levels) > MANY_LEVELS:
        return False
    if method == DIFFERENCE:
        return ranking.players <= 10
    for chosen in _pieces(ranking, Plan(method, DEFAULT_LIMITS)):
        candidates = chosen.candidates(chosen.players if all_sizes else TOTALS, [])
        seconds -= min((cost for cost, method in candidates if method.predictable), default=seconds + 1)
    return seconds > 0


def _pieces(ranking: MonotonicRanking, plan: Plan) -> Iterator[Chosen]:
    """What the methods would be given for the first cumulative classes."""
    for level in range(min(len(ranking.levels), MANY_LEVELS)):
        yield from wholes(divide(ranking.players, any_of(ranking.levels[: level + 1]), plan, unwatched))
