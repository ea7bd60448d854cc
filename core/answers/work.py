"""All that is worked out for one question. Each part is computed when something first reads it."""

from collections.abc import Sequence

from core import counting
from core.costs import check_result_size
from core.counting.choose.choice import Brief
from core.counting.engines.witnesses import Witnessed, witnessed
from core.counting.read.contests import contests
from core.counting.read.idle import idle_players
from core.counting.read.importances import importances
from core.counting.read.listing import written_out
from core.model.counts import Importances
from core.model.limits import Watch
from core.model.rankings import MonotonicRanking
from core.preparation import Prepared
from core.question import Question
from core.solutions import Evidence
from core.solutions.ridge import Sample
from core.solutions.solution import Listed

# A vote is still counted if that is sure to take less than this. Counts make the fuller reasons, so those may wait.
COUNTING_SECONDS, COUNTING_SECONDS_FOR_REASONS = 0.05, 2
_COMPILING = ("diagram", "elimination")


class Work:
    """The evidence that the solutions read, and which methods found it."""

    def __init__(self, question: Question, prepared: Prepared, watch: Watch) -> None:
        self._question, self._prepared, self.watch = question, prepared, watch
        ranking, limits = prepared.ranking, question.limits
        method = question.method if question.method in _COMPILING else counting.AUTO
        self.brief = Brief(method, limits, order=ranking.order if isinstance(ranking, MonotonicRanking) else ())
        counts = counting.count(
            ranking, question.method, pair=question.pair, all_sizes=question.reads_all_sizes, limits=limits, watch=watch
        )
        check_result_size(question, counts.classes, limits)
        self.witnessed = self._by_witnesses()
        self.evidence = Evidence(
            counts,
            lambda: contests(ranking, watch, counts),
            lambda: prepared.worths(counts.classes),
            importances=self._importances,
            sample=self._sample,
            listed=lambda: Listed(question.names, written_out(ranking, limits, watch)),
            vote_order=self.witnessed.order if self.witnessed else None,
        )

    @property
    def methods(self) -> list[str]:
        """Those that have run, the one that did the most first."""
        others = [counting.WITNESSES] if self.witnessed else list(self.brief.players_counted)
        counted = [name for name in self.evidence.counts.methods if name != "direct" or not others]
        return list(dict.fromkeys([*counted, *others]))

    def idle(self, players: Sequence[int]) -> list[int]:
        """Those of these players who are proved never to change the outcome, without much further work."""
        if self.witnessed:
            return self.witnessed.idle
        question = self._question
        has_totals = any(about.reads_counts and not about.needs_sizes for about in question.traits)
        return idle_players(self.evidence.counts, players, has_totals=has_totals or question.reads_all_sizes)

    def _by_witnesses(self) -> Witnessed | None:
        question, ranking = self._question, self._prepared.ranking
        vote = counting.one_vote(ranking)
        strict = [solution for solution in question.lexicographic.values() if solution.strict]
        if vote is None or question.pair or not strict or question.method not in (counting.AUTO, counting.WITNESSES):
            return None
        if question.method == counting.AUTO:
            seconds = COUNTING_SECONDS_FOR_REASONS if question.explain else COUNTING_SECONDS
            is_counted_anyway = question.scored or len(strict) < sum(about.reads_counts for about in question.traits)
            all_sizes = question.explain and question.needs_sizes
            if is_counted_anyway or counting.is_quick(
                ranking, counting.AUTO, seconds, all_sizes=all_sizes, watch=self.watch
            ):
                return None
        return witnessed(ranking.players, vote, self.watch)

    def _importances(self) -> Importances:
        assert self._question.joining is not None
        rule = self._prepared.written or self._prepared.levels[0]
        return importances(rule, self._question.joining, self.brief, self.watch)

    def _sample(self) -> Sample:
        assert self._prepared.rows is not None
        penalty = None if self._question.penalty is None else float(self._question.penalty)
        return Sample(len(self._question.names), self._prepared.rows, self._question.sides, penalty, self.watch)
