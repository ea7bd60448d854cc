"""Reads a diagram with exact polynomials in p. Best for small diagrams, and for the smallest sizes."""

import math
from functools import cache

from core.counting.diagrams.nodes import Nodes
from core.counting.method import Tally
from core.counting.polynomials import TOTALS, Poly, signed_sum, times
from core.model.limits import Watch

MOST_BYTES = 2**29
P = Poly([0, 1])


def series_seconds(nodes: Nodes, sizes: int) -> float:
    bits = sizes * min(sizes * 10, nodes.players * 2)
    if sizes == TOTALS or len(nodes.rows) * (100 + 16 * sizes + bits // 8) > MOST_BYTES:
        return math.inf
    return len(nodes.rows) * (5e-6 + 3e-9 * bits)


def read_series(nodes: Nodes, sizes: int, watch: Watch) -> Tally:
    """Powers of p beyond `sizes` are dropped: they affect only larger coalitions."""

    @cache
    def chance(members: int, least: int) -> Poly:
        """That at least `least` of `members` join."""
        if least == 0:
            return Poly([1])
        terms = range(least, min(members, sizes) + 1)
        signed = ((-1) ** (k - least) * math.comb(k - 1, least - 1) * math.comb(members, k) for k in terms)
        return Poly([0] * least + list(signed))

    chances = [chance(nodes.sizes[group], least) for group, least in nodes.tests]
    rows = nodes.rows.tolist()
    value = [Poly(), Poly([1])]
    for test, low, high, below in rows[2:]:
        watch(len(value) / len(rows) / 2)
        value.append(value[low] + times(chances[test], value[high] - value[below], sizes))
    met = value[nodes.root]

    share, slopes = [Poly()] * len(rows), [Poly()] * len(chances)
    share[nodes.root] = Poly([1])
    for test, low, high, below in reversed(rows[2:]):
        watch(1 - len(share) / len(rows) / 2)
        own = share.pop()
        slopes[test] += times(own, value[high] - value[below], sizes)
        part = times(own, chances[test], sizes)
        share[low] += own
        share[high] += part
        share[below] -= part

    # As a chance, p^k stands for the supersets of k players.
    @cache
    def of_group(group: int) -> Poly:
        others, swing = nodes.sizes[group] - 1, Poly()
        for (tested, least), slope in zip(nodes.tests, slopes, strict=True):
            if tested == group:
                swing += times(slope, chance(others, least - 1) - chance(others, least), sizes)
        return signed_sum(times(P, met + (1 - P) * swing, sizes), nodes.players, sizes)

    return Tally(sizes, signed_sum(met, nodes.players, sizes), lambda player: of_group(nodes.group_of[player]))
