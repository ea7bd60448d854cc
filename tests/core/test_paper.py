"""Fritz and Moretti's examples and propositions, number for number. Player k is index k - 1."""

from itertools import combinations
from math import comb

import pytest

from core.answers import answer
from core.counting.engines.unions import count_supersets, signed_unions
from core.counting.methods.reduced import reduced_family
from core.counting.polynomials import TOTALS
from core.counting.read.difference import pair_family
from core.model.limits import unwatched
from tests.cases import PAPER, PAPER_ORDERS, orders
from tests.reference import Reference, minimal, upward_closed_sets

MEMORY = 2**30


def family(text):
    return tuple(tuple(int(digit) - 1 for digit in word) for word in text.split())


FIRST, SECOND = family("13 234 235 245"), family("13 23 245")
BEST = "12345 ~ 1234 ~ 1235 ~ 1245 ~ 1345 ~ 2345 ~ 123 ~ 134 ~ 135 ~ 234 ~ 235 ~ 245 ~ 13"
LISTED = {"notation": f"({BEST}) > 23", "completion": "last"}


@pytest.mark.parametrize("method", ["auto", "inclusion_exclusion", "reduced", "truth_table", "diagram"])
@pytest.mark.parametrize("body", [PAPER, LISTED])
def test_example_1(body, method):
    result = answer("ranking", {**body, "scores": True, "method": method})
    lexcel, l1 = (result["solutions"][name]["scores"] for name in ("lexcel", "l1"))
    assert (lexcel["1"], lexcel["2"]) == (["9", "0", "7"], ["9", "1", "6"])
    assert (l1["1"][0][1], l1["2"][0][1]) == ("1", "0")
    assert orders(result) == PAPER_ORDERS
    assert result["disagreements"] == {
        "tie_breaks": 0,
        "inversions": 1,
        "pairs": [{"kind": "inversion", "lexcel": "2", "l1": "1"}],
    }
    assert method in ("auto", result["method"])


@pytest.mark.parametrize("body", [PAPER, LISTED])
def test_example_1_minimal_winning_coalitions(body):
    levels = answer("ranking", {**body, "minimal": True})["minimal"]
    assert [["".join(members) for members in level["minimal"]] for level in levels] == [
        ["13", "234", "235", "245"],
        ["13", "23", "245"],
        [""],
    ]


def test_example_1_terms():
    """The paper's 2^3 + 3*2 - (2*2 + 4) + 4 - 1, with equal unions merged: 2^3 + 2 - 1."""
    with_player_1 = [tuple(sorted({0, *members})) for members in FIRST]
    signs = {union: sign for union, sign in signed_unions(with_player_1, 5, MEMORY).items() if sign}
    assert signs == {0b00101: 1, 0b11011: 1, 0b11111: -1}


def test_example_2():
    assert reduced_family(FIRST, 0) == reduced_family(SECOND, 0) == family("13 1245")
    assert reduced_family(FIRST, 1) == family("123 234 235 245")
    assert reduced_family(SECOND, 1) == family("23 245")


def test_example_3():
    families = pair_family(FIRST, 0, rival=1), pair_family(FIRST, 1, rival=0)
    assert families == (family("13"), family("234 235 245"))
    sums = [count_supersets(sets, 4, TOTALS, MEMORY, unwatched)[0] for sets in families]
    assert sums == [2**2, 3 * 2**1 - 3 * 2**0 + 2**0]
    assert answer("comparison", {**PAPER, "pair": [1, 2], "method": "difference"})["solutions"] == {
        "lexcel": {"winner": "2", "class": 2, "difference": "-1"},
        "l1": {"winner": "1", "class": 1, "size": 2, "difference": "1"},
    }


def test_the_l1_difference_formula_holds_for_cumulative_classes_only():
    """Between players 1 and 2 at size 2, the second class differs by -1, and the first two together by 0."""
    ours, theirs = (count_supersets(pair_family(SECOND, i, 1 - i), 4, 4, MEMORY, unwatched) for i in (0, 1))
    scores = answer("ranking", {**PAPER, "scores": True})["solutions"]["l1"]["scores"]
    assert ours[2] - theirs[2] == 0
    assert int(scores["1"][1][1]) - int(scores["2"][1][1]) == -1


@pytest.fixture(scope="module")
def antichains():
    return [tuple(tuple(sorted(members)) for members in minimal(upset)) for upset in upward_closed_sets(range(5))]


def test_the_bound_on_reduced_families_is_corrected_for_odd_n(antichains):
    assert len(antichains) == 7581
    assert max(len(reduced_family(sets, 0)) for sets in antichains) == comb(4, 2) == 6 > comb(4, 5 // 2 - 1)


def test_the_bound_on_pair_families_holds(antichains):
    assert max(len(pair_family(sets, 0, 1)) for sets in antichains) == comb(3, 5 // 2 - 1)


@pytest.mark.parametrize("n", range(4, 10))
def test_the_middle_layers_reach_the_bounds(n):
    lower, upper = (tuple(combinations(range(n), size)) for size in (n // 2, (n + 1) // 2))
    assert len(reduced_family(lower, 0)) == comb(n - 1, n // 2 - 1)
    assert len(reduced_family(upper, 0)) == comb(n - 1, n // 2)
    assert len(pair_family(lower, 0, 1)) == comb(n - 2, n // 2 - 1)


def test_the_reference_itself_gives_the_papers_numbers():
    reference = Reference.of({**PAPER, "players": [1, 2, 3, 4, 5]})
    assert [len(tie) for tie in reference.classes] == [13, 1, 18]
    assert reference.totals[1][0] == reference.totals[2][0] == 9
    assert reference.disagreements() == (0, 1)
