"""Compares coalitions that differ in one player, for the solutions that need more than counts."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations

import numpy as np

from core.counting.engines.class_table import MOST_PLAYERS, class_table
from core.counting.read.difference import DifferenceCounts
from core.model.coalitions import Ints, mask_of
from core.model.counts import Contests, Counts
from core.model.errors import OutOfReach
from core.model.limits import Watch, within
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking

# A table is quicker than a list unless it is this much longer.
SPARSE = 64
PAIRS_PER_CHUNK = 2**26


def check_contests(players: int, solutions: list[str]) -> None:
    """For a ranking that is given by rules, and the solutions that its counts cannot answer."""
    if solutions and players > MOST_PLAYERS:
        raise OutOfReach(
            f"{', '.join(solutions)}: comparing coalitions needs the class of each, which rules can give for"
            f" at most {MOST_PLAYERS} players, not {players:,}. Ask for a solution that counts them, such as"
            " lexcel or l1. Under a single rule, ordinal_banzhaf, copeland and cp_majority have no limit either.",
            "solutions",
        )


def contests(ranking: Ranking, watch: Watch, counts: Counts | None = None) -> Contests:
    """With `counts`, a monotonic ranking of two classes needs no table."""
    if isinstance(ranking, MonotonicRanking):
        if counts and not isinstance(counts, DifferenceCounts) and counts.classes <= 2:
            return _of_two_classes(counts, cache(lambda: contests(ranking, watch).wins()))
        check_contests(ranking.players, ["solutions with more than two classes"])
    if isinstance(ranking, ListedRanking) and (
        ranking.players > MOST_PLAYERS or 1 << ranking.players > SPARSE * ranking.length
    ):
        return contests_in_list(ranking, watch)
    return contests_in_table(ranking, watch)


def _of_two_classes(counts: Counts, wins: Callable[[], Ints]) -> Contests:
    """Coalitions with both or neither of two players cancel, so a lead is the difference of their winning ones."""
    worths = [1, 0][-counts.classes :]
    winning = cache(lambda player: counts.worth(player, worths))

    def wins_with(player: int) -> int:
        return winning(counts.twin(player))

    ordered = cache(lambda: sorted(map(wins_with, range(counts.players))))
    return Contests(
        wins,
        lambda i, j: wins_with(i) - wins_with(j),
        lambda i: bisect_left(ordered(), wins_with(i)) + bisect_right(ordered(), wins_with(i)) - counts.players,
        lambda i: 2 * wins_with(i) - winning(None),
    )


def contests_in_table(ranking: Ranking, watch: Watch) -> Contests:
    """From the class of every coalition, for few players."""
    from core.kernels.contests import compare_in_table

    players, table = ranking.players, class_table(ranking, watch)
    wins = np.zeros((players, players), np.int64)
    for j, i in combinations(range(players), 2):
        watch(j / players)
        wins[i, j], wins[j, i] = compare_in_table(table, 1 << i, 1 << j)
    joining = np.array([compare_in_table(table, 1 << i, 0) for i in range(players)])
    return Contests.of(wins, joining[:, 0] - joining[:, 1])


def contests_in_list(ranking: ListedRanking, watch: Watch) -> Contests:
    """Each member of each listed coalition is an entry, and entries that leave the same S behind meet."""
    players, listed = ranking.players, ranking.length
    members, sizes = ranking.flat
    classes = np.repeat(ranking.class_numbers, sizes)
    remainders = np.fromiter(_remainders(ranking, within(watch, 0, 0.5)), np.int64, len(members))

    order = np.argsort(remainders, kind="stable")
    starts = np.append(np.flatnonzero(np.diff(remainders[order], prepend=-1)), len(members))
    wins = _compare(players, starts, members[order], classes[order], ranking.has_rest, within(watch, 0.5, 1))
    known = remainders < listed
    signs = np.sign(ranking.class_numbers[remainders[known]] - classes[known])
    marginal = np.bincount(members[known], signs, players).astype(np.int64)
    if not ranking.has_rest:
        return Contests.of(wins, marginal)

    # A listed S+i wins unless S+j is listed and at least as good, which is what `wins` now holds.
    starts = np.append(0, np.cumsum(sizes))
    together = _compare(players, starts, members, classes, True, watch)
    holding = together.diagonal()
    wins = holding[:, None] - together - wins.T
    np.fill_diagonal(wins, 0)
    return Contests.of(wins, marginal + 2 * holding - listed)


def _remainders(ranking: ListedRanking, watch: Watch) -> Iterator[int]:
    """A number for each coalition less one member: its place in the list if it has one, else a later one."""
    width = (ranking.players + 7) // 8
    # Bytes, because Python hashes large integers modulo 2^61 - 1, where sparse masks collide.
    masks = list(map(mask_of, ranking.coalitions))
    number = {mask.to_bytes(width): place for place, mask in enumerate(masks)}
    for place, (coalition, mask) in enumerate(zip(ranking.coalitions, masks, strict=True)):
        watch(place / len(masks))
        for player in coalition:
            yield number.setdefault((mask ^ 1 << player).to_bytes(width), len(number))


def _compare(players: int, starts: Ints, members: Ints, classes: Ints, ties_win: bool, watch: Watch) -> Ints:
    from core.kernels.contests import compare_in_groups

    wins = np.zeros((players, players), np.int64)
    step = max(PAIRS_PER_CHUNK // int(np.diff(starts).max(initial=1)) ** 2, 1)
    for first in range(0, len(starts) - 1, step):
        watch(first / len(starts))
        compare_in_groups(starts[first : first + step + 1], members, classes, int(ties_win), wins)
    return wins
