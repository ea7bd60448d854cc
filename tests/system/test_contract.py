"""The OpenAPI document against the service that it describes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from jsonschema_rs import Draft202012Validator

from coalrank.kinds import VIEWS
from core.answers.kinds import KINDS
from core.solutions import SOLUTIONS
from harness.deployment import deployed
from tests.cases import PAPER, PAPER_ORDERS
from tests.system.jobs import ENDLESS_RANKING

pytestmark = pytest.mark.xdist_group("shared")

TOOLS = Path(sys.executable).parent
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


def assert_is(document, name, value):
    Draft202012Validator({"$ref": f"#/components/schemas/{name}", "components": document["components"]}).validate(value)


def test_every_route_is_there(document):
    routes = {
        f"{method} {path}" for path, item in document["paths"].items() for method in item if method != "parameters"
    }
    job = "/v1/jobs/{job_id}"
    assert routes == {
        *(f"post /v1/{kind}" for kind in ("rankings", "comparisons", "simulations", "batches", "readings")),
        *(f"get {job}{part}" for part in ("", "/result", "/report", "/standings", "/input", "/events")),
        *(
            f"get {path}"
            for path in ("/v1/jobs", "/v1/solutions", "/v1/kinds", "/health/live", "/health/ready", "/metrics")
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


PROGRAM = """
import sys
from coalrank_client import Client
from coalrank_client.api.jobs import get_job, get_result
from coalrank_client.api.submit import rank
from coalrank_client.models import MinimalRule, RankingRequest

client = Client(sys.argv[1])
levels = [MinimalRule([[1, 3], [2, 3, 4], [2, 3, 5], [2, 4, 5]]), MinimalRule([[2, 3]])]
job = rank.sync(client=client, body=RankingRequest(levels=levels))
job = get_job.sync(job.id, client=client, prefer="wait=60")
assert job.result == get_result.sync(job.id, client=client)
print(job.result.solutions["l1"].order)
"""


def test_a_generated_client_submits_waits_and_reads(shared, tmp_path):
    (tmp_path / "openapi.json").write_bytes(shared.client.get("/openapi.json").content)
    generate = [
        sys.executable,
        "-m",
        "openapi_python_client",
        "generate",
        "--path",
        "openapi.json",
        "--meta",
        "none",
        "--fail-on-warning",
    ]
    subprocess.run(
        generate, cwd=tmp_path, check=True, env={**os.environ, "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
    )
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM, shared.client.url], cwd=tmp_path, text=True)
    assert printed.strip() == str(PAPER_ORDERS["l1"])
