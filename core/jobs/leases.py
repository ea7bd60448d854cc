"""How a worker holds a shard. Every write is conditional on its lease, so a stale worker changes nothing."""

import logging
import secrets
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, Double, bindparam, case, func, insert, select, update

from core.answers.kinds import BATCH, VOCABULARY
from core.jobs.broker import LONG, SHORT
from core.jobs.database import Database, now
from core.jobs.lifecycle import (
    IS_UNFINISHED,
    Job,
    add_document,
    add_notes,
    add_pieces,
    add_shards,
    drop_document,
    end,
    record,
)
from core.jobs.statistics import RETRIED, add_to_totals
from core.jobs.tables import NO_KEY, jobs, partial_results, shards
from core.model.notes import Note
from core.schemas.problems import problem

log = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
PROMPT_SECONDS = 1

IS_UNDERSTOOD = jobs.c.vocabulary <= VOCABULARY

_LOCK_JOB = select(jobs).where(jobs.c.id == bindparam("job"), IS_UNFINISHED).with_for_update(key_share=True)
_CLAIM = (
    update(shards)
    .where(shards.c.job_id == bindparam("job"), shards.c.number == bindparam("shard"), shards.c.status == "queued")
    .where(shards.c.queue == bindparam("of_queue"))
    .values(status="running", attempts=shards.c.attempts + 1, lease_until=now() + bindparam("term", type_=Double))
    .returning(shards.c.attempts)
)
_START = (
    update(jobs)
    .where(jobs.c.id == bindparam("job"), jobs.c.status == "queued")
    .values(status="running", attempts=jobs.c.attempts + 1, started_at=func.coalesce(jobs.c.started_at, now()))
    .returning(jobs)
)


@dataclass(frozen=True)
class Lease:
    """A worker's hold on one shard of a job."""

    job_id: str
    kind: str
    number: int
    shards: int
    token: str
    is_spare: bool = False
    owner: int = NO_KEY
    attempt: int = 1

    @property
    def holds(self) -> ColumnElement[bool]:
        return (shards.c.job_id == self.job_id) & (shards.c.lease == self.token)


def claim(database: Database, job_id: str, number: int, seconds: float, queue: str = SHORT) -> Lease | None:
    """None if the shard is not waiting there: the message was a duplicate, or the job has moved or ended."""
    with database.writing() as connection:
        return claim_within(connection, job_id, number, seconds, queue=queue)


def claim_within(
    connection: Connection,
    job_id: str,
    number: int,
    seconds: float,
    mark: str = "",
    is_spare: bool = False,
    queue: str = LONG,
) -> Lease | None:
    """Commits if it succeeds. The lease's token begins with `mark`."""
    token = (mark + secrets.token_hex(16))[:32]
    started = connection.execute(_START, {"job": job_id}).first()
    if not (job := started or _lock(connection, job_id)):
        return None
    if job.vocabulary > VOCABULARY:
        note_left_alone(job_id)
        return None
    claim = {"job": job_id, "shard": number, "lease": token, "term": seconds, "of_queue": queue}
    if (attempt := connection.execute(_CLAIM, claim).scalar()) is None:
        return None
    if attempt > job.attempts:
        connection.execute(update(jobs).where(jobs.c.id == job_id).values(attempts=attempt))
    if started:
        record(connection, job_id, "started", "running")
    connection.commit()
    return Lease(job_id, job.kind, number, job.shards, token, is_spare, job.owner, attempt)


@lru_cache(maxsize=1000)
def note_left_alone(job_id: str) -> None:
    """Say in the log, once, why this worker does not take a job."""
    log.warning("The job %s was accepted by a later release, and is left to a worker that has it.", job_id)


def seconds_elsewhere(database: Database, lease: Lease) -> float | None:
    """The time that the job's other shards have taken, or None if the lease is gone."""
    is_ours = case((lease.holds, 1), else_=0)
    query = select(func.sum(is_ours), func.sum(shards.c.seconds * (1 - is_ours))).where(shards.c.job_id == lease.job_id)
    with database.reading() as connection:
        held, seconds = connection.execute(query).one()
    return seconds if held else None


def renew(database: Database, lease: Lease, term: float, progress: float, seconds: float) -> None:
    """Hold the shard for another `term`, and report how far it has got."""
    with database.writing() as connection:
        if _lock(connection, lease.job_id):
            report(connection, lease, lease_until=now() + term, progress=progress, seconds=seconds)
            connection.commit()


def store_input(
    database: Database, lease: Lease, body: str, pieces: list[str], notes: list[Note], **columns: str | None
) -> bool:
    """Put what an upload was read as in its place, with the job's `columns`. False if the lease is lost.

    A batch gets a shard for each of its pieces. The first stays with this lease.
    """
    with database.writing() as connection:
        if not is_held(connection, lease):
            return False
        database.check_room(len(body) + sum(map(len, pieces)), connection)
        drop_document(connection, lease.job_id, "upload")
        add_document(connection, lease.job_id, "input", body)
        add_notes(connection, lease.job_id, notes)
        add_pieces(connection, lease.job_id, pieces)
        add_shards(connection, lease.job_id, range(1, len(pieces)), LONG)
        connection.execute(update(jobs).where(jobs.c.id == lease.job_id).values(shards=len(pieces) or 1, **columns))
        connection.commit()
    return True


def hand_in(database: Database, lease: Lease, body: bytes, seconds: float) -> bool:
    """Store a shard's partial result. True if it is the last, which stays leased: its worker is to merge."""
    with database.writing() as connection:
        if not _lock(connection, lease.job_id):
            return False
        if is_last(connection, lease):
            return True
        if report(connection, lease, status="done", lease=None, progress=1, seconds=seconds):
            connection.execute(insert(partial_results).values(job_id=lease.job_id, number=lease.number, body=body))
            connection.commit()
    return False


