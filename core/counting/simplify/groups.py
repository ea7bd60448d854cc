"""A rule in terms of how many players of each interchangeable group have joined."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from core.counting.simplify.twins import twins
from core.model.limits import Watch
from core.model.rules import Minimal, Rule, Weighted, leaves

Test = tuple[int, int]
"""(group, c): at least c of the group have joined. With negations, (~group, c) is that at least c have not."""

TwinOf = Callable[[int], int]
"""Gives the same number for players who can swap places."""

Profile = tuple[Test, ...]
"""The tests that a set stands for. Sets that differ only by swaps within groups share one."""


@dataclass(frozen=True)
class Grouped:
    """A rule, with each player's group and each group's size."""

    rule: Rule
    group_of: list[int]
    sizes: list[int]
    profiles: dict[int, list[Profile]]
    """For each `Minimal` leaf, by its id."""
    votes: dict[int, dict[int, int]]
    """For each `Weighted` leaf, by its id, the weight of one member of each group."""
    tests: list[list[int]]
    """For each group, the numbers of joined members that matter, highest first."""
    groups: dict[int, list[int]]
    """For each leaf, by its id, the groups that it names."""
    has_absences: bool
    """Whether the rule has negations."""


class Grouping:
    """Finds a rule's groups when a method first asks, and keeps them for the other methods."""

    def __init__(self, players: int, rule: Rule, order: Sequence[int] = (), twin_of: TwinOf | None = None) -> None:
        """`order` has players in an order in which the rule is known to have a small diagram.

        `twin_of` spares the search for twins, where someone else needs that search too.
        """
        self.players, self.rule, self.order, self._twin_of = players, rule, order, twin_of
        self._found: Grouped | None = None

    def of_twins(self, watch: Watch) -> Grouped:
        """Players who can swap places form one group."""
        if self._found is None:
            twin_of = self._twin_of or twins(self.players, [self.rule], watch).__getitem__
            self._found = _grouped(list(map(twin_of, range(self.players))), self.rule, watch)
        return self._found

    def with_one_test_each(self, watch: Watch) -> Grouped:
        """The same, but a group that would have several tests is broken up into its players."""
        whole = self.of_twins(watch)
        if max(map(len, whole.tests)) <= 1:
            return whole
        labels = [~player if len(whole.tests[group]) > 1 else group for player, group in enumerate(whole.group_of)]
        return _grouped(labels, self.rule, watch)


def _grouped(labels: list[int], rule: Rule, watch: Watch) -> Grouped:
    number: dict[int, int] = {}
    group_of = [number.setdefault(label, len(number)) for label in labels]
    sizes = list(Counter(group_of).values())
    group_of_literal = [*group_of, *(~group for group in group_of)]
    one_of = {group: (group, 1) for group in group_of_literal}

    def profile_of(groups: tuple[int, ...]) -> Profile:
        # Most sets have no two members of one group, and then share their tests.
        return tuple(map(one_of.__getitem__, groups) if len(set(groups)) == len(groups) else Counter(groups).items())

    profiles, votes, groups = {}, {}, {}
    asked: set[Test] = set()
    for leaf in leaves(rule):
        watch(0)
        named: Iterable[int]
        if isinstance(leaf, Minimal):
            distinct = sorted({tuple(sorted(map(group_of_literal.__getitem__, members))) for members in leaf.sets})
            profiles[id(leaf)] = list(map(profile_of, distinct))
            asked.update(chain.from_iterable(profiles[id(leaf)]))
            named = dict.fromkeys(chain.from_iterable(distinct))
        else:
            named = votes[id(leaf)] = _weights(leaf, group_of_literal)
            asked.update((group, least) for group in named for least in range(1, sizes[plain(group)] + 1))
        groups[id(leaf)] = list(dict.fromkeys(map(plain, named)))

    tests: list[list[int]] = [[] for _ in sizes]
    for group, least in sorted({of_joining(test, sizes) for test in asked}, reverse=True):
        tests[group].append(least)
    return Grouped(rule, group_of, sizes, profiles, votes, tests, groups, any(group < 0 for group, _ in asked))


def plain(group: int) -> int:
    """Give the group itself, for it or for its absences."""
    return ~group if group < 0 else group


def of_joining(test: Test, sizes: Sequence[int]) -> Test:
    """Give the test itself or, if it is of absences, the test of joining that holds just where it fails."""
    group, least = test
    return (~group, sizes[~group] - least + 1) if group < 0 else test


def _weights(vote: Weighted, group_of: list[int]) -> dict[int, int]:
    return {group_of[voter]: weight for voter, weight in zip(vote.voters, vote.weights, strict=True)}
