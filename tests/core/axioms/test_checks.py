"""The check of axioms, against `tests/axioms.py`."""

import json
import random
import re
from itertools import product

import numpy as np
import pytest

import coalrank
from coalrank.titles import title
from core.answers import answer
from core.answers.checks import CHECK
from core.axioms.counterexamples import Counterexamples
from core.axioms.definitions import AXIOMS
from core.axioms.families import drawn_in_families
from core.axioms.rankings import Rankings, Setting
from core.axioms.shrinking import shrunk
from core.domains import tables
from core.domains.domain import Domain
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, unwatched
from core.solutions import SOLUTIONS
from tests import axioms as slow

# The slow version's cases are kept, and are shared by these tests.
pytestmark = pytest.mark.xdist_group("axioms")

ALL = [name for name, solution in SOLUTIONS.items() if solution.about.reads_counts]
SAID = {
    r"(\d+) ties with (\d+)": lambda verdict, a, b: verdict(a, b) == "tie",
    r"(\d+) is better than (\d+)": lambda verdict, a, b: verdict(a, b) == "better",
    r"(\d+) cannot be compared with (\d+)": lambda verdict, a, b: verdict(a, b) == "incomparable",
}


def sizes_in(by_axiom):
    found = {axiom: outcome.get("counterexample") for axiom, outcome in by_axiom.items()}
    return {axiom: each and (each["players"], each["classes"]) for axiom, each in found.items()}


def ranked_again(solution, request):
    """The verdicts that the product gives when the request is sent back."""
    [outcome] = coalrank.rank(**request, solutions=[solution]).json["solutions"].values()
    if "at_least" in outcome:
        return lambda i, j: slow.VERDICTS[j in outcome["at_least"][i], i in outcome["at_least"][j]]
    rank = {player: place for place, tie in enumerate(outcome["order"]) for player in tie}
    return lambda i, j: slow.VERDICTS[rank[i] <= rank[j], rank[j] <= rank[i]]


def assert_is_counterexample(found, solution, axiom, monotonic):
    rankings = list(map(slow.ranking_of, found["rankings"]))
    assert [len(slow.players_of(ranking)) for ranking in rankings] == [found["players"]] * len(rankings)
    assert max(map(len, rankings)) == found["classes"]
    assert all(("levels" in request) == monotonic for request in found["rankings"])

    verdicts = [ranked_again(solution, request) for request in found["rankings"]]
    cases = slow.cases_in(axiom, rankings[:2], *found["pair"])
    assert any(
        [ranking for ranking, _, _ in case] == rankings
        and not slow.is_met(axiom, [verdict(i, j) for verdict, (_, i, j) in zip(verdicts, case, strict=True)])
        for case in cases
    )
    assert_text_is_true(found, rankings, verdicts, title(getattr(solution, "__name__", solution)), axiom)


def assert_text_is_true(found, rankings, verdicts, solution, axiom):
    demand, i, j, premise, named, did = re.fullmatch(
        r"The axiom demands: (.*) Here i is (\d+) and j is (\d+), and (.*)\. But by (.*?), (.*)\.", found["text"]
    ).groups()
    assert (demand, [i, j], named) == (AXIOMS[axiom].demands, found["pair"], solution)
    for clause, verdict in zip(did.split("; "), verdicts, strict=True):
        [is_true] = [
            check(verdict, *said.groups()) for words, check in SAID.items() if (said := re.search(words, clause))
        ]
        assert is_true, clause

    first, last = rankings[0], rankings[-1]
    if axiom == "neutrality":
        new = {name: name for name in slow.players_of(first)} | dict(re.findall(r"(\d+) to (\d+)", premise))
        assert new in slow.renamings(first)[last]
    if axiom == "k_desirability":
        k = int(premise.removeprefix("that is so for k = "))
        assert slow.dominates(slow.leads(first, i, j, k))
        assert not any(lead for size in range(k) for lead in slow.leads(first, i, j, size))
    if axiom == "responsiveness":
        moved = frozenset(re.findall(r"\d+", premise))
        assert (i in moved, j in moved, slow.without(first, moved)) == (True, False, slow.without(last, moved))
    assert set(re.findall(r"S\+(\S+?)\b", premise)) <= {i, j}


