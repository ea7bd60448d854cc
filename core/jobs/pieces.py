"""A batch's requests and answers. They are stored a shard at a time, so that no process need hold them all."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, func, select, update

from core.formats import exact_json
from core.jobs import leases
from core.jobs.database import Database
from core.jobs.leases import Lease
from core.jobs.lifecycle import ANSWERS, Job, end
from core.jobs.tables import pieces
from core.jobs.texts import StoredText, add_rest, first_part_of
from core.model.errors import Refusal, UnknownJob
from core.model.limits import Limits

PIECES_READ_AT_ONCE = 4


class Answer(NamedTuple):
    """An entry of the batch's `results`, as JSON text."""

    text: str
    has_failed: bool


def unanswered(database: Database, lease: Lease) -> tuple[list[str], int]:
    """The shard's requests that have no answer yet, as JSON text; and how many have one."""
    query = select(pieces.c.requests, pieces.c.succeeded + pieces.c.failed)
    with database.reading() as connection:
        found = connection.execute(query.filter_by(job_id=lease.job_id, number=lease.number)).first()
    return (found[0].split("\n")[found[1] :], found[1]) if found else ([], 0)


def save(
    database: Database, lease: Lease, answered: int, answers: Sequence[Answer], limits: Limits, /, **changes: Any
) -> bool:
    """Store the answers that follow the first `answered`, and change the shard. False if the lease is lost.

    The job ends when its last shard is done.
    """
    text = "".join(f"{answer.text}\n" for answer in answers)
    failed = sum(answer.has_failed for answer in answers)
    # Naming the count makes it harmless to repeat a write whose commit was not heard of.
    is_unsaved = pieces.c.succeeded + pieces.c.failed == answered
    this_piece = (pieces.c.job_id == lease.job_id) & (pieces.c.number == lease.number) & is_unsaved
    with database.writing() as connection:
        if not leases.is_held(connection, lease):
            return False
        database.check_room(len(text), connection)
        stored = connection.scalar(select(pieces.c.answer_bytes).where(this_piece))
        if stored is not None:
            added = update(pieces).values(
                answers=pieces.c.answers + first_part_of(text, stored),
                answer_bytes=stored + len(text),
                succeeded=pieces.c.succeeded + len(answers) - failed,
                failed=pieces.c.failed + failed,
            )
            connection.execute(added.where(this_piece))
            add_rest(connection, lease.job_id, _name_of_answers(lease.number), text, stored)
        succeeded, failed, size = _totals(connection, lease.job_id)
        limits.check("max_result_bytes", size, "bytes of result", "Send the requests as several batches")
        if changes.get("status") == "done" and leases.is_last(connection, lease):
            result = exact_json.dumps({"succeeded": succeeded, "failed": failed})
            return end(connection, lease.job_id, "succeeded", result=result, lease=lease.token)
        leases.report(connection, lease, **changes)
        connection.commit()
    return True


def answer_bytes(database: Database, job: Job) -> int:
    """The size of all the answers."""
    with database.reading() as connection:
        return _totals(connection, job.id)[2]


def requests(database: Database, job: Job) -> Iterator[str]:
    """Read each piece's requests as JSON Lines, in their order. The last line has no end."""
    return (row.requests for row in _rows(database, job, range(job.shards), pieces.c.requests))


def answers(database: Database, job: Job, numbers: range | None = None) -> Iterator[StoredText]:
    """Find each piece's answers, which are JSON Lines; or only those of the pieces with these `numbers`."""
    columns = pieces.c.number, pieces.c.answers, pieces.c.answer_bytes
    for row in _rows(database, job, numbers or range(job.shards), *columns):
        yield StoredText(job.id, _name_of_answers(row.number), row.answers, row.answer_bytes)


def piece_with(database: Database, job: Job, place: int) -> tuple[StoredText, int]:
    """Find the piece that has one of the batch's answers, and that answer's place in it. Places count from 0."""
    number, place_in_piece = _located(database, job, place)
    [piece] = answers(database, job, range(number, number + 1))
    return piece, place_in_piece


def request_at(database: Database, job: Job, place: int) -> str:
    """Read one request of a batch that has succeeded, as JSON text."""
    number, place_in_piece = _located(database, job, place)
    [row] = _rows(database, job, range(number, number + 1), pieces.c.requests)
    return str(row.requests.split("\n")[place_in_piece])


def _located(database: Database, job: Job, place: int) -> tuple[int, int]:
    counts = select(pieces.c.succeeded + pieces.c.failed).filter_by(job_id=job.id).order_by(pieces.c.number)
    with database.reading() as connection:
        starts = list(accumulate(connection.scalars(counts), initial=0))
    if place >= starts[-1]:
        raise Refusal(f"The batch has {starts[-1]:,} entries, which are numbered from 0.", "entry")
    number = bisect_right(starts, place) - 1
    return number, place - starts[number]


def _rows(database: Database, job: Job, numbers: range, *columns: Column[Any]) -> Iterator[Any]:
    for first in numbers[::PIECES_READ_AT_ONCE]:
        last = min(first + PIECES_READ_AT_ONCE, numbers.stop) - 1
        wanted = (pieces.c.job_id == job.id) & pieces.c.number.between(first, last)
        with database.reading() as connection:
            rows = connection.execute(select(*columns).where(wanted).order_by(pieces.c.number)).all()
        if not rows:
            raise UnknownJob(job.id)
        yield from rows


def _name_of_answers(piece: int) -> str:
    return f"{ANSWERS} {piece}"


def _totals(connection: Connection, job_id: str) -> list[int]:
    sums = (func.coalesce(func.sum(pieces.c[name]), 0) for name in ("succeeded", "failed", "answer_bytes"))
    return list(map(int, connection.execute(select(*sums).where(pieces.c.job_id == job_id)).one()))
