"""Premises, reports and views over HTTP."""

import csv
import io
import json
from decimal import Decimal

import pytest

from tests.system.jobs import problem

SEATS = b"party,seats\nHill,45\nVale,30\nFen,?\nCoast,20\nMoor,5\n"
LEFT_OUT = 'Line 4, Fen, is left out (no value under "seats").'


@pytest.fixture(scope="module")
def client(shared):
    return shared.client


@pytest.fixture(scope="module")
def upload(client):
    return ended(client, "ranking", None, files={"file": ("seats.csv", SEATS)}, data={"quota": "majority"})


def ended(client, kind, body, **details):
    return client.ended(client.submit(kind, body, **details))


def texts(result):
    return [premise["text"] for premise in result["premises"]]


def rows_of(response):
    assert response.headers["Content-Type"].startswith("text/csv")
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_a_files_premises_warnings_and_name_outlive_from_job(client, upload):
    what_if = ended(client, "ranking", {"from_job": upload["id"], "present": ["Coast"]})
    pair = ended(client, "comparison", {"from_job": what_if["id"], "present": None, "pair": ["Hill", "Vale"]})
    [entry] = client.run("batch", {"requests": [{"from_job": pair["id"], "absent": ["Moor"]}]})["results"]
    assert texts(what_if["result"]) == [*texts(upload["result"]), "Coast is in every coalition."]
    assert texts(pair["result"]) == texts(upload["result"])
    assert what_if["file_name"] == pair["file_name"] == "seats.csv"
    for result in (what_if["result"], pair["result"], entry["result"]):
        assert LEFT_OUT in texts(result)
        assert set(upload["result"]["warnings"]) <= set(result["warnings"])


def test_nothing_of_the_file_is_kept_once_its_content_is_replaced(client, upload):
    other = ended(client, "ranking", {"from_job": upload["id"], "levels": [{"weights": {"a": 1, "b": 1}, "quota": 2}]})
    assert (other["file_name"], other["result"]["warnings"]) == (None, [])
    assert texts(other["result"])[0] == "It takes 2 of the 2 votes to win."


def test_a_premise_of_the_file_gives_way_to_a_later_field(client):
    scores = ended(client, "ranking", None, files={"file": ("s.csv", b"features,rmse\na,1\nb,2\na+b,3\n")})
    turned = client.run("ranking", {"from_job": scores["id"], "higher_is_better": True})
    assert [premise["value"] for premise in turned["premises"] if premise["field"] == "higher_is_better"] == [True]
    assert not any("ower" in warning for warning in turned["warnings"])


def test_the_views_and_the_chart_lay_out_the_report(client, upload):
    job = ended(client, "ranking", {"from_job": upload["id"], "apart": [["Hill", "Vale"]], "describe": True})
    path = f"/v1/jobs/{job['id']}"
    report, rows = client.get(f"{path}/report").json(), rows_of(client.get(f"{path}/result?format=csv&view=table"))
    assert [list(column) for column in zip(*rows[:5], strict=True)] == [
        [column["heading"], *column["cells"]] for column in report["columns"] if not column["is_repeat"]
    ]
    assert [column["solution"] for column in report["columns"] if column["holds"] == "rank"] == ["lexcel", "l1"]
    assert all([text] in rows[5:] for text in texts(job["result"]))
    assert rows_of(client.get(f"{path}/result?view=minimal"))[1] == ["Coast + Hill", "65", "14"]
    assert rows_of(client.get(f"{path}/result?format=csv"))[0] == ["player", "lexcel", "l1"]
    chart = client.get(f"{path}/result?format=svg").text
    assert report["summary"][0] in chart and "Hill and Vale will not work together." in chart
    assert report.items() <= client.get(f"{path}/standings").json().items()


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("format=csv&view=tabel", "has the view table."),
        ("format=csv&view=minimal", "has the view table."),
        ("format=svg&view=table", "A view comes as csv"),
    ],
)
def test_a_view_that_is_not_there_is_refused(client, upload, query, says):
    assert says in problem(client.get(f"/v1/jobs/{upload['id']}/result?{query}"), 422)


