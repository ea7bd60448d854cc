"""All that the package asks of the engine. Only this module imports `core`, and only `Local` imports this one."""

from collections.abc import Callable, Mapping

from coalrank.errors import Refused
from coalrank.shapes import Json
from coalrank.sources import Request
from core.answers.intake import receive
from core.answers.kinds import KINDS
from core.formats import exact_json
from core.kernels import cache
from core.model.errors import Refusal
from core.schemas.problems import problem_of
from core.settings import load_settings

Report = Callable[[float], None]


def answer(kind: str, request: Request, variables: Mapping[str, str], report: Report) -> str:
    """Make the result as JSON text, under the limits that the caller's environment `variables` set."""
    try:
        reading, task = receive(KINDS[kind], request.data, request.form, load_settings(variables).limits, report)
        if reading.body.get("webhook"):
            raise Refusal("Only a service calls webhooks. Leave it out, or use a service.", "webhook")
        return exact_json.dumps(KINDS[kind].answer(task, report, reading.notes))
    except Refusal as refusal:
        raise Refused(problem_of(refusal)) from None


def options(kind: str, report: Report) -> list[Json]:
    """List the fields that a call of this kind takes."""
    return KINDS[kind].options


def is_compiled(report: Report) -> bool:
    """Whether the counting code has been compiled for this machine."""
    return cache.are_compiled()
