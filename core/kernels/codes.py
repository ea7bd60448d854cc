"""The solutions that the kernels know. This module does not load Numba.

Each code is a bit of its own, so that a family of solutions is a mask and nothing depends on their order.
"""

from collections.abc import Iterable

LEXCEL = 1 << 0
L1 = 1 << 1
DUAL_LEXCEL = 1 << 2
L2 = 1 << 3
LP = 1 << 4
LP_STAR = 1 << 5
BANZHAF = 1 << 6
SHAPLEY = 1 << 7
ORDINAL_BANZHAF = 1 << 8
COPELAND = 1 << 9
KRAMER_SIMPSON = 1 << 10
CP_MAJORITY = 1 << 11
DOMINANCE = 1 << 12
CUMULATIVE_DOMINANCE = 1 << 13

BY_WORTHS = BANZHAF | SHAPLEY
BY_WINS = COPELAND | KRAMER_SIMPSON | CP_MAJORITY | DOMINANCE
BY_CONTESTS = BY_WINS | ORDINAL_BANZHAF
RELATIONS = CP_MAJORITY | DOMINANCE | CUMULATIVE_DOMINANCE

CODES = {
    "lexcel": LEXCEL,
    "l1": L1,
    "dual_lexcel": DUAL_LEXCEL,
    "l2": L2,
    "lp": LP,
    "lp_star": LP_STAR,
    "banzhaf": BANZHAF,
    "shapley": SHAPLEY,
    "ordinal_banzhaf": ORDINAL_BANZHAF,
    "copeland": COPELAND,
    "kramer_simpson": KRAMER_SIMPSON,
    "cp_majority": CP_MAJORITY,
    "dominance": DOMINANCE,
    "cumulative_dominance": CUMULATIVE_DOMINANCE,
}


def have_kernels(solutions: Iterable[str]) -> bool:
    """Say whether the kernels know all of these solutions."""
    return all(name in CODES for name in solutions)
