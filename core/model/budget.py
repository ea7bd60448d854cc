"""Work is tried under a budget of CPU time, so that its cost is measured and need not be guessed from its size."""

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from core.model.limits import Watch

Made = TypeVar("Made")

USUAL_SECONDS = 0.06

_is_on_a_budget = ContextVar("is_on_a_budget", default=False)


class _OverBudget(Exception):
    """Ends an attempt."""


class _Collections(threading.local):
    """The CPU time that a thread has spent on collecting garbage."""

    seconds = 0.0

    def note(self, phase: str, details: object) -> None:
        self.seconds += -time.thread_time() if phase == "start" else time.thread_time()


_collections = _Collections()


def discount_collections() -> None:
    """From now on, charge no budget for the collector, which mostly clears up after other requests."""
    gc.callbacks.append(_collections.note)


def _own_seconds() -> float:
    return time.thread_time() - _collections.seconds


class _Clock:
    """This thread's CPU time from now on. It leaves out any stretch in which a module was loaded.

    Loading happens once in a process, and says nothing of the work at hand.
    """

    def __init__(self) -> None:
        self._seconds = 0.0
        self._last_look, self._modules = _own_seconds(), len(sys.modules)

    def seconds(self) -> float:
        now, modules = _own_seconds(), len(sys.modules)
        if modules == self._modules:
            self._seconds += now - self._last_look
        self._last_look, self._modules = now, modules
        return self._seconds


class Budget:
    """So many seconds of this thread's CPU time, which all of its attempts share."""

    def __init__(self, seconds: float = USUAL_SECONDS) -> None:
        self._seconds_left = seconds

    @contextmanager
    def charged(self) -> Iterator[_Clock]:
        """Take the time of some work from the budget, without ever stopping that work."""
        clock = _Clock()
        try:
            yield clock
        finally:
            self._seconds_left -= clock.seconds()

    def attempt(self, work: Callable[[Watch], Made]) -> Made | None:
        """Give what the work makes, or None if it passes the budget. Whatever else it raises gets out."""
        if self._seconds_left <= 0:
            return None

        def watch(done: float) -> None:
            if clock.seconds() > self._seconds_left:
                raise _OverBudget

        token = _is_on_a_budget.set(True)
        try:
            with self.charged() as clock:
                return work(watch)
        except _OverBudget:
            return None
        finally:
            _is_on_a_budget.reset(token)


def before_unwatched_work() -> None:
    """End any attempt, since what follows is beyond a watch: another process, or a long call into a library."""
    if _is_on_a_budget.get():
        raise _OverBudget
