"""Compiles every kernel, or loads it from Numba's cache, so that no job has to."""

import numpy as np

from core.answers import answer
from core.counting.contests import contests_in_list
from core.counting.diagrams.modular import read_modular
from core.counting.diagrams.nodes import Nodes
from core.counting.methods.weighted import ByWeight
from core.model.limits import DEFAULT_LIMITS, unwatched
from core.model.rankings import ListedRanking
from core.model.rules import weighted
from core.simulation import SAMPLERS


def warm_up() -> None:
    answer("ranking", {"levels": [{"minimal": [[1, 2], [2, 3]]}], "solutions": ["l1", "copeland"]})
    answer("ranking", {"levels": [{"minimal": [list(range(12)), list(range(1, 13))]}], "method": "truth_table"})
    contests_in_list(ListedRanking(2, (((0,),), ((1,),))), unwatched)
    ByWeight(2, weighted({0: 1, 1: 2}, 2), DEFAULT_LIMITS.job_memory_bytes, unwatched).count(2, 0)
    for sampler in SAMPLERS:
        answer("simulation", {"players": 5, "sampler": sampler, "samples": 1, "cells": [[16, 4]]})
    # The diagram of one player is written out, because oxidd's threads would not survive the fork.
    dictator = Nodes([0], [1], [(0, 1)], np.array([[0, 0, 0, 0], [0, 1, 1, 1], [0, 0, 1, 0]]), root=2)
    read_modular(dictator, 1, unwatched)
