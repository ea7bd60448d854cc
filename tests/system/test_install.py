"""The package as it is installed, away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import click
import pytest
import urllib3
from numba.core.caching import UserProvidedCacheLocator

from harness.deployment import Deployment
from tests.cases import PAPER, PAPER_ORDERS, orders

pytestmark = pytest.mark.xdist_group("access")

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
PACKAGES = ["coalrank", "core", "service", "worker", "migrations"]


def install(source, folder):
    """A new environment with just this package, which borrows its dependencies from the running one."""
    venv.create(folder, symlinks=True)
    subprocess.run(
        [*PIP, "--python", folder / "bin" / "python", "install", "--no-deps", "--no-index", "--no-compile", source],
        check=True,
    )
    [packages] = folder.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return packages


def wheel_of(source, folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, source], check=True)
    [wheel] = folder.glob("coalrank*.whl")
    return wheel


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    return folder / "an environment", install(wheel_of(ROOT, folder), folder / "an environment")


def contents(packages):
    files = (path for name in PACKAGES for path in (packages / name).rglob("*.*") if "__pycache__" not in path.parts)
    return {path.relative_to(packages): path.read_bytes() for path in files}


def own_packages(folder):
    for name in PACKAGES[1:]:
        (folder / name).mkdir(parents=True)
        (folder / name / "__init__.py").write_text("raise SystemExit('the wrong package was imported')")


def output(environment, folder, *command):
    program = environment / "bin" / command[0]
    finished = subprocess.run([program, *command[1:]], cwd=folder, capture_output=True, text=True)
    return finished.stdout + finished.stderr


def assert_ranks_without_a_service(environment, folder):
    call = ["python", "-c", "import coalrank; print(coalrank.rank('12 > 2 > 1'))"]
    folder.mkdir()
    assert output(environment, folder, *call) == "lex-cel: 2 > 1\nL(1): 2 > 1\n"
    own_packages(folder)
    assert output(environment, folder, *call) == "lex-cel: 2 > 1\nL(1): 2 > 1\n"
    for command in (["coalrank"], ["python", "-m", "coalrank"]):
        assert "lex-cel   2 > 1" in output(environment, folder, *command, "compare", "12 > 2 > 1", "1", "2")


def assert_the_client_stands_alone(source, folder, url):
    """Its environment has nothing else but urllib3 and click, and its user has a `core`."""
    own_packages(folder)
    packages = install(wheel_of(source, folder), folder / "environment")
    (packages / "borrowed.pth").unlink()
    for library in (click, urllib3):
        (packages / library.__name__).symlink_to(Path(library.__file__).parent)
    assert {path.name for path in packages.iterdir() if "." not in path.name} == {"click", "coalrank", "urllib3"}
    script = f"import coalrank; print(coalrank.Client({url!r}).rank('12 > 2 > 1').order()); coalrank.rank('2 > 1')"
    printed = output(folder / "environment", folder, "python", "-c", script)
    assert printed.startswith("[['2'], ['1']]") and "install the full package" in printed

    def command(*words):
        return output(folder / "environment", folder, "coalrank", *words)

    assert command("rank", "12 > 2 > 1", "--solutions", "l1", "--format=csv", "--url", url).split()[1:] == [
        "2,1",
        "1,2",
    ]
    assert "lex-cel   2 > 1" in command("compare", "12 > 2 > 1", "1", "2", f"--url={url}")
    assert "differ on 0 of" in command("simulate", "--players", "3", "--url", url)
    assert "--url" in command("rank", "12 > 2 > 1") and "serve" not in command("--help")


def copy_kernels(source, target):
    """With their times and their cache, they need not be compiled again. Numba names the cache after their path."""
    shutil.copytree(source, target, dirs_exist_ok=True)
    old, new = (UserProvidedCacheLocator.get_suitable_cache_subpath(folder / "bits.py") for folder in (source, target))
    for cache in target.glob(f"__pycache__/*/{old}"):
        cache.rename(cache.with_name(new))


def test_the_wheel_ranks_from_a_folder_that_has_its_own_core(installed, tmp_path):
    environment, packages = installed
    assert contents(packages) == contents(ROOT)
    copy_kernels(ROOT / "core" / "kernels", packages / "core" / "kernels")
    folder = tmp_path / ("a long name with spaces " * 5).strip()
    own_packages(folder)
    service = Deployment(folder, [str(environment / "bin" / "coalrank")], workers=1)
    try:
        service.start()
        assert service.part("api").cmdline()[0].startswith(str(environment))
        assert orders(service.client.run("ranking", PAPER)) == PAPER_ORDERS
        assert all(service.client.get(path).ok for path in ("/", "/console/main.js", "/docs", "/docs/swagger-ui.css"))
        assert_the_client_stands_alone(ROOT / "client", tmp_path / "client", service.client.url)
    finally:
        service.stop()
    assert_ranks_without_a_service(environment, tmp_path / "user")


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_installs_the_same(installed, tmp_path, shared):
    repository = tmp_path / "repository"
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".git", ".venv", "__pycache__", ".*_cache"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Snapshot"]):
        subprocess.run(["git", *command], cwd=repository, check=True)
    packages = install(wheel_of(f"git+{repository.as_uri()}", tmp_path), tmp_path / "environment")
    assert contents(packages) == contents(installed[1])
    Deployment(tmp_path, [str(tmp_path / "environment" / "bin" / "coalrank")]).run("migrate").check_returncode()
    assert_ranks_without_a_service(tmp_path / "environment", tmp_path / "user")
    client = f"git+{repository.as_uri()}#subdirectory=client"
    assert_the_client_stands_alone(client, tmp_path / "client", shared.client.url)
