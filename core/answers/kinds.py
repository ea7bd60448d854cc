"""The kinds of job."""

from collections.abc import Iterable
from typing import Any

from coalrank.shapes import BatchResult, SimulationResult
from core import examples
from core.answers import batches
from core.answers.checks import CHECK
from core.answers.kind import Batched, Kind, Sharded
from core.answers.questions import COMPARISON, RANKING
from core.answers.simulations import simulation_result
from core.axioms.definitions import AXIOMS
from core.model.limits import Watch
from core.schemas import rules
from core.schemas.batches import Batch, BatchRequestSchema, as_batch, batch_upload_schema
from core.schemas.simulations import SimulationRequestSchema, as_simulation
from core.simulation import Simulation, Tallies, run_shard, shard_count
from core.solutions import SOLUTIONS


def _simulate(simulation: Simulation, shard: int, shards: int, watch: Watch) -> bytes:
    return run_shard(simulation, shard, shards, watch).to_bytes()


def _merge_tallies(simulation: Simulation, shards: Iterable[bytes]) -> SimulationResult:
    return simulation_result(simulation, map(Tallies.from_bytes, shards))


SIMULATION = Kind[Simulation](
    name="simulation",
    summary="Find how often two solutions disagree",
    request=SimulationRequestSchema(),
    result=SimulationResult,
    upload=None,
    as_task=lambda request, limits, budget, watch: as_simulation(request, limits),
    as_stored=lambda simulation, body: body | {"seed": simulation.seed},
    is_quick=lambda simulation, watch: shard_count(simulation) == 1,
    work=Sharded(shard_count, _simulate, _merge_tallies),
    examples=examples.SIMULATIONS,
)
BATCH = Kind[Batch](
    name="batch",
    summary="Answer many rankings and comparisons as one job, from JSON or a file",
    request=BatchRequestSchema(),
    result=BatchResult,
    upload=batch_upload_schema(),
    as_task=lambda request, limits, budget, watch: as_batch(request, limits),
    as_stored=lambda batch, body: {name: value for name, value in body.items() if name != "requests"},
    is_quick=lambda batch, watch: False,
    work=Batched(batches.pieces_of, batches.answer_all),
    examples=examples.BATCHES,
)

KINDS: dict[str, Kind[Any]] = {kind.name: kind for kind in (RANKING, COMPARISON, SIMULATION, BATCH, CHECK)}

VOCABULARY = (
    sum(1 + len(option["choices"]) for kind in KINDS.values() for option in kind.options)
    + len(SOLUTIONS)
    + len(AXIOMS)
    + len(rules.SHAPES)
    + len(batches.OF_THE_READING)
)
"""How many fields, choices, solutions, axioms and rules this release knows. None is ever withdrawn, so the number only
grows, and a worker can tell by it whether a later release has accepted a job."""
