"""The promise: an accepted job ends, once, with the right result or a clear error, whichever process dies."""

import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress

import psutil
import pytest
from redis import Redis

from core.jobs.broker import Broker
from core.settings import load_settings
from harness.client import Client, until
from harness.deployment import deployed
from tests.cases import PAPER, PAPER_ORDERS, orders
from tests.system.jobs import (
    ENDLESS_RANKING,
    SLOW_CHECK,
    SLOW_RANKING,
    SLOW_SIMULATION,
    metric,
    problem,
    running,
    undisturbed,
)

LEASE_SECONDS = 2.5
SLOW = {"ranking": SLOW_RANKING, "simulation": SLOW_SIMULATION, "check": SLOW_CHECK}


@pytest.fixture(scope="module")
def deployment(backend, tmp_path_factory):
    with deployed(
        tmp_path_factory.mktemp(backend), backend, relayed=True, lease_seconds=LEASE_SECONDS, api_processes=1
    ) as started:
        yield started


@pytest.fixture
def service(deployment):
    deployment.wait_until_ready()
    return deployment


def ended_once(service, job):
    job = service.client.ended(job)
    assert [event["status"] for event in service.client.events(job) if event["event"] == "ended"] == [job["status"]]
    return job


def assert_right(service, *jobs):
    for job in jobs:
        job = ended_once(service, job)
        assert job["status"] == "succeeded", job["error"]
        if job["label"] == "small":
            assert orders(job["result"]) == PAPER_ORDERS
        else:
            assert job["result"] == undisturbed(job["kind"])


def small(service, **details):
    return service.client.submit("ranking", {**PAPER, "label": "small"}, **details)


def happened(service, job):
    return [event["event"] for event in service.client.events(job)]


def broker_url(service):
    return service.part("keeper").environ()["COALRANK_BROKER_URL"]


def kill_broker(service):
    if service.redis:
        service.redis.kill()
    else:
        service.part("broker").kill()


def restore_broker(service):
    """`coalrank serve` restarts its own."""
    if service.redis:
        service.redis.start()


@contextmanager
def frozen(process):
    process.suspend()
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


@pytest.mark.parametrize("kind", SLOW)
def test_a_worker_is_killed_in_the_middle(service, kind):
    retries = f'coalrank_job_retries_total{{kind="{kind}"}}'
    before, job = metric(service.client, retries), service.client.submit(kind, SLOW[kind])
    service.worker_on(job).kill()
    assert_right(service, job)
    assert (service.client.job(job)["attempts"], metric(service.client, retries)) == (2, before + 1)
    starts = [
        record["shard"] for record in service.records() if record.get("job_id") == job["id"] and "shard" in record
    ]
    assert len(starts) == len(set(starts)) + 1


def test_a_worker_is_frozen_past_its_lease_and_resumed(service):
    job = service.client.submit("ranking", SLOW_RANKING)
    stale = service.worker_on(job)
    with ExitStack() as stack:
        # Frozen in the middle of a write, it would keep SQLite locked.
        with nullcontext() if service.relay else database_out_of_reach(service):
            stack.enter_context(frozen(stale))
        assert_right(service, job)
        finished = service.client.job(job)
    until(
        lambda: any(
            r["pid"] == stale.pid and r.get("job_id") == job["id"] and "taken back" in r["message"]
            for r in service.records()
        )
    )
    assert service.client.job(job) == finished
    assert happened(service, job) == ["submitted", "started", "lost", "started", "ended"]


def test_a_job_that_kills_its_process_each_time_fails_after_three(service):
    job = service.client.submit("ranking", ENDLESS_RANKING)
    for attempt in (1, 2, 3):
        service.worker_on(job, attempt).kill()
    job = ended_once(service, job)
    assert (job["status"], job["attempts"]) == ("failed", 3)
    assert "3 attempts" in job["error"]["detail"]
    assert_right(service, small(service))


def test_a_message_is_delivered_twice(service):
    broker = Broker(load_settings({"COALRANK_BROKER_URL": broker_url(service)}))
    job = service.client.submit("ranking", SLOW_RANKING)
    broker.send("long", [(job["id"], 0)] * 2)
    assert_right(service, job)
    broker.send("short", [(job["id"], 0)])
    assert_right(service, small(service))
    assert happened(service, job) == ["submitted", "started", "ended"]


