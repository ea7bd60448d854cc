"""What earlier releases stored still opens. A data file holds the rows that one of them wrote."""

import base64
import json
from contextlib import ExitStack, contextmanager
from pathlib import Path

from alembic import command
from sqlalchemy import MetaData, insert

from coalrank.kinds import VIEWS
from core.answers.kinds import VOCABULARY
from core.jobs.database import Database
from core.jobs.schema import _config
from core.jobs.texts import PART
from core.settings import Settings
from harness.deployment import Deployment
from harness.servers import scratch_database
from tests.cases import PAPER, PAPER_ORDERS, orders


def restore(url, schema, change):
    stored = json.loads((Path(__file__).parents[1] / "data" / f"schema_{schema}.json").read_text())
    change(stored["rows"])
    database, tables = Database(Settings(database_url=url)), MetaData()
    with database.writing() as connection:
        command.upgrade(_config(connection), schema)
        tables.reflect(connection)
        for name, rows in stored["rows"].items():
            for row in rows:
                # The database numbers the rows again, in the same order.
                own = {key: value for key, value in row.items() if key != "position"}
                own |= {"body": base64.b64decode(row["body"])} if name == "partial_results" else {}
                connection.execute(insert(tables.tables[name]), own)
        connection.commit()
    database.engine.dispose()
    return stored


@contextmanager
def upgraded(backend, folder, schema, change=lambda rows: None):
    """A service on that data, once every input and result has come back as it was stored; the data; and the jobs."""
    with ExitStack() as stack:
        url = stack.enter_context(scratch_database()) if backend == "postgres" else f"sqlite:///{folder}/old"
        stored = restore(url, schema, change)
        service = Deployment(folder, database_url=url, workers=1, api_processes=1, lease_seconds=3)
        assert "Run `coalrank migrate` first" in service.run("keys", "list").stderr
        stack.callback(service.stop)
        service.start()
        client = service.client
        jobs = {job["label"]: client.ended(client.job(job)) for job in client.get("/v1/jobs").json()["jobs"]}
        for row in stored["rows"]["documents"]:
            if row["name"] != "warnings":
                # A batch's entries follow the rest.
                assert client.get(f"/v1/jobs/{row['job_id']}/{row['name']}").text.startswith(row["body"][:-1])
        for job in jobs.values():
            if job["result"]:
                assert_is_shown(client, job)
        yield client, stored, jobs


def assert_is_shown(client, job):
    """In each of its kind's formats, as a table and as a report."""
    formats = [f"result?format={name}" for name in VIEWS[job["kind"]].formats]
    report = "report?entry=0" if job["kind"] == "batch" else "report"
    for part in (*formats, "result?view=table", report):
        assert client.get(f"/v1/jobs/{job['id']}/{part}").ok, (job["label"], part)


def lengthen(rows):
    """Make one result, and a batch's answers, long enough for three parts."""
    longer = '"labels":{"nobody":"' + "é and more " * 200_000 + '"},"warnings":'
    result = next(row for row in rows["documents"] if row["name"] == "result" and '"warnings":' in row["body"])
    result["body"] = result["body"].replace('"warnings":', longer)
    [piece] = rows["pieces"]
    piece["answers"] = piece["answers"].replace('"warnings":', longer, 1)
    piece["answer_bytes"] = len(piece["answers"])
    assert piece["answer_bytes"] > 2 * PART


def test_schema_0003(backend, tmp_path):
    with upgraded(backend, tmp_path, "0003", lengthen) as (client, stored, jobs):
        # So that a worker of that release leaves the jobs of this one alone.
        assert all(job["vocabulary"] < VOCABULARY for job in stored["rows"]["jobs"])
        [piece] = stored["rows"]["pieces"]
        assert jobs["batch"]["result"]["results"] == list(map(json.loads, piece["answers"].splitlines()))
        assert jobs["queued"]["result"]["warnings"][0] == "Skipped line 4: as asked."
        standings = client.get(f"/v1/jobs/{jobs['what-if']['id']}/standings").json()
        assert "Hill needs no other player of the table." in standings["summary"]
        again = client.ended(client.submit("ranking", {"from_job": jobs["upload"]["id"], "absent": ["Moor"]}))
        assert again["file_name"] == "seats.csv"
        assert set(jobs["upload"]["result"]["warnings"]) <= set(again["result"]["warnings"])


def test_schema_0002(backend, tmp_path):
    with upgraded(backend, tmp_path, "0002") as (client, _, jobs):
        upload = jobs["upload"]
        assert (upload["file_name"], jobs["failed"]["error"]["code"]) == ("seats.csv", "limit_exceeded")
        assert orders(jobs["queued"]["result"]) == PAPER_ORDERS
        assert client.get(f"/v1/jobs/{upload['id']}/standings").ok
        later = client.get("/v1/jobs", params={"created_after": upload["created_at"]}).json()["jobs"]
        assert [job["label"] for job in later] == ["queued", "failed", "simulated", "pair"]
        assert client.run("batch", {"requests": [{"from_job": upload["id"]}]})["succeeded"] == 1


def test_schema_0001(backend, tmp_path):
    """The data also has that release's own answer to the job that was half done."""
    with upgraded(backend, tmp_path, "0001") as (client, stored, jobs):
        assert jobs["failed"]["error"]["detail"] == "Too hard."
        assert orders(jobs["queued"]["result"]) == orders(jobs["running"]["result"]) == PAPER_ORDERS
        assert jobs["queued"]["result"]["warnings"] == ["Skipped line 1: a title."]

        result, expected = jobs["half done"]["result"], stored["half done"]
        assert result["examples"] == expected["examples"]
        for cell, own in zip(result["cells"], expected["cells"], strict=True):
            assert own["errors"].items() < cell.pop("errors").items()
            assert cell == {name: value for name, value in own.items() if name != "errors"} | {
                "reverse_tie_breaks": 0,
                "reverse_tie_break_rate": 0,
            }

        client.submit("ranking", {**PAPER, "label": "new"})
        assert [job["label"] for job in client.get("/v1/jobs?cursor=3").json()["jobs"]] == ["pair", "values"]
        assert client.get("/v1/jobs?limit=1").json()["jobs"][0]["label"] == "new"
