"""What was asked: a valid request for a ranking or a comparison, with its players as indices."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from coalrank.shapes import Premise
from core.model.changes import Changes
from core.model.flat import Listing
from core.model.limits import DEFAULT_LIMITS, Limits
from core.model.rankings import Ranking, Values
from core.model.rows import Rows
from core.solutions import SOLUTIONS
from core.solutions.lexicographic import Lexicographic
from core.solutions.solution import About


class Seats(NamedTuple):
    """A level that is one vote, in the numbers that were given, and among the players who are ranked."""

    weights: list[Fraction]
    committed: Fraction
    """The weight of those who are present in every coalition."""
    needed: Fraction
    total: Fraction

    def of(self, coalition: Iterable[int]) -> Fraction:
        """A coalition's weight, with those who are present."""
        return sum(map(self.weights.__getitem__, coalition), self.committed)


@dataclass(frozen=True, eq=False)
class Question:
    """A request to rank all the players or, with a `pair`, to compare two.

    It holds no result of any work. A field that is named like one of the request's options gets that option's value.
    """

    names: list[str]
    """Of the players who are ranked, after any changes."""
    ranking: Ranking
    """As it was written, before any completion or change."""
    solutions: list[str]
    scored: list[int]
    """The players whose scores are wanted."""
    method: str
    minimal: bool
    pair: tuple[int, int] | None
    warnings: list[str]
    completion: str = "none"
    values: Values | None = None
    listing: Listing | None = None
    explain: bool = False
    limits: Limits = DEFAULT_LIMITS
    written_names: Sequence[str] = ()
    """Of the players of `ranking`."""
    negated: Sequence[int] = ()
    """The players of `ranking` who occur negated. Among n, its rules then have n + i for the absence of player i."""
    changes: Changes | None = None
    groups: Mapping[str, list[str]] = field(default_factory=dict)
    unchanged: "Question | None" = None
    """The same without the changes, if that is to be answered too."""
    describe: int = 0
    """How many minimal coalitions to show for each level. 0 is for no description."""
    joining: Sequence[Fraction] | None = None
    """Each player's chance."""
    seats: Callable[[int], Seats | None] = lambda level: None
    """For a level that, with the better ones, is one vote."""
    subject: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    penalty: Decimal | None = None
    absent: Sequence[str] = ()
    present: Sequence[str] = ()
    apart: Sequence[Sequence[str]] = ()
    """These three name what `changes` does, in the words of the request."""
    premises: Sequence[Premise] = ()
    """What was assumed in reading the request."""
    rows: Callable[[], Rows] | None = None
    """What a fit reads, before any change."""
    sides: str = ""
    """What the values are, if the coalitions have opponents."""
    orders_coalitions: bool = True
    """Whether `ranking` is an order of coalitions. For a fit of two sides alone, it only sorts the entries."""
    completes_negations: bool = False
    """Whether rules with negations may be ranked by their monotone completion."""
    place_of_negation: Callable[[Sequence[int]], tuple[str, int]] | None = None
    """Finds where in the request one of some players is negated, and which of them."""

    @property
    def ranked(self) -> Sequence[int]:
        """The players whom the answer is about: the pair, or everyone."""
        return self.pair or range(len(self.names))

    @property
    def reads_ranking(self) -> bool:
        """Whether anything that was asked for looks at the order of the coalitions, as a fit does not."""
        return bool(self.describe or self.minimal) or any(about.reads_counts for about in self.traits)

    @property
    def is_fitted(self) -> bool:
        """Whether any solution is an estimate."""
        return any(about.is_estimate for about in self.traits)

    @property
    def traits(self) -> list[About]:
        """What is known about each of the solutions that were asked for."""
        return [SOLUTIONS[name].about for name in self.solutions]

    @property
    def lexicographic(self) -> dict[str, Lexicographic]:
        """The lexicographic ones among the solutions, by name."""
        solutions = {name: SOLUTIONS[name] for name in self.solutions}
        return {name: solution for name, solution in solutions.items() if isinstance(solution, Lexicographic)}

    @property
    def indices(self) -> str:
        """The names of those that need every coalition's worth, for a message."""
        return " and ".join(about.name for about in self.traits if about.needs_worths)

    @property
    def needs_sizes(self) -> bool:
        """Whether any solution tells coalitions apart by their size."""
        return any(about.needs_sizes for about in self.traits)

    @property
    def reads_all_sizes(self) -> bool:
        """Whether every size will be read. An order alone often needs only the smallest."""
        return any(about.needs_sizes and (self.scored or about.needs_worths) for about in self.traits)

    @property
    def completes(self) -> bool:
        """Whether the order is that of the monotone completion."""
        return self.completion in ("monotone", "open")

    @property
    def is_uncertain(self) -> bool:
        """Whether several rankings fit what was given."""
        has_errors = self.values is not None and self.values.errors is not None and self.orders_coalitions
        return self.completion == "open" or has_errors
