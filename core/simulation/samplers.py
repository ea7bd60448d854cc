"""The samplers by name, and the division of a simulation into shards."""

from core.domains.cells import shards_for
from core.model.limits import Watch, unwatched
from core.simulation.design import Simulation
from core.simulation.exhaustive import EXHAUSTIVE
from core.simulation.growth import GROWTH
from core.simulation.tallies import Tallies
from core.simulation.uniform import UNIFORM

SAMPLERS = {"growth": GROWTH, "uniform": UNIFORM, "exhaustive": EXHAUSTIVE}


def shard_count(simulation: Simulation) -> int:
    """Into how many shards the work is cut."""
    return shards_for(SAMPLERS[simulation.sampler].seconds(simulation))


def run_shard(simulation: Simulation, shard: int, shards: int, watch: Watch = unwatched) -> Tallies:
    """Do shard k of n. The sum of all shards does not depend on how many there are."""
    return SAMPLERS[simulation.sampler].run(simulation, shard, shards, watch)
