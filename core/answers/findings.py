"""What was found out about a question, with players as indices. `solving` makes these, and `writing` names them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from core.answers.claims import Caution, Reason, Tie
from core.certainty.outcomes import Outcomes
from core.counting.read.description import Description
from core.counting.simplify.minimal import Family
from core.model.coalitions import Coalition
from core.solutions.disagreements import Disagreements
from core.solutions.solution import Order, Score, Verdict


class Step(NamedTuple):
    """Why one player is ahead of another, with the numbers behind it."""

    reason: Reason
    verdict: Verdict
    coalitions: Sequence[Sequence[int]] | None
    """A few that make the difference. None where the result has no place for them."""


class Estimated(NamedTuple):
    """The effects of the players who were asked about, and how sure each is."""

    values: Mapping[int, float]
    errors: Mapping[int, float]
    error_of_difference: float | None


class Estimate(NamedTuple):
    """What a fit has found. Its `parts` are attack and defence, or there are none."""

    whole: Estimated
    parts: Mapping[str, Estimated]
    penalty: float


@dataclass
class Finding:
    """What one solution says: its `rows` for a ranking, or its `verdict` for a pair."""

    rows: list[list[int]] = field(default_factory=list)
    """An order; or for a relation, those whom each player is at least as good as."""
    verdict: Verdict = field(default_factory=Verdict)
    steps: list[Step] | None = None
    """None unless reasons were asked for, and the solution has them."""
    interchangeable: Order = field(default_factory=list)
    tie: Tie | None = None
    """Why a pair ties, if reasons were asked for."""
    values: Mapping[int, int | Fraction | float] | None = None
    scores: Mapping[int, Score] | None = None
    estimate: Estimate | None = None
    certain: Outcomes | None = None


@dataclass
class Findings:
    """All that a result says. Whatever was not asked for is None, or empty."""

    by_solution: dict[str, Finding]
    classes: int
    monotonic: bool | None
    methods: list[str]
    cautions: list[Caution]
    minimal: Sequence[Family] | None
    next: Sequence[Coalition] | None
    disagreements: Disagreements | None
    chance: Fraction | None
    descriptions: list[Description]
    idle: list[int]
