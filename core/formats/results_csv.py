"""Results as CSV that Excel opens properly: UTF-8 with a byte-order mark, and no cell that could run."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from core.model.players import ranks

Result = dict[str, Any]

# What a spreadsheet would run as a formula, or turn into another number: 007, 1e5.
_NOT_SAFE_AS_TEXT = re.compile(r"\s*[=+\-@＝＋－＠].*|[\t\r\n'].*|0\d+|[\d.]+[eE][-+]?\d+|\d{16,}", re.DOTALL)


def as_csv(kind: str, result: Result) -> bytes:
    rows = {"ranking": _ranking, "comparison": _comparison, "simulation": _simulation}[kind](result)
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _text(name: str) -> str:
    return f"'{name}" if _NOT_SAFE_AS_TEXT.fullmatch(name) else name


def _ranking(result: Result) -> Iterator[Iterable[object]]:
    """A rank under each order; under a relation, the players that one is at least as good as."""
    columns: list[dict[str, Any]] = [
        ranks(solution["order"])
        if "order" in solution
        else {player: _text(" | ".join(others)) for player, others in solution["at_least"].items()}
        for solution in result["solutions"].values()
    ]
    yield ["player", *result["solutions"]]
    for player in result["players"]:
        yield [_text(player), *(column[player] for column in columns)]


def _comparison(result: Result) -> Iterator[Iterable[object]]:
    yield ["solution", "winner", "class", "size", "difference"]
    for name, verdict in result["solutions"].items():
        yield [name, _text(verdict["winner"] or ""), *map(verdict.get, ("class", "size", "difference"))]


def _simulation(result: Result) -> Iterator[Iterable[object]]:
    fields = ["rankings", "tie_breaks", "inversions", "differing", "tie_break_rate", "inversion_rate"]
    yield ["s1", "s2", "s3", *fields, "tie_break_error", "inversion_error"]
    for cell in result["cells"]:
        yield [*cell["sizes"], *(cell[field] for field in fields), *cell["errors"].values()]
