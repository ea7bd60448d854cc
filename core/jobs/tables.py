"""The tables. Times are seconds since 1970 on the database's clock, so machines need not agree on the time."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
    text,
)

UNFINISHED = ("queued", "running")
STATUSES = (*UNFINISHED, "succeeded", "failed", "cancelled")
NO_KEY = 0
"""The owner of the jobs that were submitted while the service was open."""

metadata = MetaData()
_Serial = BigInteger().with_variant(Integer, "sqlite")


def _only(condition: str) -> dict[str, Any]:
    return {"postgresql_where": text(condition), "sqlite_where": text(condition)}


def _job_id(*, primary_key: bool = False) -> Column[str]:
    return Column("job_id", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=primary_key, nullable=False)


jobs = Table(
    "jobs",
    metadata,
    Column("position", _Serial, primary_key=True),
    Column("id", String(36), nullable=False, unique=True),
    Column("owner", Integer, nullable=False),
    Column("kind", String(16), nullable=False),
    Column("status", String(16), nullable=False),
    Column("label", Text),
    Column("progress", Double, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("shards", Integer, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("finished_at", Double),
    Column("error", Text),
    Column("webhook", Text),
    Column("idempotency_key", Text),
    Column("fingerprint", String(64)),
    # Counts within a key, so that a cursor says nothing of other keys' jobs.
    Column("number", BigInteger),
    Column("file_name", Text),
    # That of the release which accepted it. A worker that knows less leaves the job alone.
    Column("vocabulary", Integer, nullable=False, server_default="0"),
    Column("about", Text),
    Index("jobs_by_time", "owner", "created_at"),
    Index("jobs_by_number", "owner", "number"),
    Index("jobs_by_owner", "owner", "position"),
    Index("jobs_by_kind", "owner", "kind", "position"),
    Index("jobs_by_status", "owner", "status", "position"),
    Index("jobs_by_label", "owner", "label", "position"),
    Index("jobs_by_idempotency_key", "idempotency_key", "owner", unique=True),
    # Two partial indexes, so that counting a key's unfinished jobs never reads its finished ones.
    Index("jobs_unfinished", "owner", **_only("finished_at IS NULL")),
    Index("jobs_by_end", "finished_at", **_only("finished_at IS NOT NULL")),
    sqlite_autoincrement=True,
)

# A job's input, the notes or bare warnings of its file, and its result, as JSON.
# They can be large, so the history never reads them.
documents = Table(
    "documents",
    metadata,
    _job_id(primary_key=True),
    Column("name", String(16), primary_key=True),
    Column("body", Text, nullable=False),
    # Of the whole text, whose rest is in `parts`. Null also means that `body` is all of it.
    Column("length", BigInteger),
)

# The rest of a long document, or of a piece's long answers. `start` is a part's place in the whole text.
parts = Table(
    "parts",
    metadata,
    _job_id(primary_key=True),
    Column("name", String(32), primary_key=True),
    Column("start", BigInteger, primary_key=True),
    Column("body", Text, nullable=False),
)

# The work of the unfinished jobs: one row for a ranking, several for others. Ending a job deletes them.
shards = Table(
    "shards",
    metadata,
    _job_id(primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("queue", String(8), nullable=False),
    Column("status", String(16), nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("lease", String(32)),
    Column("lease_until", Double),
    Column("sent_at", Double, nullable=False),
    Column("progress", Double, nullable=False),
    Column("seconds", Double, nullable=False),
)

partial_results = Table(
    "partial_results",
    metadata,
    _job_id(primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("body", LargeBinary, nullable=False),
)

# A batch's requests and their answers, as JSON Lines, with a row for each shard.
pieces = Table(
    "pieces",
    metadata,
    _job_id(primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("succeeded", Integer, nullable=False),
    Column("failed", Integer, nullable=False),
    Column("answer_bytes", BigInteger, nullable=False),
    Column("requests", Text, nullable=False),
    Column("answers", Text, nullable=False),
)

events = Table(
    "events",
    metadata,
    Column("position", _Serial, primary_key=True),
    _job_id(),
    Column("at", Double, nullable=False),
    Column("event", String(32), nullable=False),
    Column("status", String(16)),
    Column("detail", Text),
    Index("events_by_job", "job_id"),
)

# The webhook calls that are still owed.
deliveries = Table(
    "deliveries",
    metadata,
    _job_id(primary_key=True),
    Column("attempts", Integer, nullable=False),
    Column("due_at", Double, nullable=False),
)

keys = Table(
    "keys",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("digest", String(64), nullable=False, unique=True),
    Column("created_at", Double, nullable=False),
    Column("revoked_at", Double),
)

# The keys that `rotate` has replaced, each of which works until its grace ends.
retired_keys = Table(
    "retired_keys",
    metadata,
    Column("digest", String(64), primary_key=True),
    Column("owner", ForeignKey("keys.id"), nullable=False),
    Column("ends_at", Double, nullable=False),
)

# Running totals for the metrics, which must not fall when jobs are deleted.
totals = Table(
    "totals",
    metadata,
    Column("kind", String(16), primary_key=True),
    Column("outcome", String(16), primary_key=True),
    Column("bucket", Integer, primary_key=True),
    Column("number", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
)
