"""How a file is to be read where guessing would be unsafe, and what came of reading it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from core.model.errors import Refusal, some

_ENTRY = re.compile(r"(?:values|levels\[0\]\.minimal)\[([0-9]{1,9})\](?:\.(?:coalition|value))?")


@dataclass(frozen=True)
class Options:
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

    @property
    def columns(self) -> list[str]:
        return [name for name in (*self.coalition, self.value, self.player, self.weight) if name]


@dataclass
class Reading:
    """The request that a file stands for."""

    body: dict[str, Any]
    how: str
    """The layout and the columns, for the warning."""
    lines: Sequence[int] = ()
    """The line of each of the body's values or sets."""
    warnings: list[str] = field(default_factory=list)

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
            refusal.field = refusal.field and _ENTRY.sub(line, refusal.field)
            raise


def file_refusal(line: int, problem: str, field: str = "file") -> Refusal:
    return Refusal(f"Line {line}: {problem}", field)


def lines_in_words(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {some(map(str, lines), most=50)}"
