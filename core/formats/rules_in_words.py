"""A rule of a request as a short phrase, for a preview."""

from collections.abc import Mapping
from typing import Any

from coalrank.text import braced, first_few

PARTS_NAMED, DEEPEST, LONGEST_FORMULA = 4, 2, 200


def rule_in_words(rule: Any, unnamed: Mapping[str, Any], depth: int = 0) -> str:
    """Describe a rule that its schema has accepted. The gates in `unnamed` are written out where they are used.

    >>> rule_in_words({"all": ["pump", {"gate": "g (1)"}]}, {"g (1)": {"not": "valve"}})
    'all of (pump, not valve)'
    """
    rule = _unwrapped(rule, unnamed)
    match rule:
        case {"gate": text} | {"formula": text}:
            return str(text)[:LONGEST_FORMULA]
        case {"weights": weights, "quota": quota}:
            return f"a vote of {len(weights):,} with the quota {quota}"
        case {"minimal": [] | [[]] as sets}:
            return "always" if sets else "never"
        case {"minimal": sets}:
            shown = [braced([first_few(list(map(str, members)), PARTS_NAMED)]) for members in sets[:PARTS_NAMED]]
            return f"contains any of {_with_the_rest(shown, len(sets))}"
        case dict() if depth > DEEPEST:
            return "…"
        case {"not": negated}:
            return f"not {rule_in_words(negated, unnamed, depth + 1)}"
        case {"all": parts} | {"any": parts} | {"of": parts}:
            how_many = f"at least {rule['at_least']}" if "of" in rule else "all" if "all" in rule else "any"
            shown = [rule_in_words(part, unnamed, depth + 1) for part in parts[:PARTS_NAMED]]
            return f"{how_many} of ({_with_the_rest(shown, len(parts))})"
    return str(rule)


def _unwrapped(rule: Any, unnamed: Mapping[str, Any]) -> Any:
    """Look through an unnamed gate, and through an `all` or an `any` of one part."""
    while True:
        match rule:
            case {"gate": name} if name in unnamed:
                rule = unnamed[name]
            case {"all": [part]} | {"any": [part]}:
                rule = part
            case _:
                return rule


def _with_the_rest(shown: list[str], count: int) -> str:
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")
