"""Submitting a job: whatever can be known to be wrong is refused here, before anything is stored."""

from typing import Any

from flask import Response, request, url_for
from werkzeug.exceptions import UnsupportedMediaType

from coalrank.kinds import VIEWS
from core import logs
from core.answers.intake import look_at
from core.answers.kind import Kind
from core.answers.kinds import BATCH, KINDS
from core.answers.questions import RANKING
from core.jobs import lifecycle
from core.jobs.broker import LONG, WAKE_UP
from core.jobs.tables import UNFINISHED
from core.model.errors import Refusal, UnknownJob
from core.model.limits import OverLimit
from core.schemas.readings import ReadingSchema
from service.bodies import FORM, JSON, received
from service.context import context
from service.contract import request_body
from service.new_jobs import KEY_PATTERN, new_job, repeated_job
from service.openapi import PREFER, RETRY_AFTER, Blueprint, header, reply
from service.problems import refusal_response
from service.replies import json_response
from service.routes.jobs import awaited
from service.stored import job_response

blueprint = Blueprint("submit", __name__, url_prefix="/v1", description="Start a job.")


def _add_route(kind: Kind[Any]) -> None:
    location = {"Location": header("The job's URL.", required=True)}
    content: dict[str, Any] = {JSON: {"schema": request_body(kind.name), "examples": kind.examples}}
    if kind.upload:
        content[FORM] = {"schema": kind.upload}
    idempotency = header("The same request under the same key returns the same job.")
    idempotency["schema"]["pattern"] = KEY_PATTERN
    replies = {
        201: reply("The job has ended.", "Job", location),
        202: reply("The job is accepted, and has not ended yet.", "Job", location | RETRY_AFTER),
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
    with received(RANKING) as body:
        limits = context().settings.limits
        if body.seconds_to_unpack > limits.api_reading_seconds:
            problem = "The file unpacks to more than can be read while you wait."
            raise OverLimit("api_reading_seconds", problem, "Submit it as a job, and a worker reads it", "file")
        outcome, table = look_at(BATCH.upload, body.content, request.form.to_dict(flat=False), limits)
    return refusal_response(outcome, **table) if isinstance(outcome, Refusal) else json_response(outcome | table)


def _submit(kind: Kind[Any]) -> Response:
    job, queue = _stored_job(kind)
    logs.job_id.set(job.id)

    def publish() -> lifecycle.Job:
        assert queue is not None
        context().broker.send(queue, [WAKE_UP if queue == LONG else (job.id, 0)])
        return job

    job = awaited(job.id, publish if queue else None)
    response = job_response(context().database, job, 202 if job.status in UNFINISHED else 201)
    response.headers["Location"] = url_for("jobs.get_job", job_id=job.id)
    return response


def _stored_job(kind: Kind[Any]) -> tuple[lifecycle.Job, str | None]:
    """Store the request's job, and give it with its queue. A job that was there already has no queue to be told."""
    with received(kind) as body:
        try:
            new = new_job(kind, body)
        except UnknownJob:
            if earlier := repeated_job(kind, body):
                return earlier, None
            raise
        job, is_new = lifecycle.submit(context().database, new, context().settings.limits.max_unfinished_jobs)
    return job, new.queue if is_new else None
