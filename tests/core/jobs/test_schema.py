import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from core.jobs.schema import open_database
from core.jobs.tables import metadata
from core.settings import SetupError


def test_the_migrations_match_the_tables(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


@pytest.mark.parametrize("upgrade", [False, True])
def test_a_newer_schema_is_refused(settings, database, upgrade):
    with database.reading() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SetupError, match="9999, which is newer"):
        open_database(settings, upgrade=upgrade)
