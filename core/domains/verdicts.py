"""What solutions say of every pair of players, in many rankings at once."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from core import counting
from core.counting.read.contests import contests
from core.domains.tables import Tables, as_bytes, from_bytes, listed, players_in
from core.kernels.codes import BY_CONTESTS, CODES
from core.model.limits import Watch
from core.model.players import ranks
from core.model.rankings import ListedRanking
from core.solutions import SOLUTIONS, Evidence
from core.solutions.indices import shapley_weights
from core.solutions.own import OwnSolution
from core.solutions.solution import Solution

# The verdicts on players i and j, as said of i. One bit is for not being at most as good, and one for the reverse.
TIE, BETTER, WORSE, INCOMPARABLE = range(4)

Verdicts = NDArray[np.int8]


def verdicts_of(solutions: Sequence[str], tables: Tables, watch: Watch) -> Verdicts:
    """Find verdicts[solution, i, j, ranking]. The classes must be numbered without gaps."""
    watch(0)
    players = players_in(tables)
    verdicts = np.zeros((len(solutions), players, players, tables.shape[1]), np.int8)
    if not tables.size:
        return verdicts
    tables = np.ascontiguousarray(tables)
    if compiled := {name: verdicts[place] for place, name in enumerate(solutions) if name in CODES}:
        _fill_by_kernels(compiled, tables)
    for place, name in enumerate(solutions):
        if name not in CODES:
            at_least = _at_least(SOLUTIONS[name], tables, watch)
            verdicts[place] = BETTER * ~at_least.swapaxes(0, 1) + WORSE * ~at_least
    return verdicts


def seconds_for_verdicts(solutions: Sequence[str], players: int, classes: int) -> float:
    """Estimate the time for one ranking, on one core. A caller's own function is taken to be a quick one."""
    coalitions = 2**players
    seconds = 1e-9 * coalitions * classes
    if any(CODES.get(name, 0) & BY_CONTESTS for name in solutions):
        seconds += 3e-10 * coalitions * players**2
    for name in solutions:
        if name in CODES:
            seconds += 2e-9 * players**2
        elif isinstance(SOLUTIONS[name], OwnSolution):
            seconds += 1e-5 + 1e-7 * coalitions * players
        else:
            seconds += 1e-3 + 5e-6 * coalitions
    return seconds


def _fill_by_kernels(verdicts: dict[str, Verdicts], tables: Tables) -> None:
    """Rankings that come together share most of their cumulative classes, so each of those is reduced only once."""
    from core.kernels.tables import cumulative_classes, find_leads, number_columns, reduce_sets, spread_leads

    players, levels = players_in(tables), max(int(tables.max()), 1)
    sets = cumulative_classes(tables, levels)
    sets = sets.reshape(len(sets), -1)
    numbers, firsts = number_columns(sets)
    weights = np.array(shapley_weights(players).with_player)
    masks, indices = reduce_sets(players, sets.take(firsts, axis=1), weights)

    codes = np.array([CODES[name] for name in verdicts])
    ends = numbers.reshape(levels, -1).T.copy()
    for leads, of_solution in zip(find_leads(tables, codes, masks, indices, ends), verdicts.values(), strict=True):
        spread_leads(leads, of_solution)


def _at_least(solution: Solution, tables: Tables, watch: Watch) -> NDArray[np.bool_]:
    """Find at_least[i, j, ranking] for a solution that has no kernel. Equal rankings are judged once."""
    from core.kernels.tables import number_columns

    numbers, firsts = number_columns(tables)
    distinct = tables.take(firsts, axis=1)
    if isinstance(solution, OwnSolution):
        own_ranks = from_bytes(solution.ranks_in(players_in(tables), as_bytes(distinct), watch))
        at_least = own_ranks[:, None] <= own_ranks
    else:
        at_least = np.stack([_by_definition(solution, table, watch) for table in distinct.T], axis=-1)
    return at_least.take(numbers, axis=-1)


def _by_definition(solution: Solution, table: Tables, watch: Watch) -> NDArray[np.bool_]:
    watch(0)
    ranking = ListedRanking(players_in(table), listed(table))
    rows = solution.rank(Evidence(counting.count(ranking), partial(contests, ranking, watch)))
    players = range(ranking.players)
    if not solution.is_order:
        return np.array([[other in below for other in players] for below in rows])
    rank = ranks(rows)
    return np.array([[rank[player] <= rank[other] for other in players] for player in players])
