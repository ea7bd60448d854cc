"""The paper's signed sum, cut off: a coalition of k players contains only unions of at most k."""

import math
import time
from collections import Counter

import numpy as np

from core.counting.method import Impatient, Method, Tally, Unsuitable
from core.counting.polynomials import TOTALS, Poly, signed_sum
from core.counting.simplify.minimal import small_sets
from core.model.coalitions import Coalition
from core.model.flat import FlatSets
from core.model.rules import Minimal

MOST_UNIONS = 2**22


class SmallUnions(Method):
    """For the smallest sizes of any rule, which are often all that L(1) needs."""

    name = "small_unions"
    predictable = False
    splits = True

    def estimate(self, sizes: int) -> float:
        sizes = sizes or self.players
        if sizes > max(self.players // 4, 12):
            raise Unsuitable("counts only small coalitions")
        if not isinstance(self.rule, Minimal):
            return 100
        # As if no two sets overlapped.
        by_size, families = Counter(len(members) for members in self.rule.sets if len(members) <= sizes), Poly([1])
        for size, number in by_size.items():
            families = families.mul_low(Poly([1, *[0] * (size - 1), 1]).pow_trunc(number, sizes + 1), sizes + 1)
        unions = min(int(families(1)), sum(math.comb(self.players, size) for size in range(sizes + 1)))
        if unions > self._most:
            raise Unsuitable(f"would meet more than {self._most:,} unions of up to {sizes} players")
        return 1e-3 + 2e-5 * self.players + by_size.total() * (3e-5 + 1e-9 * unions) + 5e-6 * unions

    @property
    def _most(self) -> int:
        return min(MOST_UNIONS, self.memory // (2 * self.players + 400))

    def count(self, sizes: int, patience: float) -> Tally:
        deadline = time.monotonic() + max(patience, 10 * self.estimate(sizes))
        sizes, players = self.players if sizes == TOTALS else sizes, self.players
        unions, signs = self._signed_unions(small_sets(self.rule, sizes, self._most // 10, self.watch), sizes, deadline)
        total, holding = [0] * (sizes + 1), [[0] * (sizes + 1) for _ in range(players)]
        for union, sign in zip(unions[1:], signs[1:], strict=True):
            total[len(union)] += sign
            for player in union:
                holding[player][len(union)] += sign

        def containing(player: int) -> Poly:
            inside = Poly(holding[player])
            return signed_sum((inside + (Poly(total) - inside).left_shift(1)).truncate(sizes + 1), players, sizes)

        return Tally(sizes, signed_sum(Poly(total), players, sizes), containing)

    def _signed_unions(
        self, sets: tuple[Coalition, ...], sizes: int, deadline: float
    ) -> tuple[list[Coalition], list[int]]:
        """The first union is the empty one. holds[player, union] finds at once those that a set can still join."""
        unions: list[Coalition] = [()]
        signs, place_of = [-1], {unions[0]: 0}
        holds, lengths = np.zeros((self.players, 1024), np.int16 if sizes > 60 else np.int8), np.zeros(1024, np.int16)
        for number, members in enumerate(sets):
            self.watch(number / len(sets))
            known = len(unions)
            if known > self._most:
                raise Unsuitable(f"met more than {self._most:,} unions of up to {sizes} players")
            if time.monotonic() > deadline:
                raise Impatient
            shared = holds[members, :known].sum(axis=0, dtype=holds.dtype)
            fitting = np.flatnonzero(lengths[:known] - shared <= sizes - len(members)).tolist()
            for place, sign in [(place, signs[place]) for place in fitting if signs[place]]:
                union = tuple(sorted({*unions[place], *members}))
                if (target := place_of.setdefault(union, len(unions))) == len(unions):
                    unions.append(union)
                    signs.append(0)
                signs[target] -= sign
            if len(unions) > len(lengths):
                holds, lengths = np.pad(holds, ((0, 0), (0, len(unions)))), np.pad(lengths, (0, len(unions)))
            added = FlatSets.of(unions[known:])
            holds[added.members, known + added.owners], lengths[known : len(unions)] = 1, added.sizes
        return unions, signs
