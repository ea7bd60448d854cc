"""One message, from the claim to the outcome."""

import gc
import logging
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from coalrank.shapes import Json
from core import logs
from core.answers.about import about
from core.answers.intake import Upload, receive
from core.answers.kind import Batched, Kind, Result, Sharded, Task
from core.answers.kinds import KINDS
from core.formats import exact_json
from core.jobs import history, leases, turns
from core.jobs.broker import LONG, Broker
from core.jobs.database import FULL_DISK, Database, DatabaseDown, DiskFull
from core.jobs.deliveries import allowed_target
from core.jobs.texts import StoredText
from core.memory import collector_paused
from core.model.errors import Refusal
from core.model.notes import Note
from core.schemas.problems import problem
from core.settings import Settings
from worker.batch import PATIENCE_SECONDS, BatchTurn
from worker.failures import problem_for
from worker.heartbeat import SMALLER, Abandoned, Heartbeat, Interrupted, Overran

log = logging.getLogger(__name__)
Value = TypeVar("Value")


# After this long, a job on the short queue is moved to the long one.
SHORT_SECONDS = 1.5
# After this long, a job in the spare process gives way to another key's.
SPARE_SECONDS = 2


@dataclass(frozen=True)
class Station:
    """What a pool's processes work with. Only the long queue's has a `pool`."""

    settings: Settings
    database: Database
    broker: Broker
    stopping: Callable[[], bool]
    pool: turns.Pool | None = None


def run_shard(station: Station, job_id: str, number: int) -> None:
    """Do what a message asks for. On the long queue that is whichever shard has its turn."""
    database, term, pool = station.database, station.settings.lease_seconds, station.pool
    try:
        if station.stopping() or not (job_id or pool):
            return
        if pool:
            lease, are_more_waiting = turns.claim_next(database, pool, term)
            if are_more_waiting:
                station.broker.wake(LONG)
        else:
            lease = leases.claim(database, job_id, number, term)
        if lease:
            logs.job_id.set(lease.job_id)
            _Attempt(station, lease).run()
            if pool and turns.any_waiting(database):
                station.broker.wake(LONG)
    except DatabaseDown as error:
        log.warning("The shard is left to the reconciler: %s", error)


