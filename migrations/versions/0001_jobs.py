"""Jobs with their documents, shards, events and webhook calls; keys; running totals."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def _required(name: str, kind: sa.types.TypeEngine | type[sa.types.TypeEngine]) -> sa.Column:  # type: ignore[type-arg]
    return sa.Column(name, kind, nullable=False)


def _of_job(table: str, *columns: sa.schema.SchemaItem) -> None:
    job_id = sa.Column("job_id", sa.String(36), sa.ForeignKey("jobs.id", ondelete="CASCADE"), nullable=False)
    op.create_table(table, job_id, *columns)


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("position", SERIAL, primary_key=True),
        sa.Column("id", sa.String(36), nullable=False, unique=True),
        _required("owner", sa.Integer),
        _required("kind", sa.String(16)),
        _required("status", sa.String(16)),
        sa.Column("label", sa.Text),
        _required("progress", sa.Double),
        _required("attempts", sa.Integer),
        _required("shards", sa.Integer),
        _required("created_at", sa.Double),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.Column("error", sa.Text),
        sa.Column("webhook", sa.Text),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("fingerprint", sa.String(64)),
        sqlite_autoincrement=True,
    )
    op.create_index("jobs_by_owner", "jobs", ["owner", "position"])
    for column in ("kind", "status", "label"):
        op.create_index(f"jobs_by_{column}", "jobs", ["owner", column, "position"])
    op.create_index("jobs_by_idempotency_key", "jobs", ["idempotency_key", "owner"], unique=True)
    for name, column, condition in [("jobs_unfinished", "owner", "NULL"), ("jobs_by_end", "finished_at", "NOT NULL")]:
        only = sa.text(f"finished_at IS {condition}")
        op.create_index(name, "jobs", [column], postgresql_where=only, sqlite_where=only)

    _of_job(
        "documents",
        _required("name", sa.String(16)),
        _required("body", sa.Text),
        sa.PrimaryKeyConstraint("job_id", "name"),
    )
    _of_job(
        "shards",
        _required("number", sa.Integer),
        _required("queue", sa.String(8)),
        _required("status", sa.String(16)),
        _required("attempts", sa.Integer),
        sa.Column("lease", sa.String(32)),
        sa.Column("lease_until", sa.Double),
        _required("sent_at", sa.Double),
        _required("progress", sa.Double),
        _required("seconds", sa.Double),
        sa.PrimaryKeyConstraint("job_id", "number"),
    )
    _of_job(
        "partial_results",
        _required("number", sa.Integer),
        _required("body", sa.LargeBinary),
        sa.PrimaryKeyConstraint("job_id", "number"),
    )
    _of_job(
        "events",
        sa.Column("position", SERIAL, primary_key=True),
        _required("at", sa.Double),
        _required("event", sa.String(32)),
        sa.Column("status", sa.String(16)),
        sa.Column("detail", sa.Text),
    )
    op.create_index("events_by_job", "events", ["job_id"])
    _of_job(
        "deliveries",
        _required("attempts", sa.Integer),
        _required("due_at", sa.Double),
        sa.PrimaryKeyConstraint("job_id"),
    )

    op.create_table(
        "keys",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        sa.Column("digest", sa.String(64), nullable=False, unique=True),
        _required("created_at", sa.Double),
        sa.Column("revoked_at", sa.Double),
    )
    op.create_table(
        "totals",
        sa.Column("kind", sa.String(16), primary_key=True),
        sa.Column("outcome", sa.String(16), primary_key=True),
        sa.Column("bucket", sa.Integer, primary_key=True),
        _required("number", sa.BigInteger),
        _required("seconds", sa.Double),
    )
