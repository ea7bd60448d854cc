"""The service as an operator runs it: `coalrank serve`, or `api` and `worker` on PostgreSQL and Redis."""

import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import requests

from harness.client import Client, until
from harness.servers import OwnRedis, Relay, scratch_database

COALRANK = (sys.executable, "-P", "-m", "service")


def environment(**settings: object) -> dict[str, str]:
    """This process's, with these settings and no others of coalrank's."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("COALRANK_")}
    return inherited | {f"COALRANK_{name.upper()}": str(value) for name, value in settings.items()}


class Deployment:
    redis: OwnRedis | None = None
    relay: Relay | None = None

    def __init__(self, folder: Path, program: Sequence[str] = COALRANK, **settings: object) -> None:
        self.folder, self._program = folder, program
        self.environment = environment(**{"data_dir": folder / "data", "port": 0, "workers": 2, **settings})
        self._log = folder / "log"
        self._log.touch()
        self._supervisors: list[subprocess.Popen[bytes]] = []

    def run(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [*self._program, *arguments]
        return subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, text=True, timeout=120
        )

    def launch(self, *arguments: str) -> None:
        with self._log.open("a") as log:
            command = [*self._program, *arguments]
            self._supervisors.append(
                subprocess.Popen(command, env=self.environment, cwd=self.folder, stdout=log, stderr=log)
            )

    def start(self) -> None:
        seen = len(self.log)
        for command in ("api", "worker") if self.redis else ("serve",):
            self.launch(command)
        self.connect(seen)

    def connect(self, seen: int = 0) -> None:
        def address() -> re.Match[str] | None:
            if any(supervisor.poll() is not None for supervisor in self._supervisors):
                raise RuntimeError(f"The service did not start:\n{self.log[seen:]}")
            return re.search(r"(?:ready at|listening on) (http://[0-9.:]+)", self.log[seen:])

        self.client = Client(until(address, 240)[1])
        self.wait_until_ready()

    def wait_until_ready(self) -> None:
        def is_ready() -> bool:
            with suppress(requests.ConnectionError):
                return self.client.get("/health/ready").ok
            return False

        until(is_ready, 240)

    def stop(self, how: signal.Signals = signal.SIGTERM) -> list[int]:
        """Signals the supervisors alone, waits until every process is gone, and returns their exit codes."""
        everyone = self.processes()
        for supervisor in self._supervisors:
            supervisor.send_signal(how)
        codes = [supervisor.wait(60) for supervisor in self._supervisors]
        self._supervisors = []
        until(lambda: not any(map(_is_alive, everyone)), 30)
        return codes

    @property
    def log(self) -> str:
        return self._log.read_text()

    def records(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.log.split("\n")[:-1] if line.startswith("{")]

    def processes(self) -> list[psutil.Process]:
        roots = [psutil.Process(supervisor.pid) for supervisor in self._supervisors if supervisor.poll() is None]
        return [process for root in roots for process in (root, *root.children(recursive=True))]

    def part(self, name: str) -> psutil.Process:
        """The latest process of that name that a supervisor of this deployment started."""
        if name == "broker" and self.redis:
            return psutil.Process(self.redis.process.pid)
        return psutil.Process([record["part_pid"] for record in self.records() if record.get("part") == name][-1])

    def worker_on(self, job: dict[str, Any], starts: int = 1) -> psutil.Process:
        """The process that made the job's n-th start, once there has been one."""

        def pids() -> list[int]:
            records = self.records()
            return [record["pid"] for record in records if record.get("job_id") == job["id"] and "shard" in record]

        return psutil.Process(until(lambda: pids()[starts - 1 :])[0])


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def deployed(folder: Path, backend: str = "sqlite", *, relayed: bool = False, **settings: Any) -> Iterator[Deployment]:
    """With `relayed`, PostgreSQL is reached through a relay that can be cut."""
    with ExitStack() as stack:
        deployment = Deployment(folder, **settings)
        if backend == "postgres":
            url = stack.enter_context(scratch_database())
            deployment.redis = OwnRedis(folder)
            stack.callback(deployment.redis.kill)
            if relayed:
                deployment.relay = Relay(url)
                stack.callback(deployment.relay.close)
                url = deployment.relay.url
            deployment.environment |= {"COALRANK_DATABASE_URL": url, "COALRANK_BROKER_URL": deployment.redis.url}
            deployment.run("migrate").check_returncode()
        stack.callback(deployment.stop)
        deployment.start()
        yield deployment
