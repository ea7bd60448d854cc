"""The requests of a batch, each answered as it would have been alone."""

from collections.abc import Iterator
from typing import Any

from coalrank.shapes import BatchEntry, BatchResult, ComparisonResult, Json, RankingResult
from core.answers.inheriting import Inputs, overlaid, with_earlier_input
from core.answers.questions import answer_accepted, kind_of
from core.formats import exact_json
from core.model.errors import Refusal, quote
from core.model.limits import Limits, Watch, within
from core.model.notes import NOTE_FIELDS, from_fields
from core.schemas.batches import Batch
from core.schemas.problems import problem_of

# A piece of small requests is about a fifth of a second's work, of which the queue's own share is a twentieth.
REQUESTS_IN_A_PIECE = 100
# Large requests are slow, so fewer of them go together, and a short batch of them still spreads over the workers.
BYTES_IN_A_PIECE = 100_000
OF_THE_READING = (*NOTE_FIELDS, "unreadable")
"""The fields that a request has if it was read from a part of an upload."""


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


def result_for(
    request: Any, defaults: Json, limits: Limits, watch: Watch, inputs: Inputs | None = None
) -> RankingResult | ComparisonResult:
    """Answer one request. Raises the `Refusal` that it would have met alone."""
    if not isinstance(request, dict):
        raise Refusal(f"A request is a JSON object, in curly brackets, not {quote(request)}.")
    if "unreadable" in request:
        raise Refusal(str(request["unreadable"]))
    notes = from_fields(request)
    body = overlaid(defaults, {name: value for name, value in request.items() if name not in OF_THE_READING})
    if body.get("webhook") is not None:
        raise Refusal("A batch has one webhook, beside its `requests`. Move it there.", "webhook")
    whole = with_earlier_input(body, inputs, is_comparison="pair" in body)
    return answer_accepted(kind_of(body).read(exact_json.parsed(whole.body), limits), [*notes, *whole.notes], watch)


def answered_entry(request: Any, defaults: Json, result: RankingResult | ComparisonResult) -> BatchEntry:
    """Make what the batch's `results` hold for a request that has a result."""
    entry: BatchEntry = {"label": _label(request, defaults), "status": "succeeded", "result": result}
    lacks_rows = any(premise["field"] == "skip" for premise in result["premises"])
    if lacks_rows or len(result["warnings"]) > len(result.get("restated", ())):
        entry["has_warning"] = True
    return entry


def failed_entry(request: Any, defaults: Json, error: Json) -> BatchEntry:
    """Make the same for one that has none."""
    return {"label": _label(request, defaults), "status": "failed", "error": error}


def _label(request: Any, defaults: Json) -> str | None:
    label = (defaults | request).get("label") if isinstance(request, dict) else None
    return label if isinstance(label, str) else None


def answer_all(batch: Batch, watch: Watch) -> BatchResult:
    """Make the whole result, with all the work done in this process."""
    entries, count = [], len(batch.requests)
    for place, request in enumerate(batch.requests):
        watch(place / count)
        part = within(watch, place / count, (place + 1) / count)
        try:
            result = result_for(request, batch.defaults, batch.limits, part)
            entries.append(answered_entry(request, batch.defaults, result))
        except Refusal as refusal:
            entries.append(failed_entry(request, batch.defaults, problem_of(refusal)))
    failed = sum("error" in entry for entry in entries)
    return {"succeeded": count - failed, "failed": failed, "results": entries}