def is_last(connection: Connection, lease: Lease) -> bool:
    """Whether all the job's other shards are done."""
    unfinished = select(shards.c.lease).where(shards.c.job_id == lease.job_id, shards.c.status != "done")
    return connection.execute(unfinished.limit(2)).scalars().all() == [lease.token]


def is_held(connection: Connection, lease: Lease) -> bool:
    """Whether the lease still holds. If so, it does until the transaction ends."""
    query = select(shards.c.number).where(lease.holds, shards.c.number == lease.number)
    return bool(_lock(connection, lease.job_id) and connection.execute(query).first())


def handed_in(database: Database, lease: Lease, last_part: bytes) -> Iterator[bytes]:
    """Every shard's partial result, in order and one at a time. Ends early if the job has."""
    for number in range(lease.shards):
        query = select(partial_results.c.body).filter_by(job_id=lease.job_id, number=number)
        with database.reading() as connection:
            body = last_part if number == lease.number else connection.execute(query).scalar()
        if body is None:
            return
        yield body


def finish(database: Database, lease: Lease, *, result: str | None = None, error: dict[str, Any] | None = None) -> bool:
    """End the job with its result or its error. False if the lease was lost."""
    with database.writing() as connection:
        if result:
            database.check_room(len(result), connection)
        status = "failed" if error else "succeeded"
        return end(connection, lease.job_id, status, result=result, error=error, lease=lease.token)


def release(
    database: Database, lease: Lease, event: str = "interrupted", why: str = "Its worker was stopped.", **changes: Any
) -> None:
    """Give the shard back, as if this attempt had not been made."""
    with database.writing() as connection:
        job = _lock(connection, lease.job_id)
        if job and _requeue(connection, job, lease.holds, event, why, refund=1, **changes):
            connection.commit()


def take_back_expired(database: Database) -> list[str]:
    """Queue again the shards whose workers are lost. Returns the jobs that failed for it."""
    expired = (shards.c.status == "running") & (shards.c.lease_until < now())
    # If the answer is late, the database has stalled, and their workers have had no chance to renew.
    asked = time.monotonic()
    with database.reading() as connection:
        found = connection.execute(select(shards).where(expired)).all()
    if time.monotonic() >= asked + PROMPT_SECONDS:
        return []
    failed = []
    for shard in found:
        same = expired & (shards.c.job_id == shard.job_id) & (shards.c.lease == shard.lease)
        with database.writing() as connection:
            job = _lock(connection, shard.job_id)
            if not job or not connection.execute(select(shards.c.number).where(same)).first():
                continue
            # A batch's next worker fails just the request that is to blame, and the count then starts again.
            if shard.attempts >= (2 * MOST_ATTEMPTS if job.kind == BATCH.name else MOST_ATTEMPTS):
                end(connection, job.id, "failed", error=GIVEN_UP)
                failed.append(job.id)
            else:
                _requeue(connection, job, same, "lost", f"Its worker was lost on attempt {shard.attempts}.", refund=0)
                add_to_totals(connection, job.kind, RETRIED, 0)
                connection.commit()
    return failed


def overdue(database: Database, queue: str, seconds: float, most: int) -> list[tuple[str, int]]:
    """The shards that have waited this long since their message was sent, oldest first."""
    waiting = (shards.c.status == "queued") & (shards.c.queue == queue) & (shards.c.sent_at < now() - seconds)
    query = select(shards.c.job_id, shards.c.number).where(waiting).order_by(shards.c.sent_at, shards.c.number)
    with database.reading() as connection:
        return [(job_id, number) for job_id, number in connection.execute(query.limit(most))]


GIVEN_UP = problem(
    500,
    f"The job lost its worker on each of {MOST_ATTEMPTS} attempts. It may take more memory than the machine"
    " has, or crash the process. Try a smaller request, and give the operator this job's id.",
)


def _lock(connection: Connection, job_id: str) -> Job | None:
    return connection.execute(_LOCK_JOB, {"job": job_id}).first()


def report(connection: Connection, held: Lease, **changes: Any) -> bool:
    """Change the shard, and bring the job's progress up to date. False if the lease is lost."""
    if not connection.execute(update(shards).where(held.holds).values(**changes)).rowcount:
        return False
    mean = select(func.avg(shards.c.progress)).where(shards.c.job_id == held.job_id).scalar_subquery()
    connection.execute(update(jobs).where(jobs.c.id == held.job_id, jobs.c.progress < mean).values(progress=mean))
    return True


def _requeue(
    connection: Connection, job: Job, which: ColumnElement[bool], event: str, why: str, *, refund: int, **changes: Any
) -> bool:
    fresh = {"status": "queued", "lease": None, "progress": 0, "seconds": 0, "sent_at": 0, **changes}
    requeue = update(shards).where(which).values(**fresh, attempts=shards.c.attempts - refund)
    number = connection.execute(requeue.returning(shards.c.number)).scalar()
    if number is None:
        return False
    attempts = select(func.max(shards.c.attempts)).where(shards.c.job_id == job.id).scalar_subquery()
    alone = job.shards == 1
    connection.execute(
        update(jobs).where(jobs.c.id == job.id).values(attempts=attempts, status="queued" if alone else "running")
    )
    record(
        connection,
        job.id,
        event,
        "queued" if alone else None,
        why if alone else f"Shard {number + 1} of {job.shards}: {why}",
    )
    return True
