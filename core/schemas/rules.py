"""The `levels` form. A rule is checked first and built later, once all the players are known."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.model.errors import Refusal, quote, some
from core.model.limits import Limits
from core.model.rules import Rule, all_of, any_of, minimal, weighted
from core.schemas.fields import FAMILY, Name, check_list, check_name, check_number, names_in
from core.schemas.roster import MOST_WARNINGS, Roster

PERCENT = r"^\s*([0-9]{1,30}(?:\.[0-9]{1,30})?)\s*%\s*$"
RULES = {"type": "array", "items": {"$ref": "#/components/schemas/Rule"}, "minItems": 1}


def _shape(description: str, **properties: Any) -> dict[str, Any]:
    closed = {"required": list(properties), "additionalProperties": False}
    return {"type": "object", "description": description, "properties": properties, **closed}


SHAPES = {
    "MinimalRule": _shape("Met by a coalition that contains one of these sets.", minimal=FAMILY),
    "WeightedRule": _shape(
        "Met by a coalition whose weight reaches the quota: a number, or a share of the total like `65%`.",
        weights={"type": "object", "additionalProperties": {"type": "number", "minimum": 0}},
        quota={"oneOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": PERCENT}]},
    ),
    "AllRule": _shape("Met by a coalition that meets all of these rules.", all=RULES),
    "AnyRule": _shape("Met by a coalition that meets one of these rules.", any=RULES),
}


@dataclass(frozen=True)
class Draft:
    names: set[Name]
    sets: int
    build: Callable[[Roster], list[Rule]]


def draft_rules(value: Any, path: str, limits: Limits, depth: int = 1) -> Draft:
    if not check_list(value, path, "rules"):
        raise Refusal('The list of rules is empty. Add one, such as {"minimal": [["a", "b"]]}.', path)
    drafts = [_draft(rule, f"{path}[{place}]", limits, depth) for place, rule in enumerate(value)]
    return Draft(
        set().union(*(draft.names for draft in drafts)),
        sum(draft.sets for draft in drafts),
        lambda roster: [rule for draft in drafts for rule in draft.build(roster)],
    )


def _draft(rule: Any, path: str, limits: Limits, depth: int) -> Draft:
    keys = set(rule) if isinstance(rule, dict) else None
    if keys == {"minimal"}:
        return _draft_minimal(rule["minimal"], f"{path}.minimal")
    if keys == {"weights", "quota"}:
        return _draft_weighted(rule["weights"], rule["quota"], path)
    if keys in ({"all"}, {"any"}):
        [(key, rules)] = rule.items()
        limits.check("max_nesting", depth, "rules within one another", "Flatten them", "levels")
        inner, join = (draft_rules(rules, f"{path}.{key}", limits, depth + 1), all_of if key == "all" else any_of)
        return Draft(inner.names, inner.sets, lambda roster: [join(inner.build(roster))])
    got = f"the keys {some(map(quote, rule))}" if keys else quote(rule)
    raise Refusal(
        f"A rule is an object with `minimal`, with `weights` and `quota`, with `all`, or with `any`. Got {got}.", path
    )


def _draft_minimal(sets: Any, path: str) -> Draft:
    def place(number: int) -> str:
        return f"{path}[{number}]"

    names = names_in(check_list(sets, path, "coalitions"), place)
    return Draft(names, len(sets), lambda roster: [minimal(roster.coalitions(sets, place))])


def _draft_weighted(weights: Any, quota: Any, path: str) -> Draft:
    if not isinstance(weights, dict):
        raise Refusal(f'Expected an object such as {{"Ann": 3}}, but got {quote(weights)}.', f"{path}.weights")
    for name, weight in weights.items():
        check_name(name, f"{path}.weights")
        if check_number(weight, where := f"{path}.weights.{quote(name)[1:-1]}") < 0:
            raise Refusal(f"{quote(name)} has the negative weight {weight}. Weights start at 0.", where)

    def build(roster: Roster) -> list[Rule]:
        amounts = [Fraction(check_number(weight, path)) for weight in weights.values()]
        total = sum(amounts, Fraction())
        needed = _quota(quota, total, f"{path}.quota")
        if needed > total and len(roster.warnings) < MOST_WARNINGS:
            shown = Decimal(total.numerator) / total.denominator
            roster.warnings.append(f"No coalition reaches the quota {quota} at {path}: the weights add up to {shown}.")
        return [weighted(dict(zip(roster.numbers(weights, f"{path}.weights"), amounts, strict=True)), needed)]

    return Draft(set(weights), 1, build)


def _quota(quota: Any, total: Fraction, path: str) -> Fraction:
    if isinstance(quota, str):
        if percent := re.match(PERCENT, quota):
            return total * Fraction(percent[1]) / 100
    elif (number := check_number(quota, path)) >= 0:
        return Fraction(number)
    raise Refusal(f'A quota is a number from 0, without quotes, or a share such as "65%". Got {quote(quota)}.', path)
