"""Makes a counterexample that was found at random as small as single steps can."""

from collections.abc import Iterator

import numpy as np

from core.axioms.axiom import Axiom
from core.axioms.counterexamples import Counterexample, Counterexamples
from core.axioms.rankings import Rankings, Setting
from core.domains import tables
from core.domains.domain import Domain
from core.domains.tables import Tables
from core.model.limits import unwatched


def shrunk(found: Counterexample, solution: str, axiom: Axiom, domain: Domain) -> Counterexample:
    """Take a player out, or join two classes, for as long as the solution still breaks the axiom."""
    setting = Setting([solution], domain, unwatched, tries_all_pairs=True)
    known = Counterexamples({(solution, axiom.name): found})
    untried = _one_step_smaller(found)
    while (smaller := next(untried, None)) is not None:
        known.look_in(Rankings(smaller, setting), [axiom])
        if known[solution, axiom.name] is not found:
            found = known[solution, axiom.name]
            untried = _one_step_smaller(found)
    return found


def _one_step_smaller(found: Counterexample) -> Iterator[Tables]:
    """Yield batches in which the axiom can find its cases anew. Each step keeps a monotonic ranking monotonic."""
    classes, size = np.array(found.tables, np.int8).T, found.size
    if size.players > 2:
        yield np.hstack([tables.without_player(classes, player) for player in range(size.players)])
    yield np.hstack([classes, *(tables.merged(classes, upper) for upper in range(size.classes - 1))])
