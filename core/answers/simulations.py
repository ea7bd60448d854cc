"""A simulation's result."""

import math
from collections.abc import Iterable

from coalrank.shapes import Json
from core.answers.rankings import as_levels
from core.simulation import SAMPLERS, Simulation, Tallies
from core.simulation.design import PAPERS_SOLUTIONS
from core.simulation.tallies import COUNTS, KINDS


def simulation_result(simulation: Simulation, shards: Iterable[Tallies]) -> Json:
    """The shards must come in their order."""
    tallies = sum(shards, Tallies.empty(simulation.players, len(simulation.cells)))
    batches = SAMPLERS[simulation.sampler].batches(simulation)
    columns = (
        simulation.cells,
        tallies.counts,
        tallies.rates(simulation.pairs),
        tallies.errors(simulation.pairs, batches),
    )
    rates = tuple(f"{kind}_rate" for kind in KINDS)
    cells = [
        {
            "sizes": [*sizes, 2**simulation.players - sum(sizes)],
            **dict(zip(COUNTS + rates, counts + own_rates, strict=True)),
            "errors": {rate: None if math.isnan(error) else error for rate, error in zip(rates, errors, strict=True)},
        }
        for sizes, counts, own_rates, errors in zip(*(column.tolist() for column in columns), strict=True)
    ]
    return {
        "players": simulation.players,
        "solutions": list(simulation.solutions),
        "monotonic": simulation.monotonic,
        "sampler": simulation.sampler,
        "samples": simulation.samples if batches else None,
        "seed": simulation.seed,
        "cells": cells,
        "totals": {name: sum(cell[name] for cell in cells) for name in COUNTS},
        "examples": _examples(simulation, tallies),
    }


def _examples(simulation: Simulation, tallies: Tallies) -> Json:
    names = [str(player + 1) for player in range(simulation.players)]
    asked = {} if simulation.solutions == PAPERS_SOLUTIONS else {"solutions": list(simulation.solutions)}
    examples = {}
    for kind, families in tallies.examples(simulation.cells.shape[1], monotonic=simulation.monotonic).items():
        levels = as_levels(families, names)
        form = {"levels": levels} if simulation.monotonic else {"classes": [level["minimal"] for level in levels]}
        examples[kind] = {"players": names, **form, **asked}
    return examples
