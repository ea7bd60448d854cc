"""A recipe says everything about how a file is read. There is a class for each layout.

Its fields are those of the upload's form, which `core/schemas/uploads.py` describes. One without a default is needed
to make a recipe complete. One with a default is left out where the file has no such thing.
"""

import dataclasses
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from core.model.errors import Fields

Texts = tuple[str, ...]
Kind = TypeVar("Kind", bound="Recipe")

NONE, USUAL = "none", "usual"
BRACKETS, JOINER = "brackets", "joiner"
_OTHER_MARK = {".": ",", ",": "."}
REQUEST_OPTIONS = frozenset({"solutions", "chances", "absent", "present"})
"""Options of the request that decide what is needed from a file, and say nothing about how it is written."""
_DETAILS = {"encoding", "sheet", "decimal_mark", "other_mark", "totals", "around", "nobody", "everyone", "ablation"}
_DETAILS |= {"numbering", "numbers_before", "numbers_after", "at_least", "subject"}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """What every recipe says: how the bytes become rows, and which of them count."""

    layout: ClassVar[str]
    encoding: str | None = None
    sheet: str | None = None
    separator: str | None = None
    skip: Texts = ()
    block: str | None = None
    turn: bool = False
    bullets: bool = False
    players: Texts = ()

    @classmethod
    def names(cls) -> set[str]:
        """List the fields that mean something to this layout."""
        return {field.name for field in dataclasses.fields(cls)}

    @classmethod
    def needed_names(cls) -> set[str]:
        """List the fields without which a recipe of this layout is not complete."""
        return {field.name for field in dataclasses.fields(cls) if field.default is dataclasses.MISSING}

    def only(self, kind: type[Kind]) -> Kind:
        """Take the part of the recipe that one of its base classes has."""
        return kind(**{name: getattr(self, name) for name in kind.names()})

    def as_fields(self) -> Fields:
        """Write the recipe as the fields of a form."""
        written: Fields = {"layout": self.layout}
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if value != field.default and field.name not in REQUEST_OPTIONS:
                written[field.name] = as_field(value)
        return written


