"""Long texts are kept in parts, and a key that was replaced may work for a while."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

PART = 2**20


def upgrade() -> None:
    op.create_table(
        "retired_keys",
        sa.Column("digest", sa.String(64), primary_key=True),
        sa.Column("owner", sa.Integer, sa.ForeignKey("keys.id"), nullable=False),
        sa.Column("ends_at", sa.Double, nullable=False),
    )
    op.add_column("documents", sa.Column("length", sa.BigInteger))
    parts = op.create_table(
        "parts",
        sa.Column("job_id", sa.String(36), sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("name", sa.String(32), primary_key=True),
        sa.Column("start", sa.BigInteger, primary_key=True),
        sa.Column("body", sa.Text, nullable=False),
    )
    assert parts is not None
    _split_documents(op.get_bind(), parts)
    _split_answers(op.get_bind(), parts)


def _split_documents(connection: sa.Connection, parts: sa.Table) -> None:
    documents = sa.table("documents", *map(sa.column, ("job_id", "name", "body", "length")))
    # PostgreSQL knows a text's bytes without unpacking it.
    size = sa.func.octet_length if connection.dialect.name == "postgresql" else sa.func.length
    long = sa.select(documents.c.job_id, documents.c.name).where(size(documents.c.body) > PART)
    for job_id, name in connection.execute(long).all():
        text = connection.execute(sa.select(documents.c.body).filter_by(job_id=job_id, name=name)).scalar_one()
        shortened = sa.update(documents).filter_by(job_id=job_id, name=name).values(body=text[:PART], length=len(text))
        connection.execute(shortened)
        _add_rest(connection, parts, job_id, name, text)


def _split_answers(connection: sa.Connection, parts: sa.Table) -> None:
    pieces = sa.table("pieces", *map(sa.column, ("job_id", "number", "answers", "answer_bytes")))
    long = sa.select(pieces.c.job_id, pieces.c.number).where(pieces.c.answer_bytes > PART)
    for job_id, number in connection.execute(long).all():
        text = connection.execute(sa.select(pieces.c.answers).filter_by(job_id=job_id, number=number)).scalar_one()
        connection.execute(sa.update(pieces).filter_by(job_id=job_id, number=number).values(answers=text[:PART]))
        _add_rest(connection, parts, job_id, f"answers {number}", text)


def _add_rest(connection: sa.Connection, parts: sa.Table, job_id: str, name: str, text: str) -> None:
    for start in range(PART, len(text), PART):
        connection.execute(
            sa.insert(parts).values(job_id=job_id, name=name, start=start, body=text[start : start + PART])
        )
