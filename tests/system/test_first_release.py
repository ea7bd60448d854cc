"""What the first release stored still opens. The data file holds its rows, and its own answer to the unfinished job."""

import base64
import json
from contextlib import ExitStack
from pathlib import Path

from alembic import command
from sqlalchemy import MetaData, insert

from core.jobs.database import Database
from core.jobs.schema import _config
from core.settings import Settings
from harness.deployment import Deployment
from harness.servers import scratch_database
from tests.cases import PAPER, PAPER_ORDERS, orders

STORED = json.loads((Path(__file__).parents[1] / "data" / "schema_0001.json").read_text())


def restore(url):
    database, tables = Database(Settings(database_url=url)), MetaData()
    with database.writing() as connection:
        command.upgrade(_config(connection), "0001")
        tables.reflect(connection)
        for name, rows in STORED["rows"].items():
            for row in rows:
                # The database numbers the rows again, in the same order.
                own = {key: value for key, value in row.items() if key != "position"}
                own |= {"body": base64.b64decode(row["body"])} if name == "partial_results" else {}
                connection.execute(insert(tables.tables[name]), own)
        connection.commit()
    database.engine.dispose()


def test_its_jobs_open_and_its_unfinished_ones_end_rightly(backend, tmp_path):
    with ExitStack() as stack:
        url = stack.enter_context(scratch_database()) if backend == "postgres" else f"sqlite:///{tmp_path}/old"
        restore(url)
        service = Deployment(tmp_path, database_url=url, workers=1, api_processes=1)
        assert "Run `coalrank migrate` first" in service.run("keys", "list").stderr
        stack.callback(service.stop)
        service.start()
        client = service.client
        jobs = {job["label"]: client.ended(client.job(job)) for job in client.get("/v1/jobs").json()["jobs"]}
        for row in STORED["rows"]["documents"]:
            if row["name"] != "warnings":
                assert client.get(f"/v1/jobs/{row['job_id']}/{row['name']}").text.strip() == row["body"]
        for label, formats in (("values", "csv png svg"), ("pair", "csv"), ("simulated", "csv png svg")):
            assert all(client.get(f"/v1/jobs/{jobs[label]['id']}/result?format={name}").ok for name in formats.split())
        assert jobs["failed"]["error"]["detail"] == "Too hard."
        assert orders(jobs["queued"]["result"]) == orders(jobs["running"]["result"]) == PAPER_ORDERS
        assert jobs["queued"]["result"]["warnings"] == ["Skipped line 1: a title."]

        result, expected = jobs["half done"]["result"], STORED["half done"]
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
