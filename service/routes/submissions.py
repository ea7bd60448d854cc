"""Submitting a job: whatever can be known to be wrong is refused here, before anything is stored."""

import hashlib
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from flask import Response, g, request, url_for
from werkzeug.exceptions import RequestEntityTooLarge, UnsupportedMediaType

from core import logs
from core.formats import exact_json
from core.formats.options import Reading
from core.formats.packed import compact
from core.jobs import lifecycle
from core.jobs.broker import LONG, WAKE_UP
from core.jobs.deliveries import allowed_target
from core.jobs.routing import QUICK_BYTES, route
from core.jobs.tables import UNFINISHED
from core.memory import one_large_request
from core.model.errors import Refusal, quote
from core.question import Question
from core.schemas.readings import ReadingSchema, described_reading
from core.schemas.uploads import UPLOADS, read_body
from core.simulation import Simulation
from service.context import context
from service.examples import EXAMPLES
from service.openapi import PREFER, RETRY_AFTER, Blueprint, header, reply
from service.routes.jobs import awaited, job_response, json_response
from service.schemas import JobSchema

blueprint = Blueprint("submit", __name__, url_prefix="/v1", description="Start a job.")

JSON, FORM = "application/json", "multipart/form-data"
_PACKED = b"PK", b"\x1f\x8b", b"PAR1"
_KEY_PATTERN = "^[ -~]{1,255}$"


def _documented(name: str, kind: str) -> Any:
    location = {"Location": header("The job's URL.", required=True)}
    content: dict[str, Any] = {JSON: {"schema": f"{kind.title()}Request", "examples": EXAMPLES[kind]}}
    if kind in UPLOADS:
        content[FORM] = {"schema": UPLOADS[kind]}
    idempotency = header("The same request under the same key returns the same job.")
    idempotency["schema"]["pattern"] = _KEY_PATTERN
    replies = {
        201: reply("The job has ended.", JobSchema, location),
        202: reply("The job is accepted, and has not ended yet.", JobSchema, location | RETRY_AFTER),
    }
    parameters = [PREFER, {"in": "header", "name": "Idempotency-Key", **idempotency}]
    return blueprint.operation(
        name,
        replies,
        404,
        413,
        415,
        422,
        429,
        507,
        parameters=parameters,
        requestBody={"required": True, "content": content},
    )


@blueprint.post("/rankings")
@_documented("rank", "ranking")
def rank() -> Response:
    """Rank the players, from JSON or a file"""
    return _submit("ranking")


@blueprint.post("/comparisons")
@_documented("compare", "comparison")
def compare() -> Response:
    """Compare two players, from JSON or a file"""
    return _submit("comparison")


@blueprint.post("/simulations")
@_documented("simulate", "simulation")
def simulate() -> Response:
    """Find how often two solutions disagree"""
    return _submit("simulation")


@blueprint.post("/readings")
@blueprint.operation(
    "read",
    {200: reply("How the file would be read.", ReadingSchema)},
    413,
    415,
    422,
    requestBody={"required": True, "content": {FORM: {"schema": UPLOADS["comparison"]}}},
)
def read() -> Response:
    """See how a file would be read, without a job"""
    if request.mimetype != FORM:
        raise UnsupportedMediaType(f"Send a file as {FORM} (curl -F file=@table.csv).")
    kind = "comparison" if request.form.get("pair") else "ranking"
    with _received(kind) as data:
        reading, question = _read(kind, data)
        assert isinstance(question, Question)
        return json_response(described_reading(reading, question))


@contextmanager
def _received(kind: str) -> Iterator[bytes]:
    """A large body waits for its turn in a temporary file, so that many at once take no more memory than one."""
    with closing(_receive(kind)) as body:
        start = body.read(QUICK_BYTES + 1)
        with one_large_request() if len(start) > QUICK_BYTES or start.startswith(_PACKED) else nullcontext():
            body.seek(0)
            yield body.read()


def _submit(kind: str) -> Response:
    with _received(kind) as data:
        new = _new_job(kind, data)
    del data
    job, is_new = lifecycle.submit(context().database, new, context().settings.limits.max_unfinished_jobs)
    logs.job_id.set(job.id)

    def publish() -> lifecycle.Job:
        context().broker.send(new.queue, [WAKE_UP if new.queue == LONG else (job.id, 0)])
        return job

    job = awaited(job.id, publish if is_new else None)
    response = job_response(job, 202 if job.status in UNFINISHED else 201)
    response.headers["Location"] = url_for("jobs.get_job", job_id=job.id)
    return response


def _receive(kind: str) -> IO[bytes]:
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
    if request.mimetype != FORM or kind not in UPLOADS:
        files = f", or a file as {FORM} (curl -F file=@table.csv)" * (kind in UPLOADS)
        raise UnsupportedMediaType(
            f"The content type is {quote(request.mimetype)}. Send JSON with Content-Type: {JSON}{files}."
        )
    if [name for name, _ in request.files.items(multi=True)] != ["file"]:
        raise Refusal("Send exactly one file, in the field `file`. With curl, mind the @: -F file=@table.csv.", "file")
    return request.files["file"].stream


def _read(kind: str, data: bytes) -> tuple[Reading, Question | Simulation]:
    form = request.form.to_dict(flat=False) if request.mimetype == FORM else None
    return read_body(kind, data, form, context().settings.limits)


def _new_job(kind: str, data: bytes) -> lifecycle.NewJob:
    settings, key = context().settings, request.headers.get("Idempotency-Key")
    if key is not None and not re.fullmatch(_KEY_PATTERN, key):
        raise Refusal("Must be 1 to 255 printable ASCII characters, such as a UUID.", "Idempotency-Key")
    reading, model = _read(kind, data)
    body = reading.body
    if body.get("webhook") is not None:
        allowed_target(body["webhook"], settings.webhook_hosts)
    text = exact_json.dumps(
        {**body, "seed": model.seed} if isinstance(model, Simulation) else compact(body, model.listing)
    )
    queue, shards = route(model, len(text))
    fingerprint = key and hashlib.sha256(f"{kind} {exact_json.dumps(body, sort=True)}".encode()).hexdigest()
    return lifecycle.NewJob(
        g.owner,
        kind,
        text,
        queue,
        shards,
        body.get("label"),
        body.get("webhook"),
        reading.warnings,
        key,
        fingerprint,
        _file_name(),
    )


def _file_name() -> str | None:
    name = request.files["file"].filename if request.mimetype == FORM else None
    return "".join(filter(str.isprintable, re.split(r"[/\\]", name or "")[-1]))[-200:] or None
