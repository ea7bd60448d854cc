"""A job and its history."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

from flask import Response, g, request
from marshmallow import Schema
from werkzeug.exceptions import Conflict, NotAcceptable

from coalrank import results_json
from coalrank.batches import kind_of
from coalrank.kinds import MEDIA_TYPES, VIEWS
from coalrank.reports.report import Report
from coalrank.shapes import Json
from coalrank.views import NoSuchView
from core import logs
from core.answers.kinds import BATCH, KINDS
from core.formats import exact_json
from core.formats.packed import unpacked
from core.jobs import history, lifecycle, pieces
from core.jobs.tables import UNFINISHED
from core.memory import one_large_request
from core.model.errors import Refusal, UnknownJob, quote
from core.schemas.loading import load
from service.context import context
from service.openapi import PREFER, RETRY_AFTER, Blueprint, header, reply
from service.replies import (
    StoredEntries,
    Text,
    array_of,
    job_response,
    job_text,
    json_response,
    result_text,
    stored_array,
    text_response,
    with_member,
)
from service.reports import ReportSchema, StandingsSchema, report_as_json, standings_as_json
from service.schemas import (
    RESULTS,
    EventsSchema,
    HistoryQuerySchema,
    HistorySchema,
    JobSchema,
    ReportQuerySchema,
    ResultQuerySchema,
)
from service.waiting import preferred_seconds

blueprint = Blueprint("jobs", __name__, url_prefix="/v1/jobs", description="Follow a job, and come back to it.")

LARGE_RESULT = 2**22
_HISTORY_QUERY, _RESULT_QUERY = HistoryQuerySchema(), ResultQuerySchema()
_REPORT_QUERY = ReportQuerySchema()
_RESULT = reply("The result.", {"oneOf": RESULTS}, {"Content-Disposition": header("A file name, except for JSON.")})
_RESULT["content"] |= {
    media_type: {"schema": {"type": "string", "format": "binary"}}
    for name, media_type in MEDIA_TYPES.items()
    if name != "json"
}
_INPUT = {"anyOf": [{"$ref": f"#/components/schemas/{kind.title()}Request"} for kind in KINDS]}


@blueprint.get("")
@blueprint.operation(
    "list_jobs",
    {200: reply("A page of jobs.", HistorySchema)},
    422,
    parameters=[{"in": "query", "schema": _HISTORY_QUERY}],
)
def list_jobs() -> Response:
    """The history, newest first"""
    filters = _query(_HISTORY_QUERY)
    limit, cursor, include = filters.pop("limit"), filters.pop("cursor", None), filters.pop("include", None)
    period = filters.pop("created_after", None), filters.pop("created_before", None)
    found = history.page(context().database, g.owner, filters, cursor and int(cursor), limit + 1, period)
    if include:
        texts = _with_results(found[:limit])
    else:
        texts = [[exact_json.dumps(history.summary(job))] for job in found[:limit]]
    following = str(found[len(texts) - 1].number) if len(found) > len(texts) else None
    page = with_member(exact_json.dumps({"next": following}), "jobs", array_of(filter(None, texts)))
    return text_response(page if include else list(page))


def _with_results(jobs: Sequence[lifecycle.Job]) -> list[Text]:
    """The first few, until the page is large. One that has been deleted meanwhile has no text."""
    database, size = context().database, 0
    texts: list[Text] = []
    for listed in jobs:
        job = history.find(database, g.owner, listed.id, with_result=True)
        texts.append(job_text(database, job) if job else [])
        if job and job.result:
            size += pieces.answer_bytes(database, job) if job.kind == BATCH.name else len(job.result)
        if size > LARGE_RESULT:
            break
    return texts


@blueprint.get("/<job_id>")
@blueprint.operation("get_job", {200: reply("The job.", JobSchema, RETRY_AFTER)}, 404, parameters=[PREFER])
def get_job(job_id: str) -> Response:
    """The job, with its result once it has one"""
    return job_response(context().database, awaited(job_id))


@blueprint.get("/<job_id>/result")
@blueprint.operation(
    "get_result", {200: _RESULT}, 404, 406, 409, 422, parameters=[{"in": "query", "schema": _RESULT_QUERY}, PREFER]
)
def get_result(job_id: str) -> Response:
    """The result as JSON, CSV, PNG or SVG

    A comparison has no chart. Nor has a batch, which also comes as JSON Lines. With a `view`, it comes as CSV.
    """
    name = _format(_find(job_id))
    job = _succeeded(awaited(job_id))
    if name == "json":
        response = text_response(result_text(context().database, job))
    else:
        response = Response(_rendered(job, name), mimetype=MEDIA_TYPES[name])
        response.headers["Content-Disposition"] = f'inline; filename="{job.kind}-{job.id[:8]}.{name}"'
        response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    response.vary.add("Accept")
    return response


def _rendered(job: lifecycle.Job, name: str) -> bytes | Iterator[bytes]:
    if job.kind == BATCH.name:
        entries = StoredEntries(context().database, job)
        return _parts(job.kind, results_json.loads(job.result) | {"results": entries}, name)
    with _room_for(job.result):
        return b"".join(_parts(job.kind, results_json.loads(job.result), name))


def _parts(kind: str, result: Json, name: str) -> Iterator[bytes]:
    query = _query(_RESULT_QUERY)
    if "view" not in query:
        return VIEWS[kind].render(result, name, best_first="sort" in query, top=query.get("top"))
    try:
        return VIEWS[kind].render_view(result, query["view"])
    except NoSuchView as error:
        raise Refusal(str(error), "view") from None


@blueprint.get("/<job_id>/report")
@blueprint.operation(
    "get_report",
    {200: reply("The report.", ReportSchema)},
    *(404, 409, 422),
    parameters=[{"in": "query", "schema": _REPORT_QUERY}, PREFER],
)
def get_report(job_id: str) -> Response:
    """The result in words: its headline, premises, table and notes

    This is what the terminal, the console, the chart and each `view` lay out. Of a batch, ask for one `entry`.
    """
    kind, entry = _find(job_id).kind, _query(_REPORT_QUERY).get("entry")
    if (kind == BATCH.name) != (entry is not None):
        raise Conflict(f"A batch needs an `entry`, and no other job takes one. This job is a {kind}.")
    return _reported(_succeeded(awaited(job_id)), entry, report_as_json)


@blueprint.get("/<job_id>/standings")
@blueprint.operation(
    "get_standings",
    {200: reply("The standings.", StandingsSchema)},
    *(404, 409, 422),
    parameters=[{"in": "query", "schema": _REPORT_QUERY}, PREFER],
)
def get_standings(job_id: str) -> Response:
    """A ranking's report, with one row of numbers for each player, best first"""
    kind, entry = _find(job_id).kind, _query(_REPORT_QUERY).get("entry")
    if kind != ("ranking" if entry is None else BATCH.name):
        raise Conflict(f"Only a ranking has standings, or an `entry` of a batch. This job is a {kind}.")
    return _reported(_succeeded(awaited(job_id)), entry, _with_standings)


