"""How the processes use memory: garbage collection while large requests are read, and the stacks of threads."""

import gc
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_TURN = threading.Lock()
# An operation on a diagram recurses once for each variable, with a few hundred bytes each time.
DIAGRAM_STACK_BYTES = 64 * 2**20


def bound_diagram_stacks() -> None:
    """oxidd's threads ask for a stack of 1 GiB each, unless the environment says otherwise."""
    os.environ.setdefault("OXIDD_STACK_SIZE", str(DIAGRAM_STACK_BYTES))


def collect_rarely() -> None:
    """Imports and requests make a great many small objects and hardly any cycles. At Python's default pace the
    collector takes a fifth of the time to start, and a third of the time to read a request."""
    gc.set_threshold(100_000, 20, 20)


def settle_memory() -> None:
    """Call once everything is loaded, so that the collector never looks at that again."""
    gc.collect()
    gc.freeze()
    collect_rarely()


def collect_in_short_pauses() -> None:
    """For the API, where garbage that outlives one collection would pile up, and cost some request a second."""
    gc.set_threshold(50_000, 0, 0)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For reading one request at a time, most of whose objects are gone before the collector could see them."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@contextmanager
def one_large_request() -> Iterator[None]:
    """A request takes many times its size while it is read, so each process reads one large request at a time."""
    with _TURN, collector_paused():
        try:
            yield
        finally:
            # A refusal refers to the frames that it passed through, and so to whole tables.
            gc.collect(0)
