"""The API's process: gunicorn, on a socket that the supervisor passes down."""

import json
import logging
import resource
import signal
import socket
import sys
import time
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.http.errors import ParseException

from core.logs import JsonFormatter, start_logging
from core.memory import collect_in_short_pauses, settle_memory
from core.model.budget import discount_collections
from core.schemas.problems import problem
from core.settings import Settings, load_settings
from service.app import create_app
from service.problems import PROBLEM
from service.processes.connections import CONNECTIONS

DISCARD_SECONDS = 10


class Server(BaseApplication):
    def __init__(self, settings: Settings, descriptor: int) -> None:
        self._settings, self._descriptor = settings, descriptor
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self._descriptor}",
            "workers": self._settings.api_processes,
            "worker_class": "service.processes.connections.Worker",
            "threads": (threads := CONNECTIONS + self._settings.max_waiting),
            # gunicorn keeps only as many connections alive as there are beyond the threads.
            "worker_connections": 2 * threads,
            "timeout": 120,
            "graceful_timeout": 3,
            "keepalive": 75,
            "limit_request_line": 8190,
            "control_socket_disable": True,
            # Its warnings quote malformed headers, and a header may hold a key.
            "loglevel": "error",
            "on_starting": _log_as_json,
            "post_request": _discard_unread_body,
            "post_worker_init": _answer_waiters_on_sigterm,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        app = create_app(self._settings)
        settle_memory()
        collect_in_short_pauses()
        discount_collections()
        return app


def _allow_open_files() -> None:
    """The usual limit of 1,024 is lower than that of the connections."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 8 * CONNECTIONS if hard == resource.RLIM_INFINITY else min(8 * CONNECTIONS, hard)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))


def _log_as_json(server: Any) -> None:
    for handler in logging.getLogger("gunicorn.error").handlers:
        handler.setFormatter(JsonFormatter())


def _answer_waiters_on_sigterm(worker: Any) -> None:
    def stop(*details: Any) -> None:
        worker.wsgi.extensions["coalrank"].waiting.close()
        worker.handle_exit(*details)

    signal.signal(signal.SIGTERM, stop)


def _discard_unread_body(worker: Any, request: Any, environ: dict[str, Any], response: Any) -> None:
    """A client that is still sending would see a broken pipe in place of its refusal."""
    if response is None or response.status_code < 400:
        return
    deadline = time.monotonic() + DISCARD_SECONDS
    with suppress(OSError, ParseException):
        environ["gunicorn.socket"].settimeout(1)
        while time.monotonic() < deadline and environ["wsgi.input"].read(2**16):
            pass
        environ["gunicorn.socket"].settimeout(None)


def _write_problem(connection: socket.socket, status: int, reason: str, message: str) -> None:
    """In place of gunicorn's HTML page for a request that is not valid HTTP."""
    body = json.dumps(problem(status, f"{message or reason}. Check the request line and the headers."))
    head = f"HTTP/1.1 {status} {reason}\r\nConnection: close\r\nContent-Type: {PROBLEM}\r\nContent-Length: {len(body)}"
    util.write_nonblock(connection, f"{head}\r\n\r\n{body}".encode())


if __name__ == "__main__":
    settings = load_settings()
    start_logging(settings.log_level, settings.log_format)
    _allow_open_files()
    util.write_error = _write_problem
    Server(settings, int(sys.argv[1])).run()
