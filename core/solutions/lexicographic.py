"""The solutions that read one table of counts in some order, until two players differ.

Each is a function that yields a player's non-zero entries in that order. Entries are computed as they
are read, so an order costs only as much as it takes to separate the players.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import islice, pairwise, zip_longest
from typing import Any, ClassVar, NamedTuple

from core.model.counts import Entries
from core.solutions.solution import SOLUTIONS, About, Evidence, Order, Score, Scoring, Verdict, about


class Entry(NamedTuple):
    """One count of a player's, and where in the table it stands."""

    place: tuple[int, int]
    """Grows along the order of reading."""
    in_class: int | None
    size: int | None
    amount: int


_END = Entry((sys.maxsize, 0), None, None, 0)
"""Stands after all of a player's entries."""

Reader = Callable[[Entries, int], Iterator[Entry]]


@dataclass(frozen=True)
class Lexicographic:
    """A solution under which the first entry at which two players differ decides between them."""

    about: About
    entries: Reader
    more_wins: bool
    strict: bool
    """A player who dominates another and is not its equal always wins."""
    starts_at_best: bool | None
    """In a monotonic ranking, it first looks at two players' best coalitions; if false, at their worst; if None, that
    is not known."""

    is_order: ClassVar[bool] = True

    def rank(self, evidence: Evidence) -> Order:
        """All the players, best first."""
        counts = evidence.counts
        if self.strict and evidence.vote_order:
            return evidence.vote_order
        if counts.is_complete:
            return self._by_splitting(counts)
        # Where dominance ranks everyone, all strict solutions agree, and lex-cel needs no sizes.
        if self.strict and self.entries is not lexcel and counts.linear:
            return SOLUTIONS["lexcel"].rank(evidence)
        twins = defaultdict(list)
        for player in range(counts.players):
            twins[counts.twin(player)].append(player)

        def outcome(first: int, second: int) -> int:
            winner = self.compare(evidence, min(first, second), max(first, second)).winner
            return {None: 0, first: -1, second: 1}[winner]

        def first_entry(player: int) -> list[tuple[tuple[int, int], int]]:
            return [(entry.place, -entry.amount) for entry in islice(self.entries(counts, player), 1)]

        # Players who are nearly in order take few comparisons. A first total is needed anyway, but a size may not be.
        ranked = list(twins) if self.about.needs_sizes else sorted(twins, key=first_entry, reverse=not self.more_wins)
        ranked.sort(key=cmp_to_key(outcome))
        order = [twins[ranked[0]]]
        for better, player in pairwise(ranked):
            if outcome(better, player):
                order.append([])
            order[-1] += twins[player]
        return [sorted(tie) for tie in order]

    def _by_splitting(self, counts: Entries) -> Order:
        """Order the players by their first entries, then each tie by its next entries, and so on."""
        streams = [self.entries(counts, player) for player in range(counts.players)]
        order: Order = []
        # Each tie comes with the place of the entry that its players last shared. The best is at the end.
        ties = [((0, 0), list(range(counts.players)))]
        while ties:
            place, tie = ties.pop()
            if place == _END.place or all(counts.are_symmetric(tie[0], other) for other in tie[1:]):
                order.append(tie)
                continue
            by_entry = defaultdict(list)
            for player in tie:
                entry = next(streams[player], _END)
                by_entry[entry.place, -entry.amount].append(player)
            ties += [(key[0], by_entry[key]) for key in sorted(by_entry, reverse=self.more_wins)]
        return order

    def compare(self, evidence: Evidence, first: int, second: int) -> Verdict:
        """Who wins the pair. It is remembered, since the reasons for an order ask again about its neighbours."""
        if first > second:
            return _swapped(self.compare(evidence, second, first))
        return evidence.remembered((self.entries, first, second), lambda: self.verdict(evidence.counts, first, second))

    def verdict(self, counts: Entries, first: int, second: int) -> Verdict:
        """Who wins the pair on these counts, which are read only as far as the first difference."""
        if counts.twin(first) == counts.twin(second):
            return Verdict()
        if self.about.needs_sizes and counts.are_symmetric(first, second):
            return Verdict()
        streams = (self.entries(counts, counts.twin(player)) for player in (first, second))
        for ours, theirs in zip_longest(*streams):
            if ours != theirs:
                entry = min(filter(None, (ours, theirs)), key=lambda entry: entry.place)
                amounts = [side.amount if side and side.place == entry.place else 0 for side in (ours, theirs)]
                difference = amounts[0] - amounts[1]
                winner = first if (difference > 0) == self.more_wins else second
                return Verdict(winner, difference, entry.in_class, entry.size, counts=(amounts[0], amounts[1]))
        return Verdict()


