"""`coalrank rank`, `compare` and `simulate`."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from core.schemas import REQUESTS
from core.schemas.uploads import UPLOADS
from service.cli import KINDS, main
from tests.cases import PAPER, PAPER_ORDERS, orders

EXAMPLES = Path(__file__).parents[2] / "examples"
LEVELS = ["--levels", json.dumps(PAPER["levels"])]


def run(*words, text=None):
    return CliRunner().invoke(main, list(map(str, words)), text, catch_exceptions=False)


@pytest.mark.parametrize(("name", "kind"), KINDS.items())
def test_every_field_is_a_flag(name, kind):
    fields = {*REQUESTS[kind].fields, *(UPLOADS[kind].fields if kind in UPLOADS else ())} - {"file"}
    assert {f"--{field.replace('_', '-')}" for field in fields} <= set(run(name, "--help").stdout.split())


def test_the_formats(tmp_path):
    assert orders(json.loads(run("rank", *LEVELS, "--format", "json").stdout)) == PAPER_ORDERS
    assert run("rank", "-", "--format", "csv", text="12 > 2 > 1").stdout.split()[1:] == ["2,1,1", "1,2,2"]
    assert "2 is in the second best coalition, {2}, and 1 is not." in run("rank", "12 > 2 > 1").stdout
    run("rank", EXAMPLES / "cooling.dft", "--output", tmp_path / "ranks.svg", "--show", 3)
    assert "The top 3 of 9 players" in (tmp_path / "ranks.svg").read_text()
    run("simulate", "--players", 4, "--no-monotonic", "--cells", "[[4, 4, 4]]", "--output", tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "words",
    [[EXAMPLES / "paper.json", 1, 2], [*LEVELS, 1, 2], [*LEVELS, "--pair", 1, "--pair", 2, "--method", "difference"]],
)
def test_a_comparison(words):
    lines = [line.split()[:4] for line in run("compare", *words).stdout.splitlines()]
    assert ["lex-cel", "2", ">", "1"] in lines and ["L(1)", "1", ">", "2"] in lines


@pytest.mark.parametrize(
    "flags", [["--no-higher-is-better"], ["--higher-is-better", "false"], ["--higher-is-better=false"]]
)
def test_a_switch_and_a_list(flags):
    table = "set,score\na+b,1\na,2\nb,3"
    result = json.loads(
        run("rank", "-", *flags, "--solutions", "l1,lp", "--scores", "--format=json", text=table).stdout
    )
    assert orders(result) == {"l1": [["a"], ["b"]], "lp": [["a"], ["b"]]}
    assert set(result["solutions"]["l1"]["scores"]) == {"a", "b"}


def test_a_refusals_choices_can_be_pasted_back():
    table = "set,it's r2,$HOME gain\na+b,1,2\na,3,4"
    refused = run("rank", "-", text=table)
    assert (refused.exit_code, refused.stdout) == (2, "")
    choices = [shlex.split(line) for line in refused.stderr.splitlines() if line.startswith("  --")]
    assert [choice[:2] for choice in choices[:2]] == [["--value", "it's r2"], ["--value", "$HOME gain"]]
    assert {run("rank", "-", *choice, text=table).exit_code for choice in choices} == {0}


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["rank"], "one thing to rank"),
        (["rank", "12 > 1", *LEVELS], "one thing to rank"),
        (["rank", "missing.csv"], "missing.csv cannot be read"),
        (["rank", "--levels", "[{"], "not JSON"),
        (["rank", "12 > 1", "--output", "ranks.pdf"], "--format"),
        (["compare", "12 > 1", "1"], "two different players"),
        (["compare", "12 > 1", "1", "2", "--format", "svg"], "no chart"),
    ],
)
def test_a_mistake_is_named(words, says):
    refused = run(*words)
    assert refused.exit_code == 2 and says in refused.stderr


def test_a_small_file_loads_nothing_slow():
    words = ["-X", "importtime", "-m", "coalrank", "rank", EXAMPLES / "parliament.csv", "--quota", "majority"]
    finished = subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}
    assert "numpy" in loaded and not loaded & {"numba", "matplotlib", "sqlalchemy", "flask", "pyarrow"}
