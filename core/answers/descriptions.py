"""The `rules` of a result: what each level looks like."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from coalrank.shapes import Json
from core.counting.choose.choice import Brief
from core.counting.read.description import Description, describe
from core.model.coalitions import Coalition
from core.model.limits import Watch, within
from core.model.numbers import as_digits, as_exact_decimal
from core.model.rules import any_of
from core.preparation import Prepared
from core.question import Question, Seats


def described_rules(question: Question, prepared: Prepared, brief: Brief, watch: Watch) -> tuple[list[Json], list[str]]:
    """An entry for each level, which covers the coalitions at that level or better; and warnings."""
    entries, warnings, levels = [], [], prepared.levels
    for level in range(len(levels)):
        seats, rule = question.seats(level), any_of(levels[: level + 1])
        weights = _whole(seats.weights) if seats else [0] * len(question.names)
        part = within(watch, level / len(levels), (level + 1) / len(levels))
        found = describe(len(question.names), rule, weights, question.describe, brief, part)
        entries.append(_entry(found, seats, question.names))
        which = f" of level {level + 1}" if len(levels) > 1 else ""
        if found.by_size is None:
            warnings.append(f"Counting the minimal coalitions{which} is out of reach.")
        if len(found.smallest) < min(question.describe, sum(found.by_size or [question.describe])):
            warnings.append(f"Only {len(found.smallest):,} of the smallest minimal coalitions{which} could be found.")
    return entries, warnings


def _whole(weights: list[Fraction]) -> list[int]:
    common = math.lcm(*{weight.denominator for weight in weights})
    return [int(weight * common) for weight in weights]


def _entry(found: Description, seats: Seats | None, names: list[str]) -> Json:
    def named(players: Iterable[int]) -> list[str]:
        return [names[player] for player in players]

    def shown(coalition: Coalition) -> dict[str, list[str] | Decimal]:
        return {"coalition": named(coalition), **({"weight": as_exact_decimal(seats.of(coalition))} if seats else {})}

    is_counted = found.by_size is not None
    minimal = {
        "count": as_digits(sum(found.by_size or ())) if is_counted else None,
        "by_size": list(map(as_digits, (found.by_size or [])[1:])) if is_counted else None,
        "smallest": list(map(shown, found.smallest)),
    }
    quota = {"quota": as_exact_decimal(seats.needed), "total": as_exact_decimal(seats.total)} if seats else {}
    return {
        "alone": named(found.alone),
        "veto": named(found.veto),
        "idle": named(found.idle),
        **quota,
        "minimal": minimal,
    }
