"""What a kind of job is. Routes, workers and local calls know a job only through this record."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from marshmallow import Schema

from coalrank.shapes import Json
from core.model.budget import Budget
from core.model.limits import Limits, Watch, unwatched, within
from core.model.notes import Note
from core.schemas.loading import load
from core.schemas.options import catalogue

Task = TypeVar("Task")
Result = Mapping[str, Any]
"""Any of the results in `coalrank.shapes`."""


@dataclass(frozen=True)
class Whole(Generic[Task]):
    """Work that one process does in one go."""

    compute: Callable[[Task, Sequence[Note], Watch], Result]
    """Is given the notes of the file that the task was read from."""


@dataclass(frozen=True)
class Sharded(Generic[Task]):
    """Work in shards, which any workers do in any order. Whoever ends last merges them."""

    shards: Callable[[Task], int]
    compute: Callable[[Task, int, int, Watch], bytes]
    """Does shard k of n."""
    merge: Callable[[Task, Iterable[bytes]], Result]
    """Is given what the shards made, in their order."""


@dataclass(frozen=True)
class Batched(Generic[Task]):
    """Requests that are answered one by one. They are stored in pieces, and a shard reads only its own."""

    pieces: Callable[[Task], list[str]]
    compute: Callable[[Task, Watch], Result]
    """Answers them all in this process."""


@dataclass(frozen=True)
class Kind(Generic[Task]):
    """A kind of job. Its `Task` is a valid request in the form that its work needs."""

    name: str
    summary: str
    request: Schema
    result: type
    """The shape of its result, from `coalrank.shapes`."""
    upload: Schema | None
    """The form that may be sent in place of JSON."""
    as_task: Callable[[Json, Limits, Budget | None, Watch], Task]
    """From what the schema has loaded. It refuses whatever is cheap to see, or is seen within the budget."""
    as_stored: Callable[[Task, Json], Json]
    """From the body as it was sent, to one that repeats the job."""
    is_quick: Callable[[Task, Watch], bool]
    work: Whole[Task] | Sharded[Task] | Batched[Task]
    examples: Mapping[str, Json]
    players: Callable[[Task], list[str]] = lambda task: []
    """Whom it ranks, which is shown with each way to read a file."""

    @cached_property
    def options(self) -> list[Json]:
        """Every field of the request and of the form, as plain JSON."""
        return catalogue(self.request, self.upload)

    def read(self, body: Any, limits: Limits, budget: Budget | None = None, watch: Watch = unwatched) -> Task:
        """The task that a JSON body asks for. Raises a `Refusal` if it is wrong.

        A fault that takes work to find is found within the `budget`, or else when the task is answered.
        """
        return self.as_task(load(self.request, body), limits, budget, watch)

    def shards(self, task: Task) -> int:
        """Into how many pieces the work is cut."""
        return self.work.shards(task) if isinstance(self.work, Sharded) else 1

    def pieces(self, task: Task) -> list[str]:
        """What each shard is to read, if that is not the whole request."""
        return self.work.pieces(task) if isinstance(self.work, Batched) else []

    def answer(self, task: Task, watch: Watch, notes: Sequence[Note] = ()) -> Result:
        """Make the result, with all the work done in this process."""
        work = self.work
        if isinstance(work, Whole):
            return work.compute(task, notes, watch)
        if isinstance(work, Batched):
            return work.compute(task, watch)
        shards = work.shards(task)
        watches = (within(watch, shard / shards, (shard + 1) / shards) for shard in range(shards))
        return work.merge(task, (work.compute(task, shard, shards, part) for shard, part in enumerate(watches)))
