"""Requests to one service, over urllib3: with retries, proxies, deadlines, and connections of each process's own."""

import base64
import io
import os
import ssl
import time
from typing import Any, Self

import urllib3

from coalrank.addresses import proxy_for, split_login
from coalrank.errors import Unreachable
from coalrank.replies import document_of
from coalrank.shapes import Json
from coalrank.text import printable

# urllib3 also gives this long to the sending of each piece of a body.
CONNECT_SECONDS = 10
READ_SECONDS = 120
# A wrong address should fail in seconds, and a queue that is full may take minutes.
MOST_FAILED_CONNECTIONS = 6


class Transport:
    """Sends requests to the service at `url`, and repeats them up to `retries` times."""

    def __init__(self, url: str, retries: int) -> None:
        self._url, login = split_login(url)
        self._login = _login_header("Authorization", login)
        self._retries = retries
        # A child that used its parent's connections after a fork could be given another call's reply.
        self._pool_by_process: dict[int, urllib3.PoolManager] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Leave the connections out of a pickle or a copy."""
        return vars(self) | {"_pool_by_process": {}}

    def request(
        self,
        method: str,
        path: str,
        body: bytes | None,
        headers: dict[str, str],
        deadline: float | None,
        expected: tuple[str, ...],
    ) -> Json:
        """Give the reply's JSON, which has the `expected` members.

        Raises `Refused` for a problem, and `Unreachable` if no reply of the service's comes by the `deadline` on the
        monotonic clock.
        """
        retry = _Retry(
            total=self._retries,
            connect=min(self._retries, MOST_FAILED_CONNECTIONS),
            other=0,
            allowed_methods=None,
            status_forcelist=(429, 502, 503, 504),
            backoff_factor=0.2,
            backoff_max=10,
            raise_on_status=False,
        )
        retry.deadline = deadline
        all_headers = urllib3.HTTPHeaderDict(self._login)
        all_headers.update(headers)
        if body is not None:
            all_headers["Content-Length"] = str(len(body))
        try:
            reply = self._pool().request(
                method,
                self._url + path,
                # A file goes in pieces, each with a timeout of its own. Bytes would have one for all.
                body=None if body is None else io.BytesIO(body),
                headers=all_headers,
                retries=retry,
                timeout=_Timeout(deadline),
                redirect=False,
            )
        except urllib3.exceptions.HTTPError as error:
            raise Unreachable(self._why(getattr(error, "reason", error))) from error
        return document_of(reply, self._url, expected)

    @staticmethod
    def upload(form: dict[str, list[str]], file_name: str, data: bytes) -> tuple[bytes, str]:
        """The body that sends a file with a form's fields, and its content type."""
        parts = [(name, value) for name, values in form.items() for value in values]
        return urllib3.encode_multipart_formdata([*parts, ("file", (file_name, data))])

    def _pool(self) -> urllib3.PoolManager:
        if os.getpid() not in self._pool_by_process:
            self._pool_by_process[os.getpid()] = _pool_for(self._url)
        return self._pool_by_process[os.getpid()]

    def _why(self, cause: BaseException) -> str:
        if isinstance(cause, urllib3.exceptions.ProxyError):
            failure = f"The proxy did not connect to {self._url}: {_last_reason(cause)}."
            return f"{failure} Check HTTP_PROXY, HTTPS_PROXY and NO_PROXY, and any login in them."
        if isinstance(cause, urllib3.exceptions.ProtocolError):
            return f"The connection to {self._url} was cut off: {_last_reason(cause)}. Check the network and any proxy."
        if not isinstance(cause, urllib3.exceptions.SSLError):
            return f"No answer from {self._url}. Check the address, and that the service runs."
        fault = cause.args[0]
        if isinstance(fault, ssl.SSLCertVerificationError):
            return (
                f"The certificate of {self._url} is not trusted: {fault.verify_message}. If you trust its issuer,"
                " put the path of the issuer's certificate in SSL_CERT_FILE."
            )
        return f"No secure connection to {self._url} could be made: {fault}. Check that it speaks https."


def _login_header(name: str, login: str | None) -> dict[str, str]:
    return {name: f"Basic {base64.b64encode(login.encode()).decode()}"} if login else {}


def _last_reason(error: BaseException) -> str:
    """urllib3 keeps the error that it met as the last argument of its own."""
    return printable(str(error.args[-1]))[:200]


def _pool_for(url: str) -> urllib3.PoolManager:
    """Make a pool that goes through the proxy which the environment names for this address, if any."""
    try:
        proxy = proxy_for(url)
    except ValueError as error:
        raise Unreachable(f"{url} is not an address: {error}. Write it as http://host:port.") from None
    if proxy is None:
        return urllib3.PoolManager()
    address, login = split_login(proxy)
    try:
        return urllib3.ProxyManager(address, proxy_headers=_login_header("Proxy-Authorization", login))
    except ValueError as error:
        raise Unreachable(f"The proxy {address} cannot be used: {error}. Name one that speaks http.") from None


def _seconds_left(deadline: float | None, most: float) -> float:
    return most if deadline is None else max(min(deadline - time.monotonic(), most), 0.01)


class _Timeout(urllib3.Timeout):
    """urllib3 clones it for each try, which then gets only the time that is left."""

    def __init__(self, deadline: float | None) -> None:
        self._deadline = deadline
        super().__init__(connect=_seconds_left(deadline, CONNECT_SECONDS), read=_seconds_left(deadline, READ_SECONDS))

    def clone(self) -> "_Timeout":
        return _Timeout(self._deadline)


class _Retry(urllib3.Retry):
    """Neither tries nor sleeps beyond its deadline."""

    deadline: float | None = None

    def new(self, **changes: Any) -> Self:
        following = super().new(**changes)
        following.deadline = self.deadline
        return following

    def is_exhausted(self) -> bool:
        return super().is_exhausted() or (self.deadline is not None and time.monotonic() >= self.deadline)

    def get_backoff_time(self) -> float:
        return _seconds_left(self.deadline, super().get_backoff_time())

    def parse_retry_after(self, retry_after: str) -> float:
        return _seconds_left(self.deadline, super().parse_retry_after(retry_after))
