"""One message, from the claim to the outcome."""

import gc
import logging
import signal
import time
from collections.abc import Callable
from typing import Any, TypeVar

from core import logs, simulation
from core.answers import Json, answer_question, simulation_result
from core.formats import exact_json
from core.jobs import history, leases
from core.jobs.broker import Broker
from core.jobs.database import Database, DatabaseDown
from core.memory import collector_paused
from core.model.errors import Refusal
from core.model.limits import OverLimit
from core.schemas import Question, read_request
from core.schemas.problems import problem, problem_of
from core.settings import Settings
from worker.heartbeat import SMALLER, Abandoned, Heartbeat, Interrupted

log = logging.getLogger(__name__)
Value = TypeVar("Value")


def run_shard(
    settings: Settings, database: Database, broker: Broker, job_id: str, number: int, stopping: Callable[[], bool]
) -> None:
    logs.job_id.set(job_id)
    try:
        if not stopping() and (lease := leases.claim(database, job_id, number, settings.lease_seconds)):
            _Attempt(settings, database, broker, lease, stopping).run()
    except DatabaseDown as error:
        log.warning("The shard is left to the reconciler: %s", error)


class _Attempt:
    def __init__(
        self, settings: Settings, database: Database, broker: Broker, lease: leases.Lease, stopping: Callable[[], bool]
    ) -> None:
        self._limits, self._database, self._broker, self._lease = settings.limits, database, broker, lease
        self._signalled = False
        self._stopping = lambda: self._signalled or stopping()
        self._heartbeat = Heartbeat(settings, database, lease, self._stopping, self._settle)

    def run(self) -> None:
        # A service manager may send SIGTERM to every process, and not only to the pool's parent.
        usual = signal.signal(signal.SIGTERM, self._on_signal)
        self._heartbeat.start()
        log.info("Started", extra={"facts": {"shard": self._lease.number}})
        try:
            try:
                result = self._compute()
            finally:
                self._heartbeat.work_ended()
            if result is not None:
                self._finish(result=result)
        except Exception as reason:
            self._settle(reason)
        finally:
            self._heartbeat.stop()
            signal.signal(signal.SIGTERM, usual)
        # A ranking's caches refer to one another, so only a collection frees them.
        if self._heartbeat.seconds > 0.1:
            gc.collect()

    def _on_signal(self, *details: Any) -> None:
        self._signalled = True

    def _compute(self) -> str | None:
        """The job's result, or None if other shards are still to come."""
        body, warnings = self._patiently(lambda: history.request_of(self._database, self._lease.job_id))
        if body is None:
            raise Abandoned
        with collector_paused():
            request = read_request(self._lease.kind, exact_json.loads_own(body), self._limits)
        if not isinstance(request, Question):
            merged = self._simulate(request)
            return None if merged is None else exact_json.dumps(merged)
        result = answer_question(request, self._limits, self._heartbeat.watch)
        result["warnings"] = warnings + result["warnings"]
        return exact_json.dumps(result)

    def _simulate(self, request: simulation.Simulation) -> Json | None:
        database, lease = self._database, self._lease
        own = simulation.run_shard(request, lease.number, lease.shards, self._heartbeat.watch).to_bytes()
        if not self._patiently(lambda: leases.hand_in(database, lease, own, self._heartbeat.seconds)):
            return None
        return self._patiently(
            lambda: simulation_result(
                request, map(simulation.Tallies.from_bytes, leases.handed_in(database, lease, own))
            )
        )

    def _settle(self, reason: Exception) -> None:
        match reason:
            case Abandoned():
                log.info("Stopped: the job was cancelled, deleted or taken back")
            case Interrupted():
                leases.release(self._database, self._lease)
                log.info("Interrupted, to go on later")
            case Refusal():
                self._finish(error=problem_of(reason))
            case MemoryError():
                self._finish(error=problem_of(OverLimit("job_memory_bytes", "The machine ran out of memory.", SMALLER)))
            case _:
                log.error("The job met a fault in coalrank", exc_info=reason)
                self._finish(error=problem(500, "The job met a fault in coalrank. Give the operator this job's id."))

    def _finish(self, *, result: str | None = None, error: Json | None = None) -> None:
        if self._patiently(lambda: leases.finish(self._database, self._lease, result=result, error=error)):
            self._broker.announce_end(self._lease.job_id)
            log.info(
                "Failed" if error else "Succeeded", extra={"facts": {"seconds": round(self._heartbeat.seconds, 3)}}
            )
        else:
            self._settle(Abandoned())

    def _patiently(self, step: Callable[[], Value]) -> Value:
        """Finished work is worth keeping until the database is back."""
        while True:
            try:
                return step()
            except DatabaseDown as error:
                if self._stopping():
                    raise Interrupted from error
                log.warning("Waiting for the database: %s", error)
                time.sleep(0.5)
