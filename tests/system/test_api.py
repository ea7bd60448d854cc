"""The routes, on both databases."""

import gzip
import json
import socket
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness.client import Client, until
from harness.deployment import deployed
from tests.cases import PAPER, PAPER_ORDERS, orders
from tests.system.jobs import (
    ENDLESS_RANKING,
    ENDLESS_SIMULATION,
    SLOW_SIMULATION,
    metric,
    problem,
    running,
    undisturbed,
)

JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def service(backend, tmp_path_factory):
    with deployed(tmp_path_factory.mktemp(backend), backend) as deployment:
        yield deployment


@pytest.fixture
def client(service):
    return service.client


def test_submit_poll_and_come_back(client):
    accepted = client.post("/v1/rankings", {**PAPER, "label": "'; DROP TABLE jobs; --"})
    assert (accepted.status_code, accepted.json()["status"], accepted.headers["Retry-After"]) == (202, "queued", "1")
    url = accepted.headers["Location"]
    job = client.get(url, wait=60).json()
    assert (job["kind"], job["status"], job["progress"], job["attempts"], job["error"]) == (
        "ranking",
        "succeeded",
        1,
        1,
        None,
    )
    assert job["label"] == "'; DROP TABLE jobs; --"
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert orders(job["result"]) == PAPER_ORDERS
    assert client.get(f"{url}/result").json() == job["result"]
    assert [event["status"] for event in client.events(job)] == ["queued", "running", "succeeded"]


def test_waiting_gives_201(client):
    response = client.post("/v1/comparisons", {**PAPER, "pair": [1, 2]}, wait=60)
    assert (response.status_code, response.json()["result"]["solutions"]["l1"]["winner"]) == (201, "1")


def test_an_input_can_be_posted_again(client):
    exact = '{"values":[{"coalition":["a"],"value":0.10000000000000000001},{"coalition":["b\\u0000"],"value":0.1}]}'
    jobs = [
        client.submit("simulation", {"players": 5, "samples": 20, "step": 8}, wait=60),
        client.submit("ranking", None, data=exact, headers=JSON, wait=60),
    ]
    for job in jobs:
        body = client.get(f"/v1/jobs/{job['id']}/input").content
        assert client.run(job["kind"], None, data=body, headers=JSON) == job["result"]
    assert orders(jobs[1]["result"])["l1"] == [["a"], ["b\0"]]


def test_a_file_becomes_a_json_request(client):
    upload = {
        "files": {"file": ("s.csv", "party;seats\nA;3,5\nB;2\nC;2\nTotal;7,5")},
        "data": {"quota": "5", "pair": ["A", "B"]},
    }
    job = client.submit("comparison", None, wait=60, **upload)
    assert job["result"]["solutions"]["lexcel"]["winner"] == "A"
    assert "line 5: a Total row" in job["result"]["warnings"][1]
    expected = {"levels": [{"weights": {"A": 3.5, "B": 2, "C": 2}, "quota": 5}], "pair": ["A", "B"]}
    assert client.get(f"/v1/jobs/{job['id']}/input").json() == expected


def test_result_formats(client):
    url = f"/v1/jobs/{client.submit('ranking', PAPER, wait=60)['id']}/result"
    assert client.get(url, headers={"Accept": "text/csv"}).content.decode("utf-8-sig").startswith("player,lexcel,l1")
    assert client.get(url, params={"format": "png"}, headers={"Accept": "text/csv"}).content.startswith(b"\x89PNG")
    assert "<svg" in client.get(url, headers={"Accept": "image/svg+xml"}).text
    assert "csv" in problem(client.get(url, headers={"Accept": "image/gif"}), 406)
    assert '"gif"' in problem(client.get(url, params={"format": "gif"}), 422)


def test_the_history_is_searched_by_label_file_and_changes(client):
    seats = {"file": ("ÉLECTIONS 100%.csv", b"party,seats\nHill,45\nVale,30\nCoast,25\n")}
    first = client.ended(client.submit("ranking", None, files=seats, data={"quota": "majority"}))
    second = client.submit("ranking", {"from_job": first["id"], "apart": [["Hill", "Vale"]], "label": "Quarrel"})
    assert (first["about"], second["about"]) == (None, "apart: Hill and Vale")

    def found(search, **more):
        page = client.get("/v1/jobs", params={"search": search, **more}).json()
        return [job["id"] for job in page["jobs"]], page["next"]

    assert found("élections 100%") == ([second["id"], first["id"]], None)
    assert found("quarrel vale") == found(second["id"][:13]) == ([second["id"]], None)
    assert found("élections 1_0") == ([], None)
    _, cursor = found("élections", limit=1)
    assert found("élections", limit=1, cursor=cursor) == ([first["id"]], None)


