"""How often two solutions disagree on rankings whose classes have given sizes (the paper's section 5).

Each sampler hands orders of the coalitions to a `Judge`. The paper's own question has kernels of its own, which are
many times faster.
"""

from core.simulation.design import Simulation, default_cells, default_step
from core.simulation.samplers import SAMPLERS, run_shard, shard_count
from core.simulation.tallies import Tallies

__all__ = ["SAMPLERS", "Simulation", "Tallies", "default_cells", "default_step", "run_shard", "shard_count"]
