"""The Flask application: the one place where the API's pieces are wired together."""

import logging
import re
import secrets
import time

from flask import Flask, Response, g, request

from core import logs
from core.jobs.broker import Broker
from core.jobs.database import Database
from core.settings import Settings
from service.access import identify
from service.context import Context
from service.openapi import make_api
from service.problems import register_problems
from service.routes import jobs, operations, pages, results, solutions, submissions  # noqa: F401
from service.waiting import Waiting

log = logging.getLogger(__name__)

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' blob:;"
    " base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def create_app(settings: Settings) -> Flask:
    """The application for one API process."""
    app = Flask(__name__, static_folder="console", static_url_path="/console")
    app.url_map.merge_slashes = False
    # Werkzeug cuts a chunked body off at its limit without a word, so one byte more is let in to show it.
    app.config.update(dict.fromkeys(["MAX_CONTENT_LENGTH", "MAX_FORM_MEMORY_SIZE"], settings.limits.max_body_bytes + 1))
    app.config["MAX_FORM_PARTS"] = 2 * settings.limits.max_players + 100
    broker = Broker(settings)
    app.extensions["coalrank"] = Context(
        settings, Database(settings), broker, Waiting(broker.ended_jobs(), settings.max_waiting)
    )

    app.before_request(_begin)
    app.before_request(identify)
    app.after_request(_end)
    register_problems(app)
    api = make_api(app)
    for routes in (submissions, jobs, solutions, operations):
        api.register_blueprint(routes.blueprint)
    app.register_blueprint(pages.blueprint)
    return app


def _begin() -> None:
    given = request.headers.get("X-Request-Id", "")
    logs.request_id.set(given if re.fullmatch(r"[A-Za-z0-9._-]{1,64}", given) else secrets.token_hex(8))
    logs.job_id.set(None)
    g.started = time.monotonic()


def _end(response: Response) -> Response:
    response.headers["X-Request-Id"] = logs.request_id.get() or ""
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Content-Security-Policy", POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    # The route's pattern and not the URL, in which a client might have put a key.
    route = request.url_rule.rule if request.url_rule else "unknown route"
    facts = {"status": response.status_code, "seconds": round(time.monotonic() - g.started, 4)}
    log.log(
        logging.INFO if route.startswith("/v1/") else logging.DEBUG,
        "%s %s",
        request.method,
        route,
        extra={"facts": facts},
    )
    return response
