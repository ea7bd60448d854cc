"""The keywords as an editor sees them."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

from coalrank.calls import FunctionKeywords
from coalrank.client import Filters
from coalrank.functions import Evaluator
from harness import keywords
from service.schemas import HistoryQuerySchema

ROOT = Path(__file__).parents[2]
RIGHT = """
from decimal import Decimal
import coalrank

wanted = ["lexcel", "l1"]
levels = [{"weights": {"a": 2, "b": 1}, "quota": "majority"}]
coalrank.rank(levels=levels, solutions=wanted, scores=("a",), groups={"G": {"a", "b"}}, describe=5, explain=None)
coalrank.rank("seats.csv", quota=76, hours=8760, error=Decimal("0.1"), skip=[1, 2], by="year", group="G=a,b")
coalrank.rank(sum, players=range(3), monotonic=True, n_jobs=-1, checkpoint="values.jsonl")
coalrank.compare("12 > 1", pair=(1, 2), method="difference")
coalrank.rank_many(["1 > 2"], solutions=["l1"], label="many")
coalrank.Client().submit("simulation", players=5, sampler="uniform").wait()
coalrank.Client().submit("ranking", "seats.csv", quota="2/3")
coalrank.Client().jobs(status=["queued", "running"])
"""
WRONG = [
    'coalrank.rank("1 > 2", solution=["l1"])',
    'coalrank.rank("1 > 2", explain="yes")',
    'coalrank.compare("1 > 2", pairs=(1, 2))',
    "coalrank.simulate(players=5, sample=10)",
    "coalrank.batch(request=[])",
    'coalrank.rank_many(["1 > 2"], explian=True)',
    'coalrank.Client().rank("seats.csv", qouta=76)',
    'coalrank.Client().submit("ranking", "seats.csv", qouta=76)',
    'coalrank.Client().jobs(state="queued")',
]


def test_the_keywords_are_those_of_the_schemas():
    assert keywords.TARGET.read_text(encoding="utf-8") == keywords.source(), "Run python -m harness.keywords."
    of_function = set(inspect.signature(Evaluator).parameters) - {"function", "ask", "players", "fields"}
    assert set(FunctionKeywords.__annotations__) == of_function
    assert set(Filters.__annotations__) == set(HistoryQuerySchema().fields) - {"limit", "cursor"}


def test_mypy_passes_right_calls_and_fails_each_mistake(tmp_path):
    (tmp_path / "calls.py").write_text(RIGHT + "\n".join(WRONG))
    command = [sys.executable, "-m", "mypy", tmp_path / "calls.py"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    first_wrong = RIGHT.count("\n") + 1
    failed = set(map(int, re.findall(r"calls\.py:(\d+): error", printed)))
    assert failed == set(range(first_wrong, first_wrong + len(WRONG))), printed
