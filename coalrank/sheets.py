"""Results as data: CSV that Excel opens properly, and pandas frames."""

import codecs
import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from types import ModuleType
from typing import Any

from coalrank.lazy import LazyDict
from coalrank.shapes import CheckResult, ComparisonResult, Json, Outcome, RankingResult, Verdict
from coalrank.standings import Standings, parts_of, standings_of

Rows = Iterator[Iterable[object]]
ByPlayer = Mapping[str, Any]

CHARACTERS_IN_A_PART = 2**16

# What a spreadsheet would run as a formula, or turn into another number: 007, 1e5, 1/2.
_NOT_SAFE_AS_TEXT = re.compile(r"\s*[=+\-@＝＋－＠].*|[\t\r\n'].*|0\d+|[\d.]+[eE][-+]?\d+|\d{16,}|\d+/\d+", re.DOTALL)
_SAFE_AS_NUMBER = re.compile(r"-?\d{1,15}")


def as_csv(rows: Rows) -> Iterator[bytes]:
    """In parts, as UTF-8 with a byte-order mark, without which Excel would take it for a code page."""
    yield codecs.BOM_UTF8
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow(row)
        if text.tell() > CHARACTERS_IN_A_PART:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def as_text(name: str) -> str:
    """The name, with an apostrophe in front if a spreadsheet would not leave it as it is."""
    return f"'{name}" if _NOT_SAFE_AS_TEXT.fullmatch(name) else name


def _columns(
    result: RankingResult,
    standings: Standings,
    of_names: Callable[[list[str]], Any],
    of_score: Callable[[Any], Any],
    of_text: Callable[[str], str],
) -> dict[str, ByPlayer]:
    """Each by player: the rank under an order, whom one is at least as good as under a relation, and the extras."""
    columns: dict[str, ByPlayer] = {}
    for name, outcome in result["solutions"].items():
        if name in standings.relations:
            columns[name] = LazyDict(outcome["at_least"], of_names)
        else:
            columns[name] = {row.player: row.ranks[name] for row in standings.rows}
    for name, outcome in result["solutions"].items():
        columns |= {f"{name}_{what}": column for what, column in _details(outcome, of_score).items()}
    if standings.before:
        ranks = {row.player: row.ranks_before for row in standings.rows}
        columns[f"{standings.before}_before"] = {player: min(before) for player, before in ranks.items()}
    if "labels" in result:
        columns["player_label"] = {player: of_text(label) for player, label in result["labels"].items()}
    return columns


def _details(outcome: Outcome, of_score: Callable[[Any], Any]) -> dict[str, ByPlayer]:
    """What one solution says of each player besides its rank."""
    details: dict[str, ByPlayer] = {}
    if "scores" in outcome:
        details["score"] = LazyDict(outcome["scores"], lambda score: math.inf if score is None else of_score(score))
    if "values" in outcome:
        details["value"] = LazyDict(outcome["values"], lambda value: math.inf if value is None else value)
    if outcome.get("estimate"):
        details["error"] = outcome["errors"]
        details["is_estimate"] = dict.fromkeys(outcome["errors"], True)
    for name, part in parts_of(outcome).items():
        details[name], details[f"{name}_error"] = part["values"], part["errors"]
    if "certain" in outcome:
        ranges = outcome["certain"]["ranks"].items()
        details["best"] = {player: best for player, (best, _) in ranges}
        details["worst"] = {player: worst for player, (_, worst) in ranges}
    return details


def ranking_rows(result: RankingResult, best_first: bool) -> Rows:
    """The headings, then a row for each player."""
    standings = standings_of(result)
    columns = _columns(result, standings, lambda names: as_text(" | ".join(names)), _score_as_text, as_text)
    yield ["player", *map(as_text, columns)]
    for player in [row.player for row in standings.rows] if best_first else result["players"]:
        yield [as_text(player), *(column.get(player) for column in columns.values())]


def ranking_frame(result: RankingResult, pandas: ModuleType) -> Any:
    """A row for each player, best first. Scores are exact, so their columns hold Python's own numbers."""
    standings = standings_of(result)
    players = [row.player for row in standings.rows]
    frame: Json = {"player": players}
    for heading, column in _columns(result, standings, tuple, _exact_score, str).items():
        cells = [column.get(player) for player in players]
        frame[heading] = pandas.Series(cells, dtype=object) if heading.endswith("_score") else cells
    if standings.explained:
        frame["reason"] = [row.reason for row in standings.rows]
    return pandas.DataFrame(frame)