def _swapped(verdict: Verdict) -> Verdict:
    if verdict.counts is None:
        return verdict
    ours, theirs = verdict.counts
    return Verdict(verdict.winner, theirs - ours, verdict.in_class, verdict.size, counts=(theirs, ours))


def reads_counts(
    source: str, *, more_wins: bool, strict: bool, starts_at_best: bool | None, needs_sizes: bool, **facts: Any
) -> Callable[[Reader], Reader]:
    """Register a lexicographic solution under its function's name.

    The traits switch shortcuts on, so a wrong one gives wrong answers. That is why none has a default, and why a test
    holds each against the solution's definition. `facts` are the other fields of `About`.
    """

    def register(entries: Reader) -> Reader:
        described = about(entries, source, needs_sizes=needs_sizes, **facts)
        SOLUTIONS[described.name] = Lexicographic(described, entries, more_wins, strict, starts_at_best)
        return entries

    return register


def lexicographic(source: str, **traits: Any) -> Callable[[Reader], Reader]:
    """`reads_counts` under its released name. A trait that is left out switches no shortcut on."""
    cautious: dict[str, Any] = {"more_wins": True, "strict": False, "starts_at_best": None, "needs_sizes": False}
    return reads_counts(source, **(cautious | traits))


def totals_of(evidence: Evidence, player: int) -> list[int]:
    """How many coalitions of each class hold the player: its lex-cel score."""
    counts = evidence.counts
    return _dense(counts.totals(counts.twin(player)), range(counts.classes))


def _table_of(evidence: Evidence, player: int) -> list[list[int]]:
    counts = evidence.counts
    sizes = range(1, counts.players + 1)
    return [_dense(counts.sizes(counts.twin(player), number), sizes) for number in range(counts.classes)]


def _totals_and_table_of(evidence: Evidence, player: int) -> Score:
    return [[sum(row), *row] for row in _table_of(evidence, player)]


def _dense(entries: Iterator[tuple[int, int]], places: range) -> list[int]:
    found = dict(entries)
    return [found.get(place, 0) for place in places]


def singleton_class(counts: Entries, player: int) -> int:
    """The class of the coalition that holds just this player. If it has none, it is below every class."""
    return next((number for number, _ in counts.of_size(player, 1, above=counts.classes)), counts.classes)


def _table_above_singleton(evidence: Evidence, player: int) -> list[list[int]]:
    alone = singleton_class(evidence.counts, evidence.counts.twin(player))
    table = _table_of(evidence, player)
    for number in range(alone, len(table)):
        table[number] = [int(number == alone)] + [0] * (evidence.counts.players - 1)
    return table


def _sizes_above_singleton(evidence: Evidence, player: int) -> Score:
    counts, player = evidence.counts, evidence.counts.twin(player)
    found = ((entry.size or 0, entry.amount) for entry in lp(counts, player))
    return [singleton_class(counts, player) + 1, *_dense(found, range(2, counts.players + 1))]


TOTALS = Scoring(totals_of, lambda players, classes: classes)
BERNARDI = "Bernardi, Lucchetti and Moretti 2019"
ALGABA = "Algaba, Moretti, Rémila and Solal 2021"
BEAL = "Béal, Rémila and Solal 2022"


@reads_counts(
    BERNARDI,
    more_wins=True,
    strict=True,
    starts_at_best=True,
    needs_sizes=False,
    scoring=TOTALS,
    when="When being in the very best coalitions is what counts.",
)
def lexcel(counts: Entries, player: int) -> Iterator[Entry]:
    """Class by class from the best, the player in more coalitions wins.

    Here 1 and 2 are in the best class, and the third class decides between them:

    >>> coalrank.rank("12 > 3 > 1", solutions=["lexcel"])
    lex-cel: 1 > 2 > 3
    """
    for number, total in counts.totals(player):
        yield Entry((number, 0), number, None, total)


