"""The thread beside a running shard: it renews the lease, and decides when the work has to stop."""

import logging
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import cache

import psutil

from core.answers.kinds import BATCH
from core.jobs import leases
from core.jobs.database import Database, DatabaseDown
from core.model.limits import OverLimit
from core.settings import Settings

log = logging.getLogger(__name__)

TICK_SECONDS = 0.05
LOOK_SECONDS = 0.25
GRACE_SECONDS = 1.0
SMALLER = "Ask for less: fewer players, sets, scores, samples or cells"


class Abandoned(Exception):
    """The shard is not this worker's any more: its job was cancelled or deleted, or it was taken back."""


class Interrupted(Exception):
    """The worker is being stopped."""


class Overran(Exception):
    """The shard has had its time in a place that is kept for short work."""


@cache
def _own(pid: int) -> tuple[psutil.Process, ThreadPoolExecutor]:
    """Made once in each pool process, after the fork. Starting a thread would cost more than a small job."""
    return psutil.Process(pid), ThreadPoolExecutor(8)


class Heartbeat:
    """`watch` raises the reason to stop. If the work does not get that far, `settle` is called with the
    reason from here, and the process is ended."""

    def __init__(
        self,
        settings: Settings,
        database: Database,
        lease: leases.Lease,
        stopping: Callable[[], bool],
        settle: Callable[[Exception], None],
        has_overrun: Callable[[float], bool] = lambda seconds: False,
    ) -> None:
        self._settings, self._database, self._lease = settings, database, lease
        self._stopping, self._settle, self._has_overrun = stopping, settle, has_overrun
        self._started = time.monotonic()
        self._process, self._threads = _own(os.getpid())
        self._memory_before = self._process.memory_info().rss
        self._children: list[psutil.Process] = []
        self._next_search = LOOK_SECONDS
        self._progress = self._seconds_elsewhere = 0.0
        self._reason: Exception | None = None
        self._done, self._working = threading.Event(), True

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def reason(self) -> Exception | None:
        """Why the work has been told to stop, if it has."""
        return self._reason

    def watch(self, done: float) -> None:
        if done > self._progress:
            self._progress = done
        if self._reason:
            raise self._reason

    def start(self) -> None:
        self._threads.submit(copy_context().run, self._guard)

    def work_ended(self) -> None:
        """The limits stop counting, but the lease is kept while the outcome is written."""
        self._working = False

    def stop(self) -> None:
        self._done.set()

    def _guard(self) -> None:
        """Has a thread to itself, so that a slow database cannot hold up the limits."""
        # Most jobs are over by the first tick, and are spared the second thread.
        if self._done.wait(TICK_SECONDS):
            return
        self._threads.submit(copy_context().run, self._keep_lease)
        deadline = None
        while not self._done.wait(TICK_SECONDS) and self._working:
            # Never write None: the other thread may give its reason in the middle of this check.
            if not self._reason and (reason := self._over_limit()):
                self._reason = reason
            if self._reason and deadline is None:
                deadline = self.seconds + GRACE_SECONDS
            runaway = self._memory() > 1.25 * self._settings.limits.job_memory_bytes
            if self._reason and deadline and (runaway or self.seconds > deadline):
                log.warning("The work did not stop when it was told to, so its process is ended.")
                threading.Timer(GRACE_SECONDS, os._exit, (1,)).start()
                try:
                    self._settle(self._reason)
                finally:
                    os._exit(1)

    def _memory(self) -> int:
        """Measure what the job has added to this process, and all that its children, such as a sifter, hold."""
        # Finding the children means going through all of the machine's processes.
        if self.seconds > self._next_search:
            self._children, self._next_search = self._process.children(), self.seconds + LOOK_SECONDS
        total = self._process.memory_info().rss - self._memory_before
        for child in self._children:
            with suppress(psutil.Error):
                total += child.memory_info().rss
        return total

    def _over_limit(self) -> Exception | None:
        limits = self._settings.limits
        if self._memory() > limits.job_memory_bytes:
            message = f"The job took more than its memory limit of {limits.job_memory_bytes / 2**20:,.0f} MiB."
            return OverLimit("job_memory_bytes", message, SMALLER)
        if self.seconds + self._seconds_elsewhere > limits.job_seconds:
            return OverLimit(
                "job_seconds", f"The job took more than its time limit of {limits.job_seconds:g} s.", SMALLER
            )
        return Interrupted() if self._stopping() else None

    def _keep_lease(self) -> None:
        term, renewed, reported = self._settings.lease_seconds, 0.0, 0.0
        while not self._done.wait(LOOK_SECONDS):
            progress = min(self._progress, 0.99)
            try:
                if (elsewhere := leases.seconds_elsewhere(self._database, self._lease)) is None:
                    self._reason = self._reason or Abandoned()
                    return
                # Each request of a batch has the time limit to itself.
                self._seconds_elsewhere = 0 if self._lease.kind == BATCH.name else elsewhere
                if self._working and self._has_overrun(self.seconds):
                    self._reason = self._reason or Overran()
                if progress > reported + 0.01 or self.seconds > renewed + min(term / 5, 1):
                    leases.renew(self._database, self._lease, term, progress, self.seconds)
                    renewed, reported = self.seconds, progress
            except Exception as error:
                log.warning("The lease was not renewed: %s", error, exc_info=not isinstance(error, DatabaseDown))