def _score_as_text(score: Any) -> str:
    """A table of scores has spaces within a class, and bars between classes."""
    if not isinstance(score, str):
        score = " | ".join(part if isinstance(part, str) else " ".join(part) for part in score)
    return score if _SAFE_AS_NUMBER.fullmatch(score) else as_text(score)


def _exact_score(score: Any) -> Any:
    if isinstance(score, list):
        return tuple(map(_exact_score, score))
    # Python's own `int` refuses more than 4,300 digits.
    numerator, *denominator = (int(Decimal(part)) for part in score.split("/"))
    return Fraction(numerator, *denominator) if denominator else numerator


def comparison_rows(result: ComparisonResult, best_first: bool) -> Rows:
    """The headings, then a row for each solution."""
    verdicts = result["solutions"].values()
    extras = [key for key in ("text", "error", "estimate") if any(key in verdict for verdict in verdicts)]
    of_parts = list(dict.fromkeys(key for verdict in verdicts for key in _differences_of_parts(verdict)))
    yield ["solution", "winner", "class", "size", "difference", *extras, *of_parts]
    for name, verdict in result["solutions"].items():
        difference = verdict["difference"] or ""
        yield [
            as_text(name),
            as_text(verdict["winner"] or ""),
            verdict["class"],
            verdict.get("size"),
            as_text(str(difference)) if "/" in str(difference) else difference,
            *(as_text(verdict.get("text", "")) if key == "text" else verdict.get(key) for key in extras),
            *map(_differences_of_parts(verdict).get, of_parts),
        ]


def _differences_of_parts(verdict: Verdict) -> dict[str, float]:
    """Take the differences in attack and in defence, with their errors, if the verdict has them."""
    figures = {}
    for name, part in parts_of(verdict).items():
        figures[f"{name}_difference"], figures[f"{name}_error"] = part["difference"], part["error"]
    return figures


def comparison_frame(result: ComparisonResult, pandas: ModuleType) -> Any:
    """A row for each solution."""
    verdicts = result["solutions"].items()
    return pandas.DataFrame([{"solution": name, **one, **_differences_of_parts(one)} for name, one in verdicts])


def simulation_rows(result: Json, best_first: bool) -> Rows:
    """The headings, then a row for each cell. A stored result may lack the reverse tie breaks, which are then 0."""
    fields = ["rankings", "tie_breaks", "inversions", "differing", "tie_break_rate", "inversion_rate"]
    fields += ["tie_break_error", "inversion_error"]
    fields += ["reverse_tie_breaks", "reverse_tie_break_rate", "reverse_tie_break_error"]
    yield [*(f"s{number}" for number, _ in enumerate(result["cells"][0]["sizes"], 1)), *fields]
    for cell in result["cells"]:
        figures = dict(cell) | {rate.replace("_rate", "_error"): error for rate, error in cell["errors"].items()}
        yield [*cell["sizes"], *(figures.get(name, 0) for name in fields)]


def simulation_frame(result: Json, pandas: ModuleType) -> Any:
    """A row for each cell."""
    return pandas.json_normalize(result["cells"], sep="_")


def _check_records(result: CheckResult) -> Iterator[Json]:
    """A verdict holds only within the bounds, so each row has them."""
    bounds = {name: value for name, value in result.items() if name not in ("axioms", "solutions")}
    for solution, by_axiom in result["solutions"].items():
        yield {"solution": solution, **{axiom: by_axiom[axiom]["verdict"] for axiom in result["axioms"]}, **bounds}


def check_rows(result: CheckResult, best_first: bool) -> Rows:
    """The headings, then a row for each solution."""
    records = list(_check_records(result))
    yield records[0].keys()
    for solution, *cells in map(dict.values, records):
        yield [as_text(solution), *cells]


def check_frame(result: CheckResult, pandas: ModuleType) -> Any:
    """A row for each solution."""
    return pandas.DataFrame(_check_records(result))
