"""A job's result, and all that is made from it. These routes join those of `jobs`, whose tag they share."""

from collections.abc import Iterator

from flask import Response, request
from werkzeug.exceptions import Conflict, NotAcceptable

from coalrank.batches import kind_of
from coalrank.kinds import FORMATS_OF_VIEWS, MEDIA_TYPES, SUFFIXES, VIEWS
from coalrank.reports.report import Report
from coalrank.shapes import Json
from coalrank.views import NoSuchView
from core.answers.kinds import BATCH
from core.jobs.lifecycle import Job
from core.jobs.tables import UNFINISHED
from core.model.errors import Refusal
from service import stored
from service.context import context
from service.contract import ANY_RESULT
from service.openapi import PREFER, header, reply
from service.replies import json_response, streamed_response, text_response
from service.reports import ReportSchema, StandingsSchema, report_as_json, standings_as_json
from service.routes.jobs import ENTRY_QUERY, awaited, blueprint, find_job, query_of
from service.schemas import ResultQuerySchema

_RESULT_QUERY = ResultQuerySchema()
_BYTES = {"type": "string", "format": "binary"}
_RESULT = reply("The result.", ANY_RESULT, {"Content-Disposition": header("A file name, except for JSON.")})
_RESULT["content"] |= {media_type: {"schema": _BYTES} for name, media_type in MEDIA_TYPES.items() if name != "json"}
# A generated client reads every reply as the first media type that it knows.
_DOWNLOAD = reply("The file.", _BYTES, {"Content-Disposition": header("Its name.")}, "application/octet-stream")
_DOWNLOAD["content"] |= _RESULT["content"]


@blueprint.get("/<job_id>/result")
@blueprint.operation(
    "get_result", {200: _RESULT}, 404, 406, 409, 422, parameters=[{"in": "query", "schema": _RESULT_QUERY}, PREFER]
)
def get_result(job_id: str) -> Response:
    """The result as JSON, CSV or LaTeX, or its chart as PNG, SVG or PDF

    Only a ranking and a simulation have a chart. A batch also comes as JSON Lines, and an `entry` of it
    comes as it would alone. A `view` is CSV or LaTeX.
    A generated client that reads this reply as JSON gets the other formats from `download_result`.
    """
    return _result(job_id, as_download=False)


@blueprint.get("/<job_id>/download")
@blueprint.operation(
    "download_result",
    {200: _DOWNLOAD},
    *(404, 406, 409, 422),
    parameters=[{"in": "query", "schema": _RESULT_QUERY}, PREFER],
)
def download_result(job_id: str) -> Response:
    """The result as a file to save

    It has the same bytes as from `get_result`.
    """
    return _result(job_id, as_download=True)


def _result(job_id: str, *, as_download: bool) -> Response:
    job, query = find_job(job_id), query_of(_RESULT_QUERY)
    entry = _entry(job_id, query["entry"]) if "entry" in query else None
    kind = job.kind if entry is None else kind_of(entry)
    name = _format(kind, query)
    job = _succeeded(awaited(job_id))
    if name == "json":
        response = text_response(stored.result_text(context().database, job)) if entry is None else json_response(entry)
    else:
        response = streamed_response(_rendered(job, entry, name, query), MEDIA_TYPES[name])
        response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    if as_download or name != "json":
        disposition = "attachment" if as_download else "inline"
        response.headers["Content-Disposition"] = f'{disposition}; filename="{kind}-{job.id[:8]}.{SUFFIXES[name]}"'
    response.vary.add("Accept")
    return response


def _format(kind: str, query: Json) -> str:
    offered = {MEDIA_TYPES[name]: name for name in VIEWS[kind].formats}
    accepted = request.accept_mimetypes.best_match(offered) if request.accept_mimetypes else MEDIA_TYPES["json"]
    if "view" in query:
        name = query.get("format", "csv")
        if name not in FORMATS_OF_VIEWS:
            raise Refusal(f"A view comes as csv or latex, and not as {name}. Leave out `format` or `view`.", "view")
        return str(name)
    name = query.get("format") or offered.get(accepted or "")
    if name not in offered.values():
        raise NotAcceptable(f"The result of a {kind} comes as {', '.join(VIEWS[kind].formats)}. Choose with ?format=.")
    return str(name)


def _rendered(job: Job, entry: Json | None, name: str, query: Json) -> Iterator[bytes]:
    if name == "jsonl":
        return stored.entries_as_lines(context().database, job)
    view = VIEWS[job.kind if entry is None else kind_of(entry)]
    result = stored.opened_result(context().database, job) if entry is None else entry
    if "view" not in query:
        return view.render(result, name, best_first="sort" in query, top=query.get("top"), width=query.get("width"))
    try:
        return view.render_view(result, query["view"], name)
    except NoSuchView as error:
        raise Refusal(str(error), "view") from None


@blueprint.get("/<job_id>/report")
@blueprint.operation(
    "get_report",
    {200: reply("The report.", ReportSchema)},
    *(404, 409, 422),
    parameters=[{"in": "query", "schema": ENTRY_QUERY}, PREFER],
)
def get_report(job_id: str) -> Response:
    """The result in words: its headline, premises, table and notes

    This is what the terminal, the console, the chart and each `view` lay out. Of a batch, ask for one `entry`.
    """
    kind, entry = find_job(job_id).kind, query_of(ENTRY_QUERY).get("entry")
    if (kind == BATCH.name) != (entry is not None):
        raise Conflict(f"A batch needs an `entry`, and no other job takes one. This job is a {kind}.")
    return json_response(report_as_json(_report(job_id, entry)))


@blueprint.get("/<job_id>/standings")
@blueprint.operation(
    "get_standings",
    {200: reply("The standings.", StandingsSchema)},
    *(404, 409, 422),
    parameters=[{"in": "query", "schema": ENTRY_QUERY}, PREFER],
)
def get_standings(job_id: str) -> Response:
    """A ranking's report, with one row of numbers for each player, best first"""
    kind, entry = find_job(job_id).kind, query_of(ENTRY_QUERY).get("entry")
    if kind != ("ranking" if entry is None else BATCH.name):
        raise Conflict(f"Only a ranking has standings, or an `entry` of a batch. This job is a {kind}.")
    report = _report(job_id, entry)
    if report.standings is None:
        raise Conflict("That entry is a comparison, and so has no standings. Ask for its report.")
    return json_response(standings_as_json(report))


def _report(job_id: str, place: int | None) -> Report:
    """Make the report of a job, or of the entry at that place of a batch."""
    if place is None:
        job = _succeeded(awaited(job_id))
        return VIEWS[job.kind].report(stored.opened_result(context().database, job))
    result = _entry(job_id, place)
    return VIEWS[kind_of(result)].report(result)


def _entry(job_id: str, place: int) -> Json:
    """Open the result at that place of a batch."""
    job = _succeeded(awaited(job_id))
    if job.kind != BATCH.name:
        raise Conflict(f"Only a batch takes an `entry`. This job is a {job.kind}.")
    entry = stored.opened_entry(context().database, job, place)
    if "result" not in entry:
        raise Conflict("That entry has failed, and so has nothing to show. See its `error`.")
    return dict(entry["result"])


def _succeeded(job: Job) -> Job:
    if job.result is None:
        advice = "Ask again later, or send `Prefer: wait=30`." if job.status in UNFINISHED else "It will have none."
        raise Conflict(f"The job has no result: its status is {job.status}. {advice}")
    return job
