"""What proposers share: the word that a file is of another kind, and the proposals that several of them make."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse

from core.formats.hints import Hints
from core.formats.reading import lines_in_words
from core.formats.recipes import NONE
from core.formats.tables.table import Column, Table, names_of
from core.model.errors import Proposal, Refusal, quote


class Misfit(Refusal):
    """A proposer's word that the file is not of its layout. Any other refusal says that it is, and has a fault."""

    def __init__(self, message: str, field: str = "file", choices: Iterable[Proposal] = ()) -> None:
        super().__init__(message, field, choices, is_about_layout=True)


class Lookalike(Misfit):
    """A misfit that can say what the file seems to be. It `is_close` if only one thing speaks against that."""

    def __init__(
        self, kind: str, problem: str, field: str = "file", choices: Iterable[Proposal] = (), *, is_close: bool = False
    ) -> None:
        super().__init__(f"The file seems to be {kind}. {problem}", field, choices)
        self.is_close = is_close


def skipping(hints: Hints, lines: Iterable[int]) -> Proposal:
    """Propose to leave these lines out too."""
    numbers = list(map(int, lines))
    return Proposal(f"Leave {lines_in_words(numbers)} out.", {"skip": _field([*hints.skip, *map(str, numbers)])})


def keeping(hints: Hints, reads: str) -> Proposal:
    """Propose to keep the rows that are in doubt."""
    return Proposal(reads, {"skip": _field([*hints.skip, NONE])})


def _field(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


def giving(field: str, columns: Sequence[Column]) -> list[Proposal]:
    """Propose each of the columns for a field."""
    return [
        Proposal(f"Take the {field} from {quote(column.title or column.name)}.", {field: column.name}, is_evident=True)
        for column in columns
    ]


def named(table: Table, name: str, field: str) -> Column:
    """Find the column that a field names. Where several have that name, the `Refusal` offers each."""
    try:
        return table.named(name, field)
    except Refusal as refusal:
        refusal.choices = [proposal._replace(is_evident=False) for proposal in giving(field, table.find(name))]
        raise


def all_named(table: Table, names: Sequence[str], field: str) -> list[Column]:
    """Do the same for a repeated field, in which a pattern may stand for several columns."""
    for name in filterfalse(table.is_pattern, names):
        named(table, name, field)
    return table.all_named(names, field)


def chosen(table: Table, hints: Hints, field: str, candidates: Sequence[Column]) -> Column:
    """Take the column that a field names, or else the only candidate. Of several, a `Refusal` offers each."""
    if name := getattr(hints, field):
        return named(table, name, field)
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        problem = f"The {field} could be {names_of(candidates)}. Set `{field}` to one of them."
    else:
        problem = (
            f"No column looks like the {field}. Set `{field}` to one of {names_of(table.columns)}, or set `layout`."
        )
    raise Refusal(problem, field, giving(field, candidates), is_about_layout=True)
