"""`coalrank rank`, `compare` and `simulate`."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from coalrank.command import main
from coalrank.kinds import VIEWS
from coalrank.usual_flags import USUAL
from core.answers.kinds import KINDS
from tests.cases import PAPER, PAPER_ORDERS, orders

EXAMPLES = Path(__file__).parents[2] / "examples"
LEVELS = ["--levels", json.dumps(PAPER["levels"])]


def run(*words, text=None):
    return CliRunner().invoke(main, list(map(str, words)), text, catch_exceptions=False)


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_field_is_a_flag(kind):
    name = VIEWS[kind.name].verb
    fields = {*kind.request.fields, *(kind.upload.fields if kind.upload else ())} - {"file"}
    assert {f"--{field.replace('_', '-')}" for field in fields} <= set(
        run(name, "--help-all").stdout.replace(",", " ").split()
    )


@pytest.mark.parametrize("verb", USUAL)
def test_the_help_has_the_usual_flags_and_examples_that_run(verb, monkeypatch):
    shown, everything = (set(re.findall(r"--[a-z-]+", run(verb, flag).stdout)) for flag in ("--help", "--help-all"))
    assert shown < everything and "--help-all" in shown and len(shown) <= 25
    monkeypatch.chdir(EXAMPLES)
    examples = re.findall(r"^  coalrank (.*)", run(verb, "--help").stdout, re.MULTILINE)
    assert {run(*shlex.split(example)).exit_code for example in examples} == {0}


SEATS = 'party,seats\nA,9\nB,5\nC,4\n"Smith, Jr.",3\n"B,C",2\nx:y,1\nZ,8'


@pytest.mark.parametrize(
    ("flag", "word", "meant"),
    [
        ("--absent", "A,x:y", ["A", "x:y"]),
        ("--absent", "B,C", ["B,C"]),
        ("--present", "Smith, Jr.", ["Smith, Jr."]),
        ("--present", "Smith, Jr., B", ["Smith, Jr.", "B"]),
        ("--groups", "G=A,Smith, Jr.", [{"G": ["A", "Smith, Jr."]}]),
        ("--apart", "B,C", [["B", "C"]]),
        ("--apart", "x:y,A", [["x:y", "A"]]),
        ("--apart", "A:B", [["A", "B"]]),
        ("--apart", "A:B,C,Z", [["A", "B"], ["A", "C"], ["A", "Z"]]),
        ("--apart", "x:y:A,B", [["x:y", "A"], ["x:y", "B"]]),
        ("--apart", "Smith, Jr.:A,Z", [["Smith, Jr.", "A"], ["Smith, Jr.", "Z"]]),
    ],
)
def test_a_flag_takes_players_with_commas_unless_one_has_that_whole_name(flag, word, meant):
    result = json.loads(run("rank", "-", "--quota", "majority", flag, word, "--format=json", text=SEATS).stdout)
    assert [premise["value"] for premise in result["premises"] if premise["field"] == flag[2:]] == meant


def test_telling_the_players_apart_does_not_depend_on_the_other_options():
    flags = ["--quota", "majority", "--method", "witnesses", "--group", "Left=River,Lantern", "--solutions", "lexcel"]
    result = json.loads(run("rank", EXAMPLES / "parliament.csv", *flags, "--format=json").stdout)
    assert (result["method"], result["groups"]) == ("witnesses", {"Left": ["River", "Lantern"]})


def test_the_other_flags_that_take_players_take_commas_too():
    def answer(*words, text=None):
        return json.loads(run(*words, "--format=json", text=text).stdout)

    assert answer("compare", "123 > 2", "--pair", "1,2")["pair"] == ["1", "2"]
    assert list(answer("rank", "123 > 2", "--scores", "1,3")["solutions"]["l1"]["scores"]) == ["1", "3"]
    assert answer("rank", "12 > 2", "--players", "2,1,9")["players"] == ["2", "1", "9"]
    tree = "toplevel t; t or g c d; g and a b; a prob=0.5; b prob=0.5; c; d;"
    assert answer("rank", "-", "--absent", "c,d", "--solutions", "birnbaum", text=tree)["chance"] == 0.25
    refused = run("rank", "-", "--quota", "majority", "--apart", "Q:A,B", text=SEATS)
    assert '"Q" is not one of the players' in refused.stderr


def test_the_formats(tmp_path):
    assert orders(json.loads(run("rank", *LEVELS, "--format", "json").stdout)) == PAPER_ORDERS
    assert run("rank", "-", "--format", "csv", text="12 > 2 > 1").stdout.split()[1:] == ["2,1,1", "1,2,2"]
    assert "2 is in the second best coalition, {2}, and 1 is not." in " ".join(run("rank", "12 > 2 > 1").stdout.split())
    run("rank", EXAMPLES / "cooling.dft", "--output", tmp_path / "ranks.svg", "--show", 3)
    assert "the top 3 of 9 players" in (tmp_path / "ranks.svg").read_text()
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
        (["rank", "12 > 1", "--output", "ranks.docx"], "--format"),
        (["rank", "12 > 1 > 2 > {}", "--minimal", "--format", "csv"], "Use table, json or latex"),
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


def test_a_table_shows_the_minimal_coalitions():
    table = run("rank", "12 > 1 > 2 > {}", "--minimal").stdout
    assert "in class 1:\n\nPlayers\n1 + 2\n" in table and "in class 3 or better:\n\nPlayers\n1\n2" in table


def test_a_table_says_who_never_matters_and_what_the_quota_is():
    table = run("rank", "-", "--quota", "majority", text="party,seats\nA,3\nB,2\nC,2\nZ,0").stdout
    assert "Z never changes the outcome" in table and "It takes 4 of the 7 votes to win." in table
    assert "lowered" not in table


@pytest.mark.parametrize("leaving_out", [["--where", "Seats>10"], ["--skip", "5"]])
def test_rows_that_are_left_out_are_said_to_lower_the_quota(leaving_out):
    seats = "Party,Seats\nA,40\nB,30\nC,20\nD,10"
    result = json.loads(run("rank", "-", "--quota", "majority", *leaving_out, "--format=json", text=seats).stdout)
    assert (
        "The quota majority is 46 of 90. The rows that were left out lowered it from 51 of 100." in result["warnings"]
    )


def test_a_change_is_shown_before_and_after():
    table = run("rank", EXAMPLES / "parliament.csv", "--quota", "majority", "--group", "Left=River,Lantern").stdout
    assert "Rank before" in table and "Share before" in table
    # Notation has no place for a field in words, so it is sent as a file.
    ranked = json.loads(run("rank", "abc > ab > c", "--groups", "G=a,b", "--format", "json").stdout)
    assert orders(ranked)["lexcel"] == [["G"], ["c"]]
    assert "Rank before" in run("rank", "abc > ab > c", "--absent", "c").stdout


TRAINS = [EXAMPLES / "trains.xml", EXAMPLES / "trains-data.xml"]


def test_several_files_are_one_model_and_a_pair_may_follow_them():
    joint = "Pumps[PumpA PumpB]"
    assert run("rank", *TRAINS, "--solutions", "birnbaum").stdout.startswith(f"{joint} comes first")
    assert "cannot be read" in run("rank", "a > b", "c").stderr
    for pair in (["PumpA", joint], ["--pair", "PumpA", joint], ["--pair", "PumpA", "--pair", joint]):
        assert run("compare", *TRAINS, *pair, "--common-causes").stdout.startswith(f"{joint} is ahead of PumpA")
