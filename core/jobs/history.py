"""Reading jobs back."""

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from core.formats import exact_json
from core.jobs.database import Database
from core.jobs.lifecycle import Job
from core.jobs.tables import documents, events, jobs
from core.jobs.texts import StoredText
from core.logs import iso_time
from core.model.notes import NOTE_FIELDS, Note, from_fields
from core.schemas.problems import with_code

JOBS_SEARCHED = 2_000
_NAMING = ("label", "file_name", "about")

# By id alone: given the owner too, a young PostgreSQL database would read all of that owner's jobs.
_FIND = select(jobs).where(jobs.c.id == bindparam("job"))
_FIND_WITH_RESULT = _FIND.add_columns(documents.c.body.label("result"), documents.c.length).outerjoin(
    documents, (documents.c.job_id == jobs.c.id) & (documents.c.name == "result")
)
_REQUEST = select(documents).where(documents.c.job_id == bindparam("job"), documents.c.name != "result")


def find(database: Database, owner: int, job_id: str, *, with_result: bool = False) -> Job | None:
    """Find a key's job. Its `result` is None until it has succeeded, and is then for `stored_result` to read."""
    if not re.fullmatch(r"[0-9a-f-]{36}", job_id):
        return None
    with database.reading() as connection:
        job = connection.execute(_FIND_WITH_RESULT if with_result else _FIND, {"job": job_id}).first()
    return job if job and job.owner == owner else None


def stored_result(job: Job) -> StoredText:
    """Give the JSON text of a job that was found with its result. A batch's lacks the entries."""
    return StoredText(job.id, "result", job.result, job.length or len(job.result))


def page(
    database: Database,
    owner: int,
    filters: Mapping[str, str | list[str]],
    before: int | None,
    limit: int,
    period: tuple[Fraction | None, Fraction | None] = (None, None),
) -> Sequence[Job]:
    """List jobs, newest first: from before a job's number, and created strictly within a period of seconds.

    A filter that is a list takes any of its values. Each filter has an index that ends in `position`, and the other
    bounds become positions, so no page reads the pages before it.
    """
    query = select(jobs).filter_by(owner=owner).order_by(jobs.c.position.desc()).limit(limit)
    for name, wanted in filters.items():
        query = query.where(jobs.c[name].in_([wanted] if isinstance(wanted, str) else sorted(set(wanted))))
    position = select(jobs.c.position).filter_by(owner=owner).limit(1)
    after, until = period
    if after is not None:
        is_later = jobs.c.created_at >= _shown_from(math.floor(1000 * after) + 1)
        first = position.where(is_later).order_by(jobs.c.created_at, jobs.c.position).scalar_subquery()
        query = query.where(is_later, jobs.c.position >= first)
    if until is not None:
        is_earlier = jobs.c.created_at < _shown_from(math.ceil(1000 * until))
        last = position.where(is_earlier).order_by(jobs.c.created_at.desc(), jobs.c.position.desc()).scalar_subquery()
        query = query.where(is_earlier, jobs.c.position <= last)
    by_number = position.where(jobs.c.number >= (before or 0)).order_by(jobs.c.number)
    with database.reading() as connection:
        cursor = None if before is None else connection.execute(by_number).scalar()
        return connection.execute(query if cursor is None else query.where(jobs.c.position < cursor)).all()


def matches(job: Job, search: str) -> bool:
    """Say whether each word is in what names the job. SQL would not fold the case of every script alike."""
    text = " ".join(filter(None, [job.id, *(getattr(job, name) for name in _NAMING)])).casefold()
    return all(word in text for word in search.casefold().split())


def _shown_from(millisecond: int) -> float:
    """Find the first time that is shown as this millisecond. So a job's own time, as a bound, excludes it."""
    # A time is rounded to microseconds before it is cut to milliseconds.
    exact = Fraction(millisecond, 1000) - Fraction(1, 2 * 10**6)
    nearest = float(exact)
    return nearest if nearest >= exact else math.nextafter(nearest, math.inf)


class StoredRequest(NamedTuple):
    """A job's input as JSON text, or its upload if no worker has read that yet; and the notes from reading it."""

    body: StoredText | None
    upload: StoredText | None
    notes: list[Note]


def request_of(database: Database, job_id: str) -> StoredRequest:
    """Nothing is there if the job has been deleted."""
    with database.reading() as connection:
        rows = connection.execute(_REQUEST, {"job": job_id}).all()
    found = {row.name: StoredText(job_id, row.name, row.body, row.length or len(row.body)) for row in rows}
    of_notes = {name: found[name].whole(database) for name in NOTE_FIELDS if name in found}
    notes = from_fields({name: exact_json.loads_own(text) for name, text in of_notes.items()})
    return StoredRequest(found.get("input"), found.get("upload"), notes)


def events_of(database: Database, job: Job) -> list[dict[str, Any]]:
    """The first needs no row of its own: it is the job's."""
    query = select(events.c.at, events.c.event, events.c.status, events.c.detail).filter_by(job_id=job.id)
    with database.reading() as connection:
        rows = [(job.created_at, "submitted", "queued", None), *connection.execute(query.order_by(events.c.position))]
    return [
        {"at": iso_time(at), "event": event, "status": status, "detail": detail} for at, event, status, detail in rows
    ]


def summary(job: Job) -> dict[str, Any]:
    """The job as clients see it, but for its result."""
    times = {name: getattr(job, name) for name in ("created_at", "started_at", "finished_at")}
    return {
        **{name: getattr(job, name) for name in ("id", "kind", "status", "progress", "attempts", *_NAMING)},
        **{name: None if time is None else iso_time(time) for name, time in times.items()},
        "error": job.error and _stored_problem(job.error),
    }


def _stored_problem(text: str) -> dict[str, Any]:
    problem = exact_json.loads_own(text)
    return problem if "code" in problem else with_code(problem)