def _with_standings(report: Report) -> Json:
    if report.standings is None:
        raise Conflict("That entry is a comparison, and so has no standings. Ask for its report.")
    return standings_as_json(report)


def _reported(job: lifecycle.Job, entry: int | None, write: Callable[[Report], Json]) -> Response:
    """Reply with the report of a job, or of one entry of a batch."""
    text = job.result if entry is None else pieces.answer_at(context().database, job, entry)
    with _room_for(text):
        stored = results_json.loads(text)
        if entry is None:
            return json_response(write(VIEWS[job.kind].report(stored)))
        if "result" not in stored:
            raise Conflict("That entry has failed, and so has nothing to show. See its `error`.")
        return json_response(write(VIEWS[kind_of(stored["result"])].report(stored["result"])))


@blueprint.get("/<job_id>/input")
@blueprint.operation("get_input", {200: reply("The request.", _INPUT)}, 404, 409)
def get_input(job_id: str) -> Response:
    """The request as it was understood, which can be posted again"""
    job = _find(job_id)
    body, upload, _ = history.request_of(context().database, job.id)
    if upload is not None:
        raise Conflict("The job's file has not been read, so it has no input. Wait for the job, or see its error.")
    if body is None:
        raise UnknownJob(job_id)
    if job.kind == BATCH.name:
        return text_response(with_member(body, "requests", stored_array(context().database, _find(job_id), "requests")))
    if '"packed":' not in body:
        return json_response(exact_json.verbatim(body))
    with one_large_request():
        return json_response(unpacked(exact_json.loads_own(body), context().settings.limits.max_body_bytes))


