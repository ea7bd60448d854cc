"""Many small rankings as one batch, against the same as single jobs."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection

from benchmarks.measure import BACKENDS, PAPER, agree, duration, peak_memory, row, service, timed
from coalrank.shapes import Json
from harness.client import Client
from harness.deployment import Deployment

REQUESTS, CLIENTS = 5_000, 16


def run() -> None:
    for backend in BACKENDS:
        with service(backend) as deployment:
            ours, theirs = (deployment.run("keys", "create", name).stdout.strip() for name in ("ours", "theirs"))
            requests = small_votes(REQUESTS)
            started = time.perf_counter()
            alone = as_single_jobs(deployment.client.url, ours, requests)
            single = time.perf_counter() - started
            client = Client(deployment.client.url, ours)
            batch, _, results = _as_batch(deployment, client, requests)
            agree(results, alone)
            rates = f"{REQUESTS / batch:,.0f} a second against {REQUESTS / single:,.0f}: {single / batch:.1f} times"
            row(f"{backend}: {REQUESTS:,} small rankings as a batch, and as single jobs", rates, "7 times")
            larger, peak, _ = _as_batch(deployment, client, small_votes(10 * REQUESTS))
            grown = f"{larger / batch:.1f} times the time, {peak:,.0f} MiB"
            row(f"{backend}: ten times the requests", grown, "10 times, 600 MiB")
            _beside_a_batch(client, Client(client.url, theirs), backend)


def small_votes(count: int) -> list[Json]:
    """Parliaments of seven parties."""
    rng = random.Random(count)
    votes = ({party: rng.randint(1, 99) for party in "ABCDEFG"} for _ in range(count))
    return [{"levels": [{"weights": seats, "quota": "majority"}]} for seats in votes]


def as_single_jobs(url: str, key: str, requests: list[Json]) -> list[Json]:
    headers = {"Content-Type": "application/json", "Prefer": "wait=30", "Authorization": f"Bearer {key}"}

    def send(first: int) -> list[Json]:
        connection, results = HTTPConnection(url.removeprefix("http://")), []
        for request in requests[first::CLIENTS]:
            connection.request("POST", "/v1/rankings", json.dumps(request), headers)
            results.append(json.load(connection.getresponse())["result"])
        return results

    with ThreadPoolExecutor(CLIENTS) as threads:
        by_client = list(threads.map(send, range(CLIENTS)))
    return [by_client[place % CLIENTS][place // CLIENTS] for place in range(len(requests))]


def _as_batch(deployment: Deployment, client: Client, requests: list[Json]) -> tuple[float, float, list[Json]]:
    """The seconds until all the results are here, the peak of any one process, and the results."""
    with peak_memory(deployment) as peaks:
        started = time.perf_counter()
        entries = client.run("batch", {"requests": requests})["results"]
        seconds = time.perf_counter() - started
    return seconds, max(peaks), [entry["result"] for entry in entries]


def _beside_a_batch(client: Client, other: Client, backend: str) -> None:
    with ThreadPoolExecutor(1) as thread:
        submitted = thread.submit(client.submit, "batch", {"requests": small_votes(100_000)})
        slowest = max(timed(partial(other.run, "ranking", PAPER)) for _ in range(300))
    client.request("DELETE", f"/v1/jobs/{submitted.result()['id']}")
    row(f"{backend}: another key's job beside a batch of 100,000, slowest of 300", duration(slowest), "1 s")
