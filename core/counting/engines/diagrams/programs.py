"""A rule as a list of `and` and `or` over as few variables as can be, and a diagram of that as a rule again.

A variable stands for a player, or for several who occur only side by side. In a rule with negations, player n + i
is the absence of player i.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from core.counting.engines.diagrams.sifter import Nodes, Program
from core.counting.method import Unsuitable
from core.model.coalitions import Coalition
from core.model.limits import Watch
from core.model.rules import ALWAYS, NEVER, Gate, Leaf, Minimal, Rule, Weighted, branching, fold, support

MOST_STEPS_OF_A_VOTE = 300_000
# Merging gates one level higher each round, the real trees are done after fewer than ten.
MOST_MERGING_ROUNDS = 20


@dataclass
class _Step:
    is_all: bool
    inputs: list[int]


class Translation:
    """A rule's program, and the rule that each of its variables stands for."""

    def __init__(self, players: int, rule: Rule, watch: Watch) -> None:
        """The rule must not be constant."""
        self._players, self._watch = players, watch
        self._steps: dict[int, _Step] = {}
        self._numbers: dict[tuple[bool, frozenset[int]], int] = {}
        literals = support(rule)
        self._negated = {literal - players for literal in literals if literal >= players}
        self._atoms: dict[int, Rule] = {literal % players: Minimal(((literal % players,),)) for literal in literals}
        self._root = fold(rule, self._of_leaf, self._of_gate)
        for _ in range(MOST_MERGING_ROUNDS):
            if not self._merge_companions():
                break
        self._variables = self._depth_first()

    def as_rule(self, nodes: Nodes) -> tuple[Rule, Coalition]:
        """Write a diagram of the program as a rule, and list the players in the diagram's order."""
        atoms = [self._atoms[number] for number in self._variables]
        rules: list[Rule] = [NEVER, ALWAYS]
        for variable, low, high in nodes.rows:
            otherwise = rules[low]
            if self._variables[variable] in self._negated:
                absence = Minimal(((self._players + self._variables[variable],),))
                otherwise = branching(absence, otherwise, NEVER)
            rules.append(branching(atoms[variable], rules[high], otherwise))
        return rules[nodes.root], tuple(player for variable in nodes.order for player in support(atoms[variable]))

    def _step(self, inputs: Iterable[int], *, is_all: bool) -> int:
        self._watch(0)
        distinct = list(dict.fromkeys(inputs))
        if len(distinct) == 1:
            return distinct[0]
        number = self._numbers.setdefault((is_all, frozenset(distinct)), 2 * self._players + len(self._numbers))
        self._steps.setdefault(number, _Step(is_all, distinct))
        return number

    def _both(self, *inputs: int) -> int:
        return self._step(inputs, is_all=True)

    def _either(self, *inputs: int) -> int:
        return self._step(inputs, is_all=False)

    def _of_gate(self, gate: Gate, parts: list[int]) -> int:
        if gate.is_any or gate.is_all:
            return self._step(parts, is_all=gate.is_all)
        return gate.combine(parts, self._both, self._either)

    def _of_leaf(self, leaf: Leaf) -> int:
        if isinstance(leaf, Weighted):
            return self._of_vote(leaf)
        return self._either(*(self._both(*members) for members in leaf.sets))

    def _of_vote(self, vote: Weighted) -> int:
        """Voter by voter from the heaviest, with a step for each weight that may still be needed."""
        voters = sorted(zip(vote.weights, vote.voters, strict=True), reverse=True)
        rest = list(accumulate((weight for weight, _ in reversed(voters)), initial=0))[::-1]
        needs = [{vote.quota}]
        for place, (weight, _) in enumerate(voters, 1):
            self._watch(0)
            needs.append({left for need in needs[-1] for left in (need, need - weight) if 0 < left <= rest[place]})
            if sum(map(len, needs)) > MOST_STEPS_OF_A_VOTE:
                raise Unsuitable("met a vote with too many different sums of weights")
        below: dict[int, int] = {}
        for (weight, voter), wanted in zip(reversed(voters), reversed(needs[:-1]), strict=True):
            joined = {need: voter if need <= weight else self._both(voter, below[need - weight]) for need in wanted}
            below = {need: self._either(step, below.get(need, step)) for need, step in joined.items()}
        return below[vote.quota]

    def _merge_companions(self) -> bool:
        """Variables that go into just the same steps, all of one kind, become one variable. False if none do."""
        self._watch(0)
        users = defaultdict(list)
        for number, step in self._steps.items():
            for part in step.inputs:
                if part in self._atoms and part not in self._negated:
                    users[part].append(number)
        companions = defaultdict(list)
        for atom, numbers in users.items():
            if len({self._steps[number].is_all for number in numbers}) == 1:
                companions[tuple(numbers)].append(atom)
        replaced: dict[int, int] = {}
        for shared, atoms in companions.items():
            if len(atoms) > 1:
                self._atoms[atoms[0]] = _joined([self._atoms.pop(atom) for atom in atoms], self._steps[shared[0]])
                replaced.update(dict.fromkeys(atoms, atoms[0]))
        self._replace(replaced)
        return bool(replaced)

    def _replace(self, replaced: dict[int, int]) -> None:
        """A step that is left with one input gives way to it."""
        for number, step in list(self._steps.items()):
            step.inputs = list(dict.fromkeys(replaced.get(part, part) for part in step.inputs))
            if len(step.inputs) == 1:
                replaced[number] = self._steps.pop(number).inputs[0]
        self._root = replaced.get(self._root, self._root)

    def _depth_first(self) -> list[int]:
        """The variables, as a tour of the steps meets them."""
        order: dict[int, None] = {}
        seen, stack = set(), [self._root]
        while stack:
            if (number := stack.pop()) not in self._steps:
                order[number % self._players] = None
            elif number not in seen:
                seen.add(number)
                stack += reversed(self._steps[number].inputs)
        return list(order)

    def program(self, *, completed: bool) -> Program:
        """Write the program of the rule, or of its monotone completion."""
        count = len(self._variables)
        place = {number: variable for variable, number in enumerate(self._variables)}
        negated = sorted(map(place.__getitem__, self._negated & place.keys()))
        place |= {self._players + self._variables[variable]: count + variable for variable in negated}
        place |= {number: 2 * count + line for line, number in enumerate(self._steps)}
        steps = [(step.is_all, [place[part] for part in step.inputs]) for step in self._steps.values()]
        return Program(count, steps, place[self._root], completed)


def _joined(atoms: list[Rule], step: _Step) -> Rule:
    """Single players go into one leaf, where they are seen to be interchangeable."""
    alone = [atom for atom in atoms if isinstance(atom, Minimal) and atom.sets == (atom.sets[0][:1],)]
    players = sorted(atom.sets[0][0] for atom in alone)
    leaf = Minimal((tuple(players),) if step.is_all else tuple((player,) for player in players))
    parts = [*[leaf] * bool(players), *(atom for atom in atoms if atom not in alone)]
    return Gate(len(parts) if step.is_all else 1, tuple(parts)) if parts[1:] else parts[0]
