"""A stored job and its result: as JSON text in parts, or opened for whatever is made from it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from flask import Response

from coalrank.shapes import Json
from core.answers.kinds import BATCH
from core.formats import exact_json
from core.jobs import history, pieces
from core.jobs.database import Database
from core.jobs.lifecycle import Job
from core.jobs.tables import UNFINISHED
from core.jobs.texts import StoredText
from service.outlines import opened
from service.replies import Text, array_of, text_response, with_member

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def job_response(database: Database, job: Job, status: int = 200) -> Response:
    """Reply with the job, and its result if it has one."""
    response = text_response(job_text(database, job), status)
    if job.status in UNFINISHED:
        response.headers["Retry-After"] = "1"
    return response


def job_text(database: Database, job: Job) -> Text:
    """Write the job with its `result`."""
    result = result_text(database, job) if job.status == "succeeded" else ["null"]
    return with_member(exact_json.dumps(history.summary(job)), "result", result)


def result_text(database: Database, job: Job) -> Text:
    """Write the result of a job that has succeeded."""
    if job.kind != BATCH.name:
        return history.stored_result(job).in_parts(database)
    entries = (_lines_as_items(database, piece) for piece in pieces.answers(database, job))
    return with_member(job.result, "results", array_of(entries))


def result_length(database: Database, job: Job) -> int:
    """Count the characters of a job's result, about. A job without one has none."""
    if job.result is None:
        return 0
    return pieces.answer_bytes(database, job) if job.kind == BATCH.name else history.stored_result(job).length


def entries_as_lines(database: Database, job: Job) -> Iterator[bytes]:
    """Write a batch's entries as JSON Lines. They are in ASCII, since some readers also end a line at U+2028."""
    for piece in pieces.answers(database, job):
        for part in piece.in_parts(database):
            yield _NOT_ASCII.sub(lambda found: json.dumps(found[0])[1:-1], part).encode()


def opened_result(database: Database, job: Job) -> Json:
    """Open the result of a job that has succeeded. What is large in it is read only when it is needed."""
    stored = history.stored_result(job)
    result = opened(stored.in_parts(database), stored.length)
    return result | {"results": _Entries(database, job)} if job.kind == BATCH.name else result


def opened_entry(database: Database, job: Job, place: int) -> Json:
    """Open one entry of a batch in the same way. They are numbered from 0."""
    piece, place_in_piece = pieces.piece_with(database, job, place)
    return _opened_piece(database, piece)[place_in_piece]


class _Entries:
    """A batch's `results`, which are read from the database each time that they are gone through."""

    def __init__(self, database: Database, job: Job) -> None:
        self._database, self._job = database, job

    def __iter__(self) -> Iterator[Json]:
        for piece in pieces.answers(self._database, self._job):
            yield from _opened_piece(self._database, piece)


def _opened_piece(database: Database, piece: StoredText) -> Any:
    return opened(array_of([_lines_as_items(database, piece)]), piece.length)


def _lines_as_items(database: Database, piece: StoredText) -> Iterator[str]:
    """Turn JSON Lines into the items of an array, with a comma between each two."""
    left = piece.length
    for part in piece.in_parts(database):
        left -= len(part)
        yield (part if left else part.removesuffix("\n")).replace("\n", ",")
