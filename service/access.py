"""Who is asking. Sets `g.owner`, by which every job is found."""

from urllib.parse import urlsplit

from flask import g, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized

from core.jobs import keys
from core.jobs.tables import NO_KEY
from core.model.errors import quote
from core.settings import is_loopback
from service.context import context


def identify() -> None:
    """Find the request's key, or turn the request away."""
    if not request.path.startswith("/v1/"):
        return
    settings, database = context().settings, context().database
    if settings.auth == "none":
        g.owner = NO_KEY
        return
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer" and (owner := keys.owner_of(database, key.strip())):
        g.owner = owner
    elif keys.keys_needed(settings, database):
        cause = "This key is unknown or revoked, or has been replaced" if key else "A key is needed"
        raise Unauthorized(
            f"{cause}. Send `Authorization: Bearer KEY`; the operator makes one with `coalrank keys create NAME`.",
            www_authenticate=WWWAuthenticate("Bearer"),
        )
    else:
        _refuse_other_sites()
        g.owner = NO_KEY


def _refuse_other_sites() -> None:
    """Any web page can make a browser call loopback, under its own Origin or, by DNS, its own Host."""
    host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
    try:
        is_local = is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        is_local = False
    if not is_local or origin not in (None, f"http://{host}"):
        foreign = f"Origin {quote(origin)}" if is_local else f"Host {quote(host)}"
        raise Forbidden(
            f"Without keys, the service answers only its own machine and console, not the {foreign}."
            " Make a key with `coalrank keys create NAME`, and send it."
        )
