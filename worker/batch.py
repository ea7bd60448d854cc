"""One turn at a shard of a batch.

A turn is short, so other jobs get theirs. Only a turn's first request may run for long, and only it is blamed for
passing a limit. Any other is put off to the next turn, where it is the first, and has the limits to itself.
"""

import threading
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from coalrank.shapes import BatchEntry, Json
from core.answers.batches import answered_entry, failed_entry, result_for
from core.answers.inheriting import Input, Inputs
from core.formats import exact_json
from core.jobs import leases, pieces
from core.jobs.database import Database, DatabaseDown
from core.jobs.inputs import StoredInputs
from core.model.errors import Refusal
from core.model.limits import Limits, within
from worker.failures import problem_for
from worker.heartbeat import SMALLER, Abandoned, Heartbeat, Interrupted, Overran

# No request is begun after the first of these times, and one that is not the turn's first is put off at the second.
TURN_SECONDS = 1
PATIENCE_SECONDS = 3

Patiently = Callable[[Callable[[], Any]], Any]


class BatchTurn:
    """Answers some of a shard's requests, and stores the answers."""

    def __init__(
        self, database: Database, lease: leases.Lease, limits: Limits, heartbeat: Heartbeat, patiently: Patiently
    ) -> None:
        self._database, self._lease, self._limits = database, lease, limits
        self._heartbeat, self._patiently = heartbeat, patiently
        self._defaults: Json = {}
        self._lines, self._answered_before = patiently(lambda: pieces.unanswered(database, lease))
        self._answers: list[pieces.Answer] = []
        self._saved = 0
        # The heartbeat's thread ends the turn if the work is stuck.
        self._saving = threading.Lock()

    def run(self, defaults: Json) -> None:
        """Raises whatever stops the work from outside, which is then for `stop`."""
        self._defaults, lease = defaults, self._lease
        inputs = lru_cache(maxsize=1)(self._input_of)
        if lease.attempt > leases.MOST_ATTEMPTS and self._lines:
            self._fail(leases.GIVEN_UP)
        while self._is_unfinished and not (self._answers and self._heartbeat.seconds > TURN_SECONDS):
            if lease.attempt > 1 and self._answers:
                # A process has died on this shard. If another does, it must be clear which request it was on.
                self._save(attempts=2)
            self._answer_next(inputs)
        self._heartbeat.work_ended()
        self._end()

    @property
    def is_on_first(self) -> bool:
        """Whether the request in hand is the first of this turn."""
        return not self._answers

    def stop(self, reason: Exception) -> bool:
        """Keep what has been answered. False if that leaves the reason to be dealt with as for any job."""
        if isinstance(reason, Abandoned | DatabaseDown) or self._heartbeat.reason is not reason:
            return False
        if self.is_on_first and isinstance(reason, Refusal):
            self._fail(problem_for(reason))
        if not self._answers:
            return False
        self._end()
        return True

    @property
    def _is_unfinished(self) -> bool:
        return len(self._answers) < len(self._lines)

    def _progress(self, answers: int) -> float:
        return (self._answered_before + answers) / max(self._answered_before + len(self._lines), 1)

    def _input_of(self, job_id: str) -> Input:
        return self._patiently(lambda: StoredInputs(self._database, self._lease.owner)(job_id))

    def _answer_next(self, inputs: Inputs) -> None:
        place = len(self._answers)
        watch = within(self._heartbeat.watch, self._progress(place), self._progress(place + 1))
        watch(0)
        request = exact_json.loads_own(self._lines[place])
        try:
            result = result_for(request, self._defaults, self._limits, watch, inputs)
            self._add(answered_entry(request, self._defaults, result))
        except Exception as error:
            if error is self._heartbeat.reason or isinstance(error, Abandoned | Interrupted | Overran):
                raise
            self._fail(problem_for(error))

    def _fail(self, error: Json) -> None:
        request = exact_json.loads_own(self._lines[len(self._answers)])
        self._add(failed_entry(request, self._defaults, error))

    def _add(self, entry: BatchEntry) -> None:
        text, has_failed = exact_json.dumps(entry), "error" in entry
        self._limits.check("max_result_bytes", 0 if has_failed else len(text), "bytes of result", SMALLER)
        self._answers.append(pieces.Answer(text, has_failed))

    def _end(self) -> None:
        if self._is_unfinished:
            self._save(status="queued", lease=None, attempts=min(self._lease.attempt - 1, 1), seconds=0)
        else:
            self._save(status="done", lease=None, seconds=0)

    def _save(self, **changes: Any) -> None:
        with self._saving:
            answered, new = self._answered_before + self._saved, self._answers[self._saved :]
            changes["progress"] = self._progress(self._saved + len(new))
            saving = partial(pieces.save, self._database, self._lease, answered, new, self._limits, **changes)
            if not self._patiently(saving):
                raise Abandoned
            self._saved += len(new)
