"""A small client of the API."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import requests

from coalrank.kinds import VIEWS
from coalrank.shapes import Json

Value = TypeVar("Value")


def until(condition: Callable[[], Value | None], seconds: float = 90) -> Value:
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(0.05)
    return value


class Client:
    def __init__(self, url: str, key: str | None = None) -> None:
        self.url = url
        self._session = requests.Session()
        self._session.trust_env = False
        if key:
            self._session.headers["Authorization"] = f"Bearer {key}"

    def request(self, method: str, path: str, *, wait: int = 0, **details: Any) -> requests.Response:
        headers = ({"Prefer": f"wait={wait}"} if wait else {}) | details.pop("headers", {})
        return self._session.request(method, self.url + path, headers=headers, timeout=120, **details)

    def get(self, path: str, **details: Any) -> requests.Response:
        return self.request("GET", path, **details)

    def post(self, path: str, body: Any = None, **details: Any) -> requests.Response:
        return self.request("POST", path, json=body, **details)

    def submit(self, kind: str, body: Json | None, **details: Any) -> Json:
        response = self.post(VIEWS[kind].route, body, **details)
        if response.status_code not in (201, 202):
            raise RuntimeError(f"{response.status_code} {response.text}")
        return response.json()

    def job(self, job: Json, wait: int = 0) -> Json:
        return self.get(f"/v1/jobs/{job['id']}", wait=wait).json()

    def ended(self, job: Json, seconds: float = 120) -> Json:
        if job.get("finished_at"):
            return job
        return until(lambda: latest if (latest := self.job(job, wait=10)).get("finished_at") else None, seconds)

    def run(self, kind: str, body: Json | None, **details: Any) -> Json:
        """The result of a job that has to succeed."""
        job = self.ended(self.submit(kind, body, wait=60, **details), 900)
        if job["status"] != "succeeded":
            raise RuntimeError(job["error"])
        return job["result"]

    def events(self, job: Json) -> list[Json]:
        return self.get(f"/v1/jobs/{job['id']}/events").json()["events"]
