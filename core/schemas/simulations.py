"""Requests for a simulation."""

import secrets
from typing import Any

import numpy as np
from marshmallow import fields

from core.model.errors import Refusal, quote
from core.model.limits import Limits
from core.schemas.fields import Checked, Choice, Whole, check_list, described
from core.schemas.loading import Submission
from core.simulation import SAMPLERS, Simulation, default_cells, default_step

_CELL = {"type": "array", "items": {"type": "integer", "minimum": 0}, "minItems": 2, "maxItems": 2}


def _read_cells(value: Any, path: str) -> list[list[int]]:
    if not check_list(value, path, "cells"):
        raise Refusal("The list of cells is empty. Add one, such as [16, 4], or leave `cells` out.", path)
    for place, cell in enumerate(value):
        if type(cell) is not list or [type(size) for size in cell] != [int, int] or min(cell) < 0:
            raise Refusal(
                f"A cell is two whole numbers from 0, such as [16, 4]. Got {quote(cell)}.", f"{path}[{place}]"
            )
    return value


class SimulationRequestSchema(Submission):
    """`{"players": 5}` reproduces the paper's figure."""

    players = Whole(2, max(sampler.most_players for sampler in SAMPLERS.values()), required=True)
    sampler = fields.String(
        load_default="growth",
        validate=Choice(SAMPLERS),
        **described(", ".join(f"`{name}` up to {sampler.most_players} players" for name, sampler in SAMPLERS.items())),
    )
    samples = Whole(1, load_default=5000, **described("Rankings per cell."))
    seed = Whole(0, 2**63 - 1, **described("Drawn and reported when absent."))
    cells = Checked({"type": "array", "items": _CELL, "minItems": 1}, "The sizes of the two best classes.", _read_cells)
    step = Whole(1, 4096, **described("Thins the default grid; 1 up to 8 players, and 2^(players - 8) above."))


def as_simulation(request: dict[str, Any], limits: Limits) -> Simulation:
    players, sampler = request["players"], request["sampler"]
    if players > (most := SAMPLERS[sampler].most_players):
        raise Refusal(
            f"The {sampler} sampler takes at most {most} players, not {players}. This would fit:"
            f' {{"players": {players}, "sampler": "growth"}}.',
            "sampler",
        )
    limits.check(
        "max_samples", request["samples"], "samples per cell", f'Try "samples": {limits.max_samples}', "samples"
    )
    cells = _given_cells(request, limits) if "cells" in request else _grid(request, limits)
    # A drawn seed is small enough to survive JavaScript and R.
    return Simulation(players, sampler, request["samples"], request.get("seed", secrets.randbits(31)), cells)


def _given_cells(request: dict[str, Any], limits: Limits) -> np.ndarray:
    cells, coalitions = request["cells"], 2 ** request["players"]
    if "step" in request:
        raise Refusal("`step` thins the default grid, so it means nothing beside `cells`. Leave one out.", "step")
    limits.check("max_cells", len(cells), "cells", "Spread them over several requests", "cells")
    for place, (first, second) in enumerate(cells):
        if first + second > coalitions:
            fitting = min(first, coalitions)
            raise Refusal(
                f"The cell {quote([first, second])} needs more than the {coalitions} coalitions of"
                f" {request['players']} players. {[fitting, coalitions - fitting]} would fit.",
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
