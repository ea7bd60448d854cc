"""Reading jobs back."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import bindparam, select

from core.formats import exact_json
from core.jobs.database import Database
from core.jobs.lifecycle import Job
from core.jobs.tables import documents, events, jobs
from core.logs import iso_time

_FIND = select(jobs).where(jobs.c.id == bindparam("job"), jobs.c.owner == bindparam("owner"))
_DOCUMENTS = select(documents.c.name, documents.c.body).where(documents.c.job_id == bindparam("job"))
_REQUEST = _DOCUMENTS.where(documents.c.name != "result")
_RESULT = _DOCUMENTS.where(documents.c.name == "result")


def find(database: Database, owner: int, job_id: str) -> Job | None:
    with database.reading() as connection:
        return connection.execute(_FIND, {"job": job_id, "owner": owner}).first()


def page(database: Database, owner: int, filters: Mapping[str, str], before: int | None, limit: int) -> Sequence[Job]:
    """Newest first. Each filter has an index that ends in `position`, so no page reads the pages before it."""
    query = select(jobs).filter_by(owner=owner, **filters).order_by(jobs.c.position.desc()).limit(limit)
    with database.reading() as connection:
        return connection.execute(query if before is None else query.where(jobs.c.position < before)).all()


def request_of(database: Database, job_id: str) -> tuple[str | None, list[str]]:
    """The job's input as JSON text, and the warnings from reading its file."""
    with database.reading() as connection:
        found = {row.name: row.body for row in connection.execute(_REQUEST, {"job": job_id})}
    return found.get("input"), exact_json.loads(found.get("warnings", "[]"))


def result_of(database: Database, job_id: str) -> str | None:
    with database.reading() as connection:
        row = connection.execute(_RESULT, {"job": job_id}).first()
    return row.body if row else None


def events_of(database: Database, job_id: str) -> list[dict[str, Any]]:
    with database.reading() as connection:
        rows = connection.execute(select(events).filter_by(job_id=job_id).order_by(events.c.position)).all()
    return [{"at": iso_time(row.at), "event": row.event, "status": row.status, "detail": row.detail} for row in rows]


def summary(job: Job) -> dict[str, Any]:
    """The job as clients see it, but for its result."""
    times = {name: getattr(job, name) for name in ("created_at", "started_at", "finished_at")}
    return {
        **{name: getattr(job, name) for name in ("id", "kind", "status", "label", "progress", "attempts")},
        **{name: None if time is None else iso_time(time) for name, time in times.items()},
        "error": job.error and exact_json.verbatim(job.error),
    }
