"""Clients that are generated from the OpenAPI document, on their generators' default settings."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cases import PAPER_ORDERS

pytestmark = pytest.mark.xdist_group("shared")

PROGRAMS = Path(__file__).parent / "clients"
NODE_MODULES = Path(sys.prefix) / "node" / "node_modules"
TIMES = dict.fromkeys(("created_at", "started_at", "finished_at"), "2031-05-11T00:00:00.000Z")
ENDED = {
    "id": "one",
    "kind": "batch",
    "status": "cancelled",
    "label": None,
    "progress": 0,
    "attempts": 0,
    "error": None,
}
EVENT = json.dumps({"type": "job.cancelled", "timestamp": TIMES["finished_at"], "data": ENDED | TIMES})


@pytest.fixture
def run(shared, tmp_path):
    """Run a command in a folder that has the document and the programs, and give the lines that it prints."""
    shutil.copytree(PROGRAMS, tmp_path, dirs_exist_ok=True)
    (tmp_path / "openapi.json").write_bytes(shared.client.get("/openapi.json").content)
    tools = [str(Path(sys.executable).parent), str(NODE_MODULES / ".bin"), os.environ["PATH"]]
    variables = os.environ | {"PATH": os.pathsep.join(tools), "NO_PROXY": "127.0.0.1"}

    def run_command(*command):
        finished = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return [line.strip() for line in finished.stdout.splitlines()]

    return run_command


def test_python(shared, tmp_path, run):
    run(sys.executable, "-m", "openapi_python_client", "generate", "--path", "openapi.json", "--fail-on-warning")
    (tmp_path / "coalrank_client").symlink_to(tmp_path / "coalrank-client" / "coalrank_client")
    assert run(sys.executable, "program.py", shared.client.url, EVENT) == [
        "RankingJob RankingRequest RankingResult",
        f"{PAPER_ORDERS['l1']} ['3 comes first by lex-cel.']",
        "ComparisonJob ComparisonRequest ComparisonResult",
        "1 explained",
        "SimulationJob SimulationInput SimulationResult",
        "50",
        "CheckJob CheckInput CheckResult",
        "3",
        "BatchJob BatchRequest BatchResult",
        "[['2'], ['1', '3', '4']] 2 invalid_request",
        "RankingJob RankingRequest RankingResult",
        "['player,lexcel,l1', 'Blue,2,2', 'Green,2,2', 'Red,1,1'] PNG",
        "job.cancelled BatchJobSummary",
        "invalid_request",
    ]


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
@pytest.mark.skipif(not NODE_MODULES.is_dir(), reason="`make test` installs the TypeScript tools, if there is npm")
def test_typescript(shared, tmp_path, run):
    (tmp_path / "node_modules").symlink_to(NODE_MODULES)
    run("openapi-typescript", "openapi.json", "-o", "schema.ts")
    run("tsc", "--strict", "--target", "es2022", "--module", "nodenext", "program.ts")
    assert run("node", "program.js", shared.client.url, EVENT) == [
        f"ranking {json.dumps(PAPER_ORDERS['l1'], separators=(',', ':'))}",
        'comparison "1"',
        "simulation 7",
        "check 3",
        'batch [[["2"],["1","3","4"]],"2","invalid_request",[["Red"],["Blue"]]]',
        "player,lexcel,l1",
        "job.cancelled batch",
    ]
