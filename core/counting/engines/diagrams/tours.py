"""Orders of the groups that follow a rule's gates. Which of them gives a small diagram is known only by trying."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial, reduce
from operator import or_
from typing import Any

import numpy as np

from core.counting.simplify.groups import Grouped
from core.model.coalitions import flatten, mask_of
from core.model.rules import Gate, Rule, leaves, walk

Order = Callable[[], list[int]]
Key = Callable[[int, Rule], Any]
"""Sorts the parts of a gate. It is first given a mask of the groups that have no place yet."""

PULLS = 30
# Sorting a gate's parts again after each of them takes quadratic time.
MOST_PARTS_SORTED_AGAIN = 32


class Tours:
    """The orders in which depth-first tours of the gates meet the groups."""

    def __init__(self, source: Grouped) -> None:
        self._source, self._groups = source, len(source.sizes)
        self._uses = source.rule.uses if isinstance(source.rule, Gate) else Counter[int]()

    def all(self) -> list[Order]:
        """List them, the most promising first."""
        by_use = cache(partial(self._tour, self._most_used))
        by_novelty = cache(partial(self._tour, self._most_used_and_least_new))
        return [
            by_novelty,
            lambda: self._pulled_together(self._last_to_first()),
            partial(self._tour, lambda unplaced, part: -self._below[id(part)].bit_count()),
            self._as_written,
            self._last_to_first,
            lambda: self._pulled_together(by_novelty()),
            lambda: self._pulled_together(by_use()),
            by_use,
            partial(self._tour, lambda unplaced, part: self._below[id(part)].bit_count()),
        ]

    def _most_used(self, unplaced: int, part: Rule) -> tuple[bool, int]:
        return not isinstance(part, Gate), -self._uses[id(part)]

    def _most_used_and_least_new(self, unplaced: int, part: Rule) -> tuple[int, int]:
        return -self._uses[id(part)], (self._below[id(part)] & unplaced).bit_count()

    def _tour(self, key: Key) -> list[int]:
        """Take each gate's parts by the key, and each leaf's groups with the most shared first."""
        return self._depth_first(key, partial(sorted, key=lambda group: -self._sharing[group]))

    def _as_written(self) -> list[int]:
        """Moving shared players to the front helps most trees, and ruins those whose gates are alike but for them."""
        return self._depth_first(lambda unplaced, part: 0, iter)

    def _last_to_first(self) -> list[int]:
        return self._depth_first(lambda unplaced, part: 0, reversed, direction=-1)

    def _depth_first(
        self, key: Key, groups_in_turn: Callable[[list[int]], Iterable[int]], direction: int = 1
    ) -> list[int]:
        """The stack has the parts that still wait at each gate, with the next one last."""
        order: dict[int, None] = {}
        unplaced, stack = (1 << self._groups) - 1, [[self._source.rule]]
        while stack:
            waiting = stack[-1]
            if not waiting:
                stack.pop()
                continue
            if len(waiting) <= MOST_PARTS_SORTED_AGAIN:
                waiting.sort(key=partial(key, unplaced), reverse=True)
            rule = waiting.pop()
            if not self._below[id(rule)] & unplaced:
                continue
            if isinstance(rule, Gate):
                stack.append(sorted(rule.rules[::-direction], key=partial(key, unplaced), reverse=True))
            else:
                order.update(dict.fromkeys(groups_in_turn(self._source.groups[id(rule)])))
                unplaced &= ~self._below[id(rule)]
        return list(order | dict.fromkeys(range(self._groups)))

    def _pulled_together(self, start: list[int]) -> list[int]:
        """Improve an order by Aloul, Markov and Sakallah's FORCE.

        The groups and the parts stand in a row, and each part is tied to its inputs. Each then moves to the mean of
        the centres of its ties, again and again.
        """
        places = np.argsort(start).tolist()
        for _, *inputs in self._ties:
            places.append(sum(map(places.__getitem__, inputs)) / len(inputs))
        row = np.array(places, float)
        ends, lengths = flatten(self._ties)
        ties, ties_of_each = np.repeat(np.arange(len(lengths)), lengths), np.bincount(ends).clip(1)
        for _ in range(PULLS):
            centres = np.bincount(ties, row[ends]) / lengths
            pulled = np.bincount(ends, centres[ties]) / ties_of_each
            row[np.argsort(pulled, kind="stable")] = np.arange(len(row))
        return np.argsort(row[: self._groups]).tolist()

    @cached_property
    def _ties(self) -> list[tuple[int, ...]]:
        """Each part with its inputs. The parts are numbered after the groups."""
        number: dict[int, int] = {}
        ties = []
        for rule in walk(self._source.rule):
            number[id(rule)] = self._groups + len(number)
            if isinstance(rule, Gate):
                ties.append((number[id(rule)], *(number[id(part)] for part in rule.rules)))
            else:
                ties.append((number[id(rule)], *self._source.groups[id(rule)]))
        return ties

    @cached_property
    def _sharing(self) -> Counter[int]:
        """For each group, how often gates use a leaf that names it."""
        sharing = Counter[int]()
        for leaf in leaves(self._source.rule):
            for group in self._source.groups[id(leaf)]:
                sharing[group] += self._uses[id(leaf)]
        return sharing

    @cached_property
    def _below(self) -> dict[int, int]:
        """For each part, by its id, a mask of the groups below it."""
        masks: dict[int, int] = {}
        for rule in walk(self._source.rule):
            if isinstance(rule, Gate):
                masks[id(rule)] = reduce(or_, (masks[id(part)] for part in rule.rules))
            else:
                masks[id(rule)] = mask_of(self._source.groups[id(rule)])
        return masks
