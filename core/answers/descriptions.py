"""What each level of a ranking looks like, for `describe`."""

import math
from collections.abc import Iterator
from fractions import Fraction

from core.answers.claims import FewListed, NoLikeliest, NotCounted
from core.costs import ListedSize
from core.counting.choose.choice import Brief
from core.counting.read.description import Description, describe
from core.model.limits import Watch, within
from core.model.rules import any_of
from core.preparation import Prepared
from core.question import Question


def described_levels(
    question: Question, prepared: Prepared, brief: Brief, size: ListedSize, watch: Watch
) -> list[Description]:
    """Describe each level, together with the better ones."""
    descriptions, levels = [], prepared.levels
    for level in range(len(levels)):
        seats, rule = question.seats(level), any_of(levels[: level + 1])
        weights = _whole(seats.weights) if seats else [0] * len(question.names)
        part = within(watch, level / len(levels), (level + 1) / len(levels))
        descriptions.append(describe(rule, weights, question.joining, question.describe, brief, part))
        size.add(descriptions[-1].smallest)
        size.add(likely.coalition for likely in descriptions[-1].likeliest or ())
    return descriptions


def shortfalls(descriptions: list[Description], question: Question) -> Iterator[NotCounted | FewListed | NoLikeliest]:
    """Find what the descriptions lack because it was out of reach."""
    wanted = question.describe
    for number, found in enumerate(descriptions):
        level = number if len(descriptions) > 1 else None
        if found.by_size is None:
            yield NotCounted(level)
        expected = wanted if found.by_size is None else min(wanted, sum(found.by_size))
        if len(found.smallest) < expected:
            yield FewListed(level, len(found.smallest))
        if question.joining is not None and found.likeliest is None:
            yield NoLikeliest()


def _whole(weights: list[Fraction]) -> list[int]:
    common = math.lcm(*{weight.denominator for weight in weights})
    return [int(weight * common) for weight in weights]
