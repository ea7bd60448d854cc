"""Jobs that last long enough to be disturbed, and checks on replies."""

from functools import cache

from jsonschema_rs import Draft202012Validator

from core.answers import answer
from harness.client import until
from tests.cases import names, random_sets

# About a second of truth table, whose right answer another method gives at once.
_RULE = {"players": names(32), "levels": [random_sets(1, 32, 10, 8)], "scores": ["p0"]}
SLOW_RANKING = {**_RULE, "method": "truth_table"}
SLOW_SIMULATION = {"players": 8, "samples": 15_000, "step": 8, "seed": 3}
SLOW_CHECK = {"players": 4, "classes": 5, "solutions": ["l1", "copeland"]}
ENDLESS_RANKING = {"players": names(38), "levels": [random_sets(1, 38, 10, 8)], "method": "truth_table"}
ENDLESS_SIMULATION = {"players": 10, "samples": 10**7, "step": 64}


@cache
def undisturbed(kind):
    if kind == "simulation":
        return answer(kind, SLOW_SIMULATION)
    if kind == "check":
        return answer(kind, SLOW_CHECK)
    return answer(kind, {**_RULE, "method": "inclusion_exclusion"}) | {
        "method": "truth_table",
        "methods": ["truth_table"],
    }


def running(client, job):
    return until(lambda: (latest := client.job(job))["status"] == "running" and latest)


def problem(response, status):
    """The problem's detail."""
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json"), (
        response.text
    )
    assert response.json()["status"] == status
    return response.json()["detail"]


def metric(client, name):
    [line] = [line for line in client.get("/metrics").text.splitlines() if line.startswith(f"{name} ")]
    return float(line.split()[-1])


def assert_is(document, name, value):
    """The value fits that schema of the OpenAPI document."""
    Draft202012Validator({"$ref": f"#/components/schemas/{name}", "components": document["components"]}).validate(value)
