"""A check of axioms, through real workers."""

import pytest

import coalrank
from harness.client import until
from tests.axioms import AXIOMS
from tests.cases import PAPER

pytestmark = pytest.mark.xdist_group("shared")


def test_a_long_check_reports_its_progress_and_is_cancelled(shared):
    job = shared.client.submit("check", {"players": 4, "classes": 3, "monotonic": False})
    until(lambda: 0 < shared.client.job(job)["progress"] < 1)
    assert shared.client.post(f"/v1/jobs/{job['id']}/cancel").json()["status"] == "cancelled"
    assert shared.client.run("check", {"players": 2})["rankings"] == 10


def test_a_search_is_repeated_by_its_stored_input_and_a_counterexample_can_be_sent_back(shared):
    job = shared.client.ended(shared.client.submit("check", {"players": 7, "classes": 3, "samples": 6000}))
    assert coalrank.check(**shared.client.get(f"/v1/jobs/{job['id']}/input").json()).json == job["result"]

    found = job["result"]["solutions"]["lexcel"]["k_desirability"]["counterexample"]
    verdicts = shared.client.run("comparison", found["rankings"][0] | {"pair": found["pair"]})["solutions"]
    assert verdicts["lexcel"]["winner"] != verdicts["l1"]["winner"] == found["pair"][0]


def test_the_axioms_are_listed(shared):
    assert sorted(axiom["name"] for axiom in shared.client.get("/v1/axioms").json()["axioms"]) == sorted(AXIOMS)


def test_no_function_is_sent_to_a_service(shared):
    def plurality(ranking, player):
        raise AssertionError

    client = coalrank.Client(shared.client.url)
    calls = [
        lambda: client.rank("1 > 2", solutions=[plurality], label="code"),
        lambda: client.rank_many(["1 > 2"], solutions=[plurality], label="code"),
        lambda: client.submit("check", solutions=[plurality], label="code"),
    ]
    for call in calls:
        with pytest.raises(coalrank.Refused, match="plurality is a function, and no code is ever sent"):
            call()
    assert client.jobs(label="code") == []


@pytest.mark.parametrize(
    ("kind", "body", "name", "media_type", "suffix", "start"),
    [
        ("check", {"players": 2}, "latex", "text/x-tex", "tex", b"% Needs"),
        ("batch", {"requests": [PAPER]}, "latex", "text/x-tex", "tex", b"% Needs"),
        ("ranking", PAPER, "pdf", "application/pdf", "pdf", b"%PDF-"),
    ],
)
def test_a_result_comes_as_latex_and_a_chart_as_pdf(shared, kind, body, name, media_type, suffix, start):
    job = shared.client.ended(shared.client.submit(kind, body))
    reply = shared.client.get(f"/v1/jobs/{job['id']}/download?format={name}")
    assert reply.headers["Content-Type"].startswith(media_type)
    assert reply.headers["Content-Disposition"].endswith(f'.{suffix}"')
    assert reply.content.startswith(start)
