"""No client can keep the service from the others."""

import select
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from harness.client import Client, until
from harness.deployment import deployed
from tests.cases import PAPER
from tests.system.jobs import ENDLESS_RANKING, ENDLESS_SIMULATION, running
from worker.shard import SHORT_SECONDS

# The short queue takes no description of so many players, and yet this is done at once.
SMALL_AND_LONG = {**PAPER, "players": list(range(1, 30)), "describe": True}


@pytest.fixture(scope="module")
def service(backend, tmp_path_factory):
    with deployed(tmp_path_factory.mktemp(backend), backend, workers=1, api_processes=1, max_waiting=2) as deployment:
        keys = [deployment.run("keys", "create", name).stdout.strip() for name in "abc"]
        yield deployment, keys


@pytest.fixture
def clients(service):
    deployment, keys = service
    own = [Client(deployment.client.url, key) for key in keys]
    yield own
    for client in own:
        for job in client.get("/v1/jobs").json()["jobs"]:
            client.request("DELETE", f"/v1/jobs/{job['id']}")


def happened(client, job):
    return [event["event"] for event in client.events(job)]


def test_a_key_does_not_wait_for_the_long_jobs_of_others(clients):
    first, second, third = clients
    blocker, *queued = (first.submit("ranking", ENDLESS_RANKING) for _ in range(3))
    running(first, blocker)
    spare = running(second, second.submit("ranking", ENDLESS_RANKING))
    assert third.ended(third.submit("ranking", SMALL_AND_LONG), 40)["status"] == "succeeded"
    assert happened(first, blocker) == ["submitted", "started"]
    assert happened(second, spare) == ["submitted", "started", "interrupted"]
    assert [first.job(job)["status"] for job in queued] == ["queued"] * 2
    assert second.job(spare)["attempts"] == 0


def test_a_ranking_does_not_wait_for_its_keys_simulation(clients):
    client = clients[0]
    simulation = running(client, client.submit("simulation", {**ENDLESS_SIMULATION, "samples": 10**6}))
    assert client.ended(client.submit("ranking", SMALL_AND_LONG))["status"] == "succeeded"
    assert client.job(simulation)["status"] == "running"


def test_a_job_that_overruns_moves_to_the_long_queue(service, clients):
    """The API takes this for a moment's work. Its process is held up until it is well past its time."""
    client = clients[0]
    # On a busy machine, the job may be done before its process is stopped.
    for _ in range(5):
        job = client.submit("ranking", {"classes": [[[name]] for name in range(3000)], "explain": True})
        process = service[0].worker_on(job)
        process.suspend()
        time.sleep(SHORT_SECONDS)
        process.resume()
        assert (client.ended(job)["status"], client.job(job)["attempts"]) == ("succeeded", 1)
        if "moved" in happened(client, job):
            break
    assert happened(client, job) == ["submitted", "started", "moved", "started", "ended"]


def test_a_cursor_counts_only_its_own_keys_jobs(clients):
    busy, _, quiet = clients
    for client in (quiet, busy, busy, busy, quiet, busy, quiet):
        client.submit("ranking", PAPER)
    first = quiet.get("/v1/jobs?limit=1").json()
    quiet.request("DELETE", f"/v1/jobs/{first['jobs'][0]['id']}")
    second = quiet.get(f"/v1/jobs?limit=1&cursor={first['next']}").json()
    assert (first["next"], second["next"]) == ("3", "2")


def connected(stack, client, text):
    address = urlsplit(client.url)
    connection = stack.enter_context(socket.create_connection((address.hostname, address.port), timeout=60))
    connection.sendall(text.encode())
    return connection


def test_clients_that_stall_hold_up_no_one_and_are_dropped(service, clients):
    head = f"POST /v1/rankings HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {service[1][0]}\r\n"
    half_body = f"{head}Content-Type: application/json\r\nContent-Length: 99\r\n\r\n{{"
    with ExitStack() as stack:
        stalled = [connected(stack, clients[0], text) for text in (head, half_body) for _ in range(200)]
        assert clients[1].get("/health/live").ok
        assert clients[1].submit("ranking", PAPER, wait=30)["status"] == "succeeded"
        assert stalled[0].recv(1) == b""


def test_a_waiting_client_that_hangs_up_frees_its_place(service, clients):
    client = clients[0]
    job = client.submit("ranking", ENDLESS_RANKING)
    headers = f"Host: x\r\nAuthorization: Bearer {service[1][0]}\r\nPrefer: wait=60"
    wait = f"GET /v1/jobs/{job['id']} HTTP/1.1\r\n{headers}\r\n\r\n"

    def is_made_to_wait():
        return client.submit("ranking", PAPER, wait=30)["status"] == "succeeded"

    with ExitStack() as stack:
        waiters = [connected(stack, client, wait) for _ in range(2)]

        def are_places_taken():
            # The request that looks may itself take a place first. A waiter is then answered at once, and comes again.
            for answered in select.select(waiters, [], [], 0)[0]:
                waiters[waiters.index(answered)] = connected(stack, client, wait)
            return not is_made_to_wait()

        until(are_places_taken, 20)
        waiters[0].shutdown(socket.SHUT_WR)
        waiters[0].settimeout(30)
        assert waiters[0].recv(12) == b"HTTP/1.1 200"
        until(is_made_to_wait, 20)


def test_clients_that_linger_after_their_reply_hold_up_no_one(clients):
    """One after the other, two seconds for each would outlast the other client's patience of 120 s."""
    closing = "GET /health/live HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"
    with ExitStack() as stack:
        lingering = [connected(stack, clients[0], closing) for _ in range(100)]
        assert {connection.recv(12) for connection in lingering} == {b"HTTP/1.1 200"}
        assert clients[1].get("/health/live").ok
