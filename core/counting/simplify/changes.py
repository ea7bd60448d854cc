"""Turns one ranking into another by what-if changes. No quota changes: a share stays that of the whole house."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from core.counting.simplify.negation import monotone_completion
from core.model.changes import ABSENT, PRESENT, Changes
from core.model.coalitions import Ints, mask_of, members_of
from core.model.flat import FlatClasses, FlatSets
from core.model.limits import Limits, Watch
from core.model.rankings import ListedRanking, MonotonicRanking
from core.model.rules import Gate, Leaf, Minimal, Rule, all_of, any_of, at_least, fold, minimal, sealed, weighted

# Any pairs among 14 players leave no more camps than this. Beyond it, a copy of the rule for each is the slower way.
MOST_CAMPS = 162


def changed_rules(ranking: MonotonicRanking, changes: Changes, limits: Limits, watch: Watch) -> MonotonicRanking:
    """The same levels, among the players after the changes."""
    image = [ABSENT if player in changes.barred else player for player in changes.image]
    levels = tuple(substituted(rule, image, watch) for rule in ranking.levels)
    order = tuple(dict.fromkeys(image[player] for player in ranking.order if image[player] >= 0))
    changed = MonotonicRanking(changes.players, levels, order)
    return _kept_apart(changed, changes.apart, limits, watch) if changes.apart else changed


def with_constants(ranking: MonotonicRanking, changes: Changes, watch: Watch) -> MonotonicRanking:
    """Put those who are absent or present into rules with negations. Everyone else keeps its number."""
    image = [after if after in (ABSENT, PRESENT) else player for player, after in enumerate(changes.image)]
    if min(image) >= 0:
        return ranking
    literals = _of_literals(image, ranking.players)
    return replace(ranking, levels=tuple(substituted(rule, literals, watch) for rule in ranking.levels))


def as_written_after(rule: Rule, changes: Changes, watch: Watch) -> Rule:
    """Write a rule with negations among the players after the changes. Nobody may be kept apart."""
    return substituted(rule, _of_literals(changes.image, changes.players), watch)


def _of_literals(image: Sequence[int], players_afterwards: int) -> list[int]:
    """Add the images of the players' absences to their own."""
    opposites = {ABSENT: PRESENT, PRESENT: ABSENT}
    return [*image, *(opposites.get(after, players_afterwards + after) for after in image)]


def substituted(rule: Rule, image: Sequence[int], watch: Watch) -> Rule:
    """The rule with each player replaced by its image, which may be ABSENT or PRESENT."""

    def of_leaf(leaf: Leaf) -> Rule:
        watch(0)
        if isinstance(leaf, Minimal):
            images = (set(map(image.__getitem__, members)) for members in leaf.sets)
            return minimal(tuple(sorted(members - {PRESENT})) for members in images if ABSENT not in members)
        weights = Counter[int]()
        for voter, weight in zip(leaf.voters, leaf.weights, strict=True):
            weights[image[voter]] += weight
        weights.pop(ABSENT, 0)
        needed = leaf.quota - weights.pop(PRESENT, 0)
        return weighted(weights, needed)

    def of_gate(gate: Gate, parts: list[Rule]) -> Rule:
        watch(0)
        return sealed(at_least(gate.least, parts))

    changed = fold(rule, of_leaf, of_gate)
    return changed.rules[0] if isinstance(changed, Gate) and len(changed.rules) == 1 else changed


