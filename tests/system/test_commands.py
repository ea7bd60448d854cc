import json
import os
import pty
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from core.kernels.cache import are_compiled
from harness.client import until
from harness.deployment import COALRANK, Deployment, environment
from tests.cases import PAPER, PAPER_ORDERS, orders

pytestmark = pytest.mark.xdist_group("shared")


def one_line(finished):
    assert finished.returncode == 1
    [line] = finished.stderr.splitlines()
    return line


def test_the_curl_line_that_is_printed_works(shared):
    line = until(lambda: re.search("^curl .*", shared.log, re.MULTILINE))[0]
    job = json.loads(subprocess.check_output(line, shell=True, stderr=subprocess.DEVNULL))
    assert orders(shared.client.ended(job)["result"]) == PAPER_ORDERS


def test_a_data_directory_in_use(shared):
    assert "in use by another coalrank" in one_line(shared.run("serve"))


def test_a_port_in_use(shared, tmp_path):
    port = str(urlsplit(shared.client.url).port)
    assert f"port {port} of 127.0.0.1: address already in use" in one_line(
        Deployment(tmp_path).run("serve", "--port", port)
    )


@pytest.mark.parametrize(
    ("command", "settings", "words"),
    [
        ("worker", {}, "COALRANK_BROKER_URL"),
        ("serve", {"workers": "many"}, "COALRANK_WORKERS"),
        ("migrate", {"database_url": "mysql://me:hunter2@localhost/x"}, "COALRANK_DATABASE_URL"),
        ("migrate", {"database_url": "postgresql://me:hunter2@/x?host=/no/such/folder"}, "cannot be used"),
        ("migrate", {"data_dir": "log/below"}, "--data-dir"),
    ],
)
def test_a_wrong_set_up_gets_one_line(tmp_path, command, settings, words):
    line = one_line(Deployment(tmp_path, **settings).run(command))
    assert words in line and "hunter2" not in line


@pytest.mark.parametrize("command", ["serve", "api", "worker"])
def test_without_unix_the_service_says_where_it_runs(tmp_path, command):
    program = "import sys; from service.cli import main; sys.modules['fcntl'] = None; main()"
    assert "WSL" in one_line(Deployment(tmp_path, [sys.executable, "-c", program]).run(command))


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_nothing_heavy(flag):
    command = [sys.executable, "-X", "importtime", "-m", "service", flag]
    finished = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True)
    assert "coalrank" in finished.stdout
    assert not re.search(r"\b(numpy|flask|sqlalchemy|celery)\b", finished.stderr)


def test_a_part_that_dies_is_restarted(shared):
    keeper = shared.part("keeper")
    keeper.kill()
    until(lambda: [record.get("part") for record in shared.records()].count("keeper") == 2)
    assert shared.part("keeper").is_running()
    assert orders(shared.client.run("ranking", PAPER)) == PAPER_ORDERS


def test_a_person_at_a_terminal_sees_what_is_happening_and_no_json(tmp_path):
    screen, terminal = pty.openpty()
    settings = environment(data_dir=tmp_path, port=0, workers=1, api_processes=1)
    with subprocess.Popen([*COALRANK, "serve"], env=settings, stdout=terminal, stderr=terminal) as server:
        os.close(terminal)
        was_compiled, seen = are_compiled(), ""
        try:
            while "is ready" not in seen:
                seen += os.read(screen, 4096).decode()
        finally:
            server.terminate()
    os.close(screen)
    assert "Waiting for the workers: 1 s" in seen and '"level"' not in seen
    assert ("Compiling" in seen) != was_compiled
