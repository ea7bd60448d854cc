"""The three calls, whether this process or a service answers them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

from coalrank.functions import Evaluator
from coalrank.progress import Progress
from coalrank.result import Result
from coalrank.sources import Request, as_request


class Calls(ABC):
    def rank(self, source: Any = None, /, **fields: Any) -> Result:
        """Rank the players, best first.

        `source` is a path, notation such as "12 > 2 > 1", a pandas or polars frame, a mapping from coalitions to
        values, or a function. `fields` are those of a request or of an upload, such as `quota="majority"`,
        `solutions=["lexcel", "shapley"]` or `explain=True`.

        A function takes a frozenset of `players` and returns its value. It is called for every coalition. With
        `monotonic=True`, which says that no player ever makes a coalition worse, it is called only until the orders
        are settled, or `max_evaluations` times.
        """
        return self._call("ranking", source, fields)

    def compare(self, source: Any = None, /, **fields: Any) -> Result:
        """Find the better of the two players in `pair`. The rest is as for `rank`."""
        return self._call("comparison", source, fields)

    def simulate(self, **fields: Any) -> Result:
        """Find how often two solutions disagree on random rankings of so many `players`."""
        return self._call("simulation", None, fields)

    @abstractmethod
    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> dict[str, Any]:
        """The result as JSON. `report` hears what share of the work is done."""

    def _call(self, kind: str, source: Any, fields: dict[str, Any]) -> Result:
        if callable(source):
            evaluator = Evaluator(source, partial(self._quietly, kind), **fields)
            return Result(kind, evaluator.result(), evaluator.values)
        request = as_request(source, fields)
        with Progress("Working", self._remark) as progress:
            return Result(kind, self.answer(kind, request, progress.report))

    def _quietly(self, kind: str, fields: dict[str, Any]) -> dict[str, Any]:
        return self.answer(kind, as_request(None, fields), lambda done: None)

    def _remark(self) -> str:
        """What to say beside the progress bar."""
        return ""
