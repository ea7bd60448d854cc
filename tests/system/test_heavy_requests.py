"""Requests that are small to send, and costly to check, to store or to answer."""

import json
import uuid

import pytest

import coalrank
from coalrank.kinds import VIEWS
from core.answers import answer
from core.formats import exact_json
from core.jobs.texts import PART
from harness.deployment import deployed
from service import outlines, replies, reports
from tests.cases import PAPER, orders, random_sets
from tests.system.jobs import problem

VOTERS = [f"é\u2028{number:02} " + "x" * 200 for number in range(16)]
# 5,000 majorities of nine long names are 9 MB.
LARGE = {"levels": [{"weights": dict.fromkeys(VOTERS, 1), "quota": 9}], "describe": 5000}


@pytest.fixture(scope="module")
def service(backend, tmp_path_factory):
    with deployed(tmp_path_factory.mktemp(backend), backend, workers=1, api_processes=1) as deployment:
        yield deployment


@pytest.fixture
def client(service):
    return service.client


def test_a_large_result_and_a_large_entry_of_a_batch_come_back_whole(client):
    expected = coalrank.rank(**LARGE)
    assert len(exact_json.dumps(expected.json)) > max(outlines.LARGE_TEXT, 3 * PART)
    standings = reports.standings_as_json(VIEWS["ranking"].report(expected.json))
    standings = json.loads(replies.json_response(standings).get_data())
    assert len(standings["levels"][0]["rows"]) == 5000

    job = client.ended(client.submit("ranking", LARGE))
    assert job["result"] == expected.json
    assert client.get(f"/v1/jobs/{job['id']}/standings").json() == standings
    minimal = client.get(f"/v1/jobs/{job['id']}/result?view=minimal")
    assert minimal.content == b"".join(VIEWS["ranking"].render_view(expected.json, "minimal"))
    assert minimal.headers["Transfer-Encoding"] == "chunked"

    batch = client.ended(client.submit("batch", {"requests": [PAPER, LARGE, PAPER]}))
    entries = batch["result"]["results"]
    assert [entry["result"] for entry in entries] == [answer("ranking", PAPER), expected.json, answer("ranking", PAPER)]
    assert client.get(f"/v1/jobs/{batch['id']}/standings?entry=1").json() == standings
    lines = client.get(f"/v1/jobs/{batch['id']}/result?format=jsonl").content.decode().splitlines()
    assert list(map(json.loads, lines)) == entries


def test_a_fault_that_is_costly_to_find_fails_the_job_with_the_problem_of_a_small_request(service, client):
    """A rule and its opposite never hold together. For this rule, only a large diagram shows that."""

    def never(sets):
        levels = [{"all": [{"gate": "rule"}, {"not": {"gate": "rule"}}]}]
        return {"gates": {"rule": random_sets(1, 32, sets, 3)}, "levels": levels, "completion": "monotone"}

    refused = client.post("/v1/rankings", never(2))
    assert "no coalition can win" in problem(refused, 422)
    assert client.ended(client.submit("ranking", never(60)))["error"] == refused.json()


def test_a_job_that_starts_from_a_long_input_is_checked_by_a_worker(client):
    values = [{"coalition": [f"p{n % 150}", f"q{n // 150}"], "value": n + 0.5} for n in range(15_000)]
    parent = client.submit("ranking", {"values": values, "solutions": ["lexcel"]})
    child = client.submit("comparison", {"from_job": parent["id"], "pair": ["p0", "p1"], "label": "child"})
    assert client.get(f"/v1/jobs/{child['id']}/input").json()["values"] == values
    grandchild = client.submit("comparison", {"from_job": child["id"], "higher_is_better": False})
    winners = [client.ended(job)["result"]["solutions"]["lexcel"]["winner"] for job in (child, grandchild)]
    assert (child["label"], winners) == ("child", ["p1", "p0"])

    def post(**fields):
        text = json.dumps({"from_job": parent["id"], **fields})
        return client.post("/v1/rankings", data=text, headers={"Content-Type": "application/json"})

    assert "Did you mean" in problem(post(solutions=["lexcell"]), 422)
    assert "finite" in problem(post(gates={"g": float("nan")}), 422)
    assert '"nobody" is not one of the players' in client.ended(post(absent=["nobody"]).json())["error"]["detail"]
    replaced = client.ended(post(values=[{"coalition": ["a"], "value": 1}, {"coalition": ["b"], "value": 2}]).json())
    assert orders(replaced["result"]) == {"lexcel": [["b"], ["a"]]}


def test_a_repeat_gets_its_job_even_if_the_parent_is_gone(client):
    parent, key = client.submit("ranking", PAPER), {"Idempotency-Key": uuid.uuid4().hex}
    child = client.submit("ranking", {"from_job": parent["id"], "explain": True}, headers=key)
    client.request("DELETE", f"/v1/jobs/{parent['id']}")
    assert client.submit("ranking", {"explain": True, "from_job": parent["id"]}, headers=key)["id"] == child["id"]
    problem(client.post("/v1/rankings", {"from_job": parent["id"]}, headers=key), 404)


@pytest.mark.parametrize("years", [2, 1500])
def test_a_repeated_file_in_parts_gets_its_job_whoever_reads_it(client, years):
    table = "year,party,seats\n" + "".join(f"{year},A,3\n{year},B,2\n" for year in range(years))
    sent = {"files": {"file": table}, "headers": {"Idempotency-Key": uuid.uuid4().hex}}
    first, again = (client.submit("batch", None, data={"by": "year", "quota": "3"}, **sent) for _ in range(2))
    assert first["id"] == again["id"]
    problem(client.post("/v1/batches", data={"by": "year", "quota": "4"}, **sent), 422)
    client.request("DELETE", f"/v1/jobs/{first['id']}")
