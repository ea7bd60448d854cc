"""The calls, whether this process or a service answers them."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypedDict, Unpack

from coalrank.bodies import Request
from coalrank.errors import Refused
from coalrank.functions import Evaluator
from coalrank.keywords import BatchKeywords, CheckKeywords, ComparisonKeywords, RankingKeywords, SimulationKeywords
from coalrank.progress import Progress
from coalrank.ranking import Ranking
from coalrank.result import Result
from coalrank.sources import as_request


class FunctionKeywords(TypedDict, total=False):
    """What `rank` and `compare` also take if they are given a function."""

    monotonic: bool
    """No player ever makes a coalition worse, so the function is called only until the orders are settled."""
    max_evaluations: int | None
    """How often the function may be called."""
    seed: int
    """Fixes the random coalitions of a sample."""
    n_jobs: int | None
    """How many calls are made at a time. -1 uses every core."""
    checkpoint: str | os.PathLike[str] | None
    """A file that keeps each value for a later call."""
    empty: Any
    """The value of the empty coalition."""


class RankKeywords(RankingKeywords, FunctionKeywords):
    """All that `rank` takes."""


class CompareKeywords(ComparisonKeywords, FunctionKeywords):
    """All that `compare` takes."""


class Calls(ABC):
    """What `Local` and `Client` share. They differ only in who answers a request."""

    def rank(self, source: Any = None, /, **fields: Unpack[RankKeywords]) -> Result:
        """Rank the players, best first.

        `source` is a path, a list of the paths of one fault tree, notation such as "12 > 2 > 1", a pandas or polars
        frame, a mapping from coalitions to values, a `Ranking`, or a function. `fields` are those of a request or of an
        upload, such as `quota="majority"`, `solutions=["lexcel", "shapley"]` or `explain=True`. With `by`, a table
        gives one ranking for each value of that column, as a batch.

        A solution may be a function of your own, here as in `compare`, `simulate` and `check`. It takes a `Ranking`
        and a player's name, and returns something of which more is better. It is never sent to a service.

        As the `source`, a function takes a frozenset of `players` and returns its value. It is called for every
        coalition. With `monotonic=True`, which says that no player ever makes a coalition worse, it is called only
        until the orders are settled, or `max_evaluations` times. With `solutions=["least_squares"]` and
        `max_evaluations`, it is called on a sample, which `seed` fixes. `n_jobs` calls it in parallel, `checkpoint` is
        a file that keeps each value for a later call, and `empty` is the value of the empty coalition.

        >>> coalrank.rank({"Red": 5, "Blue": 4, "Green": 1}, quota="majority").order()
        [['Red'], ['Blue', 'Green']]
        >>> coalrank.rank(sum, players=[1, 2, 3]).order()
        [['3'], ['2'], ['1']]
        """
        return self._call("ranking", source, fields)

    def compare(self, source: Any = None, /, **fields: Unpack[CompareKeywords]) -> Result:
        """Find the better of the two players in `pair`. The rest is as for `rank`.

        >>> coalrank.compare("1 ~ 23 ~ 24", pair=(1, 2))
        lex-cel: 2 > 1
        L(1): 1 > 2
        """
        return self._call("comparison", source, fields)

    def simulate(self, **fields: Unpack[SimulationKeywords]) -> Result:
        """Find how often two solutions disagree on random rankings of so many `players`.

        >>> coalrank.simulate(players=4, sampler="exhaustive").json["totals"]["differing"]
        0
        """
        return self._call("simulation", None, fields)

    def check(self, **fields: Unpack[CheckKeywords]) -> Result:
        """Find whether `solutions` meet `axioms` on all the rankings of up to so many `players` and `classes`.

        Where one does not, the result has a smallest counterexample. With `samples`, it searches at random.

        >>> outcome = coalrank.check(players=5, classes=2).json["solutions"]["lexcel"]["k_desirability"]
        >>> outcome["verdict"], outcome["counterexample"]["players"]
        ('fails', 5)
        """
        return self._call("check", None, fields)

    def batch(self, source: Any = None, /, **fields: Unpack[BatchKeywords]) -> Result:
        """Answer `requests`, which may share `defaults`, as one result; or the parts of a table, with `by`.

        >>> coalrank.batch(requests=[{"label": "north", "notation": "12 > 2 > 1"}], defaults={"solutions": ["l1"]})
        north: L(1): 2 > 1
        """
        return self._call("batch", source, fields)

    def rank_many(self, requests: Any, /, **fields: Unpack[BatchKeywords]) -> list[Result | Refused]:
        """A `Result` or a `Refused` for each request, in their order. One that fails does not stop the others.

        A request is a dictionary of fields, notation or a `Ranking`. With a `pair` it is a comparison. `fields` are
        defaults for all of them, but for `label` and `webhook`, which are the job's. With `by`, `requests` is a table
        or its path.

        >>> good, bad = coalrank.rank_many([{"notation": "12 > 2 > 1"}, {"notation": "1 > 1"}])
        >>> good.order(), bad.status
        ([['2'], ['1']], 422)
        """
        if "by" in fields:
            return self.batch(requests, **fields).results
        if isinstance(requests, str | bytes | os.PathLike | Mapping) or hasattr(requests, "columns"):
            raise TypeError("rank_many takes a list of requests, or a table with by=COLUMN.")
        listed = list(map(_as_fields, requests))
        given: dict[str, Any] = {name: value for name, value in fields.items() if value is not None}
        envelope = {name: given.pop(name) for name in ("label", "webhook") if name in given}
        defaults = dict(given.pop("defaults", {})) | given
        return self.batch(requests=listed, defaults=defaults, **envelope).results if listed else []

    @abstractmethod
    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> dict[str, Any]:
        """The result as JSON. `report` hears what share of the work is done."""

    @abstractmethod
    def options(self, kind: str) -> list[dict[str, Any]]:
        """The fields that a call of this kind takes, each with its `name`, `type` and `description`."""

    def _call(self, kind: str, source: Any, fields: Mapping[str, Any]) -> Result:
        if callable(source):
            evaluator = Evaluator(source, partial(self._quietly, kind), **fields)
            return Result(kind, evaluator.result(), evaluator.values)
        kind = "batch" if fields.get("by") else kind
        request = as_request(source, fields)
        with Progress("Working", self._remark) as progress:
            return Result(kind, self.answer(kind, request, progress.report))

    def _quietly(self, kind: str, fields: dict[str, Any]) -> dict[str, Any]:
        return self.answer(kind, as_request(None, fields), lambda done: None)

    def _remark(self) -> str:
        """What to say beside the progress bar."""
        return ""


def _as_fields(request: Any) -> Any:
    if isinstance(request, Ranking):
        return request.as_fields()
    return {"notation": request} if isinstance(request, str) else request
