"""The requests of a batch, each answered as it would have been alone."""

from collections.abc import Iterator
from typing import Any

from coalrank.shapes import Json
from core.answers.inheriting import Inputs, overlaid, with_earlier_input
from core.answers.questions import kind_of
from core.formats import exact_json
from core.model.errors import Refusal, quote
from core.model.limits import Limits, Watch, within
from core.schemas.batches import Batch
from core.schemas.fields import check_list
from core.schemas.problems import problem_of

# A piece of small requests is about a fifth of a second's work, of which the queue's own share is a twentieth.
REQUESTS_IN_A_PIECE = 100
# Large requests are slow, so fewer of them go together, and a short batch of them still spreads over the workers.
BYTES_IN_A_PIECE = 100_000
_OF_THE_READING = ("warnings", "unreadable")


def pieces_of(batch: Batch) -> list[str]:
    """The requests in their order, as texts with one request on each line."""
    return list(map("\n".join, _in_groups(batch.requests)))


def _in_groups(requests: list[Any]) -> Iterator[list[str]]:
    group: list[str] = []
    size = 0
    for line in map(exact_json.dumps, requests):
        if len(group) == REQUESTS_IN_A_PIECE or size > BYTES_IN_A_PIECE:
            yield group
            group, size = [], 0
        group.append(line)
        size += len(line)
    yield group


def result_for(request: Any, defaults: Json, limits: Limits, watch: Watch, inputs: Inputs | None = None) -> Json:
    """One request's result. Raises the `Refusal` that it would have met alone."""
    if not isinstance(request, dict):
        raise Refusal(f"A request is a JSON object, in curly brackets, not {quote(request)}.")
    if "unreadable" in request:
        raise Refusal(str(request["unreadable"]))
    warnings = list(map(str, check_list(request.get("warnings", []), "warnings", "sentences")))
    body = overlaid(defaults, {name: value for name, value in request.items() if name not in _OF_THE_READING})
    if body.get("webhook") is not None:
        raise Refusal("A batch has one webhook, beside its `requests`. Move it there.", "webhook")
    kind = kind_of(body)
    task = kind.read(with_earlier_input(body, inputs, is_comparison="pair" in body), limits)
    result = kind.answer(task, watch)
    return {**result, "warnings": warnings + result["warnings"]}


def entry_for(request: Any, defaults: Json, *, result: Json | None = None, error: Json | None = None) -> Json:
    """What the batch's `results` hold for a request."""
    label = (defaults | request).get("label") if isinstance(request, dict) else None
    outcome = {"status": "failed", "error": error} if error else {"status": "succeeded", "result": result}
    return {"label": label if isinstance(label, str) else None, **outcome}


def answer_all(batch: Batch, watch: Watch) -> Json:
    """The whole result, with all the work done in this process."""
    entries, count = [], len(batch.requests)
    for place, request in enumerate(batch.requests):
        watch(place / count)
        part = within(watch, place / count, (place + 1) / count)
        try:
            result = result_for(request, batch.defaults, batch.limits, part)
            entries.append(entry_for(request, batch.defaults, result=result))
        except Refusal as refusal:
            entries.append(entry_for(request, batch.defaults, error=problem_of(refusal)))
    failed = sum("error" in entry for entry in entries)
    return {"succeeded": count - failed, "failed": failed, "results": entries}
