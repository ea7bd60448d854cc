"""A job says in a few words what sets it apart from others on the same input."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("about", sa.Text))
