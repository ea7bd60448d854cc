"""`Prefer: wait`: a request is woken by the broker's notice, with a slow poll of SQL behind it."""

import re
import socket
import threading
import time
from collections.abc import Callable, Iterable

from core.jobs.lifecycle import Job
from core.jobs.tables import UNFINISHED

LONGEST_SECONDS = 60
POLL_SECONDS = 1


def preferred_seconds(header: str) -> float:
    """A preference that cannot be read is ignored, as RFC 7240 asks."""
    match = re.search(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)"?\s*(?:$|[,;])', header, re.IGNORECASE)
    return min(float(match[1]), LONGEST_SECONDS) if match else 0


def _has_hung_up(client: socket.socket | None) -> bool:
    try:
        return client is not None and client.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) == b""
    except OSError as error:
        return not isinstance(error, BlockingIOError)


class Waiting:
    """At most `most` requests wait at a time, since each of them keeps asking the database."""

    def __init__(self, ended_jobs: Iterable[str], most: int) -> None:
        self._most = most
        self._waiters: dict[threading.Event, str] = {}
        self.sockets: set[socket.socket | None] = set()
        self._lock = threading.Lock()
        threading.Thread(target=self._listen, args=(ended_jobs,), daemon=True).start()

    def until_ended(
        self,
        job_id: str,
        seconds: float,
        look: Callable[[], Job],
        first: Callable[[], Job],
        client: socket.socket | None = None,
    ) -> Job:
        """The job once it has ended, or after `seconds`, or when the client hangs up. No ending is missed from
        `first` on."""
        deadline, woken = time.monotonic() + seconds, threading.Event()
        with self._lock:
            if may_wait := seconds > 0 and len(self._waiters) < self._most:
                self._waiters[woken] = job_id
                self.sockets.add(client)
        try:
            job = first()
            while may_wait and self._most and job.status in UNFINISHED and (left := deadline - time.monotonic()) > 0:
                if woken.wait(min(left, POLL_SECONDS)):
                    woken.clear()
                job, may_wait = look(), not _has_hung_up(client)
            return job
        finally:
            with self._lock:
                self._waiters.pop(woken, None)
                self.sockets.discard(client)

    def close(self) -> None:
        """Waiting requests are answered at their next poll, and no others wait."""
        self._most = 0

    def _listen(self, ended_jobs: Iterable[str]) -> None:
        for ended in ended_jobs:
            with self._lock:
                for woken, job_id in self._waiters.items():
                    if job_id == ended:
                        woken.set()
