"""What comes of reading a file: the request that it stands for, or a refusal that names a line."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from core.failures.terms import Place
from core.model.coalitions import Ints
from core.model.errors import Fields, Negation, Proposal, Refusal, some
from core.model.flat import NamedSets
from core.model.notes import Note, premise, warnings_in
from core.model.premises import direction_premise

if TYPE_CHECKING:
    from core.formats.tables.table import Table

LINES_NAMED = 50
_ENTRY = re.compile(r"(?:values|packed|levels\[0\]\.minimal)\[([0-9]{1,9})\](?:\.(?:coalition|against|value))?")
_WITHIN_A_GATE = re.compile(r"(?:\.(?:not|(?:all|any|of)\[[0-9]+\]))+$")
_IMPORTANCES_ALONE = Proposal(
    "Rank by importances alone, which are exact for the tree as it is written.",
    {"solutions": ["criticality", "birnbaum"]},
)


class Ranked(NamedTuple):
    """What a reading would rank, as the judge needs it."""

    names: list[str]
    sets: NamedSets | None = None
    """None for a vote."""
    values: Sequence[str] = ()
    value_name: str = ""
    value_role: str = ""
    is_spelt: bool = False
    """The cells are coalitions by their very form, so that nothing about the names was guessed."""
    joiner: str = ""
    names_heading: str = ""
    table: "Table | None" = None
    """The rows that were read, if they are those of a table."""
    rows_without_value: int = 0
    exposures: Sequence[str] = ()
    """Of each value, if it is a rate that `per` has made."""

    @property
    def field(self) -> str:
        """The field that says where the players are."""
        return "player" if self.sets is None else "coalition"


@dataclass
class Reading:
    """The request that a file stands for."""

    body: dict[str, Any]
    how: str
    """What the file was taken for, to follow the words "read as"."""
    lines: Sequence[int] | Ints = ()
    """The line of each of the body's values, sets or weights."""
    notes: list[Note] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)
    """Each column's name, and what it was taken for."""
    layout: str = "json"
    gate_lines: dict[str, int | Place] = field(default_factory=dict)
    fields: Fields = field(default_factory=dict)
    """The recipe: the fields with which the file is read in just this way."""
    ranked: Ranked | None = None
    higher_is_better: bool | None = None
    """For values."""
    ignored: str = ""
    """The columns that might have been players, and were not taken for them."""
    unnamed_gates: Set[str] = frozenset()
    """Those of the body's gates whose names are made up, since the file has them within other gates."""

    @property
    def in_words(self) -> str:
        """The same as `how`, with which values are better and what was ignored."""
        if self.higher_is_better is None:
            return self.how + self._ignoring
        return f"{self.how}, where {'higher' if self.higher_is_better else 'lower'} is better{self._ignoring}"

    @property
    def reads(self) -> str:
        """The reading in one sentence."""
        return f"The input was read as {self.in_words}."

    @property
    def warnings(self) -> list[str]:
        """The warnings among its notes."""
        return warnings_in(self.notes)

    def first_notes(self, layout: str) -> list[Note]:
        """Say what the file was taken for. The direction has a note of its own, since a later job may turn it."""
        taken_for = premise("layout", layout, f"The input was read as {self.how}{self._ignoring}.")
        if self.higher_is_better is None:
            return [Note(self.reads, [taken_for])]
        direction = direction_premise(higher_is_better=self.higher_is_better)
        return [Note(premises=[taken_for]), Note(self.reads, [direction], rests_on=["higher_is_better"])]

    @property
    def _ignoring(self) -> str:
        return f", ignoring {self.ignored}" if self.ignored else ""

    def _line_of_gate(self, path: str) -> int | Place | None:
        """Look up the line of the gate that a path leads to or into."""
        within = path.removeprefix("gates.")
        return self.gate_lines.get(within) or self.gate_lines.get(_WITHIN_A_GATE.sub("", within))

    @contextmanager
    def in_terms_of_file(self) -> Iterator[None]:
        """Reword a refusal of the body for someone who has only the file: `values[3]` becomes its line."""

        def line(place: re.Match[str]) -> str:
            number = int(place[1])
            return f"line {self.lines[number]}" if number < len(self.lines) else place[0]

        try:
            yield
        except Refusal as refusal:
            entries = (int(found[1]) for found in map(_ENTRY.fullmatch, refusal.faulty_entries) if found)
            refusal.faulty_lines = sorted({int(self.lines[entry]) for entry in entries if entry < len(self.lines)})
            refusal.args = (_ENTRY.sub(line, str(refusal)),)
            if gate_line := self._line_of_gate(refusal.field or ""):
                refusal.field = f"line {gate_line}"
            if isinstance(refusal, Negation) and self.layout == "fault_tree":
                refusal.choices.append(_IMPORTANCES_ALONE)
            refusal.field = refusal.field and _ENTRY.sub(line, refusal.field)
            raise


def file_refusal(line: int | Place, problem: str, field: str = "file", choices: Iterable[Proposal] = ()) -> Refusal:
    """Make the refusal for a fault on a line. `field` is the one that the line does not fit."""
    return Refusal(f"Line {line}: {problem}", field, choices)


def row_refusal(lines: Sequence[int], problem: str, field: str = "file") -> Refusal:
    """Make the refusal for a fault that some rows have, each by itself. `problem` is about the first of them."""
    refusal = file_refusal(lines[0], problem, field)
    refusal.faulty_lines = sorted(set(map(int, lines)))
    return refusal


def lines_in_words(lines: Sequence[int]) -> str:
    """Write `line 3`, or `lines 3, 4`."""
    return f"{'lines' if len(lines) > 1 else 'line'} {some(map(str, lines), most=LINES_NAMED)}"
