"""Answers in this process. The engine is imported at the first call, since the client installs without it."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coalrank import results_json
from coalrank.calls import Calls
from coalrank.errors import Refused
from coalrank.sources import Request


def check_engine() -> None:
    """Raise ImportError unless the engine can be imported. It does not import `core`, which may be the user's own."""
    ours = Path(__file__).resolve().parents[1] / "core"
    if not (ours / "counting").is_dir():
        raise ImportError(
            "Only coalrank's client is installed, and it does not compute. Use coalrank.Client(url) to call a service,"
            " or install the full package, coalrank, in an environment of its own: pip install . in its checkout."
        )
    found = find_spec("core")
    if found and found.origin and Path(found.origin).resolve().parent != ours:
        raise ImportError(
            f"{found.origin} hides coalrank's own package `core`. Run from another folder, or use coalrank.Client(url)."
        )


class Local(Calls):
    """The calls, answered by the engine in this process."""

    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> dict[str, Any]:
        check_engine()
        from core.answers.intake import receive
        from core.answers.kinds import KINDS
        from core.formats import exact_json
        from core.model.errors import Refusal
        from core.schemas.problems import problem_of
        from core.settings import load_settings

        try:
            reading, task, _ = receive(KINDS[kind], request.data, request.form, load_settings().limits)
            if reading.body.get("webhook"):
                raise Refusal("Only a service calls webhooks. Leave it out, or use a service.", "webhook")
            result = KINDS[kind].answer(task, report, reading.notes)
        except Refusal as refusal:
            raise Refused(problem_of(refusal)) from None
        return results_json.loads(exact_json.dumps(result))

    def options(self, kind: str) -> list[dict[str, Any]]:
        check_engine()
        from core.answers.kinds import KINDS

        return KINDS[kind].options

    def _remark(self) -> str:
        from core.kernels.cache import are_compiled

        return "" if are_compiled() else "(a first run may also compile)"