@reads_counts(
    ALGABA,
    more_wins=True,
    strict=True,
    starts_at_best=True,
    needs_sizes=True,
    scoring=Scoring(_table_of, lambda players, classes: players * classes),
    when="As lex-cel, but getting there with fewer partners counts first.",
)
def l1(counts: Entries, player: int) -> Iterator[Entry]:
    """Class by class from the best, and within a class from the smallest size, the player in more wins.

    Here 1 wins by getting there alone, although 2 is in more coalitions:

    >>> coalrank.rank("1 ~ 23 ~ 24", solutions=["l1"])
    L(1): 1 > 2 > 3 ~ 4
    """
    for number in counts.occupied(player):
        for size, count in counts.sizes(player, number):
            yield Entry((number, size), number, size, count)


@reads_counts(
    BERNARDI,
    more_wins=False,
    strict=True,
    starts_at_best=False,
    needs_sizes=False,
    scoring=TOTALS,
    when="When staying out of the worst coalitions is what counts.",
)
def dual_lexcel(counts: Entries, player: int) -> Iterator[Entry]:
    """Class by class from the worst, the player in fewer coalitions wins.

    Here 1 is last for being in the worst class:

    >>> coalrank.rank("12 > 3 > 1", solutions=["dual_lexcel"])
    dual lex-cel: 2 > 3 > 1
    """
    for number, total in counts.totals(player, worst_first=True):
        yield Entry((-number, 0), number, None, total)


@reads_counts(
    ALGABA,
    more_wins=True,
    strict=True,
    starts_at_best=True,
    needs_sizes=True,
    scoring=Scoring(_totals_and_table_of, lambda players, classes: (players + 1) * classes),
    when="As lex-cel, with smaller coalitions to break its ties.",
)
def l2(counts: Entries, player: int) -> Iterator[Entry]:
    """Class by class from the best, the player in more coalitions wins; failing that, in more of the smallest.

    Here 2 wins by its total, and 1 beats 3 by size:

    >>> coalrank.rank("1 ~ 23 ~ 24", solutions=["l2"])
    L(2): 2 > 1 > 3 ~ 4
    """
    for number, total in counts.totals(player):
        yield Entry((number, 0), number, None, total)
        for size, count in counts.sizes(player, number):
            yield Entry((number, size), number, size, count)


@reads_counts(
    BEAL,
    more_wins=True,
    strict=False,
    starts_at_best=False,
    needs_sizes=True,
    scoring=Scoring(_sizes_above_singleton, lambda players, _: players),
    when="When what a player does alone comes first.",
)
def lp(counts: Entries, player: int) -> Iterator[Entry]:
    """The better singleton wins; then, size by size, the player in more coalitions above its singleton.

    A singleton is a player alone. Here 1 and 2 tie, with one pair each above their singletons:

    >>> coalrank.rank("13 > 23 > 1 ~ 2", solutions=["lp"])
    Lp: 1 ~ 2 > 3
    """
    alone = singleton_class(counts, player)
    if alone < counts.classes:
        yield Entry((1, alone), alone, 1, 1)
    for size in counts.occupied_sizes(player, above=alone):
        if total := sum(count for _, count in counts.of_size(player, size, above=alone)):
            yield Entry((size, 0), None, size, total)


@reads_counts(
    BEAL,
    more_wins=True,
    strict=True,
    starts_at_best=False,
    needs_sizes=True,
    scoring=Scoring(_table_above_singleton, lambda players, classes: players * classes),
    when="As Lp, but better coalitions break its ties.",
)
def lp_star(counts: Entries, player: int) -> Iterator[Entry]:
    """The better singleton wins; then, size by size and class by class above it, the player in more coalitions.

    Here 1 beats 2, because its pair is in the better class:

    >>> coalrank.rank("13 > 23 > 1 ~ 2", solutions=["lp_star"])
    Lp*: 1 > 2 > 3
    """
    alone = singleton_class(counts, player)
    if alone < counts.classes:
        yield Entry((1, alone), alone, 1, 1)
    for size in counts.occupied_sizes(player, above=alone):
        for number, count in counts.of_size(player, size, above=alone):
            yield Entry((size, number), number, size, count)
