"""Reads a service's reply. One that is not coalrank's own is named by its status and its likely cause."""

from http import HTTPStatus
from typing import TYPE_CHECKING, Any

from coalrank import results_json
from coalrank.addresses import split_login
from coalrank.errors import Refused, Unreachable
from coalrank.shapes import Json
from coalrank.text import printable

if TYPE_CHECKING:
    from urllib3 import BaseHTTPResponse

_PROXY_FAILED = "A proxy stands before the service, and could not reach it. Check that the service runs."
_CAUSES = {
    401: "A proxy before the service asks for a login of its own.",
    403: "A proxy before the service does not let this request through.",
    407: "The proxy asks for a login. Put it in HTTP_PROXY or HTTPS_PROXY, as http://user:password@host:port.",
    413: "A proxy takes no body of this size. Ask its operator to raise the limit: in nginx, client_max_body_size.",
    429: "A proxy limits how often it may be asked. Try again later.",
    502: _PROXY_FAILED,
    503: _PROXY_FAILED,
    504: "A proxy stopped waiting for the service. Ask its operator to let a reply take 75 s.",
}
_PHRASES = {status.value: status.phrase for status in HTTPStatus}


def document_of(reply: "BaseHTTPResponse", url: str, expected: tuple[str, ...]) -> Json:
    """Give the reply's JSON object, which must have the `expected` members.

    Raises `Refused` for one of the service's problems, and `Unreachable` for whatever the service would not send.
    """
    media_type = reply.headers.get("Content-Type", "").partition(";")[0].strip()
    is_problem = media_type == "application/problem+json"
    if not is_problem and (reply.status >= 300 or media_type != "application/json"):
        raise _foreign(reply, url)
    try:
        document = results_json.loads(reply.data)
    except ValueError:
        cause = "Its JSON is cut off or broken. Try again, and check any proxy on the way."
        raise Unreachable(f"{url} answered {_status(reply)}. {cause}") from None
    if not _has(document, ("status", "detail") if is_problem else expected):
        raise _foreign(reply, url)
    if is_problem:
        raise Refused(document)
    return document


def _has(document: Any, members: tuple[str, ...]) -> bool:
    return isinstance(document, dict) and all(member in document for member in members)


def _status(reply: "BaseHTTPResponse") -> str:
    return f"{reply.status} {_PHRASES.get(reply.status, '')}".strip()


def _foreign(reply: "BaseHTTPResponse", url: str) -> Unreachable:
    if location := reply.get_redirect_location():
        target, _ = split_login(location)
        cause = f"It redirects to {printable(target[:200])}. If the service is there, give the client that address."
    else:
        cause = _CAUSES.get(reply.status, "That is not how coalrank answers. Check the address.")
    return Unreachable(f"{url} answered {_status(reply)}. {cause}")