def assert_counterexamples(result, solutions):
    for solution, by_axiom in zip(solutions, result["solutions"].values(), strict=True):
        for axiom, outcome in by_axiom.items():
            assert (outcome["verdict"] == "fails") == ("counterexample" in outcome)
            if "counterexample" in outcome:
                assert_is_counterexample(outcome["counterexample"], solution, axiom, result["monotonic"])


@pytest.mark.parametrize("bounds", [(3, 3, True), (2, 4, True), (4, 2, True), (2, 4, False), (3, 2, False)], ids=str)
def test_every_solution_and_axiom_against_the_slow_check(bounds):
    players, classes, monotonic = bounds
    result = answer("check", {"players": players, "classes": classes, "monotonic": monotonic, "solutions": ALL})
    assert result["rankings"] == sum(len(slow.all_rankings(n, classes, monotonic)) for n in range(2, players + 1))
    for solution, by_axiom in result["solutions"].items():
        assert sizes_in(by_axiom) == {axiom: slow.smallest_failure(solution, axiom, *bounds) for axiom in slow.AXIOMS}
    assert_counterexamples(result, ALL)


@pytest.mark.parametrize("bounds", [(3, 3, True), (2, 4, False)], ids=str)
def test_a_solution_that_is_wrong_on_one_ranking_is_caught_just_when_the_slow_check_catches_it(bounds):
    """Lex-cel meets most of the axioms, and a solution under which all tie meets the others."""
    rng, outcomes = random.Random(1), set()
    for is_lexcel, odd_one in product([True, False], rng.sample(slow.all_rankings(*bounds), 12)):
        odd_scores = {name: [rng.randrange(2)] for name in slow.players_of(odd_one)}

        def score(classes, player, is_lexcel=is_lexcel, odd_one=odd_one, odd_scores=odd_scores):
            if tuple(classes) == odd_one:
                return odd_scores[player]
            return [is_lexcel * sum(player in coalition for coalition in tie) for tie in classes]

        def own(ranking, player, score=score):
            return score(ranking.classes, player)

        result = coalrank.check(solutions=[own], players=bounds[0], classes=bounds[1], monotonic=bounds[2]).json
        expected = {axiom: slow.smallest_failure(score, axiom, *bounds) for axiom in slow.AXIOMS}
        assert sizes_in(result["solutions"]["own"]) == expected
        assert_counterexamples(result, [own])
        outcomes |= {(axiom, size is None) for axiom, size in expected.items()}
    assert outcomes == set(product(slow.AXIOMS, [True, False]))


def test_each_counterexample_behind_the_manuals_tables_is_one():
    for bounds in ({"players": 4, "classes": 4}, {"players": 3, "classes": 4, "monotonic": False}):
        assert_counterexamples(answer("check", {**bounds, "solutions": ALL}), ALL)


def test_monotonicity_hides_what_tells_lexcel_from_l1_up_to_four_players():
    def telling(**bounds):
        result = answer("check", {"axioms": ["k_desirability", "coalitional_anonymity"], **bounds})
        assert_counterexamples(result, ["lexcel", "l1"])
        return [list(sizes_in(by_axiom).values()) for by_axiom in result["solutions"].values()]

    assert telling(players=3, monotonic=False) == [[(3, 2), None], [None, (3, 2)]]
    assert telling(players=4, classes=4) == [[None, None], [None, None]]
    assert telling(players=5) == [[(5, 2), None], [None, (5, 2)]]


@pytest.mark.parametrize("body", [{"players": 5}, {"players": 3, "classes": 4, "monotonic": False}])
def test_the_sizes_found_do_not_depend_on_the_shards(body):
    """With so many, the two rankings of a case mostly fall to different shards."""
    check = CHECK.read({**body, "solutions": ["l1", "cp_majority"]}, DEFAULT_LIMITS)
    whole, pieces = (
        CHECK.work.merge(check, [CHECK.work.compute(check, k, n, unwatched) for k in range(n)]) for n in (1, 37)
    )
    assert list(map(sizes_in, whole["solutions"].values())) == list(map(sizes_in, pieces["solutions"].values()))
    assert_counterexamples(pieces, check.solutions)


