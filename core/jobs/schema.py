"""Opens a database at this release's schema, or says why it cannot be used."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from core.jobs.database import Database, DatabaseDown
from core.settings import Settings, SetupError

_MIGRATING = -1


def open_database(settings: Settings, *, upgrade: bool = False) -> Database:
    """An empty database gets its tables. An older one is migrated only with `upgrade`."""
    if not settings.database_url:
        settings.make_data_dir()
    database = Database(settings)
    try:
        with database.reading() as connection:
            database.check_usable(connection)
            found, newest = _revisions(connection)
        if found != newest:
            if found and not upgrade:
                raise SetupError(f"The database has schema {found}, not {newest}. Run `coalrank migrate` first.")
            with database.writing(_MIGRATING, patient=True) as connection:
                command.upgrade(_config(connection), "head")
                connection.commit()
    except (DatabaseDown, DBAPIError) as error:
        reason = str(getattr(error, "orig", error)).partition("\n")[0]
        raise SetupError(f"The database cannot be used: {reason}. Check COALRANK_DATABASE_URL or --data-dir.") from None
    return database


def _config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "migrations:.")
    return config


def _revisions(connection: Connection) -> tuple[str | None, str | None]:
    scripts = ScriptDirectory.from_config(_config(connection))
    found, newest = MigrationContext.configure(connection).get_current_revision(), scripts.get_current_head()
    if found and found not in {script.revision for script in scripts.walk_revisions()}:
        raise SetupError(
            f"The database has schema {found}, which is newer than this release knows ({newest})."
            " Upgrade coalrank, or restore a backup."
        )
    return found, newest
