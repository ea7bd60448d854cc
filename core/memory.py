"""Garbage collection for the processes that read large requests."""

import gc


def settle_memory() -> None:
    """Call once everything is loaded. A request makes a great many small objects and hardly any cycles,
    and at Python's default pace the collector takes a third of the time spent reading it."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000, 20, 20)
