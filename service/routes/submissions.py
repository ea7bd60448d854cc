"""Submitting a job: whatever can be known to be wrong is refused here, before anything is stored."""

import hashlib
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from flask import Response, g, request, url_for
from werkzeug.exceptions import RequestEntityTooLarge, UnsupportedMediaType

from coalrank.kinds import VIEWS
from coalrank.shapes import Json
from core import logs
from core.answers.intake import Received, Upload, look_at, receive
from core.answers.kind import Kind
from core.answers.kinds import BATCH, KINDS
from core.answers.questions import RANKING
from core.costs import QUICK_SECONDS
from core.formats import exact_json
from core.formats.containers.weighing import seconds_to_read, seconds_to_read_in_parts
from core.jobs import history, lifecycle
from core.jobs.broker import LONG, WAKE_UP
from core.jobs.deliveries import allowed_target
from core.jobs.routing import QUICK_BYTES, queue_for
from core.jobs.tables import UNFINISHED
from core.memory import one_large_request
from core.model.errors import Refusal, quote
from core.model.limits import OverLimit
from core.schemas.loading import Submission, load
from core.schemas.readings import ReadingSchema
from core.schemas.uploads import load_form
from service.context import context
from service.openapi import PREFER, RETRY_AFTER, Blueprint, header, reply
from service.problems import refusal_response
from service.replies import json_response
from service.routes.jobs import awaited
from service.schemas import JobSchema
from service.stored import job_response

blueprint = Blueprint("submit", __name__, url_prefix="/v1", description="Start a job.")

JSON, FORM = "application/json", "multipart/form-data"
_KEY_PATTERN = "^[ -~]{1,255}$"


def _add_route(kind: Kind[Any]) -> None:
    location = {"Location": header("The job's URL.", required=True)}
    content: dict[str, Any] = {JSON: {"schema": f"{kind.name.title()}Request", "examples": kind.examples}}
    if kind.upload:
        content[FORM] = {"schema": kind.upload}
    idempotency = header("The same request under the same key returns the same job.")
    idempotency["schema"]["pattern"] = _KEY_PATTERN
    replies = {
        201: reply("The job has ended.", JobSchema, location),
        202: reply("The job is accepted, and has not ended yet.", JobSchema, location | RETRY_AFTER),
    }
    view = VIEWS[kind.name]

    @blueprint.post(view.route.removeprefix("/v1"), endpoint=view.verb)
    @blueprint.operation(
        view.verb,
        replies,
        *(404, 413, 415, 422, 429, 507),
        summary=kind.summary,
        parameters=[PREFER, {"in": "header", "name": "Idempotency-Key", **idempotency}],
        requestBody={"required": True, "content": content},
    )
    def submit() -> Response:
        return _submit(kind)


for _kind in KINDS.values():
    _add_route(_kind)


@blueprint.post("/readings")
@blueprint.operation(
    "read",
    {200: reply("How the file would be read.", ReadingSchema)},
    413,
    415,
    422,
    requestBody={"required": True, "content": {FORM: {"schema": BATCH.upload}}},
)
def read() -> Response:
    """See how a file would be read, without a job"""
    if request.mimetype != FORM:
        raise UnsupportedMediaType(f"Send a file as {FORM} (curl -F file=@table.csv).")
    assert BATCH.upload is not None
    with _received(RANKING) as data:
        if data.is_for_a_worker:
            problem = "The file unpacks to more than can be read while you wait."
            raise OverLimit("api_reading_seconds", problem, "Submit it as a job, and a worker reads it", "file")
        form = request.form.to_dict(flat=False)
        outcome, table = look_at(BATCH.upload, data.content, form, context().settings.limits)
    return refusal_response(outcome, **table) if isinstance(outcome, Refusal) else json_response(outcome | table)


class _Body(NamedTuple):
    content: bytes
    is_for_a_worker: bool


@contextmanager
def _received(kind: Kind[Any]) -> Iterator[_Body]:
    """A large body waits for its turn in a temporary file, so that many at once take no more memory than one."""
    most_seconds = context().settings.limits.api_reading_seconds
    with closing(_receive(kind)) as body, ExitStack() as turn:
        is_large = len(body.read(QUICK_BYTES + 1)) > QUICK_BYTES
        if is_large:
            turn.enter_context(one_large_request())
        body.seek(0)
        content = body.read()
        seconds = seconds_to_read(content, most_seconds) if request.mimetype == FORM else 0
        if request.mimetype == FORM and kind is BATCH:
            seconds = seconds_to_read_in_parts(content, seconds)
        if not is_large and QUICK_SECONDS < seconds <= most_seconds:
            turn.enter_context(one_large_request())
        yield _Body(content, seconds > most_seconds)


