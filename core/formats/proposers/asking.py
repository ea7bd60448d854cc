"""What proposers share: the word that a file is of another kind, and the proposals that several of them make."""

from collections.abc import Iterable

from core.formats.hints import Hints
from core.formats.reading import lines_in_words
from core.formats.recipes import NONE
from core.model.errors import Proposal, Refusal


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
