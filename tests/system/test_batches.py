"""Batches, `from_job` and the history's filters, on real workers."""

import csv
import json
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from sqlalchemy import update

import coalrank
from core.answers.kinds import VOCABULARY
from core.jobs import lifecycle
from core.jobs.database import Database
from core.jobs.tables import jobs
from core.settings import load_settings
from core.solutions import SOLUTIONS
from harness.client import Client, until
from harness.deployment import deployed
from tests.cases import PAPER, PAPER_ORDERS, orders
from tests.system.jobs import ENDLESS_RANKING, problem

EXAMPLES = Path(__file__).parents[2] / "examples"
VALUES = [{"coalition": ["a"], "value": 0.1}, {"coalition": ["b"], "value": 0.3}, {"coalition": ["a", "b"], "value": 1}]
KINDS_OF_REQUEST = [
    PAPER,
    {**PAPER, "method": "inclusion_exclusion", "scores": True, "minimal": True},
    {**PAPER, "pair": [1, 2], "method": "difference"},
    {"notation": "123 > 12 ~ 13 > 2", "completion": "last", "solutions": list(SOLUTIONS)[:12], "explain": True},
    {"values": VALUES, "solutions": ["shapley", "banzhaf"]},
    {"values": VALUES, "completion": "open", "error": 0.2},
    {"levels": [{"weights": {f"p{number}": number for number in range(60)}, "quota": "2/3"}]},
    {"levels": [{"gate": "top"}], "gates": {"top": {"formula": "a and 2 of (b, c, d)"}}, "method": "diagram"},
    {"notation": "1 > 1"},
    {"notation": "1 > 2", "scores": ["3"]},
    {"levels": [{"minimal": [list(range(40))]}], "solutions": ["kramer_simpson"]},
]


@pytest.fixture(scope="module")
def service(backend, tmp_path_factory):
    settings = {"workers": 1, "api_processes": 1, "lease_seconds": 2, "max_batch_requests": 2000, "job_seconds": 8}
    with deployed(tmp_path_factory.mktemp(backend), backend, **settings) as deployment:
        deployment.keys = [deployment.run("keys", "create", name).stdout.strip() for name in "ab"]
        yield deployment


@pytest.fixture
def client(service):
    return Client(service.client.url, service.keys[0])


def numbered(count):
    """The winner of each is its label."""
    return [{"label": f"n{number}", "classes": [[[f"n{number}"]], [["other"]]]} for number in range(count)]


def assert_right(entries):
    assert [entry["result"]["solutions"]["l1"]["order"][0] for entry in entries] == [[e["label"]] for e in entries]


def test_each_result_is_what_its_request_gets_alone(client):
    result = client.run("batch", {"requests": KINDS_OF_REQUEST})
    assert (result["succeeded"], result["failed"]) == (8, 3)
    for request, entry in zip(KINDS_OF_REQUEST, result["results"], strict=True):
        alone = client.post("/v1/comparisons" if "pair" in request else "/v1/rankings", request, wait=60).json()
        assert entry.get("result", entry.get("error")) == (client.ended(alone)["result"] if "id" in alone else alone)
    assert result["results"][-1]["error"]["code"] == "out_of_reach"


def test_the_formats_and_the_input(client):
    body = {"label": "all", "defaults": {"solutions": ["l1"]}, "requests": [*numbered(250), {"label": "=bad"}]}
    job = client.ended(client.submit("batch", body))
    path = f"/v1/jobs/{job['id']}"
    assert [entry["label"] for entry in job["result"]["results"]] == [one["label"] for one in body["requests"]]
    assert_right(job["result"]["results"][:-1])
    assert client.get(f"{path}/result").json() == job["result"]
    lines = client.get(f"{path}/result?format=jsonl").text.splitlines()
    assert list(map(json.loads, lines)) == job["result"]["results"]
    rows = list(csv.reader(client.get(f"{path}/result?format=csv").content.decode("utf-8-sig").splitlines()))
    assert rows[:2] == [["label", "player", "l1", "error"], ["n0", "n0", "1", ""]]
    assert (len(rows), rows[-1][0]) == (502, "'=bad")
    assert client.get(f"{path}/input").json() == body
    assert client.get("/v1/jobs?include=result&label=all").json()["jobs"] == [job]
    assert "comes as" in problem(client.get(f"{path}/result?format=png"), 406)


