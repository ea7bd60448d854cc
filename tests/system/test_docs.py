"""The manual's commands, run as written against a live service."""

import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import coalrank
from coalrank.titles import axiom_heading
from core.settings import VARIABLES
from core.solutions import SOLUTIONS
from harness.deployment import environment
from tests.files import read

pytestmark = pytest.mark.xdist_group("shared")

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|r)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)
RUNNERS = {
    "sh": (["bash", "-euo", "pipefail"], "command -v curl && command -v jq"),
    "python": ([sys.executable], "true"),
    "r": (["Rscript"], "Rscript -e 'library(httr)'"),
}


def scripts():
    """A page's blocks in one language run as one script, since a block may use what an earlier one made."""
    for page in PAGES:
        blocks = BLOCK.findall(page.read_text())
        for language in sorted({block[0] for block in blocks}):
            code, output = ("".join(block[part] for block in blocks if block[0] == language) for part in (1, 2))
            yield pytest.param(language, code, output, id=f"{page.name}-{language}")


@pytest.mark.parametrize(("language", "code", "output"), list(scripts()))
def test_commands_print_what_the_page_says(shared, tmp_path, language, code, output):
    command, needs = RUNNERS[language]
    if subprocess.run(needs, shell=True, capture_output=True).returncode:
        pytest.skip(f"this fails here: {needs}")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    # The tests run in what `make install` has made.
    code = code.replace("make install\n", "")
    (tmp_path / "script").write_text(code.replace("http://127.0.0.1:8000", shared.client.url))
    (tmp_path / ".venv").symlink_to(sys.prefix)
    variables = environment() | {"COLUMNS": "100", "COALRANK_DATA_DIR": str(tmp_path / "data")}
    finished = subprocess.run([*command, "script"], cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    lines = ("(?:.*\n)+?" if line == "…" else f"{re.escape(line)}\n" for line in output.splitlines())
    printed = "".join(f"{line}\n" for line in finished.stdout.splitlines())
    assert re.fullmatch("".join(lines), printed), printed


def test_each_kind_of_file_has_a_sample_that_is_read_as_that_kind():
    samples = re.findall(r"^```(?:csv|txt)\n(.*?)^```", (ROOT / "docs" / "files.md").read_text(), re.S | re.M)
    layouts = [read(text, **({"quota": "majority"} if "Seats" in text else {})).layout for text in samples]
    assert layouts == ["coalitions", "weights", "sets", "fault_tree", "notation"]


@pytest.mark.parametrize(
    ("column", "bounds", "rankings"), [(1, {"players": 3, "monotonic": False}, 46_950), (2, {"players": 4}, 139_348)]
)
def test_the_table_of_axioms_is_what_a_check_finds(column, bounds, rankings):
    section = (ROOT / "docs" / "axioms.md").read_text().split("## What holds")[1].split("```")[0]
    rows = [line.split("|")[1:] for line in section.splitlines() if line.startswith("| `")]
    written = {name: row[column].split() for row in rows for name in re.findall(r"\w+", row[0])}
    result = coalrank.check(solutions=list(written), classes=4, **bounds).json
    failed = {
        name: [axiom_heading(axiom) for axiom, outcome in by_axiom.items() if outcome["verdict"] == "fails"]
        for name, by_axiom in result["solutions"].items()
    }
    assert failed == written and result["rankings"] == rankings and f"{rankings:,}" in section


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_changelog_begins_with_this_version(shared):
    assert re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)[0] == coalrank.__version__
    assert shared.run("--version").stdout == f"coalrank, version {coalrank.__version__}\n"
    assert shared.client.get("/openapi.json").json()["info"]["version"] == version("coalrank") == coalrank.__version__


def test_every_setting_and_solution_is_described():
    assert set(re.findall(r"COALRANK_\w+", (ROOT / "docs" / "operations.md").read_text())) == set(VARIABLES)
    assert all(f"`{name}` " in (ROOT / "docs" / "mathematics.md").read_text() for name in SOLUTIONS)
