"""The `levels` form. A rule is checked first and built later, once all the players are known."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from core.model.errors import Refusal, quote, some
from core.model.limits import Limits
from core.model.rules import Rule, all_of, any_of, minimal
from core.schemas.fields import FAMILY, Name, check_list, named_sets
from core.schemas.roster import Roster
from core.schemas.votes import QUOTA, Votes

RULES = {"type": "array", "items": {"$ref": "#/components/schemas/Rule"}, "minItems": 1}


def _shape(description: str, **properties: Any) -> dict[str, Any]:
    closed = {"required": list(properties), "additionalProperties": False}
    return {"type": "object", "description": description, "properties": properties, **closed}


SHAPES = {
    "MinimalRule": _shape("Met by a coalition that contains one of these sets.", minimal=FAMILY),
    "WeightedRule": _shape(
        "Met by a coalition whose weight reaches the quota: a number, `65%`, `2/3`, `>50%`, `50%+1` or `majority`.",
        weights={"type": "object", "additionalProperties": {"type": "number", "minimum": 0}},
        quota={"oneOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": QUOTA}]},
    ),
    "AllRule": _shape("Met by a coalition that meets all of these rules.", all=RULES),
    "AnyRule": _shape("Met by a coalition that meets one of these rules.", any=RULES),
}


@dataclass(frozen=True)
class Draft:
    names: set[Name]
    sets: int
    build: Callable[[Roster], list[Rule]]


def draft_rules(value: Any, path: str, limits: Limits, votes: Votes, depth: int = 1) -> Draft:
    if not check_list(value, path, "rules"):
        raise Refusal('The list of rules is empty. Add one, such as {"minimal": [["a", "b"]]}.', path)
    drafts = [_draft(rule, f"{path}[{place}]", limits, votes, depth) for place, rule in enumerate(value)]
    return Draft(
        set().union(*(draft.names for draft in drafts)),
        sum(draft.sets for draft in drafts),
        lambda roster: [rule for draft in drafts for rule in draft.build(roster)],
    )


def _draft(rule: Any, path: str, limits: Limits, votes: Votes, depth: int) -> Draft:
    keys = set(rule) if isinstance(rule, dict) else None
    if keys == {"minimal"}:
        return _draft_minimal(rule["minimal"], f"{path}.minimal")
    if keys == {"weights", "quota"}:
        vote = votes.read(rule["weights"], rule["quota"], path)
        return Draft(vote.names, 1, lambda roster: [vote.build(roster)])
    if keys in ({"all"}, {"any"}):
        [(key, rules)] = rule.items()
        limits.check("max_nesting", depth, "rules within one another", "Flatten them", "levels")
        inner, join = (
            draft_rules(rules, f"{path}.{key}", limits, votes, depth + 1),
            all_of if key == "all" else any_of,
        )
        return Draft(inner.names, inner.sets, lambda roster: [join(inner.build(roster))])
    got = f"the keys {some(map(quote, rule))}" if keys else quote(rule)
    raise Refusal(
        f"A rule is an object with `minimal`, with `weights` and `quota`, with `all`, or with `any`. Got {got}.", path
    )


def _draft_minimal(sets: Any, path: str) -> Draft:
    def place(number: int) -> str:
        return f"{path}[{number}]"

    written = named_sets(check_list(sets, path, "coalitions"), place)
    return Draft(set(written.names), len(sets), lambda roster: [minimal(roster.coalitions(written, place).tuples())])