def test_a_broken_envelope_is_refused_at_once(client):
    assert "list of requests" in problem(client.post("/v1/batches", {"requests": {}}), 422)
    refused = client.post("/v1/batches", {"requests": [{}] * 2001}).json()
    assert (refused["code"], refused["limit"]) == ("limit_exceeded", "COALRANK_MAX_BATCH_REQUESTS")


def test_a_request_that_is_too_slow_fails_alone(client):
    first, *others = numbered(3)
    entries = client.run("batch", {"requests": [first, ENDLESS_RANKING, *others]})["results"]
    assert entries.pop(1)["error"]["code"] == "limit_exceeded"
    assert_right(entries)


def test_a_request_that_kills_its_process_fails_alone(service, client):
    requests = numbered(120)
    job = client.submit("batch", {"requests": [ENDLESS_RANKING, *requests]})
    killed = set()
    for _ in range(3):
        process = until(lambda: next((pid for pid in on_first_shard(service, job) if pid not in killed), None))
        killed.add(process)
        with suppress(psutil.NoSuchProcess):
            psutil.Process(process).kill()
    fatal, *entries = client.ended(job)["result"]["results"]
    assert "lost its worker" in fatal["error"]["detail"]
    assert [entry["label"] for entry in entries] == [request["label"] for request in requests]
    assert_right(entries)


def on_first_shard(service, job):
    return [
        record["pid"] for record in service.records() if (record.get("job_id"), record.get("shard")) == (job["id"], 0)
    ]


def test_a_batch_reports_progress_lets_others_by_and_is_cancelled(service, client):
    job = client.submit("batch", {"requests": [*numbered(100), *[ENDLESS_RANKING] * 100]})
    until(lambda: client.job(job)["progress"] >= 0.5)
    other = Client(client.url, service.keys[1])
    assert orders(other.run("ranking", PAPER)) == PAPER_ORDERS
    assert client.post(f"/v1/jobs/{job['id']}/cancel").json()["status"] == "cancelled"
    assert "cancelled" in problem(client.get(f"/v1/jobs/{job['id']}/result"), 409)


