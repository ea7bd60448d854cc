"""A simulation's result."""

import math
from collections.abc import Iterable
from typing import cast

from coalrank.shapes import Cell, Examples, SimulationResult, Totals
from core.answers.writing import as_levels
from core.simulation import SAMPLERS, Simulation, Tallies
from core.simulation.design import PAPERS_SOLUTIONS


def simulation_result(simulation: Simulation, shards: Iterable[Tallies]) -> SimulationResult:
    """Add up what the shards have counted. They must come in their order."""
    tallies = sum(shards, Tallies.empty(simulation.players, len(simulation.cells)))
    batches = SAMPLERS[simulation.sampler].batches(simulation)
    columns = (
        simulation.cells,
        tallies.counts,
        tallies.rates(simulation.pairs),
        tallies.errors(simulation.pairs, batches),
    )
    cells = [
        _cell([*sizes, 2**simulation.players - sum(sizes)], counts, rates, errors)
        for sizes, counts, rates, errors in zip(*(column.tolist() for column in columns), strict=True)
    ]
    return {
        "players": simulation.players,
        "solutions": list(simulation.solutions),
        "monotonic": simulation.monotonic,
        "sampler": simulation.sampler,
        "samples": simulation.samples if batches else None,
        "seed": simulation.seed,
        "cells": cells,
        "totals": _totals([sum(column) for column in tallies.counts.T.tolist()]),
        "examples": _examples(simulation, tallies),
    }


def _totals(counts: list[int]) -> Totals:
    rankings, tie_breaks, inversions, differing, reverse_tie_breaks = counts
    return {
        "rankings": rankings,
        "tie_breaks": tie_breaks,
        "inversions": inversions,
        "differing": differing,
        "reverse_tie_breaks": reverse_tie_breaks,
    }


def _cell(sizes: list[int], counts: list[int], rates: list[float], errors: list[float]) -> Cell:
    tie_breaks, inversions, reverse_tie_breaks = rates
    of_tie_breaks, of_inversions, of_reverse = (None if math.isnan(error) else error for error in errors)
    return {
        "sizes": sizes,
        **_totals(counts),
        "tie_break_rate": tie_breaks,
        "inversion_rate": inversions,
        "reverse_tie_break_rate": reverse_tie_breaks,
        "errors": {
            "tie_break_rate": of_tie_breaks,
            "inversion_rate": of_inversions,
            "reverse_tie_break_rate": of_reverse,
        },
    }


def _examples(simulation: Simulation, tallies: Tallies) -> Examples:
    names = [str(player + 1) for player in range(simulation.players)]
    asked = {} if simulation.solutions == PAPERS_SOLUTIONS else {"solutions": list(simulation.solutions)}
    examples = {}
    for kind, families in tallies.examples(simulation.cells.shape[1], monotonic=simulation.monotonic).items():
        levels = as_levels(families, names)
        form = {"levels": levels} if simulation.monotonic else {"classes": [level["minimal"] for level in levels]}
        examples[kind] = {"players": names, **form, **asked}
    # Its keys are the kinds of disagreement, which the type checker cannot see.
    return cast(Examples, examples)
