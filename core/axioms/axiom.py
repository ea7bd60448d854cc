"""What an axiom is, and the registry of them.

No axiom goes through pairs of rankings. One that mentions several either makes the others from the first, or gives
each ranking a key, under which all must have the same verdict.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.axioms.rankings import Pairs, Rankings
from core.domains.tables import Flags
from core.domains.verdicts import INCOMPARABLE
from core.model.coalitions import Ints


class Trial(NamedTuple):
    """Many cases of an axiom. A case is the rankings that stand at one place in each of the batches."""

    batches: Sequence[Rankings]
    is_broken: Flags
    """By solution, pair and case: whether the premise holds, and the verdicts are not as demanded."""
    premise: str
    """How the rankings meet the premise, as a clause. {i} and {j} stand for the players."""
    pairs: Pairs | None = None
    """If they are not those of the batches."""
    new_names: Sequence[int] = ()
    """What each player is called in the rankings after the first, if that is different."""


Trials = Callable[[Rankings], Iterator[Trial]]
Keys = NDArray[np.int16]
"""A column for each ranking."""
Key = Callable[[Rankings, int], Keys]
"""Is given the place of a pair."""


@dataclass(frozen=True)
class Axiom:
    """A demand on a solution's verdicts."""

    name: str
    demands: str
    trials: Trials
    """Finds the cases among some rankings, and in those that it makes of them. All of them are in the domain."""
    key: Key | None = None
    """If it has one, the two rankings of a case may be far apart in the domain."""


AXIOMS: dict[str, Axiom] = {}


def axiom(trials: Trials) -> Trials:
    """Register an axiom under its function's name. The docstring is what it demands."""
    AXIOMS[trials.__name__] = Axiom(trials.__name__, _first_paragraph(trials), trials)
    return trials


def same_verdict(premise: str) -> Callable[[Key], Key]:
    """Register likewise an axiom by which rankings with equal keys have the same verdict."""

    def register(key: Key) -> Key:
        def trials(rankings: Rankings) -> Iterator[Trial]:
            # Each is held against the first with its key. As that has the fewest classes, no smaller case is missed.
            rankings = rankings.take(rankings.classes.argsort(kind="stable"))
            for place in range(rankings.pairs.shape[1]):
                numbers, firsts = _numbered(key(rankings, place))
                first, pair = rankings.take(firsts[numbers]), slice(place, place + 1)
                differ = rankings.verdicts[:, pair] != rankings.verdicts[:, pair, firsts[numbers]]
                yield Trial([first, rankings], differ, premise, rankings.pairs[:, pair])

        AXIOMS[key.__name__] = Axiom(key.__name__, _first_paragraph(key), trials, key)
        return key

    return register


def representatives(rankings: Rankings, keys: Sequence[Key]) -> Rankings:
    """Keep only the first ranking with each key and verdict. The others can show nothing that these do not."""
    count = rankings.tables.shape[1]
    # The place after the last stands for a verdict that no ranking with the key has.
    is_kept = np.zeros(count + 1, bool)
    for key in keys:
        for place in range(rankings.pairs.shape[1]):
            numbers, distinct = _numbered(key(rankings, place))
            for verdicts in rankings.verdicts[:, place]:
                firsts = np.full(len(distinct) * (INCOMPARABLE + 1), count)
                np.minimum.at(firsts, numbers * (INCOMPARABLE + 1) + verdicts, np.arange(count))
                is_kept[firsts] = True
    return rankings.where(is_kept[:-1])


def _numbered(keys: Keys) -> tuple[Ints, Ints]:
    from core.kernels.tables import number_columns

    return number_columns(np.ascontiguousarray(keys))


def _first_paragraph(function: Callable[..., Any]) -> str:
    return " ".join((function.__doc__ or "").split("\n\n")[0].split())