def test_the_broker_is_killed(service):
    before = service.client.submit("simulation", SLOW_SIMULATION)
    kill_broker(service)
    during = small(service)
    restore_broker(service)
    assert_right(service, before, during)


def test_the_broker_is_emptied(service):
    job = service.client.submit("simulation", SLOW_SIMULATION)
    Redis.from_url(broker_url(service)).flushall()
    assert_right(service, job)


def test_the_broker_is_frozen(service):
    with frozen(service.part("broker")):
        jobs = [small(service) for _ in range(3)]
        assert "broker" in problem(response := service.client.get("/health/ready"), 503)
        assert response.headers["Retry-After"]
    assert_right(service, *jobs)


def test_the_api_is_killed_between_commit_and_publish(service):
    """A frozen broker holds the API in that gap, and then dies with whatever it was sent."""
    small(service, wait=60)
    api, key, path = service.part("api"), {"Idempotency-Key": "gap"}, "/v1/jobs?limit=1"
    newest = service.client.get(path).json()
    # Past any pause in publishing that an earlier fault has left.
    time.sleep(2)
    with frozen(service.part("broker")), ThreadPoolExecutor() as threads:
        unanswered = threads.submit(
            Client(service.client.url).submit, "ranking", {**PAPER, "label": "small"}, headers=key, wait=60
        )
        [job] = until(lambda: (page := service.client.get(path).json()) != newest and page["jobs"])
        for process in [*api.children(), api]:
            process.kill()
        kill_broker(service)
    restore_broker(service)
    assert unanswered.exception()
    service.wait_until_ready()
    assert_right(service, job)
    assert small(service, headers=key)["id"] == job["id"]


@contextmanager
def database_out_of_reach(service):
    if service.relay:
        with service.relay.cut():
            yield
    else:
        with closing(sqlite3.connect(service.folder / "data" / "coalrank.sqlite3", timeout=30)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield


def test_the_database_is_out_of_reach_for_a_while(service):
    job = running(service.client, service.client.submit("ranking", SLOW_RANKING))
    with database_out_of_reach(service):
        assert "database" in problem(response := service.client.post("/v1/rankings", PAPER), 503)
        assert response.headers["Retry-After"]
        assert service.client.get("/health/live").ok
        until(lambda: any(r.get("job_id") == job["id"] and "database" in r["message"] for r in service.records()))
    assert_right(service, job, small(service))


def test_a_frozen_database_gives_a_503_and_costs_no_healthy_worker_its_lease(service):
    job = running(service.client, service.client.submit("ranking", ENDLESS_RANKING))
    with service.relay.frozen() if service.relay else database_out_of_reach(service):
        assert "database" in problem(service.client.post("/v1/rankings", PAPER), 503)
    assert_right(service, small(service))
    time.sleep(2 * LEASE_SECONDS)
    assert happened(service, job) == ["submitted", "started"]
    service.client.post(f"/v1/jobs/{job['id']}/cancel")


def test_everything_is_killed_at_once(service):
    done = small(service, wait=60)
    jobs = [service.client.submit(kind, body) for kind, body in SLOW.items()]
    service.worker_on(jobs[0])
    # Only the supervisors are killed, and `stop` checks that this takes every other process with them.
    service.stop(signal.SIGKILL)
    if service.redis:
        service.redis.kill()
        service.redis.start()
    service.start()
    assert service.client.job(done) == done
    assert_right(service, *jobs)


def test_after_sigterm_work_goes_on_without_counting_as_an_attempt(service):
    endless, job = (
        service.client.submit("ranking", ENDLESS_RANKING),
        service.client.submit("simulation", SLOW_SIMULATION),
    )
    service.worker_on(endless)
    assert set(service.stop()) == {0}
    service.start()
    assert_right(service, job)
    assert (running(service.client, endless)["attempts"], service.client.job(job)["attempts"]) == (1, 1)
    # While the pool is being stopped, another of its processes may take the job up once more.
    events = happened(service, endless)
    assert events == ["submitted", *["started", "interrupted"] * max(events.count("interrupted"), 1), "started"]
    service.client.post(f"/v1/jobs/{endless['id']}/cancel")
