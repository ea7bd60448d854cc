"""Which queue a job goes to."""

from functools import partial

from core.answers.kind import Kind, Task
from core.jobs.broker import LONG, SHORT
from core.model.budget import Budget

# A worker takes about a twentieth of a second just to read a body of this size.
QUICK_BYTES = 200_000


def queue_for(kind: Kind[Task], task: Task, body_bytes: int) -> str:
    """Only what looks quick goes to the short queue. A worker moves it on if it turns out not to be."""
    is_quick = body_bytes <= QUICK_BYTES and Budget().attempt(partial(kind.is_quick, task))
    return SHORT if is_quick else LONG
