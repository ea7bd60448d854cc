"""Keys and webhooks. The only receiver is the one that these tests start, on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook

import coalrank
from core.jobs.keys import keys_needed
from core.jobs.schema import open_database
from core.settings import Settings
from harness.client import Client, until
from harness.deployment import deployed
from tests.cases import PAPER
from tests.system.jobs import ENDLESS_RANKING, assert_is, metric, problem

pytestmark = pytest.mark.xdist_group("access")

SECRET = "whsec_" + "c2VjcmV0" * 4


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.append((self.path, dict(self.headers), self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(self.server.statuses.pop(0) if self.server.statuses else 204)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *details):
        pass


@pytest.fixture(scope="module")
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.statuses, server.host = [], [], f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def service(receiver, tmp_path_factory):
    settings = {
        "webhook_hosts": receiver.host,
        "webhook_secret": SECRET,
        "webhook_retry_seconds": 0.1,
        "log_level": "debug",
    }
    with deployed(tmp_path_factory.mktemp("access"), **settings) as deployment:
        yield deployment


def with_key(service, name):
    [key] = service.run("keys", "create", name).stdout.splitlines()
    return key, Client(service.client.url, key)


def test_keys_from_an_open_service_to_the_last_one_revoked(service):
    anonymous = service.client
    open_job = anonymous.submit("ranking", PAPER, headers={"Origin": anonymous.url})
    for header in (
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
    ):
        assert "keys create" in problem(anonymous.post("/v1/rankings", PAPER, headers=header), 403)

    (key, ann), (other_key, bo) = with_key(service, "ann"), with_key(service, "bo")
    for stranger in (anonymous, Client(anonymous.url, "crk_wrong")):
        assert "Bearer" in problem(response := stranger.get("/v1/solutions"), 401)
        assert response.headers["WWW-Authenticate"] == "Bearer"
    assert anonymous.get("/health/ready").ok and anonymous.get("/").ok

    same = {"Idempotency-Key": "one", "Host": "ranks.example"}
    job, bos = (client.submit("ranking", PAPER, headers=same, wait=60) for client in (ann, bo))
    assert [listed["id"] for listed in bo.get("/v1/jobs").json()["jobs"]] == [bos["id"]] != [job["id"]]
    for method, route in [
        ("GET", ""),
        ("GET", "/result"),
        ("GET", "/input"),
        ("GET", "/events"),
        ("POST", "/cancel"),
        ("POST", "/redeliver"),
        ("DELETE", ""),
    ]:
        for foreign in (job, open_job):
            problem(bo.request(method, f"/v1/jobs/{foreign['id']}{route}"), 404)
    assert ann.job(job) == job

    assert service.run("keys", "create", "ann").stderr.startswith("Error: There is already a key")
    for name in ("ann", "bo"):
        service.run("keys", "revoke", name).check_returncode()
    assert service.run("keys", "list").stdout.count("revoked") == 2
    for client in (ann, anonymous):
        problem(client.get(f"/v1/jobs?key={key}"), 401)
    stored = b"".join(path.read_bytes() for path in (service.folder / "data").glob("*.sqlite3*"))
    assert not any(secret in service.log or secret.encode() in stored for secret in (key, other_key, SECRET))


def test_a_rotated_key_keeps_its_jobs_and_the_old_one_has_its_grace(service):
    def rotated(*words):
        [key] = service.run("keys", "rotate", "carl", *words).stdout.splitlines()
        return Client(service.client.url, key)

    def statuses(*clients):
        return [client.get(f"/v1/jobs/{job['id']}").status_code for client in clients]

    _, first = with_key(service, "carl")
    job = first.submit("ranking", PAPER)
    second = rotated("--grace", "24h")
    assert statuses(first, second) == [200, 200]
    assert "active\tan old key works until" in service.run("keys", "list").stdout
    assert "is not a duration" in service.run("keys", "rotate", "carl", "--grace", "24").stderr
    third = rotated()
    assert statuses(first, second, third) == [401, 401, 200]


def test_a_webhook_is_signed_retried_and_not_redirected(service, receiver):
    key, client = with_key(service, "hooks")
    url = f"http://{receiver.host}/hook?token=private"
    assert "not allowed" in problem(client.post("/v1/rankings", {**PAPER, "webhook": "http://other.example/"}), 422)

    def calls_for(job):
        until(lambda: client.events(job)[-1]["event"] == "webhook_delivered")
        calls, receiver.calls = receiver.calls, []
        assert {path for path, _, _ in calls} == {"/hook?token=private"}
        assert {headers["webhook-id"] for _, headers, _ in calls} == {f"msg_{job['id']}"}
        document = client.get("/openapi.json").json()
        for _, headers, body in calls:
            assert_is(document, "WebhookEvent", json.loads(body))
            assert all(header["name"] in headers for header in document["webhooks"]["job_ended"]["post"]["parameters"])
        return [Webhook(SECRET).verify(body, headers) for _, headers, body in calls]

    receiver.statuses = [500, 307]
    job = client.submit("ranking", {**PAPER, "webhook": url})
    assert [(call["type"], call["data"]["id"]) for call in calls_for(job)] == [("job.succeeded", job["id"])] * 3
    assert [event["detail"] for event in client.events(job)[3:]] == [
        "Attempt 1: the receiver answered 500. The next is in 0.1 s.",
        "Attempt 2: the receiver answered 307. The next is in 0.3 s.",
        "Attempt 3: the receiver answered 204.",
    ]

    coalrank.Client(client.url, key).job(job["id"]).redeliver()
    assert [(call["type"], call["data"]["id"]) for call in calls_for(job)] == [("job.succeeded", job["id"])]
    outcomes = ("delivered", "failed", "abandoned")
    counted = [metric(client, f'coalrank_webhook_deliveries_total{{outcome="{name}"}}') for name in outcomes]
    assert counted == [2, 2, 0]

    without = client.ended(client.submit("ranking", PAPER))
    assert "has no webhook" in problem(client.post(f"/v1/jobs/{without['id']}/redeliver"), 409)
    assert client.events(without)[-1]["event"] == "ended"
    cancelled = client.submit("ranking", {**ENDLESS_RANKING, "webhook": url})
    assert "when it ends" in problem(client.post(f"/v1/jobs/{cancelled['id']}/redeliver"), 409)
    client.post(f"/v1/jobs/{cancelled['id']}/cancel")
    assert [call["type"] for call in calls_for(cancelled)] == ["job.cancelled"]
    assert "private" not in service.log and SECRET not in service.log


@pytest.mark.parametrize(
    ("auth", "host", "needed"),
    [
        ("auto", "127.0.0.1", False),
        ("auto", "::1", False),
        ("auto", "0.0.0.0", True),
        ("keys", "localhost", True),
        ("none", "0.0.0.0", False),
    ],
)
def test_when_keys_are_needed_before_any_is_made(tmp_path, auth, host, needed):
    """Nothing listens here: the host is only a setting."""
    settings = Settings(data_dir=tmp_path, auth=auth, host=host)
    assert keys_needed(settings, open_database(settings)) is needed
