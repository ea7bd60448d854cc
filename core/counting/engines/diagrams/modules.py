"""Modules: the parts of a rule whose players occur nowhere else. Each gets a diagram of its own."""

from collections.abc import Iterator

from core.counting.simplify.groups import Grouped
from core.model.rules import Gate, Rule, walk


def modules_of(source: Grouped) -> list[Rule]:
    """Inner ones first, without the rule itself.

    By Dutuit and Rauzy's method: in a depth-first tour, everything below a module is only ever met between
    entering and leaving it.
    """
    met: dict[int, list[int]] = {}
    left: dict[int, int] = {}
    for time, (key, is_leaving) in enumerate(_tour(source)):
        if is_leaving:
            left[key] = time
        else:
            met.setdefault(key, [time, time])[1] = time
    below: dict[int, tuple[int, int]] = {}
    found = []
    for rule in walk(source.rule):
        keys = list(map(id, rule.rules)) if isinstance(rule, Gate) else [~group for group in source.groups[id(rule)]]
        spans = [span for key in keys for span in (met[key], below.get(key, met[key]))]
        below[id(rule)] = first, last = min(span[0] for span in spans), max(span[1] for span in spans)
        if met[id(rule)][0] < first and last < left[id(rule)] and len(keys) > 1 and rule is not source.rule:
            found.append(rule)
    return found


def _tour(source: Grouped) -> Iterator[tuple[int, bool]]:
    """A rule goes by its id, and a group by its number's complement."""
    seen: set[int] = set()
    stack = [(source.rule, False)]
    while stack:
        rule, is_leaving = stack.pop()
        yield id(rule), is_leaving
        if id(rule) not in seen:
            seen.add(id(rule))
            stack.append((rule, True))
            if isinstance(rule, Gate):
                stack += [(part, False) for part in rule.rules]
            else:
                yield from ((~group, False) for group in source.groups[id(rule)])
