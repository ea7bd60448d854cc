"""Sweeps a circuit for many lanes, a few at a time. A lane is one set of chances modulo one prime."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.counting.engines.aside import run_aside
from core.model.limits import Watch

Array = NDArray[Any]

# Beyond this, the memory that is touched costs more than the wider batch saves.
USUAL_SCRATCH_BYTES, MOST_SCRATCH_BYTES = 2**24, 2**28
BYTES_PER_NODE_AND_LANE = 12
FEWEST_LANES, USUAL_LANES, MOST_LANES = 4, 16, 64
# A long reading takes a second core. More would mostly take them from other jobs.
THREADS = 2
STEPS_WORTH_THREADS = 3_000_000


def in_batches(fill: Callable[[Iterator[slice], Array, Array], None], nodes: int, lanes: int, watch: Watch) -> None:
    """Have `fill` go through all the lanes, perhaps in several threads.

    It is given batches of one width, of which the last two may overlap, and the kernel's `value` and `share` for them.
    """
    threads = THREADS if nodes * lanes > STEPS_WORTH_THREADS else 1
    width = min(_width(BYTES_PER_NODE_AND_LANE * nodes * threads), lanes)

    def watched(starts: range, watch: Watch) -> Iterator[slice]:
        for start in starts:
            watch(start / lanes)
            yield slice(min(start, lanes - width), min(start + width, lanes))

    def work(starts: range, watch: Watch) -> None:
        # A residue between -2^24 and 2^24 fits in half the room, and reading them is what takes the time.
        fill(watched(starts, watch), np.empty((nodes, width), np.float32), np.empty((nodes, width)))

    starts = range(0, lanes, width)
    if threads == 1:
        work(starts, watch)
    else:
        run_aside([partial(work, starts[thread::threads]) for thread in range(threads)], watch)


def _width(bytes_per_lane: int) -> int:
    wanted = min(max(USUAL_SCRATCH_BYTES // bytes_per_lane, USUAL_LANES), MOST_LANES)
    return max(min(wanted, MOST_SCRATCH_BYTES // bytes_per_lane) // 8 * 8, FEWEST_LANES)
