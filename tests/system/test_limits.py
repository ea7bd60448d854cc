"""The limits that only a running service enforces. Those on a request's size are in the schemas' tests."""

from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from harness.client import Client, until
from harness.deployment import deployed
from tests.cases import PAPER, PAPER_ORDERS, names, orders, random_sets
from tests.system.jobs import ENDLESS_RANKING, ENDLESS_SIMULATION, problem

LIMITS = {
    "job_seconds": 4,
    "job_memory_bytes": 2**25,
    "max_body_bytes": 100_000,
    "max_score_numbers": 10**8,
    "max_unfinished_jobs": 3,
    "max_waiting": 2,
    "api_processes": 1,
    "retention_days": 5 / 86_400,
}


@pytest.fixture(scope="module")
def client(backend, tmp_path_factory):
    with deployed(tmp_path_factory.mktemp(backend), backend, **LIMITS) as deployment:
        yield deployment.client


def failure(client, job):
    job = client.ended(job)
    assert (job["status"], job["attempts"], job["result"]) == ("failed", 1, None)
    assert job["error"]["limit"] in job["error"]["detail"]
    return job["error"]


def test_time_unfinished_jobs_and_waiting_clients(client):
    ranking, simulation = (
        client.submit("ranking", ENDLESS_RANKING),
        client.submit("simulation", {**ENDLESS_SIMULATION, "samples": 120_000}),
    )
    third = client.submit("ranking", ENDLESS_RANKING)
    refused = client.post("/v1/rankings", PAPER)
    assert "COALRANK_MAX_UNFINISHED_JOBS" in problem(refused, 429)
    assert refused.headers["Retry-After"]
    client.post(f"/v1/jobs/{third['id']}/cancel")

    with ThreadPoolExecutor(6) as threads:
        waits = [threads.submit(Client(client.url).job, ranking, 60) for _ in range(6)]
        assert [wait.result()["status"] == "failed" for wait in as_completed(waits)] == [False] * 4 + [True] * 2
    assert "truth_table was still counting" in failure(client, ranking)["detail"]
    assert failure(client, simulation)["limit"] == "COALRANK_JOB_SECONDS"


def test_memory(client):
    body = {
        "players": names(3000),
        "classes": [[[name]] for name in names(3000)],
        "solutions": ["lexcel"],
        "scores": True,
    }
    assert failure(client, client.submit("ranking", body))["limit"] == "COALRANK_JOB_MEMORY_BYTES"
    assert client.run("simulation", {"players": 8, "samples": 3000, "step": 64})["totals"]["rankings"] == 45_000


def test_a_rule_that_is_too_hard_fails_and_the_worker_goes_on(client):
    job = client.ended(client.submit("ranking", {"levels": [random_sets(1, 150, 600, 4)]}))
    assert job["status"] == "failed"
    assert "diagram" in job["error"]["detail"] and "would help" in job["error"]["detail"]
    assert orders(client.run("ranking", PAPER)) == PAPER_ORDERS


@pytest.mark.parametrize("chunked", [False, True])
def test_the_body(client, chunked):
    def post(size):
        data = b'{"notation": "1"}'.ljust(size)
        return client.post(
            "/v1/rankings",
            data=iter([data]) if chunked else data,
            headers={"Content-Type": "application/json"},
            wait=60,
        )

    assert post(100_000).status_code == 201
    for size in (100_001, 20_000_000):
        assert "COALRANK_MAX_BODY_BYTES" in problem(post(size), 413)
    problem(client.post("/v1/rankings", files={"file": ("big.txt", "a b\n" * 30_000)}), 413)


def test_retention(client):
    job = client.submit("ranking", PAPER, wait=60)
    assert client.job(job)["status"] == "succeeded"
    assert until(lambda: client.get(f"/v1/jobs/{job['id']}").status_code == 404)
