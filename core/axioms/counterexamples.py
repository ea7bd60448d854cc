"""The smallest counterexample that is known for each solution and axiom."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from core.axioms.axiom import Axiom, Trial
from core.axioms.rankings import Rankings
from core.domains.domain import Size


class Counterexample(NamedTuple):
    """One case in which a solution breaks an axiom, as plain lists. Each has an entry for each of its rankings."""

    tables: list[list[int]]
    pairs: list[list[int]]
    """The players i and j, as that ranking calls them."""
    verdicts: list[int]
    premise: str

    @property
    def size(self) -> Size:
        """Its players, and the classes of the ranking that has the most."""
        return Size(len(self.tables[0]).bit_length() - 1, 1 + max(map(max, self.tables)))


class Counterexamples(dict[tuple[str, str], Counterexample]):
    """By solution and axiom. Of two that are equally small, the first is kept."""

    def offer(self, solution: str, axiom: str, found: Counterexample) -> None:
        """Keep a counterexample, unless one is known that is as small."""
        if self.would_take(solution, axiom, found.size):
            self[solution, axiom] = found

    def would_take(self, solution: str, axiom: str, size: Size) -> bool:
        """Say whether a counterexample of this size would be the smallest so far."""
        return (solution, axiom) not in self or size < self[solution, axiom].size

    def look_in(self, rankings: Rankings, axioms: Iterable[Axiom]) -> None:
        """Try the axioms on some rankings, but for those that all the solutions break on rankings as small."""
        solutions, least = rankings.setting.solutions, Size(rankings.players, int(rankings.classes.min()))
        for axiom in axioms:
            trials = axiom.trials(rankings)
            while any(self.would_take(name, axiom.name, least) for name in solutions):
                trial = next(trials, None)
                if trial is None:
                    break
                for place, name in enumerate(solutions):
                    if self.would_take(name, axiom.name, least) and trial.is_broken[place].any():
                        self.offer(name, axiom.name, _smallest(trial, place))


def _smallest(trial: Trial, solution: int) -> Counterexample:
    places_of_pairs, cases = np.nonzero(trial.is_broken[solution])
    best = np.max([batch.classes[cases] for batch in trial.batches], axis=0).argmin()
    first, *others = (batch.take(cases[best : best + 1]) for batch in trial.batches)

    i, j = (first.pairs if trial.pairs is None else trial.pairs)[:, places_of_pairs[best]].tolist()
    names = trial.new_names or range(first.players)
    pairs = [[i, j], *([names[i], names[j]] for _ in others)]
    rankings = [first, *others]
    return Counterexample(
        tables=[ranking.tables[:, 0].tolist() for ranking in rankings],
        pairs=pairs,
        verdicts=[int(ranking.all_verdicts[solution, *pair, 0]) for ranking, pair in zip(rankings, pairs, strict=True)],
        premise=trial.premise.replace("+{i}", f"+{i + 1}").replace("+{j}", f"+{j + 1}"),
    )
