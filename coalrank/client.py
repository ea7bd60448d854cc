"""Calls a coalrank service over HTTP."""

import math
import os
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, Literal, TypedDict, Unpack, overload
from urllib.parse import quote, urlencode

from coalrank.bodies import Request
from coalrank.calls import Calls
from coalrank.errors import Refused, Unreachable
from coalrank.keywords import BatchKeywords, CheckKeywords, SimulationKeywords
from coalrank.kinds import VIEWS
from coalrank.progress import Progress
from coalrank.result import Result
from coalrank.shapes import Json
from coalrank.sources import as_request

UNFINISHED = ("queued", "running")
OF_A_JOB = ("id", "kind", "status", "progress")
WAIT_SECONDS = 1
# A reply that is on its way when the time is up gets so long to arrive.
GRACE_SECONDS = 0.5
# After Ctrl-C, a service gets so long to hear that the job is not wanted.
CANCEL_SECONDS = 10


class Filters(TypedDict, total=False):
    """What narrows the history."""

    kind: str | Sequence[str]
    status: str | Sequence[str]
    label: str
    search: str
    created_after: str | datetime
    created_before: str | datetime
    include: str


class Client(Calls):
    """The calls, answered by the service at `url`. `key` is COALRANK_KEY unless given.

    A request that finds the service busy or away is repeated up to `retries` times, after the pause that the service
    asks for. Each submission has an idempotency key, so that repeating it never makes a second job.
    """

    def __init__(self, url: str = "http://127.0.0.1:8000", key: str | None = None, retries: int = 20) -> None:
        # Imported here, since ranking in this process would spend a tenth of its start on HTTP.
        from coalrank.transport import Transport

        self.url = url.rstrip("/")
        key = (os.environ.get("COALRANK_KEY", "") if key is None else key).strip()
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._transport = Transport(self.url, retries)

    @overload
    def submit(self, kind: Literal["simulation"], /, **fields: Unpack[SimulationKeywords]) -> "Job": ...

    @overload
    def submit(self, kind: Literal["check"], /, **fields: Unpack[CheckKeywords]) -> "Job": ...

    @overload
    def submit(self, kind: str, source: Any = None, /, **fields: Unpack[BatchKeywords]) -> "Job": ...

    def submit(self, kind: str, source: Any = None, /, **fields: Any) -> "Job":
        """Start a "ranking", a "comparison", a "simulation", a "check" or a "batch", and do not wait for it."""
        if kind not in VIEWS:
            raise ValueError(f"The kind of a job is one of {', '.join(VIEWS)}, and not {kind!r}.")
        return self._submit(kind, as_request(source, fields), str(uuid.uuid4()), wait=0)

    def job(self, job_id: str) -> "Job":
        """The job with this id, as it is now."""
        return Job(self, self.send("GET", f"/v1/jobs/{quote(job_id, safe='')}", expected=OF_A_JOB))

    def jobs(self, **filters: Unpack[Filters]) -> list["Job"]:
        """The whole history, newest first.

        `kind`, `status`, `label`, `search`, `created_after` and `created_before` narrow it. The first two may be lists.
        With `include="result"`, each job comes with its result.
        """
        query = {name: value.isoformat() if isinstance(value, datetime) else value for name, value in filters.items()}
        return [Job(self, summary) for page in self._pages(query) for summary in page]

    def answer(self, kind: str, request: Request, report: Callable[[float], None]) -> Json:
        """The result as JSON. Ctrl-C cancels the job, since nobody holds its id to come back for it."""
        key, job = str(uuid.uuid4()), None
        try:
            job = self._submit(kind, request, key, WAIT_SECONDS)
            return job.follow(report)
        except KeyboardInterrupt:
            deadline = time.monotonic() + CANCEL_SECONDS
            with suppress(Refused, Unreachable):
                # If the reply had not come yet, the same key gives the job that it would have named.
                job = job or self._submit(kind, request, key, 0, deadline)
                self.send("POST", f"/v1/jobs/{job.id}/cancel", deadline=deadline)
            raise

    def options(self, kind: str) -> list[Json]:
        kinds = self.send("GET", "/v1/kinds", expected=("kinds",))["kinds"]
        return next(entry["options"] for entry in kinds if entry["name"] == kind)

    def send(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        headers: dict[str, str] | None = None,
        deadline: float | None = None,
        *,
        expected: tuple[str, ...] = (),
    ) -> Json:
        """Ask any route that answers in JSON. A reply without the `expected` members is not the service's.

        `deadline` is on the clock of `time.monotonic`.
        """
        return self._transport.request(method, path, body, self._headers | (headers or {}), deadline, expected)

    def _submit(self, kind: str, request: Request, key: str, wait: int, deadline: float | None = None) -> "Job":
        if request.functions:
            raise Refused(
                f"{next(iter(request.functions))} is a function, and no code is ever sent to a service or run by one."
                f" Call coalrank.{VIEWS[kind].verb} in place of the client's, which computes in this process."
            )
        body, content = request.data, "application/json"
        if request.form is not None:
            body, content = self._transport.upload(request.form, request.file_name, body)
        headers = {"Content-Type": content, "Idempotency-Key": key, "Prefer": f"wait={wait}"}
        return Job(self, self.send("POST", VIEWS[kind].route, body, headers, deadline, expected=OF_A_JOB))

    def _pages(self, query: Json) -> Iterator[list[Json]]:
        while True:
            path = f"/v1/jobs?{urlencode({**query, 'limit': 1000}, doseq=True)}"
            page = self.send("GET", path, expected=("jobs", "next"))
            yield page["jobs"]
            if not page["next"]:
                return
            query = {**query, "cursor": page["next"]}


