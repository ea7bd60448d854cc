"""A connection to PostgreSQL that gives up on a silent server, and works behind a pooler."""

import time
from collections.abc import Generator
from typing import Any

import psycopg

SILENCE_SECONDS = 8.0


class Connection(psycopg.Connection[Any]):
    silence = SILENCE_SECONDS
    """The kernel of a frozen server still acknowledges every packet, so no setting of TCP notices it."""

    @classmethod
    def open(cls, *arguments: Any, **parameters: Any) -> "Connection":
        connection = cls.connect(*arguments, **{**parameters, "autocommit": True, "client_encoding": "utf8"})
        assert isinstance(connection, Connection)
        # A pooler reports a process of its own, and may run each transaction on another connection.
        if connection.execute("SELECT pg_backend_pid()").fetchone() != (connection.info.backend_pid,):
            connection.prepare_threshold = None
        return connection

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._impatient(gen), *arguments, **options)

    def _impatient(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg resumes this whenever the socket is ready, and ten times a second if it is not."""
        heard = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard = time.monotonic()
                elif time.monotonic() - heard > self.silence:
                    self.close()
                    raise psycopg.OperationalError(f"no answer within {self.silence:g} s")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value
