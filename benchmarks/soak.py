"""Kills parts at random under 10,000 jobs, then checks that each ended once, and rightly."""

import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import requests

from benchmarks.batches import small_votes
from benchmarks.inputs import names, random_sets
from benchmarks.measure import BACKENDS, PAPER, row, service
from coalrank.shapes import Json
from core.answers import answer
from harness.client import Client
from harness.deployment import Deployment
from harness.servers import free_port

JOBS, CLIENTS = 10_000, 24
WORK: list[tuple[str, Json]] = [
    ("ranking", PAPER),
    ("comparison", {**PAPER, "pair": [1, 2]}),
    ("ranking", {"players": names(31), "levels": [random_sets(31, 12, 8)], "method": "truth_table"}),
    ("simulation", {"players": 8, "samples": 6_000, "step": 16, "seed": 1}),
    ("batch", {"requests": small_votes(350)}),
]
PARTS = ["api", "broker", "keeper", "short worker", "long worker"]
VICTIMS = [
    *PARTS,
    "a process of the api",
    "a process of the short worker",
    *["a process of the long worker"] * 2,
    "everything",
]


def run() -> None:
    expected = [answer(kind, body) for kind, body in WORK]
    plan = random.Random(1).choices(range(len(WORK)), [73, 15, 7, 3, 2], k=JOBS)
    for backend in BACKENDS:
        with service(backend, port=free_port(), lease_seconds=4) as deployment:
            url, calm, kills = deployment.client.url, threading.Event(), Counter[str]()
            chaos = threading.Thread(target=_kill_at_random, args=(deployment, calm, kills))
            chaos.start()
            with ThreadPoolExecutor(CLIENTS) as threads:
                accepted = list(threads.map(_submit, [url] * JOBS, range(JOBS), plan))
            calm.set()
            chaos.join()
            outcomes = Counter(
                _outcome(deployment.client, job, expected[work]) for job, work in zip(accepted, plan, strict=True)
            )
            retried = sum(deployment.client.job(job)["attempts"] > 1 for job in accepted)
        summary = ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common())
        work = f"{backend}: {JOBS:,} jobs, {kills.total()} kills ({kills['everything']} of everything)"
        row(work, f"{summary}; {retried} needed another attempt", "each ends once, rightly")
        if any(outcome.isupper() for outcome in outcomes):
            raise SystemExit("The promise was broken.")


def _submit(url: str, number: int, work: int) -> Json:
    """As a careful client does: again and again under one key, until it is accepted."""
    while True:
        time.sleep(0.4)
        with suppress(requests.RequestException, RuntimeError):
            return Client(url).submit(*WORK[work], headers={"Idempotency-Key": str(number)})


def _kill_at_random(deployment: Deployment, calm: threading.Event, kills: Counter[str]) -> None:
    rng = random.Random(2)
    while not calm.wait(rng.uniform(1, 4)):
        victim = rng.choice(VICTIMS)
        with suppress(psutil.NoSuchProcess, IndexError):
            if victim == "everything":
                deployment.stop(signal.SIGKILL)
                deployment.start()
            elif victim == "broker" and deployment.redis:
                deployment.redis.kill()
                deployment.redis.start()
            elif victim in PARTS:
                deployment.part(victim).kill()
            else:
                rng.choice(deployment.part(victim.removeprefix("a process of the ")).children()).kill()
            kills[victim] += 1
    time.sleep(2)
    deployment.wait_until_ready()


def _outcome(client: Client, job: Json, expected: Json) -> str:
    job = client.ended(job, 600)
    if [event["event"] for event in client.events(job)].count("ended") != 1:
        return "NOT ENDED ONCE"
    if job["status"] == "failed" and job["attempts"] == 3 and "lost its worker" in job["error"]["detail"]:
        return "failed for losing three workers"
    return "right" if job["result"] == expected else "WRONG"
