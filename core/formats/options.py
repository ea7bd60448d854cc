"""How a file is to be read where guessing would be unsafe."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from core.formats.reading import lines_in_words
from core.model.errors import Proposal, Refusal
from core.solutions import SOLUTIONS
from core.solutions.solution import About

KEEP_ALL = NO_HEADER = NO_IDS = "none"
ALL_BLOCKS = "all"
REQUEST_OPTIONS = ("solutions", "completion", "chances", "absent", "present")
"""Options of the request that decide what is needed from a file, and are no part of its recipe."""
SHARED_OPTIONS = ("players", "repeats", "higher_is_better", *REQUEST_OPTIONS)
"""All the options of the request that a reading has to know of."""

_NAMING_PLAYERS = ("coalition", "player", "players", "joiner", "members", "layout")


@dataclass(frozen=True)
class Options:
    """The fields of an upload that say how to read it. `core/schemas/uploads.py` describes each.

    Filled in completely, they are a recipe, and reading by it guesses nothing.
    """

    encoding: str | None = None
    sheet: str | None = None
    separator: str | None = None
    skip: Sequence[str] = ()
    block: str | None = None
    turn: bool = False
    header: Sequence[str] = ()
    by: Sequence[str] = ()
    part: str | None = None
    """Of the rows that `by` tells apart, only those with this label are read."""
    where: Sequence[str] = ()
    gather: Sequence[str] = ()
    rows: str | None = None
    layout: str | None = None
    coalition: Sequence[str] = ()
    value: str | None = None
    player: str | None = None
    weight: str | None = None
    error: str | None = None
    per: str | None = None
    group_column: str | None = None
    ids: str | None = None
    gate: str | None = None
    gate_type: str | None = None
    inputs: Sequence[str] = ()
    parent: str | None = None
    members: str | None = None
    joiner: str | None = None
    whole: Sequence[str] = ()
    mark: Sequence[str] = ()
    ablation: str | None = None
    order: str | None = None
    decimal_mark: str | None = None
    quota: Sequence[str] = ()
    top: str | None = None
    hours: str | None = None
    players: Sequence[str] = ()
    repeats: str | None = None
    higher_is_better: bool | None = None
    solutions: Sequence[str] = ()
    completion: str | None = None
    chances: Collection[str] = ()
    absent: Sequence[str] = ()
    present: Sequence[str] = ()

    @property
    def columns(self) -> list[str]:
        """The columns that are named."""
        return [name for name in (*self.coalition, self.value, self.player, self.weight, self.per, self.gate) if name]

    @property
    def says_table(self) -> bool:
        """Whether the file must be a table, whatever it looks like."""
        is_table_layout = self.layout in ("coalitions", "indicators", "gates")
        return bool(self.columns or self.quota or self.where or self.by or self.header or is_table_layout)

    @property
    def wants_chances(self) -> bool:
        """Whether the chances in a fault tree's file are to be read."""
        return bool(self.hours or self.chances or any(about.needs_chances for about in self._traits))

    @property
    def is_fitted(self) -> bool:
        """Whether the values are to be read as a noisy sample."""
        return any(about.is_estimate for about in self._traits)

    @property
    def _traits(self) -> list[About]:
        return [SOLUTIONS[name].about for name in self.solutions if name in SOLUTIONS]

    @property
    def says_how(self) -> bool:
        """Whether the user has said where the players are, so that no other reading is put forward."""
        return bool(self.layout or self.coalition or self.player or self.repeats or self.block or self.turn)

    @property
    def skipped_lines(self) -> list[int]:
        """The lines that `skip` leaves out."""
        return sorted({int(line) for line in self.skip if line != KEEP_ALL})

    @property
    def sheet_steps(self) -> tuple[object, ...]:
        """All that decides which rows and cells a sheet has."""
        return self.encoding, self.sheet, self.separator, tuple(self.skipped_lines), self.block, self.turn

    def settles(self, name: str) -> bool:
        """Whether this field is set; or, for one that says who the players are, any such field."""
        return any(getattr(self, other) for other in (_NAMING_PLAYERS if name in _NAMING_PLAYERS else [name]))

    def contradicts(self, fields: Mapping[str, str | list[str]]) -> bool:
        """Whether one of the fields is set here, to something else."""
        for name, proposed in fields.items():
            given = getattr(self, name)
            if given and _folded(given) != _folded(proposed):
                return True
        return False

    def skipping(self, lines: Iterable[int]) -> Proposal:
        """The way that leaves these lines out too."""
        numbers = list(map(int, lines))
        return Proposal(f"Leave {lines_in_words(numbers)} out.", {"skip": _field([*self.skip, *map(str, numbers)])})

    def keeping(self, reads: str) -> Proposal:
        """The way that keeps the rows which are in doubt."""
        return Proposal(reads, {"skip": _field([*self.skip, KEEP_ALL])})


def _folded(value: object) -> list[str]:
    return [str(part).casefold() for part in (value if isinstance(value, list | tuple) else [value])]


def _field(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


class Misfit(Refusal):
    """A layout's word that the file is not of its kind. Any other refusal says that it is, and has a fault.

    `seems` is given by a layout that the file resembles: how much, from 0 to 1, and what it would then be.
    """

    def __init__(
        self, message: str, field: str = "file", choices: Iterable[Proposal] = (), seems: tuple[float, str] = (0, "")
    ) -> None:
        super().__init__(message, field, choices, is_about_layout=True)
        self.seems = seems