def _submit(kind: Kind[Any]) -> Response:
    with _received(kind) as data:
        new = _unread_job(kind, data.content) if data.is_for_a_worker else _new_job(kind, data.content)
    del data
    job, is_new = lifecycle.submit(context().database, new, context().settings.limits.max_unfinished_jobs)
    logs.job_id.set(job.id)

    def publish() -> lifecycle.Job:
        context().broker.send(new.queue, [WAKE_UP if new.queue == LONG else (job.id, 0)])
        return job

    job = awaited(job.id, publish if is_new else None)
    response = job_response(context().database, job, 202 if job.status in UNFINISHED else 201)
    response.headers["Location"] = url_for("jobs.get_job", job_id=job.id)
    return response


def _receive(kind: Kind[Any]) -> IO[bytes]:
    """The JSON, or the file."""
    if request.args:
        raise Refusal(
            f"{quote(next(iter(request.args)))} is in the URL, where it has no effect. Put options in the body."
        )
    if request.content_encoding not in (None, "", "identity"):
        raise UnsupportedMediaType(f"The body is encoded as {quote(request.content_encoding)}. Send it unencoded.")
    if request.mimetype == JSON:
        body = SpooledTemporaryFile(8 * 2**20)  # noqa: SIM115
        shutil.copyfileobj(request.stream, body, 2**20)
        if body.tell() > context().settings.limits.max_body_bytes:
            body.close()
            raise RequestEntityTooLarge
        body.seek(0)
        return body
    if request.mimetype != FORM or not kind.upload:
        files = f", or a file as {FORM} (curl -F file=@table.csv)" if kind.upload else ""
        raise UnsupportedMediaType(
            f"The content type is {quote(request.mimetype)}. Send JSON with Content-Type: {JSON}{files}."
        )
    if [name for name, _ in request.files.items(multi=True)] != ["file"]:
        raise Refusal("Send exactly one file, in the field `file`. With curl, mind the @: -F file=@table.csv.", "file")
    return request.files["file"].stream


def _read(kind: Kind[Any], data: bytes) -> Received[Any]:
    form = request.form.to_dict(flat=False) if request.mimetype == FORM else None
    return receive(kind, data, form, context().settings.limits, partial(history.input_of, context().database, g.owner))


def _new_job(kind: Kind[Any], data: bytes) -> lifecycle.NewJob:
    reading, task, earlier_name = _read(kind, data)
    text = exact_json.dumps(kind.as_stored(task, reading.body))
    job = _job(kind, reading.body, text, lambda: _as_asked(kind, reading.body))
    pieces = kind.pieces(task)
    shards = len(pieces) or kind.shards(task)
    queue, file_name = queue_for(kind, task, len(text)), job.file_name or earlier_name
    return replace(job, queue=queue, shards=shards, pieces=pieces, notes=reading.notes, file_name=file_name)


def _as_asked(kind: Kind[Any], body: Json) -> str:
    """Write the body without the notes of a batch's parts, so that a key still finds a job that was stored without."""
    if kind is BATCH and request.mimetype == FORM:
        body = body | {"requests": [_without_notes(part) for part in body["requests"]]}
    return exact_json.dumps(body, sort=True)


def _without_notes(part: Any) -> Any:
    return {name: value for name, value in part.items() if name != "notes"} if isinstance(part, dict) else part


def _unread_job(kind: Kind[Any], data: bytes) -> lifecycle.NewJob:
    """Only the form is checked."""
    assert kind.upload is not None
    form = dict(sorted(request.form.lists()))
    fields = {name: value for name, value in load_form(kind.upload, form).items() if name in Submission().fields}
    text = Upload(data, form).as_text()
    return replace(_job(kind, load(Submission(), fields), text, lambda: text), is_unread=True)


def _job(kind: Kind[Any], body: Json, text: str, as_asked: Callable[[], str]) -> lifecycle.NewJob:
    """`as_asked` is the same text for any two requests that ask the same."""
    key = request.headers.get("Idempotency-Key")
    if key is not None and not re.fullmatch(_KEY_PATTERN, key):
        raise Refusal("Must be 1 to 255 printable ASCII characters, such as a UUID.", "Idempotency-Key")
    if body.get("webhook") is not None:
        allowed_target(body["webhook"], context().settings.webhook_hosts)
    return lifecycle.NewJob(
        owner=g.owner,
        kind=kind.name,
        body=text,
        queue=LONG,
        label=body.get("label"),
        webhook=body.get("webhook"),
        idempotency_key=key,
        fingerprint=key and hashlib.sha256(f"{kind.name} {as_asked()}".encode()).hexdigest(),
        file_name=_file_name(),
    )


def _file_name() -> str | None:
    name = request.files["file"].filename if request.mimetype == FORM else None
    return "".join(filter(str.isprintable, re.split(r"[/\\]", name or "")[-1]))[-200:] or None
