"""The queue under load, a long history, and recovery."""

import json
import statistics
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection

from sqlalchemy import insert

from benchmarks.inputs import names, random_sets
from benchmarks.measure import BACKENDS, PAPER, duration, row, service, timed
from coalrank.shapes import Json
from core.answers import answer
from core.jobs.database import Database
from core.jobs.tables import jobs
from core.settings import load_settings
from harness.client import Client, until
from harness.deployment import Deployment

CLIENTS, SECONDS = 32, 30


def run() -> None:
    for backend in BACKENDS:
        with service(backend) as deployment:
            _history(deployment, backend)
            _throughput(deployment, backend)
            _beside_a_simulation(deployment, backend)
            _recovery(deployment, backend)
        with service(backend) as deployment:
            _turns(deployment, backend)


def _yardstick() -> float:
    """The paper's example ranked a second in one process, with no service: how fast the machine is just now."""
    answer("ranking", PAPER)
    return 1000 / timed(lambda: [answer("ranking", PAPER) for _ in range(1000)])


def _throughput(deployment: Deployment, backend: str) -> None:
    """The clients share the two cores with the service, so they are as light as can be."""
    body = json.dumps(PAPER).encode()

    def client(number: int) -> list[bool]:
        connection, outcomes = HTTPConnection(deployment.client.url.removeprefix("http://")), []
        while time.monotonic() < deadline:
            connection.request("POST", "/v1/rankings", body, {"Content-Type": "application/json", "Prefer": "wait=30"})
            outcomes.append(json.load(connection.getresponse())["status"] == "succeeded")
        return outcomes

    outcomes: list[bool] = []
    yardstick = _yardstick()
    deadline = time.monotonic() + SECONDS
    with ThreadPoolExecutor(CLIENTS) as threads:
        seconds = timed(
            lambda: outcomes.extend(one for of_client in threads.map(client, range(CLIENTS)) for one in of_client)
        )
    measured = f"{sum(outcomes) / seconds:.0f} a second, {outcomes.count(False)} errors (yardstick {yardstick:.0f})"
    row(f"{backend}: small jobs from {CLIENTS} clients for {SECONDS} s", measured, "100 a second, no error")


def _beside_a_simulation(deployment: Deployment, backend: str) -> None:
    client = deployment.client
    simulation = client.submit("simulation", {"players": 8, "samples": 10**6})
    until(lambda: client.job(simulation)["progress"] > 0)
    times = [timed(lambda: client.run("ranking", PAPER)) for _ in range(200)]
    measured = f"median {duration(statistics.median(times))}, slowest of 200 {duration(max(times))}"
    row(f"{backend}: a small job while a simulation runs", measured, "200 ms")

    def cancel_and_use_a_worker() -> None:
        client.post(f"/v1/jobs/{simulation['id']}/cancel")
        following = client.submit("simulation", {"players": 8})
        until(lambda: client.job(following)["started_at"])

    row(
        f"{backend}: from cancelling it to the next simulation's start", duration(timed(cancel_and_use_a_worker)), "2 s"
    )


def _turns(deployment: Deployment, backend: str) -> None:
    """Two keys fill the long queue. A third then asks for a ranking that is quick, but not for the short queue."""
    keys = [deployment.run("keys", "create", name).stdout.strip() for name in ("first", "second", "third")]
    *busy, patient = (Client(deployment.client.url, key) for key in keys)
    small = {**PAPER, "players": list(range(1, 30)), "describe": True}
    loads: dict[str, tuple[str, Json]] = {
        "simulations": ("simulation", {"players": 8, "samples": 10**6}),
        "rankings": ("ranking", {"players": names(38), "levels": [random_sets(38, 10, 8)], "method": "truth_table"}),
    }

    def until_it_starts() -> None:
        job = patient.submit("ranking", small)
        until(lambda: patient.job(job)["started_at"])

    for name, (kind, body) in loads.items():
        queued, waits = [(client, client.submit(kind, body)) for _ in range(10) for client in busy], []
        for _ in range(5):
            time.sleep(1)
            waits.append(timed(until_it_starts))
        row(
            f"{backend}: a small long-queue job behind 20 long {name}, slowest of 5 starts", duration(max(waits)), "5 s"
        )
        for client, job in queued:
            client.request("DELETE", f"/v1/jobs/{job['id']}")


def _history(deployment: Deployment, backend: str) -> None:
    """The rows are written straight to the table. One in fifty has the label that is asked for."""
    database, times = Database(load_settings(deployment.environment)), []
    fixed = {
        "owner": 0,
        "kind": "ranking",
        "status": "succeeded",
        "progress": 1,
        "attempts": 1,
        "shards": 1,
        "created_at": 0,
        "finished_at": 0,
    }
    for added in (1_000, 99_000):
        with database.writing() as connection:
            rows = [{**fixed, "id": str(uuid.uuid4()), "label": str(n % 50), "number": added + n} for n in range(added)]
            connection.execute(insert(jobs), rows)
            connection.exec_driver_sql("ANALYZE")
            connection.commit()
        queries = ["", "&cursor=500", "&label=7", "&kind=ranking&status=succeeded", "&status=failed&status=succeeded"]
        pages = [partial(deployment.client.get, f"/v1/jobs?limit=20{query}") for query in queries]
        medians = [statistics.median(timed(page) for _ in range(100)) for page in pages]
        times.append(duration(max(medians)))
    database.engine.dispose()
    row(f"{backend}: the slowest of five kinds of page, among 1,000 and 100,000 jobs", " and ".join(times), "the same")


def _recovery(deployment: Deployment, backend: str) -> None:
    job = deployment.client.submit("ranking", {"levels": [random_sets(36, 99, 9)], "method": "truth_table"})
    deployment.worker_on(job).kill()
    row(f"{backend}: a killed worker's job runs again", duration(timed(lambda: deployment.worker_on(job, 2))), "30 s")