def test_history_pages_stay_put_while_jobs_arrive(client):
    label = uuid.uuid4().hex
    made = [client.submit("ranking", {**PAPER, "label": label}, wait=60)["id"] for _ in range(4)]
    first = client.get("/v1/jobs", params={"label": label, "limit": 2}).json()
    other = client.submit("comparison", {**PAPER, "pair": [1, 2], "label": label}, wait=60)
    second = client.get("/v1/jobs", params={"label": label, "limit": 2, "cursor": first["next"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == made[::-1]
    assert second["next"] is None
    assert "result" not in first["jobs"][0]
    filtered = client.get("/v1/jobs", params={"label": label, "kind": "comparison", "status": "succeeded"}).json()
    assert [job["id"] for job in filtered["jobs"]] == [other["id"]]
    assert client.get("/v1/jobs", params={"label": label, "status": "failed"}).json() == {"jobs": [], "next": None}


@pytest.mark.parametrize(
    ("method", "path", "details", "status", "words"),
    [
        ("POST", "/v1/rankings", {"data": '{"notation": ', "headers": JSON}, 400, "line 1"),
        ("POST", "/v1/rankings", {"data": {"notation": "1"}}, 415, "application/json"),
        ("POST", "/v1/simulations", {"files": {"file": ("a", "b")}}, 415, "application/json"),
        ("POST", "/v1/rankings", {"files": {"upload": ("a", "b")}}, 422, "`file`"),
        ("POST", "/v1/rankings", {"json": {"notation": "1 < 2"}}, 422, "notation: At character 3"),
        ("POST", "/v1/rankings", {"data": '{"classes": [[["\\ud800"]]]}', "headers": JSON}, 422, "surrogate"),
        ("POST", "/v1/rankings", {"data": '{"levels":' + "[" * 950 + "]" * 950 + "}", "headers": JSON}, 422, "evel"),
        ("POST", "/v1/rankings", {"json": {**PAPER, "webhook": "http://127.0.0.1/"}}, 422, "COALRANK_WEBHOOK_HOSTS"),
        ("POST", "/v1/rankings?scores=true", {"json": PAPER}, 422, "scores"),
        ("GET", "/v1/jobs?cursor=x", {}, 422, "cursor"),
        ("GET", "/v1/jobs?state=failed", {}, 422, '"status"'),
        ("GET", "/v1/jobs?label=%00", {}, 422, "NUL"),
        ("GET", "/v1/jobs?label=" + "x" * 9000, {}, 414, "too large"),
        ("GET", "/v1/jobs/%00", {}, 404, "no job"),
        ("GET", "/v2", {}, 404, "no route"),
        ("PUT", "/v1/rankings", {}, 405, "POST"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_requests_get_a_problem_and_leave_no_job(client, method, path, details, status, words):
    def newest():
        return [job["id"] for job in client.get("/v1/jobs?limit=1").json()["jobs"]]

    before, response = newest(), client.request(method, path, **details)
    assert words in problem(response, status)
    assert ("POST" in response.headers.get("Allow", "")) == (status == 405)
    assert newest() == before


@pytest.mark.parametrize(("kind", "body"), [("ranking", ENDLESS_RANKING), ("simulation", ENDLESS_SIMULATION)])
def test_cancelling_frees_the_workers_and_small_jobs_never_waited(client, kind, body):
    jobs = [running(client, client.submit(kind, body)) for _ in range(2 if kind == "ranking" else 1)]
    until(lambda: client.job(jobs[0])["progress"] > 0)
    assert orders(client.run("ranking", PAPER)) == PAPER_ORDERS
    assert "running" in problem(client.get(f"/v1/jobs/{jobs[0]['id']}/result"), 409)
    for job in [*jobs, jobs[0]]:
        assert client.post(f"/v1/jobs/{job['id']}/cancel").json()["status"] == "cancelled"
    assert [event["status"] for event in client.events(jobs[0])] == ["queued", "running", "cancelled"]
    assert client.ended(client.submit("simulation", {"players": 8, "samples": 999}), 30)["status"] == "succeeded"


def test_deleting_forgets_even_a_running_job(client):
    done, busy = client.submit("ranking", PAPER, wait=60), running(client, client.submit("ranking", ENDLESS_RANKING))
    assert "succeeded" in problem(client.post(f"/v1/jobs/{done['id']}/cancel"), 409)
    for job in (done, busy):
        assert client.request("DELETE", f"/v1/jobs/{job['id']}").status_code == 204
        for route in ("", "/result", "/input", "/events"):
            problem(client.get(f"/v1/jobs/{job['id']}{route}"), 404)


def test_a_simulations_progress_grows_while_it_runs(client):
    """It cannot end between two looks, however fast the machine is."""
    job, seen = client.submit("simulation", ENDLESS_SIMULATION), [0]
    until(lambda: seen.append(client.job(job)["progress"]) or len(set(seen)) > 2)
    client.post(f"/v1/jobs/{job['id']}/cancel")
    assert seen == sorted(seen) and seen[-1] < 1


def test_a_simulation_is_shared_out_and_gives_what_one_process_would(service, client):
    job = client.submit("simulation", SLOW_SIMULATION)
    client.ended(job)
    assert client.job(job)["result"] == undisturbed("simulation")
    assert (
        len({record["pid"] for record in service.records() if record.get("job_id") == job["id"] and "shard" in record})
        == 2
    )


def test_an_idempotency_key_gives_one_job_also_in_a_rush(client):
    key = {"Idempotency-Key": uuid.uuid4().hex}
    with ThreadPoolExecutor(8) as threads:
        jobs = list(
            threads.map(
                lambda _: Client(client.url).submit("simulation", {"players": 3, "samples": 5}, headers=key), range(8)
            )
        )
    jobs.append(client.submit("simulation", {"samples": 5, "players": 3}, headers=key))
    assert len({job["id"] for job in jobs}) == 1
    assert jobs[0]["id"] in problem(client.post("/v1/simulations", {"players": 4}, headers=key), 422)


def test_metrics_count_the_work_of_all_processes(client):
    names = (
        'coalrank_jobs_ended_total{kind="comparison",status="succeeded"}',
        'coalrank_job_duration_seconds_count{kind="comparison"}',
    )
    before = [metric(client, name) for name in names]
    job = client.submit("comparison", {**PAPER, "pair": [1, 2]}, wait=60)
    client.request("DELETE", f"/v1/jobs/{job['id']}")
    assert [metric(client, name) for name in names] == [count + 1 for count in before]
    endless = running(client, client.submit("simulation", ENDLESS_SIMULATION))
    assert metric(client, 'coalrank_queue_depth{queue="long"}') >= 126
    assert metric(client, 'coalrank_queue_age_seconds{queue="long"}') > 0
    assert metric(client, 'coalrank_jobs{kind="simulation",status="running"}') == 1
    client.post(f"/v1/jobs/{endless['id']}/cancel")


def test_logs_tie_a_request_to_its_job(service, client):
    job = client.submit("ranking", PAPER, wait=60, headers={"X-Request-Id": "trace-1"})
    records = until(lambda: len(found := [r for r in service.records() if r.get("job_id") == job["id"]]) == 3 and found)
    assert {(record["message"], record.get("request_id")) for record in records} == {
        ("POST /v1/rankings", "trace-1"),
        ("Started", None),
        ("Succeeded", None),
    }


def test_the_solutions_are_listed(client):
    solutions = client.get("/v1/solutions").json()["solutions"]
    assert (len(solutions), solutions[0]["name"]) == (19, "lexcel")
    assert solutions[0]["source"] == "Bernardi, Lucchetti and Moretti 2019"
    assert [solution["name"] for solution in solutions if solution["is_estimate"]] == ["least_squares"]


def test_a_declared_length_past_the_limit_is_refused_without_its_body(client):
    address = urlsplit(client.url)
    with socket.create_connection((address.hostname, address.port), timeout=60) as connection:
        head = "POST /v1/rankings HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json"
        connection.sendall(f"{head}\r\nContent-Length: 99999999999\r\n\r\n".encode())
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_the_api_never_loads_numba(service, client):
    for method in ("auto", "truth_table", "diagram", "reduced"):
        client.run("ranking", {**PAPER, "method": method, "solutions": ["l1", "copeland"]})

    def has_numba(process):
        return any("llvmlite" in region.path for region in process.memory_maps())

    if not hasattr(service.part("api"), "memory_maps"):
        pytest.skip("this platform does not show a process's libraries")
    assert has_numba(service.part("short worker"))
    assert not any(map(has_numba, service.part("api").children()))


def test_a_reading_shows_the_file_and_makes_no_job(shared):
    def post(**fields):
        return shared.client.post("/v1/readings", files={"file": "#,set,AIC\n1,a+b,3.50\n2,a,7\n3,a,9"}, data=fields)

    refusal = post(label="only read")
    assert refusal.status_code == 422
    assert post(label="only read", **refusal.json()["choices"][0]["fields"]).json() == {
        "layout": "coalitions",
        "reads": 'The input was read as coalitions from "set" and values from "AIC", where lower is better.',
        "plan": '2 players will be ranked by the "AIC" of their coalitions, where lower is better.',
        "questions": [],
        "solutions": ["lexcel", "l1"],
        "in_request": ["values", "higher_is_better", "label", "repeats"],
        "fields": {
            "layout": "coalitions",
            "encoding": "utf-8",
            "separator": ",",
            "header": ["1"],
            "decimal_mark": ".",
            "totals": ["usual"],
            "ids": "none",
            "around": "none",
            "coalition": ["set"],
            "members": "names",
            "joiner": "+",
            "value": "AIC",
            "higher_is_better": "false",
            "repeats": "mean",
        },
        "players": ["a", "b"],
        "entries": 3,
        "first": [
            {"line": 2, "coalition": ["a", "b"], "value": 3.5},
            {"line": 3, "coalition": ["a"], "value": 7},
            {"line": 4, "coalition": ["a"], "value": 9},
        ],
        "columns": [
            {"heading": "#", "taken_for": "row number"},
            {"heading": "set", "taken_for": "coalition"},
            {"heading": "AIC", "taken_for": "value"},
        ],
        "table": refusal.json()["table"],
        "warnings": [],
    }
    assert refusal.json()["table"]["rows"] == [["1", "a+b", "3.50"], ["2", "a", "7"], ["3", "a", "9"]]
    assert shared.client.get("/v1/jobs", params={"label": "only read"}).json()["jobs"] == []


def test_the_input_of_a_long_list_is_what_was_sent(shared):
    body = {"values": [{"coalition": [f"p{n % 70}", 100 + n // 70], "value": n % 11 / 4} for n in range(4000)]}
    job = shared.client.ended(shared.client.submit("ranking", body))
    assert shared.client.get(f"/v1/jobs/{job['id']}/input").json() == body
    assert job["result"]["classes"] == 11


def test_a_repeated_file_is_one_model_and_the_same_files_make_the_same_job(shared):
    folder = Path(__file__).parents[2] / "examples"
    files = [("file", (name, (folder / name).read_bytes())) for name in ("trains.xml", "trains-data.xml")]
    sent = {"files": files, "data": {"solutions": "risk_reduction"}, "headers": {"Idempotency-Key": "trains"}}
    job = shared.client.ended(shared.client.post("/v1/rankings", **sent).json())
    assert job["file_name"] == "trains.xml, trains-data.xml"
    assert orders(job["result"])["risk_reduction"][0] == ["Pumps[PumpA PumpB]"]
    assert shared.client.post("/v1/rankings", **sent).json()["id"] == job["id"]
    twice = shared.client.post("/v1/readings", files=[*files, files[0]]).json()["detail"]
    assert '"file 3/trains.xml": "no-cooling" is already defined on line 5 of "file 1/trains.xml"' in twice


def test_a_worker_reads_a_file_that_unpacks_to_too_much(client):
    def upload(route, text, **details):
        files = {"file": ("padded.json.gz", gzip.compress((text + " " * 5_000_000).encode()))}
        return client.post(route, files=files, data={"solutions": "lexcel"}, **details)

    assert upload("/v1/readings", "{}").json()["limit"] == "COALRANK_API_READING_SECONDS"
    job = client.ended(upload("/v1/rankings", json.dumps({**PAPER, "label": "inside"})).json())
    assert (orders(job["result"]), job["label"]) == ({"lexcel": PAPER_ORDERS["lexcel"]}, "inside")
    assert client.get(f"/v1/jobs/{job['id']}/input").json()["levels"] == PAPER["levels"]
    failed = client.ended(upload("/v1/rankings", "set,x,y\na,1,2\na+b,3,1.5\nb,2,2").json())
    assert [choice["fields"] for choice in failed["error"]["choices"]] == [{"value": "x"}, {"value": "y"}]
    problem(client.get(f"/v1/jobs/{failed['id']}/input"), 409)