class Job:
    """A job on a service. `json` is the job as it was last seen."""

    def __init__(self, client: Client, document: Json) -> None:
        self._client, self.json = client, document
        self.id: str = document["id"]
        self.kind: str = document["kind"]

    @property
    def status(self) -> str:
        return self.json["status"]

    def __repr__(self) -> str:
        return f"<{self.kind} {self.id}: {self.status}>"

    def wait(self, timeout: float | None = None) -> Result:
        """The result. Raises `Refused` if the job fails or is cancelled. After a `TimeoutError` the job goes on."""
        with Progress("Working") as progress:
            return Result(self.kind, self.follow(progress.report, timeout))

    def cancel(self) -> None:
        """Stop the job. Raises `Refused` if it has already succeeded or failed."""
        self.json = self._client.send("POST", f"/v1/jobs/{self.id}/cancel", expected=OF_A_JOB)

    def redeliver(self) -> None:
        """Have the job's webhook called again. Raises `Refused` if it has none, or has not ended."""
        self._client.send("POST", f"/v1/jobs/{self.id}/redeliver")

    def follow(self, report: Callable[[float], None], timeout: float | None = None) -> Json:
        """The result as JSON. `report` hears what share of the work is done."""
        end = math.inf if timeout is None else time.monotonic() + timeout
        while self.status in UNFINISHED or "result" not in self.json:
            wait = min(max(end - time.monotonic(), 0), WAIT_SECONDS)
            next_look = time.monotonic() + wait
            deadline = None if timeout is None else max(end, time.monotonic() + GRACE_SECONDS) + GRACE_SECONDS
            headers = {"Prefer": f"wait={wait:.3f}"}
            path, members = f"/v1/jobs/{self.id}", (*OF_A_JOB, "result")
            self.json = self._client.send("GET", path, headers=headers, deadline=deadline, expected=members)
            report(self.json["progress"])
            if self.status in UNFINISHED:
                if time.monotonic() >= end:
                    raise TimeoutError(f"The job {self.id} is still {self.status} after {timeout:g} s.")
                # A service with too many waiting clients answers at once, and should not be asked in a tight loop.
                time.sleep(max(next_look - time.monotonic(), 0))
        if self.status != "succeeded":
            cancelled = {"status": 409, "code": "conflict", "detail": f"The job {self.id} was cancelled."}
            raise Refused(self.json["error"] or cancelled)
        return self.json["result"]
