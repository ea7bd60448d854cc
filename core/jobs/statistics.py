"""The figures behind the metrics. They come from SQL, so every process reports the same."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, func, select, text

from core.jobs.database import Database, now
from core.jobs.tables import jobs, shards, totals

BUCKET_SECONDS = (0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600)
RETRIED = "retried"
WEBHOOK = "webhook"
"""In the totals, it stands in the place of a kind of job."""
WEBHOOK_OUTCOMES = ("delivered", "failed", "abandoned")

# Written out, because SQLAlchemy has an upsert for each dialect and this one suits both.
_ADD = text(
    "INSERT INTO totals (kind, outcome, bucket, number, seconds) VALUES (:kind, :outcome, :bucket, 1, :seconds)"
    " ON CONFLICT (kind, outcome, bucket)"
    " DO UPDATE SET number = totals.number + 1, seconds = totals.seconds + excluded.seconds"
)

Rows = Sequence[Row[*tuple[Any, ...]]]


@dataclass(frozen=True)
class Statistics:
    """The figures behind the metrics."""

    jobs: Rows
    """kind, status, count"""
    queues: Rows
    """queue, waiting shards, the age of the oldest one's job"""
    totals: Rows


def add_to_totals(connection: Connection, kind: str, outcome: str, seconds: float) -> None:
    """Count one outcome, within the caller's transaction."""
    bucket = bisect_left(BUCKET_SECONDS, seconds)
    connection.execute(_ADD, {"kind": kind, "outcome": outcome, "bucket": bucket, "seconds": seconds})


def statistics(database: Database) -> Statistics:
    """The figures as they are now."""
    by_status = select(jobs.c.kind, jobs.c.status, func.count()).group_by(jobs.c.kind, jobs.c.status)
    waiting = select(shards.c.queue, func.count(), now() - func.min(jobs.c.created_at)).join_from(shards, jobs)
    by_queue = waiting.where(shards.c.status == "queued").group_by(shards.c.queue)
    with database.reading() as connection:
        return Statistics(*(connection.execute(query).all() for query in (by_status, by_queue, select(totals))))
