"""Calls into the engine: in this process, or in a child if the program has a `core` of its own.

The engine is loaded at the first call, since the client installs without it.
"""

import os
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coalrank import results_json
from coalrank.bodies import Request
from coalrank.shapes import Json

ENGINE = Path(__file__).resolve().parents[1] / "core"

Report = Callable[[float], None]


def check_engine() -> None:
    """Raise ImportError unless the engine is installed."""
    if not (ENGINE / "counting").is_dir():
        raise ImportError(
            "Only coalrank's client is installed, and it does not compute. Use coalrank.Client(url) to call a service,"
            " or install the full package, coalrank, in an environment of its own: pip install . in its checkout."
        )


def unheard(done: float) -> None:
    """Hear nothing of the progress."""


def answer(kind: str, request: Request, report: Report = unheard) -> Json:
    """Answer a request, under the limits that this process's environment sets."""
    variables = {name: os.environ[name] for name in os.environ if name.startswith("COALRANK_")}
    return results_json.loads(ask("answer", kind, request, variables, report=report))


def ask(function: str, *arguments: Any, report: Report = unheard) -> Any:
    """Call a function of `coalrank.engine`, wherever that can be imported."""
    [value] = stream(function, *arguments, report=report)
    return value


def stream(function: str, *arguments: Any, report: Report = unheard) -> Iterator[Any]:
    """Yield what a generator of `coalrank.engine` yields, or the one value that any other of its functions returns."""
    check_engine()
    if is_name_taken():
        from coalrank.engine_process import call_in_child

        return call_in_child(ENGINE, function, arguments, report)
    engine = import_module("coalrank.engine")
    return engine.values_of(getattr(engine, function), arguments, report)


def is_name_taken() -> bool:
    """Whether `import core` would give anything but the engine. This imports nothing."""
    if "core" in sys.modules:
        origin = getattr(sys.modules["core"], "__file__", None)
    else:
        found = find_spec("core")
        origin = found.origin if found else None
    return origin is None or Path(origin).resolve().parent != ENGINE
