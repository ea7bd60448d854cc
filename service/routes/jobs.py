"""A job and its history."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

from flask import Response, g, request
from marshmallow import Schema, fields
from werkzeug.exceptions import Conflict

from core import logs
from core.answers.kinds import BATCH
from core.formats import exact_json
from core.formats.packed import unpacked
from core.jobs import deliveries, history, lifecycle, pieces
from core.jobs.inputs import StoredInputs
from core.jobs.routing import QUICK_BYTES
from core.jobs.tables import UNFINISHED
from core.memory import one_large_request
from core.model.errors import Refusal, UnknownJob, quote
from core.schemas.loading import load
from service.context import context
from service.contract import ANY_INPUT
from service.openapi import PREFER, RETRY_AFTER, Blueprint, reply
from service.replies import Text, array_of, json_response, text_response, with_member
from service.schemas import EntryQuerySchema, EventsSchema, HistoryQuerySchema, HistorySchema
from service.stored import job_response, job_text, result_length
from service.waiting import preferred_seconds

blueprint = Blueprint("jobs", __name__, url_prefix="/v1/jobs", description="Follow a job, and come back to it.")

LARGE_PAGE = 2**22
_HISTORY_QUERY = HistoryQuerySchema()
ENTRY_QUERY = EntryQuerySchema()


@blueprint.get("")
@blueprint.operation(
    "list_jobs",
    {200: reply("A page of jobs.", HistorySchema)},
    422,
    parameters=[{"in": "query", "schema": _HISTORY_QUERY}],
)
def list_jobs() -> Response:
    """The history, newest first"""
    filters = query_of(_HISTORY_QUERY)
    limit, cursor, include = filters.pop("limit"), filters.pop("cursor", None), filters.pop("include", None)
    period = filters.pop("created_after", None), filters.pop("created_before", None)
    search = filters.pop("search", "")
    most = history.JOBS_SEARCHED if search else limit
    fetched = history.page(context().database, g.owner, filters, cursor and int(cursor), most + 1, period)
    found = [job for job in fetched[:most] if history.matches(job, search)]
    if include:
        texts = _with_results(found[:limit])
    else:
        texts = [[exact_json.dumps(history.summary(job))] for job in found[:limit]]

    following = None
    if len(found) > len(texts):
        following = str(found[len(texts) - 1].number)
    elif len(fetched) > most:
        following = str(fetched[most - 1].number)
    page = with_member(exact_json.dumps({"next": following}), "jobs", array_of(filter(None, texts)))
    return text_response(page)


def _with_results(jobs: Sequence[lifecycle.Job]) -> list[Text]:
    """The first few, until the page is large. One that has been deleted meanwhile has no text."""
    database, size = context().database, 0
    texts: list[Text] = []
    for listed in jobs:
        job = history.find(database, g.owner, listed.id, with_result=True)
        texts.append(job_text(database, job) if job else [])
        size += result_length(database, job) if job else 0
        if size > LARGE_PAGE:
            break
    return texts


@blueprint.get("/<job_id>")
@blueprint.operation("get_job", {200: reply("The job.", "Job", RETRY_AFTER)}, 404, parameters=[PREFER])
def get_job(job_id: str) -> Response:
    """The job, with its result once it has one"""
    return job_response(context().database, awaited(job_id))


@blueprint.get("/<job_id>/input")
@blueprint.operation(
    "get_input",
    {200: reply("The request.", ANY_INPUT)},
    *(404, 409, 422),
    parameters=[{"in": "query", "schema": ENTRY_QUERY}],
)
def get_input(job_id: str) -> Response:
    """The request as it was understood, which can be posted again"""
    database = context().database
    # Any other parameter is passed over.
    if "entry" in request.args:
        with one_large_request():
            entry = StoredInputs(database, g.owner).of_entry(find_job(job_id), query_of(ENTRY_QUERY)["entry"])
            return json_response(entry.body)
    body, upload, _ = history.request_of(database, find_job(job_id).id)
    if upload is not None:
        raise Conflict("The job's file has not been read, so it has no input. Wait for the job, or see its error.")
    if body is None:
        raise UnknownJob(job_id)
    # Only now is its number of pieces sure to be final.
    job = find_job(job_id)
    if job.kind == BATCH.name:
        requests = array_of([lines.replace("\n", ",")] for lines in pieces.requests(database, job))
        return text_response(with_member(body.whole(database), "requests", requests))
    with one_large_request() if body.length > QUICK_BYTES else nullcontext():
        members = exact_json.members_of(body.whole(database))
        if "packed" in members:
            return json_response(unpacked(exact_json.parsed(members), context().settings.limits.max_body_bytes))
    return text_response(body.in_parts(database))


@blueprint.get("/<job_id>/events")
@blueprint.operation("get_events", {200: reply("The events, oldest first.", EventsSchema)}, 404)
def get_events(job_id: str) -> Response:
    """What has happened to the job, and when"""
    return json_response({"events": history.events_of(context().database, find_job(job_id))})


@blueprint.post("/<job_id>/cancel")
@blueprint.operation("cancel_job", {200: reply("The job, cancelled.", "Job")}, 404, 409)
def cancel_job(job_id: str) -> Response:
    """Stop the job"""
    if lifecycle.cancel(context().database, find_job(job_id).id):
        context().broker.announce_end(job_id)
    job = find_job(job_id)
    if job.status != "cancelled":
        raise Conflict(f"The job has already {job.status}, so there is nothing to stop. It can be deleted.")
    return job_response(context().database, job)


@blueprint.post("/<job_id>/redeliver")
@blueprint.operation(
    "redeliver_webhook", {202: reply("The job, without its result. Its call is due.", "JobSummary")}, 404, 409, 422
)
def redeliver_webhook(job_id: str) -> Response:
    """Call the job's webhook again

    The call has the same `webhook-id` as before, and as many attempts. The job's events show how they go.
    """
    job = find_job(job_id)
    if job.webhook is None:
        raise Conflict("The job has no webhook, so there is nothing to send. A job gets one when it is submitted.")
    if job.status in UNFINISHED:
        raise Conflict(f"The job is still {job.status}. Its webhook will be called when it ends.")
    deliveries.allowed_target(job.webhook, context().settings.webhook_hosts)
    deliveries.redeliver(context().database, job.id)
    return json_response(history.summary(job), 202)


@blueprint.delete("/<job_id>")
@blueprint.operation("delete_job", {204: {"description": "The job is forgotten."}}, 404)
def delete_job(job_id: str) -> Response:
    """Forget the job, stopping it if it has not ended"""
    lifecycle.forget(context().database, find_job(job_id).id)
    context().broker.announce_end(job_id)
    context().broker.note_full_disk(False)
    return Response(status=204)


def awaited(job_id: str, first: Callable[[], lifecycle.Job] | None = None) -> lifecycle.Job:
    """The job with its result, after as much waiting as the request prefers."""
    look = partial(find_job, job_id, with_result=True)
    seconds = preferred_seconds(request.headers.get("Prefer", ""))
    return context().waiting.until_ended(job_id, seconds, look, first or look, request.environ.get("gunicorn.socket"))


def find_job(job_id: str, *, with_result: bool = False) -> lifecycle.Job:
    """Find the asking key's job, or raise `UnknownJob`."""
    if not (job := history.find(context().database, g.owner, job_id, with_result=with_result)):
        raise UnknownJob(job_id)
    logs.job_id.set(job.id)
    return job


def query_of(schema: Schema) -> dict[str, Any]:
    """Load the URL's query."""
    query: dict[str, Any] = {}
    for name, values in request.args.lists():
        may_repeat = isinstance(schema.fields.get(name), fields.List)
        if len(values) > 1 and not may_repeat:
            raise Refusal(f"{quote(name)} is given {len(values)} times. Give it once.")
        query[name] = values if may_repeat else values[0]
    return load(schema, query)
