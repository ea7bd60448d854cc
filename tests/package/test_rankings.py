"""`coalrank.rankings`, and what a ranking says of itself."""

from itertools import islice, permutations

import pytest

import coalrank
from core.domains.domain import Domain
from core.kernels.codes import CODES
from core.solutions import SOLUTIONS
from tests import axioms as slow


@pytest.mark.parametrize("bounds", [(2, 9, False), (3, 3, False), (3, 8, True), (4, 3, True), (5, 2, True)], ids=str)
def test_every_ranking_comes_once_and_those_with_fewest_classes_first(bounds):
    players, classes, monotonic = bounds
    found = [tuple(ranking.classes) for ranking in coalrank.rankings(players, classes, monotonic=monotonic)]
    assert sorted(map(len, found)) == list(map(len, found))
    assert len(found) == len(set(found))
    assert set(found) == set(slow.all_rankings(*bounds))


@pytest.mark.parametrize(
    ("bounds", "count"),
    [
        ((3, 8, True), 1_784),
        ((3, 8, False), 545_835),
        ((4, 4, True), 138_875),
        ((4, 2, False), 65_535),
        ((5, 3, True), 7_813_194),
        # The sixth Dedekind number, but for the one of its sets that is empty.
        ((6, 2, True), 7_828_353),
    ],
)
def test_the_rankings_are_counted_without_listing_them(bounds, count):
    domain = Domain(*bounds)
    assert sum(map(domain.count, domain.sizes_of(domain.players))) == count


@pytest.mark.parametrize("bounds", [(4, 4, True), (4, 2, False), (3, 5, False)], ids=str)
def test_the_shards_of_a_size_make_up_all_of_it(bounds):
    domain = Domain(*bounds)
    size = domain.sizes[-1]
    listed = [bytes(table) for shard in range(7) for batch in domain.listed(size, shard, 7) for table in batch.T]
    assert len(listed) == len(set(listed)) == domain.count(size)


@pytest.mark.parametrize("monotonic", [True, False])
@pytest.mark.parametrize(("players", "classes", "samples"), [(3, 8, 25), (5, 4, 6), (7, 3, 1)])
def test_each_compiled_solution_on_every_pair_against_its_definition(players, classes, samples, monotonic):
    """As the definitions are neutral, this also shows that one pair can stand for all."""
    assert set(CODES) == {name for name, solution in SOLUTIONS.items() if solution.about.reads_counts}
    for ranking in coalrank.rankings(players, classes, monotonic=monotonic, samples=samples, seed=1):
        for solution in CODES:
            for i, j in islice(permutations(ranking.players, 2), 20):
                assert ranking.verdict(solution, i, j) == slow.verdict(solution, tuple(ranking.classes), i, j)


def test_samples_keep_to_the_bounds_and_repeat_from_their_seed():
    drawn = list(coalrank.rankings(6, 4, samples=60, seed=5))
    assert (len(set(drawn)) > 50, {len(ranking.classes) for ranking in drawn}) == (True, {2, 3, 4})
    assert all(slow.reference(tuple(ranking.classes)).is_monotonic() for ranking in drawn)
    assert (
        drawn == list(coalrank.rankings(6, 4, samples=60, seed=5)) != list(coalrank.rankings(6, 4, samples=60, seed=6))
    )


def test_a_conjecture_takes_one_line_and_its_counterexample_can_be_ranked():
    assert all(r.order("lexcel") == r.order("l1") for r in coalrank.rankings(players=4, classes=3))
    found = next(r for r in coalrank.rankings(players=5, classes=32) if r.order("lexcel") != r.order("l1"))
    assert (found.players, len(found.classes)) == (["1", "2", "3", "4", "5"], 2)
    for result in (coalrank.rank(found), coalrank.rank(str(found)), *coalrank.rank_many([found])):
        assert result.order("l1") == found.order("l1") == slow.reference(tuple(found.classes)).order("l1")


def test_a_ranking_of_ones_own_has_names_orders_and_verdicts():
    ranking = coalrank.Ranking(["Ann", "Bo", "Cy"], [[{"Ann"}], [{"Bo"}], [{"Bo", "Cy"}], [{"Ann", "Cy"}]])
    assert str(ranking) == "{Ann} > {Bo} > {Bo, Cy} > {Ann, Cy}"
    assert ranking.order() == [["Ann"], ["Bo"], ["Cy"]]
    assert [ranking.verdict(name, "Bo", "Ann") for name in ("l1", "cp_majority", "dominance")] == [
        "worse",
        "tie",
        "incomparable",
    ]
    assert ranking.order(lambda ranking, player: len(player)) == [["Ann"], ["Bo", "Cy"]]
    assert ranking.verdict(lambda ranking, player: len(player), "Cy", "Ann") == "worse"


def test_mistakes_are_named():
    ranking = next(coalrank.rankings(3))
    with pytest.raises(ValueError, match="dominance gives no order"):
        ranking.order("dominance")
    with pytest.raises(ValueError, match="no player 4"):
        ranking.verdict("l1", 1, 4)
    with pytest.raises(coalrank.Refused, match='Did you mean "lexcel"'):
        ranking.order("lexcell")
    with pytest.raises(coalrank.Refused, match="least_squares needs"):
        ranking.order("least_squares")
    with pytest.raises(coalrank.Refused, match="`samples`"):
        coalrank.rankings(players=7)
