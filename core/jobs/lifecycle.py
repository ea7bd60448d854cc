"""How a job begins and ends."""

import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, bindparam, case, delete, func, insert, select, update

from core.answers.kinds import VOCABULARY
from core.formats import exact_json
from core.jobs.database import Database, DiskFull, now
from core.jobs.statistics import add_to_totals
from core.jobs.tables import deliveries, documents, events, jobs, partial_results, parts, pieces, shards
from core.jobs.texts import add_rest, first_part_of
from core.model.errors import Refusal, quote
from core.model.limits import OverLimit
from core.model.notes import Note

Job = Row[*tuple[Any, ...]]

ANSWERS = "answers"
"""With a piece's number, the name of its answers in `parts`."""
IS_UNFINISHED = jobs.c.finished_at.is_(None)

# The statements that every job runs are built once, which takes a third off its cost.
_OTHERS = jobs.alias("others")
_UNFINISHED_OTHERS = select(func.count()).where(
    _OTHERS.c.owner == bindparam("of"), _OTHERS.c.id != bindparam("besides"), _OTHERS.c.finished_at.is_(None)
)
_LAST_NUMBER = select(func.coalesce(func.max(_OTHERS.c.number), 0)).where(_OTHERS.c.owner == bindparam("of"))
_ADD_JOB = (
    insert(jobs)
    .values(status="queued", progress=0, attempts=0, created_at=now(), number=_LAST_NUMBER.scalar_subquery() + 1)
    .returning(jobs, _UNFINISHED_OTHERS.scalar_subquery().label("unfinished"))
)
_ADD_SHARD = insert(shards).values(status="queued", attempts=0, sent_at=now(), progress=0, seconds=0)
_ADD_PIECE = insert(pieces).values(succeeded=0, failed=0, answer_bytes=0, answers="")
_ADD_EVENT = insert(events).values(at=now())
_ADD_DOCUMENT = insert(documents)
_END_JOB = (
    update(jobs)
    .where(jobs.c.id == bindparam("job"), IS_UNFINISHED)
    .values(finished_at=now(), progress=case((bindparam("whole"), 1.0), else_=jobs.c.progress))
    .returning(jobs)
)
_DROP_SHARDS = delete(shards).where(shards.c.job_id == bindparam("job")).returning(shards.c.lease)


class TooManyJobs(OverLimit):
    """A key has as many unfinished jobs as it may."""

    def __init__(self, most: int) -> None:
        message = f"You have {most:,} unfinished jobs, which is the limit."
        super().__init__("max_unfinished_jobs", message, "Wait for some to end, cancel some")


@dataclass(frozen=True)
class NewJob:
    """All that is stored of a job when it is submitted."""

    owner: int
    kind: str
    body: str
    queue: str
    shards: int = 1
    label: str | None = None
    webhook: str | None = None
    notes: Sequence[Note] = ()
    idempotency_key: str | None = None
    fingerprint: str | None = None
    """The same for any two requests that ask the same."""
    fingerprint_as_read: Callable[[], str] | None = None
    """For a request whose fingerprint is of what was sent: the other one that a stored job may have."""
    file_name: str | None = None
    about: str | None = None
    pieces: Sequence[str] = ()
    vocabulary: int = VOCABULARY
    is_unread: bool = False
    """The `body` is then an upload, as `Upload.as_text` writes it, and a worker makes the input of it."""


def submit(database: Database, new: NewJob, most_unfinished: int) -> tuple[Job, bool]:
    """The job, and whether it is new: an idempotency key that is known gives the job that it made."""
    with database.writing(new.owner) as connection:
        if earlier := _earlier(connection, new):
            return earlier, False
        database.check_room(len(new.body) + sum(map(len, new.pieces)), connection)
        job_id, columns = str(uuid.uuid4()), {name: value for name, value in vars(new).items() if name in jobs.c}
        job = connection.execute(_ADD_JOB, {"id": job_id, "besides": job_id, "of": new.owner, **columns}).one()
        if job.unfinished >= most_unfinished:
            raise TooManyJobs(most_unfinished)
        add_document(connection, job.id, "upload" if new.is_unread else "input", new.body)
        add_notes(connection, job.id, new.notes)
        add_shards(connection, job.id, range(new.shards), new.queue)
        add_pieces(connection, job.id, new.pieces)
        connection.commit()
    return job, True


def find_repeat(database: Database, owner: int, idempotency_key: str, fingerprint: str) -> Job | None:
    """Find the job that just this request has made before."""
    with database.reading() as connection:
        earlier = _with_key(connection, owner, idempotency_key)
    return earlier if earlier and earlier.fingerprint == fingerprint else None


def _with_key(connection: Connection, owner: int, idempotency_key: str) -> Job | None:
    return connection.execute(select(jobs).filter_by(owner=owner, idempotency_key=idempotency_key)).first()


