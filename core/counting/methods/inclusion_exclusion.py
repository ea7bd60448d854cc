"""Theorems 1 and 2 of the paper: a signed sum over the unions of the minimal winning coalitions."""

from dataclasses import dataclass

import numpy as np

from core.counting.engines.unions import sets_of, signed_unions
from core.counting.method import Method, Tally
from core.counting.polynomials import Poly, signed_sum
from core.model.limits import within

UNIONS_PER_CHUNK = 2**12


@dataclass
class InclusionExclusion(Method):
    """For few sets, among any number of players."""

    _signs: tuple[Poly, list[list[int]]] | None = None
    """By the size of a union, the sum of all signs, and of those whose union holds each player."""

    name = "inclusion_exclusion"
    needs_sets = True

    def estimate(self, sizes: int) -> float:
        sets = len(sets_of(self.rule))
        unions = 0 if self._signs else 2.0 ** min(sets, self.players, 40)
        return 1e-3 + unions * (1e-6 + 2e-9 * self.players) * max(1, sets - self.players)

    def count(self, sizes: int, patience: float) -> Tally:
        total, holding = self._signs = self._signs or self._sum_signs()

        def containing(i: int) -> Poly:
            # |{i} ∪ S_L| is |S_L| where the union holds i, and one more where it does not.
            inside = Poly([row[i] if row else 0 for row in holding])
            return signed_sum(inside + (total - inside).left_shift(1), self.players, sizes)

        return Tally(sizes, signed_sum(total, self.players, sizes), containing)

    def _sum_signs(self) -> tuple[Poly, list[list[int]]]:
        signs = signed_unions(sets_of(self.rule), self.players, self.memory, within(self.watch, 0, 0.7))
        by_size: list[list[int]] = [[] for _ in range(self.players + 1)]
        for union in signs:
            by_size[union.bit_count()].append(union)
        total = Poly([sum(map(signs.__getitem__, unions)) for unions in by_size])
        return total, [unions and self._signs_by_player(unions, signs) for unions in by_size]

    def _signs_by_player(self, unions: list[int], signs: dict[int, int]) -> list[int]:
        """For each player, the sum of the signs of the unions that hold it."""
        width = (self.players + 7) // 8
        sums = np.zeros(self.players, object)
        for start in range(0, len(unions), UNIONS_PER_CHUNK):
            self.watch(0.7)
            chunk = unions[start : start + UNIONS_PER_CHUNK]
            packed = np.frombuffer(b"".join(union.to_bytes(width, "little") for union in chunk), np.uint8)
            holds = np.unpackbits(packed.reshape(-1, width), axis=1, count=self.players, bitorder="little")
            weights = list(map(signs.__getitem__, chunk))
            kind = np.int32 if sum(map(abs, weights)) < 2**31 else object
            sums += np.einsum("u,up->p", np.array(weights, kind), holds).astype(object)
        return sums.tolist()