def test_a_batch_has_a_report_for_each_entry_and_a_table_of_all(client):
    requests = [{"notation": "1 > 2", "pair": [1, 2]}, {"notation": "1 > 1"}, {"levels": [{"formula": "a or a and b"}]}]
    path = f"/v1/jobs/{ended(client, 'batch', {'requests': requests, 'defaults': {'solutions': ['l1']}})['id']}"
    assert client.get(f"{path}/report?entry=0").json()["summary"] == ["1 is ahead of 2 by L(1)."]
    assert "has failed" in problem(client.get(f"{path}/report?entry=1"), 409)
    assert "needs an `entry`" in problem(client.get(f"{path}/report"), 409)
    assert [row[1] for row in rows_of(client.get(f"{path}/result?view=table"))[:4]] == ["Warning", "", "", "yes"]
    assert "has the view table." in problem(client.get(f"{path}/result?view=minimal"), 422)


def test_numbers_beyond_a_float_reach_every_format(client):
    body = {
        "levels": [{"formula": "a and b"}],
        "chances": {"a": 1e-320, "b": 1e-200},
        "solutions": ["risk_achievement"],
    }
    path = f"/v1/jobs/{ended(client, 'ranking', body)['id']}"
    assert json.loads(client.get(f"{path}/result").text, parse_float=Decimal)["chance"] == Decimal("1e-520")
    assert Decimal(rows_of(client.get(f"{path}/result?format=csv"))[1][2]) == Decimal("1e320")
    assert client.get(f"{path}/standings").json()["summary"][-1].endswith(" is 1e-520.")
    assert client.get(f"{path}/result?format=png").ok


def test_an_entry_of_a_batch_has_all_that_a_job_has(client):
    years = b"year,party,seats\n1,Hill,3\n1,Vale,2\n2,Hill,45\n2,Vale,30\n2,Fen,?\n2,Coast,25\n"
    batch = ended(client, "batch", None, files={"file": ("y.csv", years)}, data={"by": "year", "quota": "majority"})
    path, entry = f"/v1/jobs/{batch['id']}", batch["result"]["results"][1]["result"]
    assert client.get(f"{path}/result?entry=1").json() == entry
    assert rows_of(client.get(f"{path}/download?entry=1&view=table"))[1][0] == "Coast"
    assert "It takes 51 of the 100 votes" in client.get(f"{path}/result?entry=1&format=svg&width=400").text
    assert client.run("ranking", client.get(f"{path}/input?entry=1").json())["solutions"] == entry["solutions"]

    changed = ended(client, "ranking", {"from_job": f"{batch['id']}/1", "absent": ["Vale"]})
    assert texts(changed["result"]) == [*texts(entry), "Vale joins no coalition."]
    assert (changed["file_name"], changed["about"]) == ("y.csv", "without: Vale")
    assert "has 2 entries" in problem(client.post("/v1/rankings", {"from_job": f"{batch['id']}/2"}), 422)
    assert "Only a batch" in problem(client.post("/v1/rankings", {"from_job": f"{changed['id']}/0"}), 422)
    assert "Only a batch" in problem(client.get(f"/v1/jobs/{changed['id']}/result?entry=0"), 409)


def test_an_entry_may_itself_start_from_a_job_but_not_from_an_entry(client, upload):
    requests = [{"from_job": upload["id"], "absent": ["Moor"], "describe": None}, 7]
    batch = ended(client, "batch", {"requests": requests, "defaults": {"describe": True}})
    again = ended(client, "ranking", {"from_job": f"{batch['id']}/0"})
    assert again["result"] == batch["result"]["results"][0]["result"] and again["file_name"] == "seats.csv"
    assert "has no input" in problem(client.get(f"/v1/jobs/{batch['id']}/input?entry=1"), 422)
    second = ended(client, "batch", {"requests": [{"from_job": f"{batch['id']}/0"}]})
    assert second["result"]["results"][0]["result"] == again["result"]
    assert "itself starts from an entry" in problem(client.post("/v1/rankings", {"from_job": f"{second['id']}/0"}), 422)
