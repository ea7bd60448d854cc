"""Answers in this process. The engine is imported at the first call, since the client installs without it."""

import json
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coalrank.calls import Calls
from coalrank.errors import Refused
from coalrank.sources import Request


def check_engine() -> None:
    """Without importing `core`, which may be the user's own."""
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
    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> dict[str, Any]:
        check_engine()
        from core.answers import answer_request
        from core.formats import exact_json
        from core.model.errors import Refusal
        from core.schemas.problems import problem_of
        from core.schemas.uploads import read_body
        from core.settings import load_settings

        limits = load_settings().limits
        try:
            reading, model = read_body(kind, request.data, request.form, limits)
            if reading.body.get("webhook"):
                raise Refusal("Only a service calls webhooks. Leave it out, or use a service.", "webhook")
            result = answer_request(model, limits, report)
        except Refusal as refusal:
            raise Refused(problem_of(refusal)) from None
        if "warnings" in result:
            result["warnings"] = reading.warnings + result["warnings"]
        return json.loads(exact_json.dumps(result))

    def _remark(self) -> str:
        if "numba" not in sys.modules:
            return ""
        from core.kernels.cache import are_compiled

        return "" if are_compiled() else "(a first run also compiles)"
