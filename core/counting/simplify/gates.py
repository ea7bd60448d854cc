"""Fewer and wider gates, and no set that contains another."""

from bisect import bisect_left
from itertools import accumulate
from weakref import WeakKeyDictionary

from core.model.coalitions import minimal_sets
from core.model.limits import Watch
from core.model.rules import Gate, Leaf, Minimal, Rule, at_least, fold, sealed, walk

# The counts, the chances and the description of one question all start from the same gate.
_SIMPLIFIED = WeakKeyDictionary[Gate, Rule]()


def simplified(rule: Rule, watch: Watch) -> Rule:
    """The same rule, with the structure that the way it was written may hide."""
    if not isinstance(rule, Gate):
        return _canonical(rule, watch)
    if rule not in _SIMPLIFIED:
        tidy = _canonical(rule, watch)
        _SIMPLIFIED[rule] = _canonical(_merged(tidy, watch), watch) if isinstance(tidy, Gate) else tidy
    return _SIMPLIFIED[rule]


def _canonical(rule: Rule, watch: Watch) -> Rule:
    """Equal parts become one, gates of one part go, and so do sets that contain others."""
    known: dict[object, Rule] = {}

    def of_leaf(leaf: Leaf) -> Rule:
        tidy = Minimal(minimal_sets(leaf.sets, watch)) if isinstance(leaf, Minimal) else leaf
        return known.setdefault(tidy, tidy)

    def of_gate(gate: Gate, parts: list[Rule]) -> Rule:
        watch(0)
        key = gate.least, tuple(sorted(map(id, parts)))
        return known.setdefault(key, Gate(gate.least, tuple(parts))) if parts[1:] else parts[0]

    return fold(rule, of_leaf, of_gate)


def _merged(rule: Gate, watch: Watch) -> Rule:
    """A part that one gate alone uses is merged into it where it can be. A shared one stays shared."""
    gates = [part for part in walk(rule) if isinstance(part, Gate)]
    times = rule.uses
    merged = {id(part) for gate in gates for part in gate.rules if times[id(part)] == 1 and _is_alike(gate, part)}
    made: dict[int, Rule] = {}
    for part in walk(rule):
        watch(0)
        if id(part) in merged:
            continue
        rebuilt = part
        if isinstance(part, Gate):
            inputs = [made[id(inner)] for inner in _inputs(part, merged)]
            rebuilt = at_least(len(inputs) if part.is_all else part.least, inputs)
        made[id(part)] = sealed(rebuilt) if times[id(part)] > 1 and not _is_player(rebuilt) else rebuilt
    return made[id(rule)]


def _is_player(rule: Rule) -> bool:
    return isinstance(rule, Minimal) and len(rule.sets) == 1 and len(rule.sets[0]) == 1


def _is_alike(gate: Gate, part: Rule) -> bool:
    return isinstance(part, Gate) and ((gate.is_any and part.is_any) or (gate.is_all and part.is_all))


def _inputs(gate: Gate, merged: set[int]) -> list[Rule]:
    """From the top down, so that a long chain is copied once and not at every link."""
    found, stack = [], list(reversed(gate.rules))
    while stack:
        part = stack.pop()
        if id(part) in merged and isinstance(part, Gate):
            stack += reversed(part.rules)
        else:
            found.append(part)
    return found


def smallest_size(rule: Rule) -> int:
    """No smaller coalition meets the rule."""

    def of_leaf(leaf: Leaf) -> int:
        if isinstance(leaf, Minimal):
            return min(map(len, leaf.sets), default=0)
        return 1 + bisect_left(list(accumulate(sorted(leaf.weights, reverse=True))), leaf.quota)

    return fold(rule, of_leaf, lambda gate, sizes: sorted(sizes)[gate.least - 1])
