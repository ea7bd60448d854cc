"""Requests for a simulation."""

import json
import secrets
from dataclasses import replace
from itertools import accumulate, product
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from core.domains.cells import MOST_PLAYERS_COUNTED
from core.model.errors import Refusal, quote
from core.model.limits import Limits, OverLimit
from core.schemas.fields import Checked, Choice, Flag, Whole, check_list, described
from core.schemas.loading import Submission
from core.simulation import SAMPLERS, Simulation, default_cells, default_step
from core.simulation.design import PAPERS_SOLUTIONS
from core.solutions import SOLUTIONS

MOST_SIZES = 7
# The estimates are rough, so only a simulation that would take this many times a job's limit is refused.
HOPELESS = 3
_CELL = {"type": "array", "items": {"type": "integer", "minimum": 0}, "minItems": 1, "maxItems": MOST_SIZES}


def _read_cells(value: Any, path: str) -> list[list[int]]:
    if not check_list(value, path, "cells"):
        raise Refusal("The list of cells is empty. Add one, such as [16, 4], or leave `cells` out.", path)
    for place, cell in enumerate(value):
        if type(cell) is not list or set(map(type, cell)) != {int} or len(cell) > MOST_SIZES or min(cell) < 0:
            problem = f"A cell is 1 to {MOST_SIZES} whole numbers from 0, such as [16, 4]. Got {quote(cell)}."
            raise Refusal(problem, f"{path}[{place}]")
        if len(cell) != len(value[0]):
            problem = f"{quote(cell)} and {quote(value[0])} differ in length. Fill the shorter up with 0."
            raise Refusal(problem, f"{path}[{place}]")
    return value


def _check_solutions(names: list[str]) -> None:
    if len(names) != 2 or not all(map(_can_be_simulated, names)):
        raise ValidationError(f"Must be two different ones of: {', '.join(filter(_can_be_simulated, SOLUTIONS))}.")
    if names[0] == names[1]:
        raise ValidationError("A solution never disagrees with itself. Choose two different ones.")


def _can_be_simulated(name: str) -> bool:
    return name in SOLUTIONS and SOLUTIONS[name].is_order and SOLUTIONS[name].about.reads_counts


class SimulationRequestSchema(Submission):
    """`{"players": 5}` reproduces the paper's figure."""

    players = Whole(2, max(sampler.most_players for sampler in SAMPLERS.values()), required=True)
    sampler = fields.String(
        load_default="growth",
        validate=Choice(SAMPLERS),
        **described(", ".join(f"`{name}` up to {sampler.most_players} players" for name, sampler in SAMPLERS.items())),
    )
    solutions = fields.List(
        fields.String(),
        load_default=list(PAPERS_SOLUTIONS),
        validate=_check_solutions,
        **described("Any two solutions that are orders, and need neither chances nor values."),
    )
    monotonic = Flag(load_default=True, **described("If false, from all rankings with the cell's sizes."))
    samples = Whole(1, load_default=5000, **described("Rankings per cell."))
    seed = Whole(0, 2**63 - 1, **described("Drawn and reported when absent."))
    cells = Checked(
        {"type": "array", "items": _CELL, "minItems": 1}, "The sizes of all classes but the last.", _read_cells
    )
    step = Whole(1, 4096, **described("Thins the default grid; 1 up to 8 players, and 2^(players - 8) above."))


def as_simulation(request: dict[str, Any], limits: Limits) -> Simulation:
    """What a request asks, once its schema has loaded it. It gets a seed if it has none."""
    players, sampler = request["players"], request["sampler"]
    if players > (most := SAMPLERS[sampler].most_players):
        raise Refusal(
            f"The {sampler} sampler takes at most {most} players, not {players}. This would fit:"
            f' {{"players": {players}, "sampler": "growth"}}.',
            "sampler",
        )
    limits.check(
        "max_samples", request["samples"], "samples per cell", f"Set `samples` to {limits.max_samples}", "samples"
    )
    cells = _given_cells(request, limits) if "cells" in request else _grid(request, limits)
    # A drawn seed is small enough to survive JavaScript and R.
    seed = request.get("seed", secrets.randbits(31))
    first, second = request["solutions"]
    simulation = Simulation(players, sampler, request["samples"], seed, cells, (first, second), request["monotonic"])
    _check_reach(simulation, limits)
    return simulation


def _check_reach(simulation: Simulation, limits: Limits) -> None:
    """Refuse what clearly cannot finish, with a request that would."""
    cells = len(simulation.cells)
    is_listed = simulation.sampler == "exhaustive" and not simulation.is_papers
    # Finding how many rankings a cell has is itself work.
    most_cells = 600 if simulation.players > 4 else 5_000
    if is_listed and (cells > most_cells or (simulation.monotonic and simulation.players > MOST_PLAYERS_COUNTED)):
        raise Refusal(
            f"Except for lexcel against l1 on monotonic rankings of three classes, the exhaustive sampler takes at"
            f" most {MOST_PLAYERS_COUNTED} players and {most_cells:,} cells. {_fitting(simulation, limits)}.",
            "sampler",
        )
    seconds = SAMPLERS[simulation.sampler].seconds(simulation)
    if seconds > HOPELESS * limits.job_seconds:
        problem = f"This would take about {seconds:.2g} s, and a job has {limits.job_seconds:g} s."
        raise OverLimit("job_seconds", problem, _fitting(simulation, limits), "samples")


def _fitting(simulation: Simulation, limits: Limits) -> str:
    sampler = "growth" if simulation.sampler == "exhaustive" else simulation.sampler
    powers_of_ten = [10**power for power in reversed(range(len(str(simulation.samples))))]
    for name, samples in product((sampler, "growth"), powers_of_ten):
        if SAMPLERS[name].seconds(replace(simulation, sampler=name, samples=samples)) < limits.job_seconds / 2:
            fields = {"players": simulation.players, "sampler": name, "samples": samples}
            return f"With the rest as it is, try {json.dumps(fields)}"
    return "Ask for fewer cells"


def _given_cells(request: dict[str, Any], limits: Limits) -> np.ndarray:
    cells, coalitions = request["cells"], 2 ** request["players"]
    if "step" in request:
        raise Refusal("`step` thins the default grid, so it means nothing beside `cells`. Leave one out.", "step")
    limits.check("max_cells", len(cells), "cells", "Spread them over several requests", "cells")
    for place, cell in enumerate(cells):
        if sum(cell) > coalitions:
            ends = [min(end, coalitions) for end in accumulate(cell)]
            raise Refusal(
                f"The cell {quote(cell)} needs more than the {coalitions} coalitions of"
                f" {request['players']} players. {np.diff(ends, prepend=0).tolist()} would fit.",
                f"cells[{place}]",
            )
    return np.array(cells)


def _grid(request: dict[str, Any], limits: Limits) -> np.ndarray:
    players = request["players"]

    def cells(step: int) -> int:
        side = 2**players // step + 1
        return side * (side + 1) // 2

    step = request.get("step", default_step(players))
    fitting = next(wider for wider in range(step, 2**13) if cells(wider) <= max(limits.max_cells, 1))
    limits.check("max_cells", cells(step), "cells", f'Try {{"players": {players}, "step": {fitting}}}', "step")
    return default_cells(players, step)
