"""Runs work in threads, so that it can use several cores and be given up in the middle of a library's call."""

import atexit
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from typing import TypeVar

from core.model.limits import Watch

LOOK_SECONDS = 0.01
THREAD_NAME = "coalrank-aside"
Made = TypeVar("Made")


def run_aside(works: Sequence[Callable[[Watch], Made]], watch: Watch) -> list[Made]:
    """What each work returns, or what one raises. `watch` is called in this thread; if it raises, this ends at once.

    A work then ends when it next calls its own watch, and only the end of the process waits for that.
    """
    outcomes: list[Future[Made]] = [Future() for _ in works]
    is_given_up, progress = False, 0.0

    def report(done: float) -> None:
        nonlocal progress
        progress = max(progress, done)
        if is_given_up:
            raise CancelledError

    def run(work: Callable[[Watch], Made], outcome: Future[Made]) -> None:
        try:
            outcome.set_result(work(report))
        except BaseException as stop:
            outcome.set_exception(stop)

    watch(0)
    try:
        for work, outcome in zip(works, outcomes, strict=True):
            threading.Thread(target=run, args=(work, outcome), name=THREAD_NAME, daemon=True).start()
        while wait(outcomes, LOOK_SECONDS).not_done:
            watch(progress)
    finally:
        is_given_up = True
    return [outcome.result() for outcome in outcomes]


@atexit.register
def _wait_for_work_given_up() -> None:
    """Wait until no thread is inside a library. Python would end it there, and oxidd does not survive that."""
    threads = [thread for thread in threading.enumerate() if thread.name == THREAD_NAME]
    if not threads:
        return
    # A further Ctrl-C must end the process, and not just the wait. Only the main thread may arrange that.
    with suppress(ValueError):
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    for thread in threads:
        thread.join()
