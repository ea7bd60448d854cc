"""Each key numbers its own jobs, and a job keeps the name of its file."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("number", sa.BigInteger))
    op.add_column("jobs", sa.Column("file_name", sa.Text))
    # Cursors that were given out are positions, and so stay valid.
    op.execute("UPDATE jobs SET number = position")
    op.create_index("jobs_by_number", "jobs", ["owner", "number"])