@pytest.mark.parametrize("houses", [2, 750])
def test_a_table_gives_a_ranking_for_each_value(service, houses):
    """The larger file is read by a worker."""
    labels = [f"house number {n} {'.' * 120}" for n in range(houses)]
    rows = (
        f"{label},{party} party,{seats}"
        for n, label in enumerate(labels)
        for party, seats in (("A", 2), ("B", 3 - n % 2 * 2))
    )
    text = "\n".join(["house,party,seats", *rows])
    job = coalrank.Client(service.client.url, service.keys[0]).submit("batch", text, by="house", quota="majority")
    outcomes = job.wait().results
    events = [event["event"] for event in Client(service.client.url, service.keys[0]).events(job.json)]
    assert ("read" in events) == (houses > 2)
    assert [outcome.label for outcome in outcomes] == labels
    assert [outcome.order()[0] for outcome in outcomes] == [["B party"], ["A party"]] * (houses // 2)


def test_a_job_starts_from_an_earlier_one_of_the_same_key(service, client):
    files = {"file": (EXAMPLES / "paper.json").read_bytes()}
    first = client.submit("ranking", None, files=files, data={"label": "first", "explain": "true"})
    again = client.ended(client.submit("ranking", {"from_job": first["id"], "solutions": ["l1"], "explain": None}))
    assert (again["label"], again["result"]["solutions"]) == (None, {"l1": {"order": PAPER_ORDERS["l1"]}})
    compared = client.submit("comparison", {"from_job": again["id"], "pair": [1, 2]}, wait=60)
    assert client.ended(compared)["result"]["solutions"]["l1"]["winner"] == "1"
    batch = {"defaults": {"from_job": compared["id"]}, "requests": [{}]}
    assert client.run("batch", batch)["results"][0]["result"] == again["result"]

    other = Client(client.url, service.keys[1])
    foreign = other.post("/v1/rankings", {"from_job": first["id"]})
    assert other.run("batch", batch)["results"][0]["error"]["code"] == "not_found"
    client.request("DELETE", f"/v1/jobs/{first['id']}")
    unknown = client.post("/v1/rankings", {"from_job": first["id"]})
    assert (foreign.status_code, foreign.json()["code"], foreign.text) == (404, "not_found", unknown.text)


def test_the_history_of_a_period(client):
    made = [client.ended(client.submit("ranking", {**PAPER, "label": "period"})) for _ in range(4)]

    def listed(**query):
        return client.get("/v1/jobs", params={"label": "period", **query}).json()["jobs"]

    between = listed(created_after=made[0]["created_at"], created_before=made[3]["created_at"], include="result")
    assert between == [made[2], made[1]]
    assert len(listed(created_after="2001-01-01T01:00:00+01:00")) == 4
    assert listed(created_before="2001-01-01T00:00:00Z") == []
    assert len(listed(created_after="0001-01-01T00:00:00+23:59", created_before="9999-12-31T23:59:60-23:59")) == 4
    assert "zone" in problem(client.get("/v1/jobs?created_after=2001-01-01T00:00:00"), 422)


def test_the_history_of_several_statuses_and_kinds(service, client):
    label = {"label": "several"}
    ranking, comparison = (
        client.ended(client.submit(kind, PAPER | label | more))
        for kind, more in (("ranking", {}), ("comparison", {"pair": [1, 2]}))
    )
    cancelled = client.submit("ranking", ENDLESS_RANKING | label)
    client.post(f"/v1/jobs/{cancelled['id']}/cancel")

    def listed(**filters):
        return [job.id for job in coalrank.Client(client.url, service.keys[0]).jobs(**label, **filters)]

    assert listed(status=["cancelled", "succeeded"], kind="ranking") == [cancelled["id"], ranking["id"]]
    assert listed(status=["failed", "succeeded"], kind=["ranking", "comparison"]) == [comparison["id"], ranking["id"]]
    assert "Did you mean" in problem(client.get("/v1/jobs?status=queued&status=runing"), 422)
    assert "once" in problem(client.get("/v1/jobs?label=a&label=b"), 422)


def test_a_page_with_results_ends_early_once_it_is_large(client):
    large = {"classes": [[[f"{number:0900}"]] for number in range(1200)], "solutions": ["lexcel"], "label": "large"}
    made = [client.ended(client.submit("ranking", large))["id"] for _ in range(3)]
    first = client.get("/v1/jobs?label=large&include=result").json()
    second = client.get(f"/v1/jobs?label=large&include=result&cursor={first['next']}").json()
    assert [[job["id"] for job in page["jobs"]] for page in (first, second)] == [made[:0:-1], made[:1]]


@pytest.mark.parametrize("queue", ["short", "long"])
def test_a_job_of_a_later_release_is_left_to_a_worker_that_has_it(service, client, queue):
    database = Database(load_settings(service.environment))
    new = lifecycle.NewJob(1, "ranking", json.dumps(PAPER), queue, vocabulary=VOCABULARY + 1)
    job = {"id": lifecycle.submit(database, new, 1000)[0].id}
    until(lambda: f"{job['id']} was accepted by a later release" in service.log)
    assert (client.job(job)["status"], client.job(job)["attempts"]) == ("queued", 0)
    with database.writing() as connection:
        connection.execute(update(jobs).filter_by(id=job["id"]).values(vocabulary=VOCABULARY))
        connection.commit()
    database.engine.dispose()
    assert orders(client.ended(job)["result"]) == PAPER_ORDERS
