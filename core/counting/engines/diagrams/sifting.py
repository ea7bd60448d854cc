"""Runs the sifter beside this process, which goes on with its own orders of the players meanwhile."""

import json
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from core.counting.engines.diagrams import sifter
from core.counting.engines.diagrams.sifter import READY, Nodes, Program
from core.model.limits import Watch

LOOK_SECONDS = 0.005
# The interpreter and the library take up to half of this before the first node.
LEAST_BYTES = 2**26
TRIES = 2
NO_SIFTER = "the sifter, which looks for a better order, is missing: it needs the package dd, on Linux with x86-64"


class SifterLost(Exception):
    """The sifter could not start or was killed, at each try. That says nothing about the size of the diagram."""


def can_sift(memory: int = LEAST_BYTES) -> bool:
    """Whether CUDD is installed, and can work in so many bytes."""
    return memory >= LEAST_BYTES and _has_cudd()


def without_sifter() -> str:
    """Say that CUDD is not installed, as the end of a reason for giving up. If it is, say nothing."""
    return "" if _has_cudd() else f", and {NO_SIFTER}"


@cache
def _has_cudd() -> bool:
    """The package `dd` has it ready built only for Linux on x86-64."""
    package = find_spec("dd") if sys.platform == "linux" and sys.executable else None
    return bool(package and package.origin and any(Path(package.origin).parent.glob("cudd.*.so")))


class Sifting:
    """A run of the sifter, whose whole process takes at most so much memory. It starts at once, and must be closed."""

    def __init__(self, program: Program, memory: int) -> None:
        self._task = json.dumps([list(map(str, sys.path)), memory, program]).encode()
        # Whatever Python loads at its start may print, so the reply has a file to itself.
        self._reply = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._process: subprocess.Popen[bytes] | None = None
        self._tries = 0
        self._start()

    def is_running(self) -> bool:
        """Whether an outcome is still to come. A sifter that was lost is started again here."""
        if self._process and self._process.poll() is None:
            return True
        if self._loss() and self._tries < TRIES:
            self._start()
            return True
        return False

    def has_succeeded(self) -> bool:
        """Whether the diagram is there."""
        return not self.is_running() and self._process is not None and self._process.returncode == 0

    def nodes(self, watch: Watch) -> Nodes | None:
        """Wait for the diagram. Gives None if the memory ran out, and raises `SifterLost` for any other failure."""
        while self.is_running():
            watch(0)
            time.sleep(LOOK_SECONDS)
        if loss := self._loss():
            raise SifterLost(f"the process that looks for a better order {loss}")
        if not self.has_succeeded():
            return None
        self._reply.seek(len(READY))
        return Nodes(*json.load(self._reply))

    def close(self) -> None:
        """End it, wherever it is."""
        if self._process:
            self._process.kill()
            self._process.wait()
        self._reply.close()

    def _start(self) -> None:
        self._tries += 1
        self._reply.seek(0)
        self._reply.truncate()
        descriptor = self._reply.fileno()
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", sifter.__file__, str(descriptor)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[descriptor],
            )
        except OSError:
            self._process = None
            return
        assert self._process.stdin is not None
        with suppress(BrokenPipeError), self._process.stdin as pipe:
            pipe.write(self._task)

    def _loss(self) -> str | None:
        """Say how a sifter that has ended was lost, if it was. CUDD may exit, abort or crash for want of memory."""
        status = self._process.returncode if self._process else 0
        if status < 0 and -status not in (signal.SIGABRT, signal.SIGSEGV):
            return f"was killed by signal {-status}"
        self._reply.seek(0)
        return None if self._reply.read(len(READY)) == READY else "could not start"
