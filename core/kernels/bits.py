"""The kernel decorator, and bit operations that the kernels share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from core.kernels.cache import cache_folder

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function with Numba, and keep the result on disk."""
    # Numba reads its setting when a function is decorated. It is put back for the sake of other programs' kernels.
    usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, njit(cache=cache_folder() is not None, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = usual


def inlined(function: Function) -> Function:
    """The same, for a small function that is copied into its callers."""
    return cast(Function, njit(inline="always", error_model="numpy")(function))


def without_allocation(function: Function) -> Function:
    """The same, for a loop that makes no array. It counts no references to arrays, which can take half of its time."""
    return cast(Function, njit(_nrt=False, error_model="numpy")(function))


@intrinsic
def _popcount(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(word), generate


popcount = cast(Callable[[Any], int], _popcount)
"""The number of set bits of a 64-bit word, in one instruction."""

# A word of a truth table holds the 64 coalitions of players 0 to 5: bit b is the coalition with mask b.
HOLDING = np.array([sum(1 << b for b in range(64) if b >> player & 1) for player in range(6)], np.uint64)
OF_SIZE = np.array([sum(1 << b for b in range(64) if b.bit_count() == size) for size in range(7)], np.uint64)
