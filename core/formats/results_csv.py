"""Results as CSV that Excel opens properly: UTF-8 with a byte-order mark, and no cell that could run."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from core.model.players import ranks

Result = dict[str, Any]

# What a spreadsheet would run as a formula, or turn into another number: 007, 1e5, 1/2.
_NOT_SAFE_AS_TEXT = re.compile(r"\s*[=+\-@＝＋－＠].*|[\t\r\n'].*|0\d+|[\d.]+[eE][-+]?\d+|\d{16,}|\d+/\d+", re.DOTALL)


def as_csv(kind: str, result: Result, *, best_first: bool = False) -> bytes:
    write = {"comparison": _comparison, "simulation": _simulation}.get(kind)
    rows = write(result) if write else _ranking(result, best_first)
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def _text(name: str) -> str:
    return f"'{name}" if _NOT_SAFE_AS_TEXT.fullmatch(name) else name


def _ranking(result: Result, best_first: bool) -> Iterator[Iterable[object]]:
    """A rank under each order, or under a relation the players that one is at least as good as. Then the extras."""
    solutions = result["solutions"]
    columns: dict[str, dict[str, Any]] = {
        name: ranks(solution["order"])
        if "order" in solution
        else {player: _text(" | ".join(others)) for player, others in solution["at_least"].items()}
        for name, solution in solutions.items()
    }
    for name, solution in solutions.items():
        if "scores" in solution:
            columns[f"{name}_score"] = {player: _number(score) for player, score in solution["scores"].items()}
        if "values" in solution:
            columns[f"{name}_value"] = solution["values"]
        for end, word in enumerate(("best", "worst") if "certain" in solution else ()):
            columns[f"{name}_{word}"] = {player: own[end] for player, own in solution["certain"]["ranks"].items()}
    orders = [columns[name] for name, solution in solutions.items() if "order" in solution and best_first]
    yield ["player", *columns]
    for player in sorted(result["players"], key=lambda player: [rank[player] for rank in orders]):
        yield [_text(player), *(column.get(player) for column in columns.values())]


def _number(score: Any) -> str:
    """A table of scores has spaces within a class, and bars between classes."""
    if isinstance(score, str):
        return score if re.fullmatch(r"-?\d{1,15}", score) else _text(score)
    return _number(" | ".join(part if isinstance(part, str) else " ".join(part) for part in score))


def _comparison(result: Result) -> Iterator[Iterable[object]]:
    explained = ["text"] * any("text" in verdict for verdict in result["solutions"].values())
    yield ["solution", "winner", "class", "size", "difference", *explained]
    for name, verdict in result["solutions"].items():
        difference = verdict["difference"]
        place = verdict["class"], verdict.get("size"), _text(difference) if "/" in (difference or "") else difference
        yield [name, _text(verdict["winner"] or ""), *place, *(_text(verdict.get(key, "")) for key in explained)]


def _simulation(result: Result) -> Iterator[Iterable[object]]:
    """A stored result may lack the reverse tie breaks, of which L(1) against lex-cel has none."""
    fields = ["rankings", "tie_breaks", "inversions", "differing", "tie_break_rate", "inversion_rate"]
    reverse = ["reverse_tie_breaks", "reverse_tie_break_rate"]
    sizes = [f"s{number}" for number, _ in enumerate(result["cells"][0]["sizes"], 1)]
    yield [*sizes, *fields, "tie_break_error", "inversion_error", *reverse, "reverse_tie_break_error"]
    for cell in result["cells"]:
        errors = [*cell["errors"].values(), 0]
        yield [*cell["sizes"], *map(cell.get, fields), *errors[:2], *(cell.get(name, 0) for name in reverse), errors[2]]
