"""Requests that are small to send, and costly to check, to store or to answer."""

import json

import pytest

import coalrank
from coalrank.kinds import VIEWS
from core.answers import answer
from core.formats import exact_json
from core.jobs.texts import PART
from harness.deployment import deployed
from service import outlines, replies, reports
from tests.cases import PAPER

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
