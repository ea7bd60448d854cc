"""Orders the voters of one vote without counting.

A heavier voter beats a lighter one exactly if there is a witness: a coalition of the others that wins with the one
and loses with the other. So only neighbours by weight need to be told apart, or proved to tie.

A coalition that loses narrowly is a witness for many pairs at once, and differencing finds such coalitions. For the
pairs that remain, a search over the sums that the others can reach finds a witness or proves a tie. If it passes its
budget, differencing tries the open pairs one at a time, and the search gets a second budget.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.counting.engines.class_table import all_weights
from core.counting.engines.subset_sums import Interval, OutOfSteps, SumSearch, nearly
from core.model.coalitions import Ints
from core.model.limits import Watch
from core.model.rules import Weighted

# One coalition is made for every second open pair, then for every fourth, and so on. Fixing fewer leaves more freedom.
STRIDES = (2, 4, 8, 32, 128, 512)
# After so many tries in a row without a witness, a stride is given up: what is left are probably ties.
TRIES_IN_VAIN = 12
# How many intervals the search may handle, in all and for each voter. A million take about a second.
STEPS, STEPS_PER_VOTER = 300_000, 200
MOST_ODD_LOTS = 12
# After a search in vain, pairs are tried one at a time. Each try places every voter, and this many take about a second.
VOTERS_PLACED_SINGLY = 200_000
LEFT_OUT_BY_CHANCE = 2

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Witnessed:
    """The order of a vote, and its proof."""

    order: list[list[int]]
    idle: list[int]
    _losing: list[Mask]
    _neighbours: list[tuple[int, int]]
    """For each step of the order, a losing coalition; and a pair of voters whose swap makes it win."""

    def witness(self, step: int) -> Ints:
        """Others who win with the first player of this tie, and lose with the first of the next."""
        heavier, lighter = self._neighbours[step]
        better, worse = self.order[step][0], self.order[step + 1][0]
        # Players who tie are interchangeable, so each can stand in for the other.
        others = self._losing[step].copy()
        others[[heavier, lighter]] = others[[better, worse]]
        others[[better, worse]] = False
        return np.flatnonzero(others)


def witnessed(players: int, vote: Weighted, watch: Watch) -> Witnessed | None:
    """The order, or None if the search for ties passes its budget."""
    try:
        return _Search(players, vote, watch).run()
    except OutOfSteps:
        return None


class _Search:
    """Pair p is of the p-th heaviest weight and the next. A last voter without weight shows who never matters."""

    def __init__(self, players: int, vote: Weighted, watch: Watch) -> None:
        self._quota, self._watch, self._nobody = vote.quota, watch, players
        self._weight = [min(weight, vote.quota) for weight in all_weights(players, vote)] + [0]
        self._heaviest_first = sorted(range(players + 1), key=lambda voter: -self._weight[voter])
        by_weight = defaultdict(list)
        for voter in self._heaviest_first:
            by_weight[self._weight[voter]].append(voter)
        self._equals = list(by_weight.values())
        self._open = list(range(len(self._equals) - 1))
        self._found: dict[int, tuple[Mask, int, int]] = {}
        self._searched = _odd_first([voter for voter in self._heaviest_first if self._weight[voter]], self._weight)

    def run(self) -> Witnessed:
        for stride in STRIDES:
            self._try_every(stride)
        try:
            self._settle_all()
        except OutOfSteps:
            self._try_singly()
            self._settle_all()
        ties: list[list[int]] = [[]]
        for pair, equals in enumerate(self._equals):
            ties[-1] += equals
            ties += [[]] if pair in self._found else []
        idle = sorted(set(ties.pop()) - {self._nobody})
        order = [sorted(tie) for tie in [*ties, idle] if tie]
        found = [self._found[pair] for pair in sorted(self._found)]
        return Witnessed(order, idle, [losing for losing, *_ in found], [(one[1], one[2]) for one in found])

    def _try_every(self, stride: int) -> None:
        by_offset = defaultdict(list)
        for pair in reversed(self._open):
            by_offset[pair % stride].append(pair)
        in_vain = 0
        for pairs in by_offset.values():
            found_before = len(self._found)
            self._try_together([pair for pair in pairs if pair not in self._found])
            in_vain = 0 if len(self._found) > found_before else in_vain + 1
            if in_vain == TRIES_IN_VAIN:
                return

    def _settle_all(self) -> None:
        sums = SumSearch(STEPS + STEPS_PER_VOTER * self._nobody, self._watch)
        for first, last in _runs(self._open):
            self._settle(first, last, sums)

    def _try_singly(self) -> None:
        """A coalition for each pair that is still open. Leaving out a few voters by chance makes each try a new one."""
        rng, tries = random.Random(0), VOTERS_PLACED_SINGLY // self._nobody
        light = self._heaviest_first[len(self._heaviest_first) // 2 :]
        while tries > 0 and self._open:
            for pair in rng.sample(self._open, min(len(self._open), tries)):
                if pair not in self._found:
                    self._try_together([pair], rng.sample(light, min(len(light), LEFT_OUT_BY_CHANCE)))
                    tries -= 1

    def _try_together(self, pairs: list[int], left_out: Sequence[int] = ()) -> None:
        """With each pair's lighter voter in and its heavier out, choose the others so as to lose narrowly."""
        if not pairs:
            return
        self._watch(0)
        inside = {self._equals[pair + 1][0] for pair in pairs}
        fixed = inside.union(left_out, (self._equals[pair][0] for pair in pairs))
        free = [voter for voter in self._heaviest_first if voter not in fixed and self._weight[voter]]
        room = self._quota - 1 - sum(map(self._weight.__getitem__, inside))
        if room >= 0:
            chosen = nearly(list(map(self._weight.__getitem__, free)), room)
            self._note(inside.union(map(free.__getitem__, chosen)))

    def _note(self, coalition: set[int]) -> None:
        """A coalition that loses by d parts each pair whose weights differ by d or more, if a swap is possible."""
        losing = coalition - {self._nobody}
        mask = np.zeros(self._nobody, bool)
        mask[list(losing)] = True
        short = self._quota - sum(map(self._weight.__getitem__, losing))
        for pair in self._open if short > 0 else ():
            heavier, lighter = self._equals[pair], self._equals[pair + 1]
            if self._weight[heavier[0]] - self._weight[lighter[0]] >= short:
                outside = next((voter for voter in heavier if voter not in losing), None)
                inside = next((voter for voter in lighter if voter in losing or not self._weight[voter]), None)
                if outside is not None and inside is not None:
                    self._found[pair] = mask, outside, inside
        self._open = [pair for pair in self._open if pair not in self._found]

    def _settle(self, first: int, last: int, sums: SumSearch) -> None:
        """If the ends of a run of pairs tie, all between do. Otherwise each half is settled by itself."""
        if any(pair in self._found for pair in range(first, last + 1)):
            for run in _runs([pair for pair in range(first, last + 1) if pair not in self._found]):
                self._settle(*run, sums)
            return
        heavier, lighter = self._equals[first][0], self._equals[last + 1][0]
        others = [voter for voter in self._searched if voter not in (heavier, lighter)]
        needed = self._quota - self._weight[heavier], self._quota - self._weight[lighter] - 1
        chosen = sums.reaching(list(map(self._weight.__getitem__, others)), needed)
        if chosen is None:
            return
        if first == last:
            self._note({lighter, *map(others.__getitem__, chosen)})
        else:
            middle = (first + last) // 2
            self._settle(first, middle, sums)
            self._settle(middle + 1, last, sums)


def _runs(pairs: Sequence[int]) -> Iterator[Interval]:
    """The first and the last of each run of consecutive numbers."""
    starts = [place for place, pair in enumerate(pairs) if not place or pairs[place - 1] != pair - 1]
    return ((pairs[start], pairs[end - 1]) for start, end in zip(starts, [*starts[1:], len(pairs)], strict=False))


def _odd_first(voters: list[int], weight: list[int]) -> list[int]:
    """If nearly all hold round lots, the others go first. The search then sees that the rest moves in whole lots."""
    for lot in (1000, 100, 10):
        if sum(weight[voter] % lot > 0 for voter in voters) <= MOST_ODD_LOTS:
            return sorted(voters, key=lambda voter: weight[voter] % lot == 0)
    return voters
