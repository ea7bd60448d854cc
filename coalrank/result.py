"""What every call returns."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from coalrank.batches import kind_of
from coalrank.errors import Refused
from coalrank.kinds import VIEWS
from coalrank.latex import as_latex
from coalrank.shapes import Json, Premise
from coalrank.tables import as_html, as_terminal_text
from coalrank.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NOTEBOOK_ROWS = 60


class Result:
    """The answer to a call.

    `json` is what the service returns. `evaluations` has the values that a function gave, by coalition.
    """

    def __init__(self, kind: str, json: Json, evaluations: dict[frozenset[Any], Any] | None = None) -> None:
        self.kind, self.json, self.evaluations = kind, json, evaluations or {}
        self.label: str | None = None

    @property
    def results(self) -> "list[Result | Refused]":
        """Of a batch: a result or a refusal for each request, in their order, and each with its `label`."""
        if "results" not in self.json:
            raise AttributeError(f"A {self.kind} is one result. Only a batch has `results`.")
        return list(map(_outcome, self.json["results"]))

    @property
    def warnings(self) -> list[str]:
        """How a file was read, and anything that deserves a second look."""
        return self.json.get("warnings", [])

    @property
    def premises(self) -> list[Premise]:
        """All that a ranking or a comparison takes for granted, each with its `field`, `value` and `text`.

        >>> coalrank.rank(levels=[{"weights": {"a": 2, "b": 1}, "quota": "majority"}]).premises
        [{'field': 'quota', 'value': 'majority', 'text': 'It takes 2 of the 3 votes to win.'}]
        """
        return self.json.get("premises", [])

    def order(self, solution: str | None = None) -> list[list[str]]:
        """Ties of players, best first. By lex-cel unless another solution is named, or only others were asked for.

        >>> coalrank.rank("1 ~ 23 ~ 24").order("l1")
        [['1'], ['2'], ['3', '4']]
        """
        solutions = self.json.get("solutions")
        if not isinstance(solutions, dict) or self.kind == "check":
            raise ValueError(f"A {self.kind} has no order. What it has is in to_frame().")
        name = solution or ("lexcel" if "lexcel" in solutions else next(iter(solutions)))
        if name not in solutions:
            raise KeyError(f"This result has {', '.join(solutions)}. Ask for {name} with solutions=[{name!r}].")
        outcome = solutions[name]
        if "at_least" in outcome or outcome.get("comparable") is False:
            raise ValueError(f"{name} gives no order. What it says is in json['solutions'][{name!r}].")
        if "order" in outcome:
            return outcome["order"]
        pair, winner = self.json["pair"], outcome["winner"]
        return [pair] if winner is None else [[winner], [player for player in pair if player != winner]]

    def table(self, width: int = 100) -> str:
        """The table that the command prints."""
        return as_terminal_text(VIEWS[self.kind].report(self.json), width)

    def latex(self) -> str:
        """The same table for LaTeX, which needs the package booktabs."""
        return b"".join(as_latex(VIEWS[self.kind].report(self.json))).decode()

    def to_frame(self) -> Any:
        """A pandas frame: a row for each player, best first, or for each solution or cell.

        Its `attrs` have the sentences of the `headline`, the `premises` and the `notes`.
        """
        frame = VIEWS[self.kind].frame(self.json, _optional("pandas"))
        report = VIEWS[self.kind].report(self.json)
        frame.attrs["headline"] = " ".join(report.headline)
        frame.attrs["premises"] = [premise["text"] for premise in report.premises]
        frame.attrs["notes"] = list(report.notes)
        return frame

    def plot(self, top: int | None = None) -> "Figure":
        """The chart that the service draws. A ranking's shows its best 25 players unless `top` says otherwise."""
        if not VIEWS[self.kind].has_chart:
            raise ValueError(f"A {self.kind} has no chart.")
        _optional("matplotlib")
        from coalrank.charts import figure_of

        return figure_of(self.kind, self.json, top)

    def __str__(self) -> str:
        return "\n".join(map(printable, VIEWS[self.kind].lines(self.json)))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return as_html(VIEWS[self.kind].report(self.json), NOTEBOOK_ROWS)


def _outcome(entry: Json) -> Result | Refused:
    outcome = Refused(entry["error"]) if "error" in entry else Result(kind_of(entry["result"]), entry["result"])
    outcome.label = entry["label"]
    return outcome


def _optional(package: str) -> ModuleType:
    try:
        return import_module(package)
    except ModuleNotFoundError:
        raise ImportError(f"This needs {package}. Install it with: pip install {package}") from None