class _Attempt:
    def __init__(self, station: Station, lease: leases.Lease) -> None:
        settings, database, stopping = station.settings, station.database, station.stopping
        self._limits, self._database, self._broker, self._lease = settings.limits, database, station.broker, lease
        self._pool, self._webhook_hosts = station.pool, settings.webhook_hosts
        self._signalled = False
        self._turn: BatchTurn | None = None
        self._stopping = lambda: self._signalled or stopping()
        self._heartbeat = Heartbeat(settings, database, lease, self._stopping, self._settle, self._has_overrun)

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

    def _has_overrun(self, seconds: float) -> bool:
        if self._pool is None:
            return seconds > SHORT_SECONDS
        if self._turn and not self._turn.is_on_first:
            return seconds > PATIENCE_SECONDS
        return self._lease.is_spare and seconds > SPARE_SECONDS and turns.should_give_way(self._database, self._pool)

    def _on_signal(self, *details: Any) -> None:
        self._signalled = True

    def _compute(self) -> str | None:
        """The job's result, or None if other shards are still to come."""
        stored = self._patiently(lambda: history.request_of(self._database, self._lease.job_id))
        kind, notes = KINDS[self._lease.kind], stored.notes
        if isinstance(kind.work, Batched):
            self._take_turn(kind, stored)
            return None
        with collector_paused():
            if stored.body is not None:
                body = exact_json.loads_own(self._whole(stored.body))
                task = kind.read(body, self._limits, watch=self._heartbeat.watch)
                del body
            elif stored.upload is not None:
                task, notes = self._read_upload(kind, stored.upload)
            else:
                raise Abandoned
        if isinstance(kind.work, Sharded):
            merged = self._do_shard(kind.work, task)
            return None if merged is None else exact_json.dumps(merged)
        text = exact_json.dumps(kind.work.compute(task, notes, self._heartbeat.watch))
        self._limits.check("max_result_bytes", len(text), "bytes of result", SMALLER)
        return text

    def _take_turn(self, kind: Kind[Task], stored: history.StoredRequest) -> None:
        if stored.upload is not None:
            self._read_upload(kind, stored.upload)
            leases.release(self._database, self._lease, "read", "The file was read.")
            return
        envelope = exact_json.loads_own(self._whole(stored.body)) if stored.body else {}
        self._turn = BatchTurn(self._database, self._lease, self._limits, self._heartbeat, self._patiently)
        self._turn.run(envelope.get("defaults", {}))
        self._announce_if_ended()

    def _whole(self, text: StoredText) -> str:
        return self._patiently(lambda: text.whole(self._database))

    def _announce_if_ended(self) -> None:
        job = history.find(self._database, self._lease.owner, self._lease.job_id)
        if job and job.finished_at:
            self._broker.announce_end(job.id)

    def _read_upload(self, kind: Kind[Task], stored: StoredText) -> tuple[Task, list[Note]]:
        """For a file that was too much work for the API."""
        upload = Upload.from_text(self._whole(stored))
        reading, task = receive(kind, upload.data, upload.form, self._limits, self._heartbeat.watch)
        if (webhook := reading.body.get("webhook")) is not None:
            allowed_target(webhook, self._webhook_hosts)
        body, pieces = exact_json.dumps(kind.as_stored(task, reading.body)), kind.pieces(task)
        columns = {"label": reading.body.get("label"), "webhook": webhook, "about": about(reading.body)}
        if not self._patiently(
            lambda: leases.store_input(self._database, self._lease, body, pieces, reading.notes, **columns)
        ):
            raise Abandoned
        return task, reading.notes

    def _do_shard(self, work: Sharded[Task], task: Task) -> Result | None:
        database, lease = self._database, self._lease
        part = work.compute(task, lease.number, lease.shards, self._heartbeat.watch)
        is_last = self._patiently(lambda: leases.hand_in(database, lease, part, self._heartbeat.seconds))
        if not is_last:
            return None
        return self._patiently(lambda: work.merge(task, leases.handed_in(database, lease, part)))

    def _settle(self, reason: Exception) -> None:
        try:
            if self._turn and self._turn.stop(reason):
                self._announce_if_ended()
                return
        except (Abandoned, Interrupted, Refusal, DiskFull) as error:
            reason = error
        match reason:
            case Abandoned():
                log.info("Stopped: the job was cancelled, deleted or taken back")
            case Interrupted():
                leases.release(self._database, self._lease)
                log.info("Interrupted, to go on later")
            case Overran() if self._pool:
                why = "It gave way to another key's job, and will start again."
                leases.release(self._database, self._lease, "interrupted", why, seconds=self._heartbeat.seconds)
                self._broker.wake(LONG)
            case Overran():
                leases.release(self._database, self._lease, "moved", "It was too slow for the short queue.", queue=LONG)
                self._broker.wake(LONG)
            case DiskFull():
                log.error("The database's disk is full: %s", reason)
                self._broker.note_full_disk(True)
                self._finish(error=problem(507, f"The result was not stored. {FULL_DISK}"))
            case _:
                self._finish(error=problem_for(reason))

    def _finish(self, *, result: str | None = None, error: Json | None = None) -> None:
        if self._patiently(
            lambda: leases.finish(self._database, self._lease, result=result, error=error), persist=bool(error)
        ):
            self._broker.announce_end(self._lease.job_id)
            log.info(
                "Failed" if error else "Succeeded", extra={"facts": {"seconds": round(self._heartbeat.seconds, 3)}}
            )
        else:
            self._settle(Abandoned())

    def _patiently(self, step: Callable[[], Value], *, persist: bool = False) -> Value:
        """Finished work is worth keeping until the database is back. Only a failure waits for room on the disk."""
        while True:
            try:
                return step()
            except DatabaseDown as error:
                if isinstance(error, DiskFull) and not persist:
                    raise
                if self._stopping():
                    raise Interrupted from error
                log.warning("Waiting for the database: %s", error)
                time.sleep(0.5)