def as_field(value: object) -> str | list[str]:
    """Write one value of a recipe as a form would send it."""
    if isinstance(value, tuple):
        return list(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def in_outline(fields: Fields) -> Fields:
    """Keep of a recipe's fields those that say where things are, and drop those that the cells show anyway."""
    # Only its `marks` tell a table of sets as marks from one with names.
    details = _DETAILS if fields.get("layout") == "sets" else _DETAILS | {"marks"}
    nothing = [("ids", NONE), ("titles", [NONE])]
    return {name: value for name, value in fields.items() if name not in details and (name, value) not in nothing}


def mark_by_fields(column_name: str, decimal_mark: str, other_mark: Texts) -> str:
    """Find the decimal mark that these two fields give a column."""
    return _OTHER_MARK[decimal_mark] if column_name in other_mark else decimal_mark


def line_numbers(lines: Texts) -> tuple[int, ...]:
    """Read a field that lists lines, such as `skip`."""
    return tuple(sorted({int(line) for line in lines if line != NONE}))


@dataclass(frozen=True, kw_only=True)
class OfLines(Recipe):
    """For a file that is read line by line."""

    titles: Texts


@dataclass(frozen=True, kw_only=True)
class OfTable(Recipe):
    """For a file that is read column by column."""

    header: Texts
    titles: Texts = ()
    decimal_mark: str
    other_mark: Texts = ()
    by: Texts = ()
    where: Texts = ()

    def mark_of(self, column_name: str) -> str:
        """Look up the decimal mark of a column."""
        return mark_by_fields(column_name, self.decimal_mark, self.other_mark)


@dataclass(frozen=True, kw_only=True)
class OfTree(Recipe):
    """For a fault tree, of which only as much is read as the request needs."""

    top: str
    common_causes: bool | None = None
    solutions: Texts = ()
    chances: Texts = ()
    absent: Texts = ()
    present: Texts = ()


@dataclass(frozen=True, kw_only=True)
class Joined(Recipe):
    """For cells that hold several names."""

    joiner: str
    around: str
    whole: Texts = ()

    @property
    def joiner_at_work(self) -> str:
        """The joiner at which a name could have been cut in two. The commas within brackets are none."""
        return "" if (self.around, self.joiner) == (BRACKETS, ",") else self.joiner


@dataclass(frozen=True, kw_only=True)
class OfPlayers(Joined):
    """For cells that list players, among whom a word may stand for nobody or for everyone."""

    nobody: Texts = ()
    everyone: Texts = ()


@dataclass(frozen=True, kw_only=True)
class Spelling(OfPlayers):
    """For cells that may also write their coalitions in a code, or as labels."""

    members: str
    ablation: str | None = None
    marks: str | None = None


@dataclass(frozen=True, kw_only=True)
class Listed(OfTable, Spelling):
    """For a table whose rows name their members."""

    coalition: Texts
    totals: Texts
    gather: Texts = ()

    @property
    def joiner_at_work(self) -> str:
        """The same, where one column lists names."""
        is_split = self.members in ("names", "left_out") and len(self.coalition) == 1
        return super().joiner_at_work if is_split else ""


@dataclass(frozen=True, kw_only=True)
class Valued(OfTable):
    """For a table with a value on each row."""

    value: str
    higher_is_better: bool
    totals: Texts
    weight: str | None = None
    error: str | None = None
    per: str | None = None
    minus: str | None = None
    repeats: str | None = None
    sides: str | None = None


@dataclass(frozen=True, kw_only=True)
class OfGame(OfLines):
    """For values that are written in game theory's own ways."""

    error: str | None = None
    higher_is_better: bool | None = None


@dataclass(frozen=True, kw_only=True)
class OfSets(Recipe):
    """For minimal sets, which may be a fault tree's cut sets."""

    layout = "sets"
    subject: str | None = None


@dataclass(frozen=True, kw_only=True)
class Coalitions(Listed, Valued):
    """A coalition and a value on each row."""

    layout = "coalitions"
    ids: str
    against: Texts = ()


@dataclass(frozen=True, kw_only=True)
class Indicators(Valued):
    """A column of marks for each player, and a value on each row."""

    layout = "indicators"
    marks: str
    mark: Texts = ()


@dataclass(frozen=True, kw_only=True)
class Weights(OfTable):
    """A player and its weight on each row."""

    layout = "weights"
    player: str
    quota: Texts
    totals: Texts
    around: str
    weight: str | None = None
    rows: str | None = None
    group_column: str | None = None


@dataclass(frozen=True, kw_only=True)
class SetColumn(Listed, OfSets):
    """A table with the names of a minimal set on each row."""


@dataclass(frozen=True, kw_only=True)
class SetMatrix(OfTable, OfSets):
    """A table of marks with a minimal set on each row."""

    coalition: Texts
    marks: str


@dataclass(frozen=True, kw_only=True)
class SetLines(OfLines, OfPlayers, OfSets):
    """A minimal set on each line."""

    numbering: str | None = None
    numbers_before: int = 0
    numbers_after: int = 0


@dataclass(frozen=True, kw_only=True)
class Gates(OfTable, OfTree, Joined):
    """A gate's name, its type, and its inputs or its parent on each row."""

    layout = "gates"
    gate: str
    gate_type: str
    inputs: Texts = ()
    parent: str | None = None
    at_least: str | None = None


@dataclass(frozen=True, kw_only=True)
class FaultTree(OfTree):
    """Open-PSA XML, or Galileo's format."""

    layout = "fault_tree"
    hours: str | None = None


@dataclass(frozen=True, kw_only=True)
class Equations(OfGame, OfPlayers):
    """Lines such as `v(12) = 6`."""

    layout = "coalitions"
    decimal_mark: str


@dataclass(frozen=True, kw_only=True)
class Vector(OfGame):
    """The values of all the coalitions, without their names."""

    layout = "vector"
    order: str


@dataclass(frozen=True, kw_only=True)
class BracketedVote(OfLines):
    """One line such as `[9: 6, 4, 3]`."""

    layout = "weights"


@dataclass(frozen=True, kw_only=True)
class Formula(OfLines):
    """One formula."""

    layout = "formula"


@dataclass(frozen=True, kw_only=True)
class Notation(OfLines):
    """One ranking, written with > and ~."""

    layout = "notation"


KINDS: list[type[Recipe]] = [
    *(FaultTree, Gates, Vector, SetColumn, SetMatrix, Equations, Coalitions),
    *(Indicators, Weights, BracketedVote, Formula, Notation, SetLines),
]
"""Where a file fits several, they are offered in this order."""
