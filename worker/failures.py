"""What a user is told when the work on a request raises."""

import logging

from coalrank.shapes import Json
from core.model.errors import Refusal
from core.model.limits import OverLimit
from core.schemas.problems import problem, problem_of
from worker.heartbeat import SMALLER

log = logging.getLogger(__name__)


def problem_for(error: Exception) -> Json:
    """The problem to store. Anything unforeseen is logged, and not shown."""
    if isinstance(error, Refusal):
        return problem_of(error)
    if isinstance(error, MemoryError):
        return problem_of(OverLimit("job_memory_bytes", "The machine ran out of memory.", SMALLER))
    log.error("The job met a fault in coalrank", exc_info=error)
    return problem(500, "The job met a fault in coalrank. Give the operator this job's id.")
