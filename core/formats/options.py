"""How a file is to be read where guessing would be unsafe, and what came of reading it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from core.model.coalitions import Ints
from core.model.errors import Refusal, Way, some

KEEP_ALL = "none"
_ENTRY = re.compile(r"(?:values|packed|levels\[0\]\.minimal)\[([0-9]{1,9})\](?:\.(?:coalition|value))?")


@dataclass(frozen=True)
class Options:
    """The fields of an upload that say how to read it."""

    layout: str | None = None
    coalition: Sequence[str] = ()
    value: str | None = None
    player: str | None = None
    weight: str | None = None
    quota: Sequence[str] = ()
    joiner: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip: Sequence[str] = ()
    where: Sequence[str] = ()
    order: str | None = None
    ablation: str | None = None
    top: str | None = None
    error: str | None = None
    # These are options of the request too, which a reading has to know of.
    players: Sequence[str] = ()
    repeats: str | None = None
    higher_is_better: bool | None = None

    @property
    def columns(self) -> list[str]:
        return [name for name in (*self.coalition, self.value, self.player, self.weight) if name]

    def skipping(self, lines: Iterable[int]) -> Way:
        numbers = list(map(int, lines))
        return Way(f"Leave {lines_in_words(numbers)} out.", {"skip": _field([*self.skip, *map(str, numbers)])})

    def keeping(self, reads: str) -> Way:
        return Way(reads, {"skip": _field([*self.skip, KEEP_ALL])})


SHARED_OPTIONS = ("players", "repeats", "higher_is_better")


def _field(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


@dataclass
class Reading:
    """The request that a file stands for."""

    body: dict[str, Any]
    how: str
    """What the file was taken for, to follow the words "read as"."""
    lines: Sequence[int] | Ints = ()
    """The line of each of the body's values, sets or weights."""
    warnings: list[str] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)
    """Each column's name, and what it was taken for."""
    layout: str = "json"
    gate_lines: dict[str, int] = field(default_factory=dict)

    @property
    def reads(self) -> str:
        return f"The input was read as {self.how}."

    @contextmanager
    def in_terms_of_file(self) -> Iterator[None]:
        """Rewords a refusal of the body for someone who has only the file: `values[3]` becomes its line."""

        def line(place: re.Match[str]) -> str:
            number = int(place[1])
            return f"line {self.lines[number]}" if number < len(self.lines) else place[0]

        try:
            yield
        except Refusal as refusal:
            refusal.args = (_ENTRY.sub(line, str(refusal)),)
            if own := self.gate_lines.get((refusal.field or "").removeprefix("gates.")):
                refusal.field = f"line {own}"
            refusal.field = refusal.field and _ENTRY.sub(line, refusal.field)
            raise


class Misfit(Refusal):
    """A layout's word that the file is not of its kind. Any other refusal says that it is, and has a fault.

    `seems` is given by a layout that the file resembles: how much, from 0 to 1, and what it would then be.
    """

    def __init__(
        self, message: str, field: str = "file", choices: Iterable[Way] = (), seems: tuple[float, str] = (0, "")
    ) -> None:
        super().__init__(message, field, choices)
        self.seems = seems


def file_refusal(line: int, problem: str, field: str = "file", choices: Iterable[Way] = ()) -> Refusal:
    return Refusal(f"Line {line}: {problem}", field, choices)


def lines_in_words(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {some(map(str, lines), most=50)}"


def skipped(lines: Sequence[int], why: str) -> list[str]:
    """The warning for lines that were set aside, if there are any."""
    return [f"Skipped {lines_in_words(lines)}: {why}."] if len(lines) else []
