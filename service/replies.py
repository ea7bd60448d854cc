"""Jobs as JSON. A batch's requests and results are streamed from the database, a piece at a time."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from flask import Response

from coalrank import results_json
from coalrank.kinds import MEDIA_TYPES
from core.answers.kinds import BATCH
from core.formats import exact_json
from core.jobs import history, pieces
from core.jobs.database import Database
from core.jobs.lifecycle import Job
from core.jobs.tables import UNFINISHED

Text = Iterable[str]
"""JSON in parts. Only a list is already in memory."""


def json_response(document: Any, status: int = 200) -> Response:
    """A reply whose decimals keep every digit."""
    return text_response([exact_json.dumps(document)], status)


def text_response(text: Text, status: int = 200) -> Response:
    """A reply from JSON text."""
    body = "".join([*text, "\n"]) if isinstance(text, list) else _chained([text, ["\n"]])
    return Response(body, status, mimetype=MEDIA_TYPES["json"])


def job_response(database: Database, job: Job, status: int = 200) -> Response:
    """The job as a reply, with its result if it has one."""
    response = text_response(job_text(database, job), status)
    if job.status in UNFINISHED:
        response.headers["Retry-After"] = "1"
    return response


def job_text(database: Database, job: Job) -> Text:
    """The job with its `result`."""
    result = result_text(database, job) if job.status == "succeeded" else ["null"]
    return with_member(exact_json.dumps(history.summary(job)), "result", result)


def result_text(database: Database, job: Job) -> Text:
    """The result of a job that has succeeded."""
    if job.kind != BATCH.name:
        return [job.result]
    return with_member(job.result, "results", stored_array(database, job, "answers"))


def stored_array(database: Database, job: Job, column: Literal["requests", "answers"]) -> Text:
    """A batch's requests, or its answers."""
    return array_of([",".join(lines)] for lines in pieces.lines(database, job, column))


def array_of(items: Iterable[Text]) -> Iterator[str]:
    """The items between square brackets."""
    yield "["
    for place, item in enumerate(items):
        if place:
            yield ","
        yield from item
    yield "]"


def with_member(document: str, name: str, value: Text) -> Text:
    """The text of an object, with one more member at its end."""
    comma = "" if document == "{}" else ","
    parts = [[f'{document[:-1]}{comma}"{name}":'], value, ["}"]]
    return list(_chained(parts)) if isinstance(value, list) else _chained(parts)


def _chained(parts: Iterable[Text]) -> Iterator[str]:
    for part in parts:
        yield from part


class StoredEntries:
    """A batch's `results`, which are read from the database each time that they are gone through."""

    def __init__(self, database: Database, job: Job) -> None:
        self._database, self._job = database, job

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for lines in pieces.lines(self._database, self._job, "answers"):
            yield from map(results_json.loads, lines)