def test_a_search_at_random_never_says_holds_and_repeats_from_its_seed():
    body = {"players": 7, "classes": 4, "samples": 200, "solutions": ["lexcel", "lp"]}
    result = answer("check", body)
    assert {outcome["verdict"] for outcome in result["solutions"]["lexcel"].values()} == {"fails", "not_found"}
    assert sizes_in(result["solutions"]["lexcel"])["k_desirability"] == (5, 2)
    assert answer("check", body | {"seed": result["seed"]}) == result
    assert_counterexamples(result, body["solutions"])


@pytest.mark.parametrize("monotonic", [True, False])
def test_a_fault_that_needs_six_players_is_found_at_random_and_shrunk_to_them(monotonic):
    def fickle(ranking, player):
        """Lex-cel, but from six players on upside down."""
        sign = 1 if len(ranking.players) < 6 else -1
        return [sign * sum(player in coalition for coalition in tie) for tie in ranking.classes]

    axioms = ["symmetry", "strict_desirability"]
    bounds = {"players": 7, "classes": 3, "monotonic": monotonic}
    result = coalrank.check(solutions=[fickle], axioms=axioms, samples=80, seed=1, **bounds).json
    assert sizes_in(result["solutions"]["fickle"]) == {"symmetry": None, "strict_desirability": (6, 2)}
    assert_counterexamples(result, [fickle])


@pytest.mark.parametrize("monotonic", [True, False])
def test_drawn_families_meet_the_premises_among_many_players_and_their_cases_shrink(monotonic):
    """No small ranking is gone through here, so all that is found comes from the draws."""
    domain, solutions = Domain(7, 4, monotonic), ["lexcel", "l1", "lp", "kramer_simpson"]
    drawn = drawn_in_families(domain, 7, [2, 3, 4], 4000, np.random.default_rng(1))
    assert drawn.shape[1] == 4000 and drawn.max() == 3
    assert tables.are_monotonic(drawn).all() == monotonic

    found = Counterexamples()
    found.look_in(Rankings(drawn, Setting(solutions, domain, unwatched)), AXIOMS.values())
    expected = {("lexcel", "k_desirability"), ("l1", "coalitional_anonymity"), ("lp", "responsiveness")}
    assert expected <= found.keys()
    assert all(shrunk(found[key], key[0], AXIOMS[key[1]], domain).size < found[key].size for key in expected)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"axioms": ["desirabilty"]}, 'Did you mean "desirability"'),
        ({"solutions": ["lexcel", "least_squares"]}, "least_squares needs the coalitions' values"),
        ({"solutions": ["birnbaum"]}, "birnbaum needs each player's chance"),
        ({"axioms": []}, "minimum length"),
        ({"players": 11}, "10"),
        ({"players": 8, "classes": 100, "samples": 1}, "at most 64 classes"),
    ],
)
def test_refusals(body, words):
    with pytest.raises(Refusal, match=words):
        CHECK.read(body, DEFAULT_LIMITS)


@pytest.mark.parametrize(
    "body",
    [
        {"players": 6, "classes": 6},
        {"players": 5, "classes": 4},
        {"players": 10, "monotonic": False},
        {"players": 4, "classes": 16, "solutions": ALL},
        {"players": 10, "classes": 9, "samples": 10**9},
    ],
)
def test_what_is_too_large_is_refused_with_bounds_and_samples_that_would_fit(body):
    with pytest.raises(Refusal) as refusal:
        CHECK.read(body, DEFAULT_LIMITS)
    offers = list(map(json.loads, re.findall(r"\{.*?\}", str(refusal.value))))
    assert "samples" in offers[-1] and (len(offers) > 1 or "samples" in body)
    for offer in offers:
        CHECK.read(body | offer, DEFAULT_LIMITS)
