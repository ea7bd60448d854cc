"""Answers on this machine."""

from collections.abc import Callable

from coalrank import engine_calls
from coalrank.bodies import Request
from coalrank.calls import Calls
from coalrank.shapes import Json


class Local(Calls):
    """The calls, answered by the engine in this process; or in a child, if the program has a `core` of its own."""

    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> Json:
        return engine_calls.answer(kind, request, report)

    def options(self, kind: str) -> list[Json]:
        return engine_calls.ask("options", kind)

    def _remark(self) -> str:
        # A busy child cannot be asked.
        may_compile = not engine_calls.is_name_taken() and not engine_calls.ask("is_compiled")
        return "(a first run may also compile)" if may_compile else ""