def _kept_apart(
    ranking: MonotonicRanking, pairs: Sequence[tuple[int, int]], limits: Limits, watch: Watch
) -> MonotonicRanking:
    """A coalition meets a level if a part of it does that holds no pair."""
    players = ranking.players
    rivals = [0] * players
    for first, second in pairs:
        rivals[first] |= 1 << second
        rivals[second] |= 1 << first

    def get_along(members: Sequence[int]) -> bool:
        mask = mask_of(members)
        return not any(rivals[player] & mask for player in members)

    def within_camps(rule: Rule) -> Rule:
        watch(0)
        if isinstance(rule, Minimal):
            return minimal(filter(get_along, rule.sets))
        images = ([player if camp >> player & 1 else ABSENT for player in range(players)] for camp in camps)
        return any_of(substituted(rule, image, watch) for image in images)

    camps = list(islice(_camps(rivals, watch), MOST_CAMPS + 1))
    if len(camps) <= MOST_CAMPS or all(isinstance(rule, Minimal) for rule in ranking.levels):
        return MonotonicRanking(players, tuple(map(within_camps, ranking.levels)), ranking.order)
    peace = [sealed(Minimal(((players + first,), (players + second,)))) for first, second in pairs]
    peaceful = []
    for rule in ranking.levels:
        watch(0)
        peaceful.append(all_of([sealed(rule), *peace]))
    return monotone_completion(MonotonicRanking(players, tuple(peaceful)), limits, watch)


def _camps(rivals: list[int], watch: Watch) -> Iterator[int]:
    """The largest sets of players who get along, as masks. This is Bron and Kerbosch's search, with a pivot."""
    involved = mask_of(player for player, mask in enumerate(rivals) if mask)
    stack = [((1 << len(rivals)) - 1 ^ involved, involved, 0)]
    while stack:
        watch(0)
        camp, free, passed_over = stack.pop()
        if not free | passed_over:
            yield camp
            continue
        # Every camp from here on holds the pivot, or one of its rivals.
        options = (free & (rivals[pivot] | 1 << pivot) for pivot in members_of(free | passed_over))
        for player in members_of(min(options, key=int.bit_count)):
            friends = ~(rivals[player] | 1 << player)
            stack.append((camp | 1 << player, free & friends, passed_over & friends))
            free, passed_over = free ^ 1 << player, passed_over | 1 << player


def changed_list(listed: ListedRanking, changes: Changes, *, completes: bool) -> tuple[ListedRanking, Ints]:
    """The coalitions that fit the changes, and the place that each had in the list.

    The monotone completion comes before the changes. So if the list is to be completed, a coalition that does not fit
    passes its class on to the smallest one around it that does.
    """
    images = Images(listed.flat, changes)
    kept = np.flatnonzero(images.has_no_absent if completes else images.fit)
    sets = images.touched.take(kept)
    firsts = np.flatnonzero(sets.first_equal(changes.players) == np.arange(len(kept)))
    numbers = np.unique(listed.class_numbers[kept[firsts]], return_inverse=True)[1]
    classes = FlatClasses(len(firsts), lambda: (sets.take(firsts), numbers))
    return ListedRanking(changes.players, classes, listed.rest_last), kept[firsts]


class Images:
    """What becomes of some coalitions under the changes."""

    def __init__(self, sets: FlatSets, changes: Changes) -> None:
        self._count, self._players = len(sets.sizes), changes.players
        image = np.array(changes.image)
        images, owners = image[sets.members], sets.owners
        self.has_no_absent = self._per_set(owners[images == ABSENT]) == 0
        self.has_all_present = self._per_set(owners[images == PRESENT]) == np.count_nonzero(image == PRESENT)
        self._keys, held = np.unique((owners * self._players + images)[images >= 0], return_counts=True)
        self._is_whole = held == np.bincount(image[image >= 0])[self._keys % self._players]

    @property
    def fit(self) -> NDArray[np.bool_]:
        """Whether each has all or none of each group, none of the absent, and all of the present."""
        splits_a_group = self._per_set(self._keys[~self._is_whole] // self._players) > 0
        return self.has_no_absent & self.has_all_present & ~splits_a_group

    @property
    def touched(self) -> FlatSets:
        """For each, the players afterwards of whom it holds any part."""
        return self._as_sets(self._keys)

    @property
    def held(self) -> FlatSets:
        """For each, the players afterwards whom it holds whole."""
        return self._as_sets(self._keys[self._is_whole])

    def _as_sets(self, keys: Ints) -> FlatSets:
        return FlatSets(keys % self._players, self._per_set(keys // self._players))

    def _per_set(self, owners: Ints) -> Ints:
        return np.bincount(owners, minlength=self._count)
