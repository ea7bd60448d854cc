"""The calls in a program that has a package `core` of its own."""

import subprocess
import sys

from harness.deployment import environment

PROGRAM = """
import os, signal, threading
from concurrent.futures import ThreadPoolExecutor
import psutil
import coalrank
import core

signal.signal(signal.SIGINT, signal.default_int_handler)
print(core.OWNER, coalrank.rank("12 > 2 > 1").order(), coalrank.rank(sum, players=[1, 2, 3], monotonic=True).order())
print(len(psutil.Process().children()), "child")

os.environ["COALRANK_MAX_PLAYERS"] = "2"
try:
    coalrank.rank("123 > 1")
except coalrank.Refused as refusal:
    print(refusal.problem["limit"])
del os.environ["COALRANK_MAX_PLAYERS"]

threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    coalrank.simulate(players=8, samples=100_000)
except KeyboardInterrupt:
    print(len(psutil.Process().children()), "children")

with ThreadPoolExecutor(2) as threads:
    print([result.order() for result in threads.map(coalrank.rank, ["a > b", "b > a"])])

def by_l1(ranking, player):
    assert os.getpid() == caller
    return player in ranking.order("l1")[0]

caller = os.getpid()
print(coalrank.rank("12 > 2 > 1", solutions=[by_l1]), coalrank.check(solutions=[by_l1], players=2).json["rankings"])
print(next(r for r in coalrank.rankings(players=2) if r.verdict("l1", 1, 2) == "better"))
try:
    coalrank.check(solutions=[lambda ranking, player: None])
except coalrank.Refused as refusal:
    print(refusal.ranking)
"""


def test_every_call_works_and_the_users_core_stays_theirs(tmp_path):
    """An editor puts the project on PYTHONPATH, and its sitecustomize may print."""
    (tmp_path / "core").mkdir()
    (tmp_path / "core" / "__init__.py").write_text("OWNER = 'mine'")
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end=' ', flush=True)")
    variables = environment() | {"PYTHONPATH": str(tmp_path)}
    finished = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert finished.stderr == ""
    assert finished.stdout.splitlines() == [
        "Welcome mine [['2'], ['1']] [['3'], ['2'], ['1']]",
        "1 child",
        "COALRANK_MAX_PLAYERS",
        "0 children",
        "[[['a'], ['b']], [['b'], ['a']]]",
        "by_l1: 2 > 1 10",
        "1 ~ 12 > {} ~ 2",
        "{} ~ 1 ~ 2 ~ 12",
    ]
