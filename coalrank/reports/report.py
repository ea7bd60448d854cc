"""What a report holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from coalrank.shapes import Premise
from coalrank.standings import Standings

# The most that `describe` can ask for. Only CSV lists more.
MOST_COALITIONS_SHOWN = 10_000


class Column(NamedTuple):
    """A column of a report's table, as text."""

    heading: str
    cells: list[str]
    holds: Literal["name", "rank", "number", "score", "text"]
    legend: Sequence[str] = ()
    """Sentences on how to read it."""
    solution: str = ""
    """For a column of ranks."""
    is_repeat: bool = False
    """It has the ranks of an earlier column, and is not shown."""


class Level(NamedTuple):
    """The minimal coalitions of one level. The first cell of a row has the members, and any others are numbers."""

    sentences: list[str]
    """What the level looks like. With only one level, they are in the headline."""
    title: str
    headings: list[str]
    rows: Sequence[list[str]]


class ShownCounterexample(NamedTuple):
    """Why a cell of a check's table says that an axiom fails."""

    solution: str
    axiom: str
    heading: str
    rankings: list[str]
    """In the notation."""
    text: str


@dataclass(frozen=True)
class Report:
    """A result in words and cells."""

    headline: list[str]
    """The answer in a few sentences."""
    columns: list[Column]
    premises: Sequence[Premise] = ()
    minimal: Sequence[Level] = ()
    notes: Sequence[str] = ()
    """Warnings that no premise repeats, and advice."""
    standings: Standings | None = None
    """For a ranking, the numbers behind the rows."""
    counterexamples: Sequence[ShownCounterexample] = ()

    @property
    def shown(self) -> list[Column]:
        """The columns that a table has."""
        return [column for column in self.columns if not column.is_repeat]

    @property
    def headings(self) -> list[str]:
        """Those of the columns that are shown."""
        return [column.heading for column in self.shown]

    @property
    def rows(self) -> list[list[str]]:
        """The cells, row by row."""
        return [list(cells) for cells in zip(*(column.cells for column in self.shown), strict=True)]

    @property
    def legend(self) -> str:
        """How to read the columns."""
        return " ".join(dict.fromkeys(sentence for column in self.shown for sentence in column.legend))
