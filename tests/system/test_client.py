"""`coalrank.Client` against a live service."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import requests

import coalrank
from harness.deployment import deployed
from harness.servers import free_port
from tests.cases import PAPER, PAPER_ORDERS, orders
from tests.system.jobs import ENDLESS_RANKING

pytestmark = pytest.mark.xdist_group("access")
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with deployed(tmp_path_factory.mktemp("client"), workers=1, api_processes=1) as deployment:
        deployment.environment["COALRANK_KEY"] = deployment.run("keys", "create", "client").stdout.strip()
        yield deployment


@pytest.fixture
def client(service):
    return coalrank.Client(service.client.url, key=service.environment["COALRANK_KEY"])


@pytest.mark.parametrize(
    ("call", "source", "fields"),
    [
        ("rank", EXAMPLES / "parliament.csv", {"quota": [100, "majority"], "solutions": ["l1", "shapley"]}),
        ("rank", {("a", "b"): 0.7, ("a",): 0.5}, {"completion": "open", "explain": True}),
        ("rank", {"A": 3, "B": 1}, {"quota": 3}),
        ("rank", sum, {"players": [1, 2, 3], "monotonic": True}),
        ("compare", "12 > 2 > 1", {"pair": (1, 2)}),
        ("simulate", None, {"players": 5, "samples": 50, "seed": 1}),
    ],
)
def test_the_service_and_this_process_agree(client, call, source, fields):
    theirs, ours = (getattr(engine, call)(*[source] * bool(source), **fields) for engine in (client, coalrank))
    assert theirs.json == ours.json


def test_a_job_is_followed_found_again_and_cancelled(client):
    done = client.submit("ranking", EXAMPLES / "paper.json", label="a & b")
    assert orders(done.wait().json) == PAPER_ORDERS
    [listed] = client.jobs(label="a & b")
    assert (listed.id, listed.json["file_name"], listed.wait().json) == (done.id, "paper.json", done.wait().json)
    endless = client.submit("ranking", **ENDLESS_RANKING)
    with pytest.raises(TimeoutError):
        endless.wait(timeout=0.1)
    endless.cancel()
    with pytest.raises(coalrank.Refused, match="cancelled"):
        client.job(endless.id).wait()


def test_refusals(client, service):
    with pytest.raises(coalrank.Refused) as caught:
        client.rank(EXAMPLES / "parliament.csv")
    assert caught.value.choices[0]["fields"] == {"quota": "majority"}
    with pytest.raises(coalrank.Refused, match="key"):
        coalrank.Client(service.client.url, key="wrong").rank(**PAPER)
    with pytest.raises(coalrank.Unreachable):
        coalrank.Client(f"http://127.0.0.1:{free_port()}", retries=1).rank(**PAPER)


def test_a_lost_reply_makes_no_second_job_and_retry_after_is_obeyed(client):
    times = []

    class Flaky(BaseHTTPRequestHandler):
        """Passes each request on. It drops the first reply, and gives a 503 in place of the second."""

        def do_POST(self):
            times.append(time.monotonic())
            body = self.rfile.read(int(self.headers["Content-Length"] or 0))
            reply = requests.request(self.command, client.url + self.path, data=body, headers=dict(self.headers))
            if len(times) > 1:
                self.send_response(503 if len(times) == 2 else reply.status_code)
                self.send_header("Retry-After", "2")
                self.send_header("Content-Type", "application/json")
                self.end_headers()
                self.wfile.write(reply.content)

        def do_GET(self):
            self.do_POST()

    with HTTPServer(("127.0.0.1", 0), Flaky) as relay:
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        key = client._headers["Authorization"].removeprefix("Bearer ")
        result = coalrank.Client(f"http://127.0.0.1:{relay.server_port}", key).rank(**PAPER, label="flaky")
        relay.shutdown()
    assert orders(result.json) == PAPER_ORDERS
    assert times[2] - times[1] >= 2
    assert len(client.jobs(label="flaky")) == 1


def test_the_command_asks_a_service(service, client):
    finished = service.run("rank", str(EXAMPLES / "paper.json"), "--url", client.url, "--format=json", "--label=shell")
    assert (orders(json.loads(finished.stdout)), finished.stderr) == (PAPER_ORDERS, "")
    assert len(client.jobs(label="shell")) == 1


def test_a_chart_shows_as_many_players_as_asked(service, client):
    job = client.submit("ranking", **PAPER)
    headers = {"Authorization": f"Bearer {service.environment['COALRANK_KEY']}", "Prefer": "wait=60"}
    two, none = (
        requests.get(f"{client.url}/v1/jobs/{job.id}/result?format=svg&top={n}", headers=headers) for n in (2, 0)
    )
    assert "the top 2 of 5 players" in two.text and none.status_code == 422
