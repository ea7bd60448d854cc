"""What every call returns."""

from fractions import Fraction
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from coalrank.standings import Standings, title
from coalrank.tables import printable, table_of, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Json = dict[str, Any]
NOTEBOOK_ROWS = 60


class Result:
    """`json` is what the service returns. `evaluations` has the values that a function gave, by coalition."""

    def __init__(self, kind: str, json: Json, evaluations: dict[frozenset[Any], Any] | None = None) -> None:
        self.kind, self.json, self.evaluations = kind, json, evaluations or {}

    @property
    def warnings(self) -> list[str]:
        """How a file was read, and anything that deserves a second look."""
        return self.json.get("warnings", [])

    def order(self, solution: str | None = None) -> list[list[str]]:
        """Ties of players, best first. By lex-cel unless another solution is named, or only others were asked for."""
        if self.kind == "simulation":
            raise ValueError("A simulation has no order. Its cells are in to_frame().")
        solutions = self.json["solutions"]
        name = solution or ("lexcel" if "lexcel" in solutions else next(iter(solutions)))
        if name not in solutions:
            raise KeyError(f"This result has {', '.join(solutions)}. Ask for {name} with solutions=[{name!r}].")
        outcome = solutions[name]
        if "at_least" in outcome or outcome.get("comparable") is False:
            raise ValueError(f"{name} gives no order. What it says is in json['solutions'][{name!r}].")
        if self.kind == "ranking":
            return outcome["order"]
        pair, winner = self.json["pair"], outcome["winner"]
        return [pair] if winner is None else [[winner], [pair[winner == pair[0]]]]

    def table(self, width: int = 100) -> str:
        """The table that the command prints."""
        return table_of(self.kind, self.json).as_text(width)

    def to_frame(self) -> Any:
        """A pandas frame: a row for each player, best first, or for each solution or cell."""
        pandas = _optional("pandas")
        if self.kind == "simulation":
            return pandas.json_normalize(self.json["cells"], sep="_")
        if self.kind == "comparison":
            return pandas.DataFrame([{"solution": name, **own} for name, own in self.json["solutions"].items()])
        standings = Standings(self.json)
        players = [row.player for row in standings.rows]
        columns: Json = {"player": players}
        columns |= {name: [row.ranks[name] for row in standings.rows] for name in standings.solutions}
        for name, outcome in self.json["solutions"].items():
            if scores := outcome.get("scores"):
                columns[f"{name}_score"] = pandas.Series([_exact(scores.get(own)) for own in players], dtype=object)
            if "values" in outcome:
                columns[f"{name}_value"] = [outcome["values"][own] for own in players]
            for end, word in enumerate(("best", "worst") if "certain" in outcome else ()):
                columns[f"{name}_{word}"] = [outcome["certain"]["ranks"][own][end] for own in players]
        if standings.explained:
            columns["reason"] = [row.reason for row in standings.rows]
        return pandas.DataFrame(columns)

    def plot(self, top: int | None = None) -> "Figure":
        """The chart that the service draws. A ranking's shows its best 25 players unless `top` says otherwise."""
        if self.kind == "comparison":
            raise ValueError("A comparison has no chart.")
        _optional("matplotlib")
        from coalrank.charts import figure_of

        return figure_of(self.kind, self.json, top)

    def __str__(self) -> str:
        if self.kind == "simulation":
            return self.table()
        lines = (f"{title(name)}: {self._line(outcome)}" for name, outcome in self.json["solutions"].items())
        return "\n".join(map(printable, lines))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return table_of(self.kind, self.json).as_html(NOTEBOOK_ROWS)

    def _line(self, outcome: Json) -> str:
        if "at_least" in outcome:
            beaten = {name: [own for own in others if own != name] for name, others in outcome["at_least"].items()}
            return "; ".join(f"{name} ≥ {', '.join(others)}" for name, others in beaten.items() if others) or "no pair"
        doubt = "" if outcome.get("certain", {}).get("settled", True) else " (not settled)"
        if self.kind == "comparison":
            return verdict(self.json["pair"], outcome) + doubt
        return " > ".join(" ~ ".join(tie) for tie in outcome["order"]) + doubt


def _exact(score: Any) -> Any:
    if isinstance(score, list):
        return tuple(map(_exact, score))
    return score and (Fraction(score) if "/" in score else int(score))


def _optional(package: str) -> ModuleType:
    try:
        return import_module(package)
    except ModuleNotFoundError:
        raise ImportError(f"This needs {package}. Install it with: pip install {package}") from None
