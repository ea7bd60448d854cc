"""Answers on this machine. The engine is loaded at the first call, since the client installs without it."""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coalrank import results_json
from coalrank.calls import Calls
from coalrank.shapes import Json
from coalrank.sources import Request

ENGINE = Path(__file__).resolve().parents[1] / "core"


def check_engine() -> None:
    """Raise ImportError unless the engine is installed."""
    if not (ENGINE / "counting").is_dir():
        raise ImportError(
            "Only coalrank's client is installed, and it does not compute. Use coalrank.Client(url) to call a service,"
            " or install the full package, coalrank, in an environment of its own: pip install . in its checkout."
        )


class Local(Calls):
    """The calls, answered by the engine in this process; or in a child, if the program has a `core` of its own."""

    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> Json:
        variables = {name: os.environ[name] for name in os.environ if name.startswith("COALRANK_")}
        return results_json.loads(_ask("answer", kind, request, variables, report=report))

    def options(self, kind: str) -> list[Json]:
        return _ask("options", kind)

    def _remark(self) -> str:
        # A busy child cannot be asked.
        may_compile = not _is_name_taken() and not _ask("is_compiled")
        return "(a first run may also compile)" if may_compile else ""


def _ask(function: str, *arguments: Any, report: Callable[[float], None] = lambda done: None) -> Any:
    """Call a function of `coalrank.engine`, wherever that can be imported."""
    check_engine()
    if _is_name_taken():
        from coalrank.engine_process import call_in_child

        return call_in_child(ENGINE, function, arguments, report)
    return getattr(import_module("coalrank.engine"), function)(*arguments, report)


def _is_name_taken() -> bool:
    """Whether `import core` would give anything but the engine. This imports nothing."""
    if "core" in sys.modules:
        origin = getattr(sys.modules["core"], "__file__", None)
    else:
        found = find_spec("core")
        origin = found.origin if found else None
    return origin is None or Path(origin).resolve().parent != ENGINE
