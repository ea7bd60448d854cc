"""All that the package asks of the engine. Only this module imports `core`, and only `engine_calls` imports it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from coalrank.bodies import Request
from coalrank.errors import Refused
from coalrank.shapes import Json
from core.answers import listings
from core.answers.intake import receive
from core.answers.kinds import KINDS
from core.formats import exact_json
from core.kernels import cache
from core.model.errors import Refusal
from core.schemas.problems import problem_of
from core.settings import load_settings
from core.solutions.own import as_guests

Report = Callable[[float], None]


def values_of(function: Callable[..., Any], arguments: tuple[Any, ...], report: Report) -> Iterator[Any]:
    """Yield what one of the functions below yields, or else what it returns. Raises `Refused` for a `Refusal`."""
    try:
        value = function(*arguments, report)
        yield from value if isinstance(value, Iterator) else [value]
    except Refusal as refusal:
        raise Refused(problem_of(refusal)) from None


def answer(kind: str, request: Request, variables: Mapping[str, str], report: Report) -> str:
    """Make the result as JSON text, under the limits that the caller's environment `variables` set."""
    with as_guests(request.functions):
        reading, task = receive(KINDS[kind], request.data, request.form, load_settings(variables).limits, report)
        if reading.body.get("webhook"):
            raise Refusal("Only a service calls webhooks. Leave it out, or use a service.", "webhook")
        return exact_json.dumps(KINDS[kind].answer(task, report, reading.notes))


def tables(bounds: Json, report: Report) -> Iterator[list[bytes]]:
    """Yield the rankings within some bounds, in pages."""
    return listings.tables_of(exact_json.plain(bounds))


def verdicts(solution: str, page: list[bytes], report: Report) -> tuple[bool, list[bytes]]:
    """Say whether a solution is an order, and give its verdicts on each ranking of a page."""
    return listings.verdicts_on(solution, page)


def options(kind: str, report: Report) -> list[Json]:
    """List the fields that a call of this kind takes."""
    return KINDS[kind].options


def is_compiled(report: Report) -> bool:
    """Whether the counting code has been compiled for this machine."""
    return cache.are_compiled()
