"""Runs the engine in a child process, for a program in which the name `core` is taken. This file is also that child.

The two send each other pickles over pipes. A child is kept for the next call, and ends when its input is closed.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import time
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module, util
from pathlib import Path
from typing import IO, Any

REPORT_SECONDS = 0.1
# Whatever Python loads at its start may print. The replies begin after this line.
_READY = b"coalrank's engine is ready\n"


Message = tuple[str, Any]


class _Sender(pickle.Pickler):
    """Sends a number in place of an object that must stay in this process, such as the caller's own function."""

    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__(pipe)
        self.kept: list[Any] = []

    def persistent_id(self, value: Any) -> int | None:
        if not getattr(type(value), "stays_with_the_caller", False):
            return None
        self.kept.append(value)
        return len(self.kept) - 1


class _Receiver(pickle.Unpickler):
    """Makes a stand-in for each such number."""

    def __init__(self, calls: IO[bytes], replies: IO[bytes]) -> None:
        super().__init__(calls)
        self._pipes = calls, replies

    def persistent_load(self, place: int) -> "_StandIn":
        return _StandIn(place, *self._pipes)


class _StandIn:
    """In the child, an object of the parent's. Each of its methods is called there."""

    def __init__(self, place: int, calls: IO[bytes], replies: IO[bytes]) -> None:
        self._place, self._calls, self._replies = place, calls, replies

    def __getattr__(self, method: str) -> Callable[..., Any]:
        def call(*given: Any) -> Any:
            _send(self._replies, ("calls", (self._place, method, given)))
            return pickle.load(self._calls)

        return call


class _Child:
    """One child, which answers one call at a time."""

    def __init__(self, engine: Path) -> None:
        # -P keeps this file's folder, with its `client.py` and the like, off the child's import path.
        command = [sys.executable, "-P", __file__, str(engine)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._process.stdin is not None and self._process.stdout is not None
        self._calls, self._replies = self._process.stdin, self._process.stdout
        self._is_ready = False

    def call(self, function: str, arguments: tuple[Any, ...], report: Callable[[float], None]) -> Iterator[Message]:
        """Yield "yielded" with each of the function's values, and at last "ended" with its error or None."""
        try:
            if not self._is_ready:
                _send(self._calls, list(map(str, sys.path)))
                self._is_ready = any(line.endswith(_READY) for line in self._replies)
            sender = _Sender(self._calls)
            sender.dump((function, arguments))
            self._calls.flush()
            word = ""
            while word != "ended":
                word, value = pickle.load(self._replies)
                if word == "progress":
                    report(value)
                elif word == "calls":
                    place, method, given = value
                    _send(self._calls, getattr(sender.kept[place], method)(*given))
                else:
                    yield word, value
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise ChildProcessError(
                f"coalrank's engine ended with the status {self._process.wait()}, perhaps for want of memory."
                " It runs in a child process, since this program has a `core` of its own."
            ) from None

    def is_alive(self) -> bool:
        """Whether it can take a call."""
        return self._process.poll() is None

    def end(self) -> None:
        """End it, wherever it is."""
        self._process.kill()
        with suppress(BrokenPipeError), self._process:
            pass


# By process, since a fork must not use its parent's pipes.
_idle: defaultdict[int, list[_Child]] = defaultdict(list)


def call_in_child(
    engine: Path, function: str, arguments: tuple[Any, ...], report: Callable[[float], None]
) -> Iterator[Any]:
    """Yield the values of a function of `coalrank.engine` from a child, whose `core` is the package at `engine`."""
    child = _idle_child() or _Child(engine)
    try:
        for word, value in child.call(function, arguments, report):
            if word == "yielded":
                yield value
    except BaseException:
        child.end()
        raise
    _idle[os.getpid()].append(child)
    if value is not None:
        raise value


def _idle_child() -> _Child | None:
    with suppress(IndexError):
        while True:
            child = _idle[os.getpid()].pop()
            if child.is_alive():
                return child
            child.end()
    return None


@atexit.register
def _end_children() -> None:
    for child in _idle.pop(os.getpid(), []):
        child.end()


def _send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _import_as_core(engine: Path) -> None:
    """Import the engine by its place, since the program's own `core` may come first on the path."""
    spec = util.spec_from_file_location("core", engine / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules["core"] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["core"])


def _serve(engine: Path, calls: IO[bytes], replies: IO[bytes]) -> None:
    sys.path[:] = pickle.load(calls)
    _import_as_core(engine)
    functions, refused = import_module("coalrank.engine"), import_module("coalrank.errors").Refused
    replies.write(_READY)
    replies.flush()
    next_report = 0.0

    def report(done: float) -> None:
        nonlocal next_report
        if time.monotonic() > next_report:
            next_report = time.monotonic() + REPORT_SECONDS
            _send(replies, ("progress", done))

    while True:
        function, arguments = _Receiver(calls, replies).load()
        try:
            for value in functions.values_of(getattr(functions, function), arguments, report):
                _send(replies, ("yielded", value))
            _send(replies, ("ended", None))
        except refused as refusal:
            _send(replies, ("ended", refusal))
        except Exception:
            # An error of the engine's own could not be unpickled without its `core`.
            _send(replies, ("ended", RuntimeError(f"coalrank's engine failed.\n{traceback.format_exc()}")))


def _main() -> None:
    # Ctrl-C is for the parent, which ends this process if it is at work.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError):
        _serve(Path(sys.argv[1]), sys.stdin.buffer, replies)
    # The parent has gone, so there is nobody to flush anything to.
    os._exit(0)


if __name__ == "__main__":
    _main()
