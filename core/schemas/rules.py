"""The `levels` form and its `gates`. A rule is checked first and built later, once all the players are known."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from coalrank.shapes import reference
from core.formats.formula import parse_formula
from core.model.errors import Refusal, closest, quote, some
from core.model.limits import Limits, Watch
from core.model.quotas import QUOTA
from core.model.rules import (
    Gate,
    Minimal,
    Negations,
    Rule,
    at_least,
    minimal,
    negated_in,
    players_of,
    sealed,
    walk,
)
from core.schemas.fields import FAMILY, NAME, Name, check_list, check_name, closed_object, named_sets
from core.schemas.roster import Roster
from core.schemas.votes import Vote, Votes

RULE = reference("Rule")
RULES = {"type": "array", "items": RULE, "minItems": 1}


def _shape(description: str, **properties: Any) -> dict[str, Any]:
    return closed_object(description, properties, required=properties)


SHAPES = {
    "MinimalRule": _shape("Met by a coalition that contains one of these sets.", minimal=FAMILY),
    "WeightedRule": _shape(
        "Met by a coalition whose weight reaches the quota: a number, `65%`, `2/3`, `>50%`, `50%+1` or `majority`.",
        weights={"type": "object", "additionalProperties": {"type": "number", "minimum": 0}},
        quota={"oneOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": QUOTA}]},
    ),
    "AllRule": _shape("Met by a coalition that meets all of these rules.", all=RULES),
    "AnyRule": _shape("Met by a coalition that meets one of these rules.", any=RULES),
    "AtLeastRule": _shape(
        "Met by a coalition that meets so many of these rules.", at_least={"type": "integer", "minimum": 0}, of=RULES
    ),
    "NotRule": _shape(
        "Met by a coalition that does not meet this rule. Except for importances, it needs `completion` monotone.",
        **{"not": RULE},
    ),
    "GateRule": _shape("The rule of this name in the request's `gates`.", gate={"type": "string"}),
    "FormulaRule": _shape("Met when true: `a and (b or c) or 2 of (d, e, f)`.", formula={"type": "string"}),
    "PlayerRule": {"description": "Met by a coalition that holds this player.", **NAME},
}

Build = Callable[[Roster], Rule]


class Draft:
    """A request's rules, checked. Only the gates that the levels lead to are built, and give players."""

    def __init__(self, levels: Any, gates: Any, limits: Limits, watch: Watch) -> None:
        if not isinstance(gates, dict):
            raise Refusal(f'Expected an object such as {{"power": {{"any": ["a"]}}}}, but got {quote(gates)}.', "gates")
        limits.check("max_gates", len(gates), "gates", "Send a smaller model", "gates")
        self._limits, self._votes, self._sets, self._gates = limits, Votes(), 0, gates
        self._negated_at: list[tuple[str, Rule]] = []
        self._watch = watch
        self._built: dict[str, Rule] = {}
        self._names: dict[str | None, set[Name]] = {}
        self._uses: dict[str | None, list[str]] = {}
        self._votes_in: dict[str | None, list[Vote]] = {}
        self._begin(None)
        self._vote_of: dict[int, Vote] = {}
        self._levels = self._rules(levels, "levels", 1)
        self._builds: dict[str, Build] = {}
        for name, rule in gates.items():
            self._begin(name)
            self._builds[name] = self._rule(rule, f"gates.{quote(name)[1:-1]}", 1)
        # A circle is refused even among gates that no level uses.
        list(self._below(list(gates)))
        self._needed = list(self._below(self._uses[None]))
        self.names: set[Name] = self._names[None].union(*(self._names[name] for name in self._needed))
        self._vote_of_gate: dict[str, Vote | None] = {}
        for name in self._needed:
            self._vote_of_gate[name] = self._as_vote(gates[name])
        self.votes_of_levels = list(map(self._as_vote, levels))
        self.votes = [vote for gate in (None, *self._needed) for vote in self._votes_in[gate]]

    def build(self, roster: Roster) -> tuple[list[Rule], list[int]]:
        """The levels, and the players who occur negated in them. `Negations` says how."""
        players = len(roster.names)
        self._negations = Negations(players)
        for name in self._needed:
            self._built[name] = sealed(self._builds[name](roster))
        levels = [build(roster) for build in self._levels]
        return levels, negated_in(players, *levels) if self._negated_at else []

    def negation_finder(self, players: int) -> Callable[[Sequence[int]], tuple[str, int]]:
        """Make the `place_of_negation` of a question. It keeps nothing else of the request alive."""
        return partial(_first_negation, self._negated_at, players)

    def _as_vote(self, rule: Any) -> Vote | None:
        """Find the vote that a rule is, perhaps by way of gates that only name it."""
        if isinstance(rule, dict) and "gate" in rule:
            return self._vote_of_gate[rule["gate"]]
        return self._vote_of.get(id(rule))

    def _begin(self, gate: str | None) -> None:
        """From here on, the players and gates that are met are this gate's, or with None, the levels'."""
        self._current_names = self._names[gate] = set[Name]()
        self._current_uses = self._uses[gate] = list[str]()
        self._current_votes = self._votes_in[gate] = list[Vote]()
        self._voters: set[Name] | None = None

    def _below(self, tops: list[str]) -> Iterator[str]:
        """The gates that these lead to, each after those that it uses."""
        done: set[str] = set()
        trail: list[tuple[str | None, Iterator[str]]] = [(None, iter(tops))]
        place_in_trail: dict[str, int] = {}
        while trail:
            gate, uses = trail[-1]
            inner = next((name for name in uses if name not in done), None)
            if inner is None:
                trail.pop()
                if gate is not None:
                    done.add(gate)
                    yield gate
            elif inner in place_in_trail:
                circle = some(quote(name) for name, _ in trail[place_in_trail[inner] :])
                raise Refusal(
                    f"The gates {circle} form a circle: each uses the next, and the last the first."
                    " Remove one of those uses.",
                    f"gates.{quote(inner)[1:-1]}",
                )
            else:
                place_in_trail[inner] = len(trail)
                trail.append((inner, iter(self._uses[inner])))

    def _rules(self, value: Any, path: str, depth: int) -> list[Build]:
        if not check_list(value, path, "rules"):
            raise Refusal('The list of rules is empty. Add one, such as {"minimal": [["a", "b"]]}.', path)
        self._count(len(value) if depth > 1 else 0)
        return [self._rule(rule, f"{path}[{place}]", depth) for place, rule in enumerate(value)]

    def _count(self, sets: int) -> None:
        self._sets += sets
        self._limits.check(
            "max_coalitions", self._sets, "sets", "Use weights, `all` and `any` in their place", "levels"
        )

    def _rule(self, rule: Any, path: str, depth: int) -> Build:
        self._watch(0)
        if type(rule) in (str, int):
            check_name(rule, path)
            self._current_names.add(rule)
            return lambda roster: Minimal((tuple(roster.numbers([rule], path)),))
        match sorted(rule) if isinstance(rule, dict) else None:
            case ["minimal"]:
                return self._minimal(rule["minimal"], f"{path}.minimal", depth)
            case ["quota", "weights"]:
                self._count(depth == 1)
                vote = self._vote_of[id(rule)] = self._votes.read(rule["weights"], rule["quota"], path)
                self._current_votes.append(vote)
                if vote.names is not self._voters:
                    self._current_names |= vote.names
                self._voters = vote.names
                return vote.build
            case ["all"] | ["any"] | ["at_least", "of"]:
                return self._gate(rule, path, depth)
            case ["gate"]:
                return self._reference(rule["gate"], f"{path}.gate")
            case ["formula"] if isinstance(rule["formula"], str):
                parsed = parse_formula(rule["formula"], f"{path}.formula", self._limits)
                return self._rule(parsed, f"{path}.formula", depth)
            case ["not"] | ["xor"] | ["none"]:
                return self._negation(rule, path, depth)
        got = f"the keys {some(map(quote, rule))}" if isinstance(rule, dict) and rule else quote(rule)
        raise Refusal(
            "A rule is a player, or an object with `minimal`, `weights` and `quota`, `all`, `any`, `at_least` and"
            f" `of`, `gate`, `not`, or `formula` as text. Got {got}.",
            path,
        )

    def _minimal(self, sets: Any, path: str, depth: int) -> Build:
        def place(number: int) -> str:
            return f"{path}[{number}]"

        self._count(len(check_list(sets, path, "coalitions")) - (depth > 1))
        written = named_sets(sets, place)
        self._current_names.update(written.names)
        return lambda roster: minimal(roster.coalitions(written, place).tuples())

    def _gate(self, rule: dict[str, Any], path: str, depth: int) -> Build:
        self._limits.check("max_nesting", depth, "rules within one another", "Flatten them, or use `gates`", "levels")
        key = "of" if "of" in rule else next(iter(rule))
        parts = self._rules(rule[key], f"{path}.{key}", depth + 1)
        least = rule.get("at_least", len(parts) if key == "all" else 1)
        if type(least) is not int or not 0 <= least <= len(parts):
            problem = f"Must be a whole number from 0 to {len(parts)}, the number of rules. Got {quote(least)}."
            raise Refusal(problem, f"{path}.at_least")

        def build(roster: Roster) -> Rule:
            self._watch(0)
            return at_least(least, [build_part(roster) for build_part in parts])

        return build

    def _negation(self, rule: dict[str, Any], path: str, depth: int) -> Build:
        [(word, inner)] = rule.items()
        if word != "not":
            advice = "Write it with `not`, `all` and `any`, and set `completion` to monotone."
            raise Refusal(f"{quote(word)} is not monotonic: a player who joins must never do harm. {advice}", path)
        self._limits.check("max_nesting", depth, "rules within one another", "Flatten them, or use `gates`", "levels")
        build_inner = self._rule(inner, f"{path}.not", depth + 1)

        def build(roster: Roster) -> Rule:
            self._watch(0)
            opposite = self._negations.opposite(build_inner(roster))
            self._negated_at.append(("".join(path.partition(".formula")[:2]), opposite))
            return opposite

        return build

    def _reference(self, name: Any, path: str) -> Build:
        if not isinstance(name, str) or name not in self._gates:
            hint = closest(str(name), list(self._gates)[:2000])
            raise Refusal(f"There is no gate {quote(name)}.{hint} Correct it, or add it to `gates`.", path)
        self._current_uses.append(name)
        return lambda roster: self._built[name]


def _first_negation(negated_at: list[tuple[str, Rule]], players: int, negated: Sequence[int]) -> tuple[str, int]:
    """Find the path of the first `not` that turns one of these players, and that player."""
    absences = {players + player for player in negated}
    seen: set[int] = set()
    for path, opposite in negated_at:
        for part in walk(opposite, without=seen):
            seen.add(id(part))
            if not isinstance(part, Gate) and (turned := absences.intersection(players_of(part))):
                return path, min(turned) - players
    raise AssertionError
