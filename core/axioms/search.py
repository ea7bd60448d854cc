"""Tries a check's axioms on its rankings, in shards that any workers can do in any order.

For an axiom with a key, a shard keeps one ranking for each key and verdict, and the last shard to end holds them
against one another. The shards depend on the request alone, so the result is the same on any number of workers.
"""

import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.axioms.axiom import Key, representatives
from core.axioms.counterexamples import Counterexample, Counterexamples
from core.axioms.definitions import AXIOMS
from core.axioms.families import drawn_in_families
from core.axioms.plan import Check, Draws
from core.axioms.rankings import Rankings, Setting
from core.axioms.shrinking import shrunk
from core.domains.cells import share
from core.domains.tables import Tables, classes_in, players_in
from core.model.limits import Watch, unwatched


@dataclass
class Findings:
    """What one shard has found."""

    counterexamples: Counterexamples = field(default_factory=Counterexamples)
    kept: list[Tables] = field(default_factory=list)
    """For the axioms that have keys: rankings that stand for all the shard's, to be held against other shards'."""

    def to_bytes(self) -> bytes:
        """Write them for the database."""
        buffer = io.BytesIO()
        np.savez_compressed(buffer, json.dumps(list(self.counterexamples.items())), *self.kept)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Read what `to_bytes` wrote."""
        with np.load(io.BytesIO(data)) as arrays:
            text, *kept = arrays.values()
        return cls(Counterexamples({tuple(key): Counterexample(*found) for key, found in json.loads(str(text))}), kept)


def search_shard(check: Check, shard: int, shards: int, watch: Watch) -> Findings:
    """Do shard k of n."""
    seconds_done, seconds = 0.0, check.seconds / shards
    setting = Setting(check.solutions, check.domain, lambda _: watch(min(seconds_done / seconds, 1)))
    axioms, keys = [AXIOMS[name] for name in check.axioms], _keys_of(check)
    found = Findings()

    for size in check.listed:
        for batch in check.domain.listed(size, shard, shards):
            rankings = Rankings(batch, setting)
            found.counterexamples.look_in(rankings, [axiom for axiom in axioms if not axiom.key])
            found.kept.append(representatives(rankings, keys).tables)
            seconds_done += batch.shape[1] * check.seconds_for_one(size, is_drawn=False)
    found.kept = _thinned(found.kept, keys, setting)

    for draws in check.draws:
        for batch in _drawn(check, draws, shard, shards):
            # Nearly every family has keys of its own, so a batch is held only against itself.
            found.counterexamples.look_in(Rankings(batch, setting), axioms)
            seconds_done += batch.shape[1] * check.seconds_for_one(draws.largest, is_drawn=True)
    return found


def merge_shards(check: Check, shards: Iterable[Findings]) -> Counterexamples:
    """Find the smallest counterexamples from what all the shards have found. They must come in their order."""
    setting, keys = Setting(check.solutions, check.domain, unwatched), _keys_of(check)
    smallest = Counterexamples()
    kept: list[Tables] = []
    for shard in shards:
        for (solution, axiom), counterexample in shard.counterexamples.items():
            smallest.offer(solution, axiom, counterexample)
        kept = _thinned([*kept, *shard.kept], keys, setting)
    for batch in kept:
        smallest.look_in(Rankings(batch, setting), [AXIOMS[name] for name in check.axioms if AXIOMS[name].key])

    if check.samples is not None:
        for (solution, axiom), counterexample in smallest.items():
            smallest[solution, axiom] = shrunk(counterexample, solution, AXIOMS[axiom], check.domain)
    return smallest


def _keys_of(check: Check) -> list[Key]:
    keys = (AXIOMS[name].key for name in check.axioms)
    return list(filter(None, keys))


def _thinned(batches: list[Tables], keys: list[Key], setting: Setting) -> list[Tables]:
    """Make one batch of representatives for each number of players. Those with the fewest classes are preferred."""
    thinned = []
    for players in sorted({players_in(batch) for batch in batches if batch.size}):
        joined = np.hstack([batch for batch in batches if players_in(batch) == players])
        joined = joined.take(classes_in(joined).argsort(kind="stable"), axis=1)
        thinned.append(representatives(Rankings(joined, setting), keys).tables)
    return thinned


def _drawn(check: Check, draws: Draws, shard: int, shards: int) -> Iterator[Tables]:
    """Each batch has random numbers of its own, so it is the same whichever worker draws it."""
    samples, step = share(draws.rankings, shard, shards), draws.largest.batch
    for first in samples[::step]:
        random = np.random.default_rng([check.seed, draws.players, first])
        yield drawn_in_families(check.domain, draws.players, draws.classes, min(step, samples.stop - first), random)
