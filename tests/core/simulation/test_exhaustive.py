"""The exact count, and what it settles of the paper's section 5."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from core.answers import answer
from core.simulation.exhaustive import _neighbour_swaps
from core.simulation.tallies import COUNTS
from tests.reference import Reference, subsets, upward_closed_sets


@pytest.fixture(scope="module")
def five():
    return answer("simulation", {"players": 5, "sampler": "exhaustive"})


def test_the_numbers_of_rankings_are_dedekind_numbers(five):
    """A ranking of three classes on n players is an upward-closed set on n + 1."""
    totals = [answer("simulation", {"players": n, "sampler": "exhaustive"})["totals"] for n in (2, 3, 4)]
    assert [total["rankings"] for total in [*totals, five["totals"]]] == [20, 168, 7581, 7_828_354]
    assert [total["differing"] for total in totals] == [0, 0, 0]


@pytest.mark.parametrize("cell", [(16, 0), (13, 1), (1, 14), (19, 12)])
def test_cells_against_the_reference(five, cell):
    upsets, everything, expected = upward_closed_sets(range(5)), set(subsets(range(5))), Counter()
    seconds = [upset for upset in upsets if len(upset) == sum(cell)]
    for first in (upset for upset in upsets if len(upset) == cell[0]):
        for second in (upset for upset in seconds if first <= upset):
            ties, inversions = Reference(range(5), [first, second - first, everything - second]).disagreements()
            expected.update(rankings=1, tie_breaks=ties, inversions=inversions, differing=int(ties + inversions > 0))
    [found] = [found for found in five["cells"] if tuple(found["sizes"][:2]) == cell]
    assert {name: found[name] for name in COUNTS} == {name: expected[name] for name in COUNTS}
    assert found["tie_break_rate"] == expected["tie_breaks"] / (expected["rankings"] * 10) > 0


def test_the_corners_are_white_as_corrected(five):
    assert not any(cell["differing"] for cell in five["cells"] if sum(cell["sizes"][:2]) <= 12)
    assert not any(cell["differing"] for cell in five["cells"] if cell["sizes"][0] >= 20)
    assert not any(cell["differing"] for cell in five["cells"] if cell["sizes"][1] >= 20)


def test_the_second_corner_as_printed_fails_in_91_cells(five):
    assert sum(cell["differing"] > 0 for cell in five["cells"] if sum(cell["sizes"][:2]) >= 20) == 91


def test_five_players_have_tie_breaks_but_no_inversion_on_the_edges(five):
    edges = [cell for cell in five["cells"] if 0 in cell["sizes"]]
    assert not any(cell["inversions"] for cell in edges)
    assert max(five["cells"], key=lambda cell: cell["tie_break_rate"]) in edges


def test_five_players_stay_under_ten_percent(five):
    assert 0.05 < max(cell["tie_break_rate"] + cell["inversion_rate"] for cell in five["cells"]) < 0.1


def test_six_players_have_an_inversion_on_an_edge():
    result = answer("simulation", {"players": 6, "cells": [[32, 0]], "seed": 1})
    reference = Reference.of(result["examples"]["inversion"])
    assert [len(tie) for tie in reference.classes] == [32, 32]
    assert reference.disagreements()[1] > 0


@pytest.mark.parametrize("players", range(2, 7))
def test_the_swaps_visit_every_renaming_once(players):
    order = np.arange(players)
    seen = [tuple(order)]
    for place in _neighbour_swaps(players):
        order[place : place + 2] = order[place + 1], order[place]
        seen.append(tuple(order))
    assert sorted(seen) == list(permutations(range(players)))
