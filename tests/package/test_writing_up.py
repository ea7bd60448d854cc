"""Scores in the table, the report of a check, and LaTeX."""

import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner

import coalrank
from coalrank.command import main
from coalrank.kinds import VIEWS
from coalrank.titles import axiom_title
from tests import axioms as slow
from tests.cases import PAPER

AWKWARD = ["R&D_1", "[x]", "*50% #1 $a^b~c", r"\input{secret}", 'a--b<|>"']


def command(*words):
    finished = CliRunner().invoke(main, words)
    assert finished.exit_code == 0, finished.output
    return finished.stdout


def test_scores_stand_in_the_table_as_a_vector_and_a_matrix_by_size_and_class():
    """The scores of player 1 in the paper's example."""
    lines = coalrank.rank(PAPER, scores=[1]).table().splitlines()
    first = next(place for place, line in enumerate(lines) if line.startswith("1 "))
    assert "(9, 0, 7)" in lines[first]
    matrix = [re.search(r"\[(.*)\]", line)[1] for line in lines[first : first + 5]]
    assert matrix == ["0 0 1", "1 0 3", "3 0 3", "4 0 0", "1 0 0"]
    assert sum("[" in line for line in lines) == 5

    pair = coalrank.compare(PAPER, pair=(1, 2), scores=True, solutions=["lexcel", "dominance", "shapley"])
    columns = {column.heading: column.cells for column in VIEWS["comparison"].report(pair.json).columns}
    assert columns["Score of 2"] == ["(9, 1, 6)", "", pair.json["solutions"]["shapley"]["scores"]["2"]]


def test_scores_that_are_too_long_are_said_to_be_elsewhere():
    table = coalrank.rank(dict.fromkeys(range(120), 1), quota="majority", scores=[0]).table()
    assert ("Lex-cel score" in table, "L(1) score" in table) == (True, False)
    assert "The scores by L(1) are too long for a table" in table


@pytest.mark.parametrize("monotonic", [True, False])
def test_a_checks_report_says_what_its_result_does(monotonic):
    result = coalrank.check(players=3, monotonic=monotonic, solutions=["l1", "dominance"]).json
    report, count = VIEWS["check"].report(result), sum(len(slow.all_rankings(n, 3, monotonic)) for n in (2, 3))
    kind = "monotonic rankings" if monotonic else "rankings"
    assert report.headline[0] == f"Checked on all {count:,} {kind} of up to 3 players and 3 classes."
    for sentence, row, by_axiom in zip(report.headline[1:], report.rows, result["solutions"].values(), strict=True):
        failed = [axiom_title(axiom) for axiom, outcome in by_axiom.items() if outcome["verdict"] == "fails"]
        assert re.split(", | and ", sentence.split(" fails ")[1].removesuffix(".")) == failed
        assert row[1:] == [by_axiom[axiom]["verdict"] for axiom in result["axioms"]]
    assert len(set(report.headings)) == 13

    assert len(report.counterexamples) == sum(row.count("fails") for row in report.rows)
    for shown in report.counterexamples:
        requests = result["solutions"][shown.solution][shown.axiom]["counterexample"]["rankings"]
        for text, request in zip(shown.rankings, requests, strict=True):
            read = []
            completion = "monotone" if monotonic else "none"
            spy = [lambda ranking, player, read=read: read.append(ranking) or 0]
            coalrank.rank(notation=text, players=request["players"], completion=completion, solutions=spy)
            assert tuple(read[0].classes) == slow.ranking_of(request)


def test_every_output_of_a_check_has_its_bounds_and_a_search_never_says_holds():
    flags = ["check", "--players", "4", "--axioms", "symmetry,independence_from_best"]
    for output in (command(*flags), command(*flags, "--format", "latex")):
        assert "monotonic rankings of up to 4 players and 3 classes" in output
        assert "no proof for more players" in " ".join(output.split())
    count = sum(len(slow.all_rankings(players, 3, True)) for players in (2, 3, 4))
    assert command(*flags, "--format", "csv").split()[1] == f"lexcel,holds,fails,4,3,True,{count},,"
    assert "hardly tested" in command(*flags, "--classes", "2")
    assert "lex-cel meets every axiom that was checked" in " ".join(command(*flags, "--classes", "2").split())

    searched = command("check", "--players", "6", "--samples", "16", "--seed", "7", "--axioms", "symmetry")
    assert "holds" not in searched
    assert "16 drawn at random with seed 7. No counterexample was found for lex-cel." in " ".join(searched.split())


def test_latex_is_booktabs_with_names_escaped_and_a_matrix_stacked():
    latex = coalrank.rank(classes=[[[name]] for name in AWKWARD]).latex()
    body = latex.split("\\midrule\n")[1].split("\\bottomrule")[0]
    assert [line.split(" & ")[0] for line in body.splitlines()] == [
        r"R\&D\_1",
        "{[}x{]}",
        r"{*}50\% \#1 \$a\textasciicircum{}b\textasciitilde{}c",
        r"\textbackslash{}input\{secret\}",
        r"a-{}-{}b\textless{}\textbar{}\textgreater{}''",
    ]
    assert r"\caption{R\&D\_1 comes first by lex-cel. Lex-cel and L(1) give the same ranks.}" in latex
    assert r"0 & 0 & 1 \\ 1 & 0 & 3 \\ 3 & 0 & 3 \\" in coalrank.rank(PAPER, scores=[1]).latex()


def test_the_command_writes_a_view_or_a_file_as_latex_and_a_chart_as_pdf(tmp_path):
    minimal = command(
        "rank", "12 ~ 3 > 1", "--completion", "monotone", "--describe", "--view", "minimal", "--format", "latex"
    )
    assert r"1 + 2 \\" in minimal and "Lex-cel rank" not in minimal
    for name, start in (("table.tex", b"% Needs"), ("chart.pdf", b"%PDF-")):
        command("rank", "12 > 2 > 1", "-o", str(tmp_path / name))
        assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex on the PATH")
def test_every_kind_of_table_compiles(tmp_path):
    values = [{"coalition": AWKWARD[: size + 1], "value": -(size**2)} for size in range(5)]
    results = [
        coalrank.rank(values=values, solutions=["l1", "least_squares", "dominance"], scores=True, explain=True),
        coalrank.rank(dict.fromkeys(range(90), 1), quota="majority", describe=True),
        coalrank.compare(PAPER, pair=(1, 2), scores=True, explain=True),
        coalrank.simulate(players=3, samples=2),
        coalrank.batch(requests=[{"notation": "12 ~ 3 > 1", "solutions": ["lexcel", "dominance"]}, {"notation": "<"}]),
        coalrank.check(players=3),
    ]
    tables = "".join(result.latex() for result in results)
    start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{start}\n{tables}\\end{{document}}")
    finished = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True)
    assert finished.returncode == 0, finished.stdout.decode(errors="replace")
    assert b"Float too large" not in finished.stdout