@blueprint.get("/<job_id>/events")
@blueprint.operation("get_events", {200: reply("The events, oldest first.", EventsSchema)}, 404)
def get_events(job_id: str) -> Response:
    """What has happened to the job, and when"""
    return json_response({"events": history.events_of(context().database, _find(job_id))})


@blueprint.post("/<job_id>/cancel")
@blueprint.operation("cancel_job", {200: reply("The job, cancelled.", JobSchema)}, 404, 409)
def cancel_job(job_id: str) -> Response:
    """Stop the job"""
    if lifecycle.cancel(context().database, _find(job_id).id):
        context().broker.announce_end(job_id)
    job = _find(job_id)
    if job.status != "cancelled":
        raise Conflict(f"The job has already {job.status}, so there is nothing to stop. DELETE would forget it.")
    return job_response(context().database, job)


@blueprint.delete("/<job_id>")
@blueprint.operation("delete_job", {204: {"description": "The job is forgotten."}}, 404)
def delete_job(job_id: str) -> Response:
    """Forget the job, stopping it if it has not ended"""
    lifecycle.forget(context().database, _find(job_id).id)
    context().broker.announce_end(job_id)
    context().broker.note_full_disk(False)
    return Response(status=204)


def awaited(job_id: str, first: Callable[[], lifecycle.Job] | None = None) -> lifecycle.Job:
    """The job with its result, after as much waiting as the request prefers."""
    look = partial(_find, job_id, with_result=True)
    seconds = preferred_seconds(request.headers.get("Prefer", ""))
    return context().waiting.until_ended(job_id, seconds, look, first or look, request.environ.get("gunicorn.socket"))


def _find(job_id: str, *, with_result: bool = False) -> lifecycle.Job:
    if not (job := history.find(context().database, g.owner, job_id, with_result=with_result)):
        raise UnknownJob(job_id)
    logs.job_id.set(job.id)
    return job


def _query(schema: Schema) -> dict[str, Any]:
    for name, values in request.args.lists():
        if len(values) > 1:
            raise Refusal(f"{quote(name)} is given {len(values)} times. Give it once.")
    return load(schema, request.args.to_dict())


def _format(job: lifecycle.Job) -> str:
    offered = {MEDIA_TYPES[name]: name for name in VIEWS[job.kind].formats}
    accepted = request.accept_mimetypes.best_match(offered) if request.accept_mimetypes else MEDIA_TYPES["json"]
    query = _query(_RESULT_QUERY)
    if "view" in query:
        if query.get("format", "csv") != "csv":
            raise Refusal(f"A view comes as csv, and not as {query['format']}. Leave out `format` or `view`.", "view")
        return "csv"
    name = query.get("format") or offered.get(accepted or "")
    if name not in offered.values():
        raise NotAcceptable(f"The result of a {job.kind} comes as {', '.join(offered.values())}. Choose with ?format=.")
    return str(name)


def _succeeded(job: lifecycle.Job) -> lifecycle.Job:
    if job.result is None:
        advice = "Ask again later, or send `Prefer: wait=30`." if job.status in UNFINISHED else "It will have none."
        raise Conflict(f"The job has no result: its status is {job.status}. {advice}")
    return job


def _room_for(result: str) -> AbstractContextManager[None]:
    return one_large_request() if len(result) > LARGE_RESULT else nullcontext()
