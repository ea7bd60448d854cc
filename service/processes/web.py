"""The API's process: gunicorn, on a socket that the supervisor passes down."""

import json
import logging
import signal
import socket
import sys
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication

from core.logs import JsonFormatter, start_logging
from core.schemas.problems import problem
from core.settings import Settings, load_settings
from service.app import create_app
from service.problems import PROBLEM

# Beyond those that may be waiting on a job.
FREE_THREADS = 16


class Server(BaseApplication):
    def __init__(self, settings: Settings, descriptor: int) -> None:
        self._settings, self._descriptor = settings, descriptor
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self._descriptor}",
            "workers": self._settings.api_processes,
            "worker_class": "gthread",
            "threads": self._settings.max_waiting + FREE_THREADS,
            "timeout": 120,
            "graceful_timeout": 3,
            "keepalive": 75,
            "limit_request_line": 8190,
            "control_socket_disable": True,
            # Its warnings quote malformed headers, and a header may hold a key.
            "loglevel": "error",
            "on_starting": _log_as_json,
            "post_worker_init": _answer_waiters_on_sigterm,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return create_app(self._settings)


def _log_as_json(server: Any) -> None:
    for handler in logging.getLogger("gunicorn.error").handlers:
        handler.setFormatter(JsonFormatter())


def _answer_waiters_on_sigterm(worker: Any) -> None:
    def stop(*details: Any) -> None:
        worker.wsgi.extensions["coalrank"].waiting.close()
        worker.handle_exit(*details)

    signal.signal(signal.SIGTERM, stop)


def _write_problem(connection: socket.socket, status: int, reason: str, message: str) -> None:
    """In place of gunicorn's HTML page for a request that is not valid HTTP."""
    body = json.dumps(problem(status, f"{message or reason}. Check the request line and the headers."))
    head = f"HTTP/1.1 {status} {reason}\r\nConnection: close\r\nContent-Type: {PROBLEM}\r\nContent-Length: {len(body)}"
    util.write_nonblock(connection, f"{head}\r\n\r\n{body}".encode())


if __name__ == "__main__":
    settings = load_settings()
    start_logging(settings.log_level)
    util.write_error = _write_problem
    Server(settings, int(sys.argv[1])).run()
