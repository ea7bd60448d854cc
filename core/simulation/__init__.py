"""How often lex-cel and L(1) disagree on monotonic rankings of three classes (the paper's section 5)."""

from core.simulation.design import Simulation, default_cells, default_step
from core.simulation.samplers import SAMPLERS, run_shard, shard_count
from core.simulation.tallies import Tallies

__all__ = ["SAMPLERS", "Simulation", "Tallies", "default_cells", "default_step", "run_shard", "shard_count"]
