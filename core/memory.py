"""Garbage collection for the processes that read large requests."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def settle_memory() -> None:
    """Call once everything is loaded. A request makes a great many small objects and hardly any cycles,
    and at Python's default pace the collector takes a third of the time spent reading it."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000, 20, 20)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For reading one request at a time, most of whose objects are gone before the collector could see them."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
