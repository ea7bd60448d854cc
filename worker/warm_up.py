"""Compiles every kernel, or loads it from Numba's cache, so that no job has to."""

import numpy as np

from core.answers import answer
from core.counting.engines.circuits.points import read_points
from core.counting.engines.circuits.series import read_series
from core.counting.engines.circuits.variables import cheapest_variable
from core.counting.methods.elimination import Elimination
from core.counting.methods.weighted import ByWeight
from core.counting.read.contests import contests_in_list
from core.kernels.cache import note_compiled
from core.kernels.elimination import rehash
from core.memory import collect_rarely
from core.model.limits import DEFAULT_LIMITS, unwatched
from core.model.rankings import ListedRanking
from core.model.rules import minimal, weighted
from core.simulation import SAMPLERS


def warm_up() -> None:
    """Call each kernel once."""
    collect_rarely()
    answer("ranking", {"levels": [{"minimal": [[1, 2], [2, 3]]}], "solutions": ["l1", "copeland"]})
    answer("ranking", {"levels": [{"minimal": [list(range(12)), list(range(1, 13))]}], "method": "truth_table"})
    contests_in_list(ListedRanking(2, (((0,),), ((1,),))), unwatched)
    ByWeight(2, weighted({0: 1, 1: 2}, 2), DEFAULT_LIMITS.job_memory_bytes, unwatched).count(2, 0)
    for sampler in SAMPLERS:
        answer("simulation", {"players": 5, "sampler": sampler, "samples": 1, "cells": [[16, 4]]})
        for monotonic in (True, False):
            answer(
                "simulation", {"players": 2, "sampler": sampler, "samples": 1, "cells": [[2]], "monotonic": monotonic}
            )
    answer("check", {"players": 2, "samples": 1})
    # An elimination, and not a diagram, because oxidd's threads would not survive the fork.
    ring = minimal([(player, player + 1) for player in range(39)] + [(0, 39)])
    circuit = Elimination(40, ring, DEFAULT_LIMITS.job_memory_bytes, unwatched).circuit(0)
    read_points(circuit, 40, unwatched, cheapest_variable(circuit))
    read_series(circuit, 4, unwatched)
    rehash(np.zeros((0, 4), np.int32), np.zeros(2, np.int32), 0)
    note_compiled()