def _earlier(connection: Connection, new: NewJob) -> Job | None:
    if new.idempotency_key is None:
        return None
    earlier = _with_key(connection, new.owner, new.idempotency_key)
    if earlier is None or earlier.fingerprint == new.fingerprint:
        return earlier
    if new.fingerprint_as_read is None or earlier.fingerprint != new.fingerprint_as_read():
        raise Refusal(
            f"The key {quote(new.idempotency_key)} belongs to job {earlier.id}, whose request was different."
            " Use a new key for a new request.",
            "Idempotency-Key",
        )
    return earlier


def end(
    connection: Connection,
    job_id: str,
    status: str,
    *,
    result: str | None = None,
    error: dict[str, Any] | None = None,
    lease: str | None = None,
) -> bool:
    """End the job and commit, unless it has ended already or the `lease` has been lost."""
    changes = {"status": status, "error": error and exact_json.dumps(error), "whole": result is not None}
    job = connection.execute(_END_JOB, {"job": job_id, **changes}).first()
    if job is None:
        return False
    leases = connection.execute(_DROP_SHARDS, {"job": job_id}).scalars().all()
    if lease is not None and lease not in leases:
        return False
    if job.shards > 1:
        connection.execute(delete(partial_results).where(partial_results.c.job_id == job_id))
    if result is not None:
        add_document(connection, job_id, "result", result)
    else:
        connection.execute(update(pieces).filter_by(job_id=job_id).values(answers="", answer_bytes=0))
        connection.execute(delete(parts).where(parts.c.job_id == job_id, parts.c.name.startswith(ANSWERS)))
    if job.webhook:
        connection.execute(insert(deliveries).values(job_id=job_id, attempts=0, due_at=now()))
    record(connection, job_id, "ended", status, error["detail"] if error else None)
    add_to_totals(connection, job.kind, status, job.finished_at - job.created_at)
    connection.commit()
    return True


def cancel(database: Database, job_id: str) -> bool:
    """False if the job had ended already."""
    with database.writing() as connection:
        return end(connection, job_id, "cancelled")


def forget(database: Database, job_id: str) -> None:
    """A worker that is on the job finds its shard gone, and stops."""
    # On a full disk, the first try makes room for the second.
    for last_try in (False, True):
        with suppress(*() if last_try else (DiskFull,)), database.writing() as connection:
            connection.execute(delete(jobs).where(jobs.c.id == job_id))
            connection.commit()
            return


def forget_older(database: Database, seconds: float, most: int = 500) -> int:
    """Delete jobs that ended longer ago than this, except those that still owe a webhook."""
    with database.writing() as connection:
        cutoff = connection.execute(select(now())).scalar_one() - seconds
        old = select(jobs.c.id).where(jobs.c.finished_at < cutoff, jobs.c.id.not_in(select(deliveries.c.job_id)))
        deleted = connection.execute(delete(jobs).where(jobs.c.id.in_(old.limit(most)))).rowcount
        connection.commit()
    return deleted


def record(
    connection: Connection, job_id: str, event: str, status: str | None = None, detail: str | None = None
) -> None:
    """Add to the job's events. `status` is given only where the event changes it."""
    connection.execute(_ADD_EVENT, {"job_id": job_id, "event": event, "status": status, "detail": detail})


def add_document(connection: Connection, job_id: str, name: str, body: str) -> None:
    """Store one of the job's texts, within the caller's transaction."""
    connection.execute(
        _ADD_DOCUMENT, {"job_id": job_id, "name": name, "body": first_part_of(body), "length": len(body)}
    )
    add_rest(connection, job_id, name, body)


def drop_document(connection: Connection, job_id: str, name: str) -> None:
    """Delete one of the job's texts, within the caller's transaction."""
    for table in (documents, parts):
        connection.execute(delete(table).filter_by(job_id=job_id, name=name))


def add_notes(connection: Connection, job_id: str, notes: Sequence[Note]) -> None:
    """Store any notes from reading the job's file, within the caller's transaction."""
    if notes:
        add_document(connection, job_id, "notes", exact_json.dumps(notes))


def add_shards(connection: Connection, job_id: str, numbers: range, queue: str) -> None:
    """Queue work, within the caller's transaction."""
    if numbers:
        connection.execute(_ADD_SHARD, [{"job_id": job_id, "number": number, "queue": queue} for number in numbers])


def add_pieces(connection: Connection, job_id: str, texts: Sequence[str]) -> None:
    """Store a batch's requests, within the caller's transaction."""
    if texts:
        rows = [{"job_id": job_id, "number": number, "requests": text} for number, text in enumerate(texts)]
        connection.execute(_ADD_PIECE, rows)
