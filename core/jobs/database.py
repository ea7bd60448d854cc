"""Connections to SQLite or PostgreSQL."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from sqlalchemy import URL, Connection, Double, Engine, create_engine, event, exc, make_url
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from core.settings import Settings, SetupError

POOL_SIZE = 8
PATIENCE_SECONDS = 5
IDLE_SECONDS = 0.2
_LOCK_SPACE = 0xC0A1
_POSTGRES = {"connect_timeout": "3", "tcp_user_timeout": "10000", "keepalives_idle": "5", "keepalives_interval": "2"}


class DatabaseDown(Exception):
    pass


class now(FunctionElement[float]):  # noqa: N801
    """The database's clock."""

    type = Double()
    inherit_cache = True


@compiles(now, "sqlite")
def _sqlite_now(*args: Any, **kwargs: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(now, "postgresql")
def _postgres_now(*args: Any, **kwargs: Any) -> str:
    return "date_part('epoch', clock_timestamp())"


class Database:
    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self._is_sqlite = url.get_backend_name() == "sqlite"
        self.engine: Engine = create_engine(
            url,
            isolation_level="AUTOCOMMIT",
            hide_parameters=True,
            pool_size=POOL_SIZE,
            max_overflow=0,
            pool_timeout=PATIENCE_SECONDS,
            pool_use_lifo=True,
        )
        event.listen(self.engine, "connect", self._configure)
        if not self._is_sqlite:
            event.listen(self.engine, "checkout", _check_if_idle)
        self._writer = threading.Lock()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Each statement stands alone."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError) as error:
            raise DatabaseDown(str(getattr(error, "orig", error)).partition("\n")[0]) from error

    @contextmanager
    def writing(self, topic: int | None = None) -> Iterator[Connection]:
        """One transaction, which is rolled back unless it is committed.

        Transactions on the same `topic` take turns. On SQLite, all of them do anyway.
        """
        lock = "" if topic is None else f"; SELECT pg_advisory_xact_lock({_LOCK_SPACE}, {topic:d})"
        with self._turn() if self._is_sqlite else nullcontext(), self.reading() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self._is_sqlite else f"BEGIN{lock}")
            yield connection

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """SQLite makes a second writer sleep and retry, so this process's threads queue up here instead."""
        if not self._writer.acquire(timeout=PATIENCE_SECONDS):
            raise DatabaseDown("database is locked")
        try:
            yield
        finally:
            self._writer.release()

    def _configure(self, connection: Any, record: Any) -> None:
        if self._is_sqlite:
            for pragma in (
                f"busy_timeout = {PATIENCE_SECONDS * 1000}",
                "journal_mode = WAL",
                "synchronous = FULL",
                "foreign_keys = ON",
            ):
                connection.execute(f"PRAGMA {pragma}")
        else:
            # A frozen process must not keep a job locked.
            connection.autocommit = True
            connection.execute("SET idle_in_transaction_session_timeout = '10s'")


def _check_if_idle(connection: Any, record: Any, proxy: Any) -> None:
    """Like `pool_pre_ping`, which would double the round trips of a busy service."""
    last_used, record.info["used"] = record.info.get("used"), time.monotonic()
    if last_used and time.monotonic() - last_used > IDLE_SECONDS:
        try:
            connection.execute("SELECT 1")
        except connection.Error as error:
            raise exc.DisconnectionError from error


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data_dir / "coalrank.sqlite3"))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg", query={**_POSTGRES, **url.query})
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise SetupError("COALRANK_DATABASE_URL must look like postgresql://user:password@host/name or sqlite:///file.")
