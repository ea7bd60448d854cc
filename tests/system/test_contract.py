"""The OpenAPI document against the service that it describes."""

import subprocess
import sys

import pytest

from coalrank.kinds import VIEWS
from core.answers.kinds import KINDS
from core.solutions import SOLUTIONS
from harness.deployment import deployed
from tests.cases import PAPER
from tests.system.jobs import ENDLESS_RANKING, assert_is

pytestmark = pytest.mark.xdist_group("shared")

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_headers_conformance,response_schema_conformance"

IMPORTANCES = [name for name, solution in SOLUTIONS.items() if solution.about.needs_chances]
OF_ANY_RANKING = [name for name in SOLUTIONS if name not in (*IMPORTANCES, "least_squares")]
VOTE = {"levels": [{"weights": {"1": 4, "2": 3, "3": 2, "4": 2, "5": 1}, "quota": "majority"}], "explain": True}
NOISY = [{"coalition": [a, b], "value": a * b + a % 2} for a in range(1, 6) for b in range(1, a)]
WITH_EVERY_FIELD = [
    {**PAPER, "solutions": OF_ANY_RANKING, "scores": True, "minimal": True},
    {**VOTE, "solutions": IMPORTANCES, "chances": dict.fromkeys("12345", 0.1), "labels": {"1": "a pump"}},
    {**VOTE, "groups": {"both": [4, 5]}, "apart": [[1, 3]], "describe": True},
    {"values": NOISY, "solutions": ["least_squares", "lexcel"], "error": 1},
]


@pytest.fixture(scope="module")
def document(shared):
    return shared.client.get("/openapi.json").json()


def test_every_route_is_there(document):
    routes = {
        f"{method} {path}" for path, item in document["paths"].items() for method in item if method != "parameters"
    }
    job = "/v1/jobs/{job_id}"
    assert routes == {
        *(f"post /v1/{kind}" for kind in ("rankings", "comparisons", "simulations", "batches", "checks", "readings")),
        *(f"get {job}{part}" for part in ("", "/result", "/download", "/report", "/standings", "/input", "/events")),
        *(
            f"get {path}"
            for path in (
                "/v1/jobs",
                "/v1/solutions",
                "/v1/axioms",
                "/v1/kinds",
                "/v1/key",
                "/health/live",
                "/health/ready",
                "/metrics",
            )
        ),
        f"post {job}/cancel",
        f"post {job}/redeliver",
        f"delete {job}",
    }


@pytest.mark.parametrize("kind", sorted({*KINDS, *VIEWS}))
def test_each_kind_gets_through_a_worker_and_is_as_described(shared, document, kind):
    examples = document["paths"][VIEWS[kind].route]["post"]["requestBody"]["content"]["application/json"]["examples"]
    bodies = [example["value"] for example in examples.values()]
    if kind in ("ranking", "comparison"):
        bodies += [
            body | ({"pair": [1, 2]} if kind == "comparison" else {"before": "groups" in body})
            for body in WITH_EVERY_FIELD
        ]
    assert bodies
    for body in bodies:
        assert_is(document, f"{kind.title()}Request", body)
        job = shared.client.ended(shared.client.submit(kind, body))
        assert job["status"] == "succeeded"
        assert_is(document, "Job", job)
        entry = "?entry=0" if kind == "batch" else ""
        assert_is(document, "Report", shared.client.get(f"/v1/jobs/{job['id']}/report{entry}").json())


def test_a_batch_that_was_read_from_a_file_is_as_described(shared, document):
    table = "year,party,seats\n1,A,3\n1,B,2\n2,A,x\n2,B,1\n"
    fields = {"by": "year", "quota": "majority", "explain": "true"}
    job = shared.client.ended(shared.client.submit("batch", None, files={"file": table}, data=fields))
    request = shared.client.get(f"/v1/jobs/{job['id']}/input").json()
    assert ("notes" in request["requests"][0], "unreadable" in request["requests"][1]) == (True, True)
    assert_is(document, "BatchRequest", request)
    assert shared.client.run("batch", request) == job["result"]
    assert_is(document, "History", shared.client.get("/v1/jobs?include=result&limit=5").json())


def test_unfinished_and_failed_jobs_are_as_described(shared, document):
    waiting = shared.client.submit("ranking", ENDLESS_RANKING)
    shared.client.post(f"/v1/jobs/{waiting['id']}/cancel")
    failed = shared.client.ended(
        shared.client.submit("ranking", {**PAPER, "players": list(range(600)), "scores": list(range(600))})
    )
    assert failed["error"]["limit"] == "COALRANK_MAX_SCORE_NUMBERS"
    for job in (waiting, failed):
        assert_is(document, "Job", job)


def test_schemathesis_finds_no_server_error_and_no_undocumented_reply(tmp_path):
    """It gets a service of its own, whose jobs cannot last."""
    # Going through each field takes 10 s a time, and these two routes have a ranking's fields six times over.
    operations = '[[operations]]\ninclude-operation-id = ["compare", "batch"]\nphases.coverage.enabled = false\n'
    (tmp_path / "schemathesis.toml").write_text(operations)
    with deployed(tmp_path, job_seconds=0.3, max_cells=600, max_samples=5000, workers=1) as service:
        options = [
            "--checks",
            CHECKS,
            "--seed",
            "1",
            "--max-examples",
            "12",
            "--phases",
            "examples,coverage,fuzzing,stateful",
        ]
        options += ["--generation-database", "none", "--suppress-health-check", "all", "--request-timeout", "70"]
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.client.url}/openapi.json", *options]
        finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stdout[-6000:] + finished.stderr
        assert [record for record in service.records() if record["level"] == "error"] == []
        assert service.client.get("/v1/jobs?status=succeeded").json()["jobs"]
