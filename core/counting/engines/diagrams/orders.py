"""Orders of the groups. Each of these gives a small diagram on some real rules and a vast one on others.

Those here go by the rule's leaves, and those of `tours` by its gates.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.counting.engines.diagrams.tours import Order, Tours
from core.counting.simplify.groups import Grouped, plain
from core.model.coalitions import flatten
from core.model.limits import Watch
from core.model.rules import Gate, walk

Floats = NDArray[Any]
MANY_GATES = 8
LINKS_PER_CHUNK = 2**11
# Eigenvectors take cubic time, in one call that cannot be interrupted.
MOST_FOR_SPECTRUM = 2_000


class Orders:
    """The orders that are worth trying for one rule."""

    def __init__(self, source: Grouped, watch: Watch) -> None:
        self._source, self._watch = source, watch
        self._groups = len(source.sizes)

    def all(self) -> list[Order]:
        """The most promising first."""
        orders: list[Order] = [
            self.by_clusters,
            self.by_spectrum,
            self.by_company,
            self.by_likeness,
            self.by_frequency,
            self.as_written,
        ]
        if not self._source.profiles:
            orders = [self.by_weight, self.as_written][: len(self._source.votes)]
        elif self._source.votes:
            orders.insert(0, self.by_weight)
        if not isinstance(self._source.rule, Gate):
            return orders
        tours = Tours(self._source).all()
        return tours + orders[:2] if self.follow_gates else orders + tours

    @cached_property
    def follow_gates(self) -> bool:
        """Whether the rule's structure is in its gates, as in a fault tree, and not in its leaves."""
        return sum(isinstance(part, Gate) for part in walk(self._source.rule)) > MANY_GATES

    @cached_property
    def _together(self) -> Floats:
        """How often two groups are in one set."""
        links = [
            tuple(group for group, _ in profile) for family in self._source.profiles.values() for profile in family
        ]
        links += [tuple(vote) for vote in self._source.votes.values()]
        if self._source.has_absences:
            links = [tuple(map(plain, link)) for link in links]
        together = np.zeros((self._groups, self._groups), np.float32)
        for start in range(0, len(links), LINKS_PER_CHUNK):
            self._watch(0)
            members, sizes = flatten(links[start : start + LINKS_PER_CHUNK])
            holds = np.zeros((len(sizes), self._groups), np.float32)
            holds[np.repeat(np.arange(len(sizes)), sizes), members] = 1
            together += holds.T @ holds
        return together

    def by_weight(self) -> list[int]:
        """Each chamber together, and its heaviest voters first."""
        votes = sorted(self._source.votes.values(), key=lambda vote: -sum(vote.values()))
        return sorted(self.by_clusters(), key=lambda group: [-vote.get(group, vote.get(~group, 0)) for vote in votes])

    def by_clusters(self) -> list[int]:
        """Groups that mostly appear together stay together."""
        return self._clustered(_normalised(self._together, self._together.diagonal()))

    def by_spectrum(self) -> list[int]:
        """Along the rule's longest direction, by the Fiedler vector: for chains, ladders and grids."""
        if not 2 < self._groups <= MOST_FOR_SPECTRUM:
            return self.as_written()
        degrees = self._together.sum(axis=1, dtype=float)
        _, vectors = np.linalg.eigh(_normalised(self._together, degrees))
        return np.argsort(vectors[:, -2] / np.sqrt(degrees)).tolist()

    def by_likeness(self) -> list[int]:
        """Groups that appear with the same others stay together, as the inputs of one gate do."""
        company = np.sqrt(self._together)
        company /= np.linalg.norm(company, axis=1)[:, None]
        return self._clustered(company @ company.T)

    def by_company(self) -> list[int]:
        """Next comes the group whose sets have been begun the most."""
        frequency = self._together.diagonal()
        begun, order = frequency * 1e-9, []
        for _ in range(self._groups):
            order.append(int(begun.argmax()))
            begun += self._together[order[-1]] / frequency
            begun[order[-1]] = -np.inf
        return order

    def by_frequency(self) -> list[int]:
        return np.argsort(-self._together.diagonal(), kind="stable").tolist()

    def as_written(self) -> list[int]:
        """The order of the players, whose numbering often follows the structure."""
        return list(range(self._groups))

    def _clustered(self, similarity: Floats) -> list[int]:
        """The leaves of an average-linkage tree, with the more frequent side of each branch first.

        Following nearest neighbours until two are each other's finds the merges in quadratic time.
        """
        similarity = np.maximum(similarity, similarity.T)
        np.fill_diagonal(similarity, -np.inf)
        frequency = self._together.diagonal().copy()
        clusters = {group: [group] for group in range(self._groups)}
        chain: list[int] = []
        while len(clusters) > 1:
            self._watch(0)
            chain = chain or [next(iter(clusters))]
            row = similarity[chain[-1]]
            if len(chain) == 1 or row[chain[-2]] < row.max():
                chain.append(int(row.argmax()))
                continue
            first, second = sorted((chain.pop(), chain.pop()), key=lambda cluster: -frequency[cluster])
            weights = len(clusters[first]), len(clusters[second])
            merged = (similarity[first] * weights[0] + similarity[second] * weights[1]) / sum(weights)
            similarity[first] = similarity[:, first] = merged
            similarity[second] = similarity[:, second] = -np.inf
            clusters[first] += clusters.pop(second)
        return next(iter(clusters.values()))


def _normalised(matrix: Floats, weights: Floats) -> Floats:
    scale = np.sqrt(weights)
    return matrix / scale / scale[:, None]
