"""The axioms. S and T are coalitions with neither i nor j, and S+i is S once i has joined.

Checking, shrinking and wording all use these definitions. `tests/axioms.py` has them again, slowly.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from coalrank.text import braced
from core.axioms.axiom import AXIOMS, Keys, Trial, axiom, same_verdict
from core.axioms.rankings import Rankings, all_pairs
from core.domains import tables
from core.domains.tables import Flags, Tables
from core.domains.verdicts import BETTER, TIE
from core.model.coalitions import members_of

__all__ = ["AXIOMS"]


@axiom
def neutrality(rankings: Rankings) -> Iterator[Trial]:
    """Renaming the players renames the verdicts.

    Every renaming is a series of two: a swap of the first two players, and a shift of all.
    """
    players, pairs = rankings.players, all_pairs(rankings.players)
    swap, shift = (1, 0, *range(2, players)), (*range(1, players), 0)
    for new_names in dict.fromkeys([swap, shift]):
        renamed = rankings.like(tables.renamed(rankings.tables, new_names))
        differ = rankings.all_verdicts[:, *pairs] != renamed.all_verdicts[:, *np.take(new_names, pairs)]
        changes = ", ".join(f"{old + 1} to {new + 1}" for old, new in enumerate(new_names) if old != new)
        yield Trial([rankings, renamed], differ, f"the second ranking renames {changes}", pairs, new_names)


@axiom
def symmetry(rankings: Rankings) -> Iterator[Trial]:
    """If S+i ties with S+j for every S, then i and j tie."""
    always_tie = ~(rankings.wins | rankings.losses).any(axis=1)
    yield Trial([rankings], always_tie & (rankings.verdicts != TIE), "S+{i} ties with S+{j} for every S")


@axiom
def desirability(rankings: Rankings) -> Iterator[Trial]:
    """If S+i is at least as good as S+j for every S, then i is at least as good as j."""
    never_loses = ~rankings.losses.any(axis=1)
    is_at_least = (rankings.verdicts == BETTER) | (rankings.verdicts == TIE)
    yield Trial([rankings], never_loses & ~is_at_least, "S+{i} is never worse than S+{j}")


@axiom
def strict_desirability(rankings: Rankings) -> Iterator[Trial]:
    """If S+i is at least as good as S+j for every S, and better for some S, then i is better."""
    dominates = rankings.wins.any(axis=1) & ~rankings.losses.any(axis=1)
    premise = "S+{i} is never worse than S+{j}, and at least once better"
    yield Trial([rankings], dominates & (rankings.verdicts != BETTER), premise)


@axiom
def k_desirability(rankings: Rankings) -> Iterator[Trial]:
    """With two classes: if S+i ties with S+j for every S of fewer than k players, and for those of k players it is
    always at least as good and once better, then i is better."""
    rankings = rankings.where(rankings.classes == 2)
    tied_so_far = np.ones(rankings.verdicts.shape[1:], bool)
    for size, of_size in enumerate(rankings.by_size):
        wins, loses = rankings.wins[:, of_size].any(axis=1), rankings.losses[:, of_size].any(axis=1)
        is_broken = tied_so_far & wins & ~loses & (rankings.verdicts != BETTER)
        yield Trial([rankings], is_broken, f"that is so for k = {size}")
        tied_so_far &= ~wins & ~loses


@same_verdict("there is such a permutation between the two rankings")
def coalitional_anonymity(rankings: Rankings, pair: int) -> Keys:
    """Two rankings give the same verdict if, for some permutation π of the S, each S+i compares with each T+j in the
    one as π(S)+i does in the other: better, tied or worse."""
    return _against_each(rankings.with_i[pair], rankings.with_j[pair])


@same_verdict("there is such a permutation between the two rankings")
def per_size_anonymity(rankings: Rankings, pair: int) -> Keys:
    """Two rankings give the same verdict if, for some permutation π of the S that keeps their sizes, each S+i
    compares with each T+j in the one as π(S)+i does in the other: better, tied or worse."""
    with_i, with_j = rankings.with_i[pair], rankings.with_j[pair]
    return np.vstack([_against_each(with_i[of_size], with_j) for of_size in rankings.by_size])


def _against_each(ours: Tables, theirs: Tables) -> Keys:
    """Count, for each of their coalitions, how many of ours are better and how many are worse.

    Ours can be sorted from the best, so these counts say how each compares with each of theirs, up to their order.
    """
    return np.vstack([_count(ours[:, None] < theirs), _count(ours[:, None] > theirs)])


def _count(flags: Flags) -> Keys:
    return flags.sum(axis=0, dtype=np.int16)


@same_verdict("both numbers are equal in the two rankings")
def equality_of_coalitions(rankings: Rankings, pair: int) -> Keys:
    """Two rankings give the same verdict if S+i is better than S+j for equally many S in both, and worse for equally
    many."""
    return np.vstack([_count(rankings.wins[pair]), _count(rankings.losses[pair])])


@axiom
def independence_from_worst(rankings: Rankings) -> Iterator[Trial]:
    """If i is better, it stays better when the worst class is split in two."""
    split = rankings.where(rankings.classes > 1)
    yield _stays_better(split, split.classes - 2, "the second ranking splits the worst class of the first")


@axiom
def independence_from_best(rankings: Rankings) -> Iterator[Trial]:
    """If i is better, it stays better when the best class is split in two."""
    split = rankings.where(rankings.classes > 1)
    yield _stays_better(split, 0, "the second ranking splits the best class of the first")


def _stays_better(split: Rankings, upper: int | NDArray[np.int8], premise: str) -> Trial:
    """A ranking can be split in many ways and joined in only one, so the case is made from its second ranking."""
    whole = split.like(tables.merged(split.tables, upper))
    return Trial([whole, split], (whole.verdicts == BETTER) & (split.verdicts != BETTER), premise)


@axiom
def consistency_after_indifference(rankings: Rankings) -> Iterator[Trial]:
    """If i and j tie, and one class is split into Σ above the rest, then the verdict is that of the ranking with Σ
    above everything else."""
    premise = "the second ranking splits a class of the first, and the third has that Σ above everything else"
    for upper in range(rankings.classes.max(initial=0) - 1):
        split = rankings.where(rankings.classes > upper + 1)
        if rankings.setting.domain.monotonic:
            split = split.where(tables.are_monotonic((split.tables != upper).astype(np.int8)))
        whole = split.like(tables.merged(split.tables, upper))
        has_tie = (whole.verdicts == TIE).any(axis=(0, 1))
        whole, split = whole.where(has_tie), split.where(has_tie)
        alone = split.like((split.tables != upper).astype(np.int8))
        yield Trial([whole, split, alone], (whole.verdicts == TIE) & (split.verdicts != alone.verdicts), premise)


@axiom
def responsiveness(rankings: Rankings) -> Iterator[Trial]:
    """If i and j tie, and one coalition with i and without j moves up while the others keep their order, then i is
    better."""
    rankings = rankings.where((rankings.verdicts == TIE).any(axis=(0, 1)))
    has_tie = (rankings.verdicts == TIE).any(axis=0)
    i, j = rankings.pairs
    for mask in np.unique(rankings.others | 1 << i[:, None]).tolist():
        favours_i = (mask >> i & 1) > (mask >> j & 1)
        before, after = _moved_up(rankings, has_tie[favours_i].any(axis=0), mask)
        is_broken = favours_i[:, None] & (before.verdicts == TIE) & (after.verdicts != BETTER)
        coalition = braced([str(player + 1) for player in members_of(mask)])
        yield Trial([before, after], is_broken, f"the second ranking moves {coalition} up")


def _moved_up(rankings: Rankings, is_wanted: Flags, mask: int) -> tuple[Rankings, Rankings]:
    """Move one coalition up in every way that stays in the domain. Gives the rankings before and after each move."""
    domain, classes = rankings.setting.domain, rankings.tables
    # The classes take the odd places, so that the even ones are new classes between them.
    places = np.arange(2 * rankings.classes.max(initial=0), dtype=np.int8)[:, None]
    can_move = is_wanted & (places <= 2 * classes[mask])
    if domain.monotonic:
        can_move &= places > 2 * tables.ceilings(classes, mask)
    targets, moving = np.nonzero(can_move)

    before = classes.take(moving, axis=1)
    after = 2 * before + 1
    after[mask] = targets
    after = tables.renumbered(after)
    is_case = (tables.classes_in(after) <= domain.classes) & (after != before).any(axis=0)
    return rankings.take(moving[is_case]), rankings.like(after.compress(is_case, axis=1))
