from itertools import pairwise

import pytest
from hypothesis import given

from core.answers import answer
from core.counting.read.contests import contests_in_list, contests_in_table
from core.model.limits import unwatched
from core.schemas import read_request
from core.solutions import SOLUTIONS
from tests.cases import any_body, listed_body, monotonic_body, names, randoms, vote_rule
from tests.reference import Reference, digits

pytestmark = pytest.mark.usefixtures("either_counts")

ALL = [name for name, solution in SOLUTIONS.items() if solution.about.reads_counts and not solution.about.needs_worths]


def relation(outcome):
    """The pairs (i, j) with i at least as good as j."""
    if "at_least" in outcome:
        return {(i, j) for i, others in outcome["at_least"].items() for j in others}
    order = outcome["order"]
    return {(i, j) for place, tie in enumerate(order) for i in tie for lower in order[place:] for j in lower}


def test_there_are_nineteen_with_definitions_and_sources():
    assert len(SOLUTIONS) == 19
    assert all(solution.about.definition and solution.about.source for solution in SOLUTIONS.values())


@given(randoms)
def test_each_solution_against_its_definition(rng):
    body = any_body(rng)
    found, reference = answer("ranking", {**body, "solutions": ALL})["solutions"], Reference.of(body)
    players = body["players"]
    for name in ALL:
        if SOLUTIONS[name].is_order:
            assert found[name] == {"order": reference.order(name)}, name
        else:
            at_least = {i: [j for j in players if i == j or reference.at_least(name, i, j)] for i in players}
            assert found[name] == {"at_least": at_least}, name


@given(randoms)
def test_votes_take_a_short_cut_to_the_same_orders(rng):
    players = names(rng.randint(5, 8))
    weights = vote_rule(rng, players)["weights"]
    body = {"players": players, "levels": [{"weights": weights, "quota": f"{share}%"} for share in (80, 45, 15)]}
    found, reference = answer("ranking", {**body, "solutions": ALL[:6]})["solutions"], Reference.of(body)
    assert found == {name: {"order": reference.order(name)} for name in ALL[:6]}


@given(randoms)
def test_scores_are_what_the_definitions_compare(rng):
    body = any_body(rng)
    found, reference = answer("ranking", {**body, "solutions": ALL, "scores": True})["solutions"], Reference.of(body)
    for i in body["players"]:
        own, by_size = reference.key("lp", i)
        table = reference.table[i]
        blank = [0] * (len(table[0]) - 1)
        expected = {
            "dual_lexcel": reference.totals[i],
            "l2": [[sum(row), *row] for row in table],
            "lp": [1 - own, *by_size],
            "lp_star": [row if k < -own else [int(k == -own), *blank] for k, row in enumerate(table)],
            "ordinal_banzhaf": reference.key("ordinal_banzhaf", i),
            "copeland": reference.key("copeland", i),
            "kramer_simpson": -reference.key("kramer_simpson", i),
        }
        assert {name: found[name]["scores"][i] for name in expected} == {
            name: digits(score) for name, score in expected.items()
        }


@given(randoms)
def test_a_comparison_has_the_winner_of_the_definition(rng):
    body = any_body(rng)
    i, j = pair = rng.sample(body["players"], 2)
    method = "difference" if "levels" in body and rng.random() < 0.5 else "auto"
    found = answer("comparison", {**body, "solutions": ALL, "pair": pair, "method": method})["solutions"]
    reference = Reference.of(body)
    for name in ALL:
        both = reference.at_least(name, i, j), reference.at_least(name, j, i)
        assert found[name]["winner"] == {(True, False): i, (False, True): j}.get(both), name
        assert found[name].get("comparable", True) == any(both), name


@given(randoms)
def test_renaming_players_only_renames_the_result(rng):
    body = listed_body(rng)
    alias = dict(zip(body["players"], rng.sample(body["players"], len(body["players"])), strict=True))
    renamed = {**body, "classes": [[[alias[name] for name in members] for members in tie] for tie in body["classes"]]}
    before, after = (answer("ranking", {**one, "solutions": ALL})["solutions"] for one in (body, renamed))
    for name in ALL:
        assert {(alias[i], alias[j]) for i, j in relation(before[name])} == relation(after[name]), name


@given(randoms)
def test_the_order_of_the_players_changes_no_relation(rng):
    body = monotonic_body(rng)
    shuffled = {**body, "players": rng.sample(body["players"], len(body["players"]))}
    before, after = (answer("ranking", {**one, "solutions": ALL})["solutions"] for one in (body, shuffled))
    assert {name: relation(before[name]) for name in ALL} == {name: relation(after[name]) for name in ALL}


@given(randoms)
def test_dominance_is_respected_in_total_rankings(rng):
    body = monotonic_body(rng) if rng.random() < 0.7 else {**listed_body(rng), "completion": "last"}
    found = {
        name: relation(outcome) for name, outcome in answer("ranking", {**body, "solutions": ALL})["solutions"].items()
    }
    strictly = {(i, j) for i, j in found["dominance"] if (j, i) not in found["dominance"]}
    for name in (
        "lexcel",
        "l1",
        "dual_lexcel",
        "l2",
        "lp",
        "lp_star",
        "ordinal_banzhaf",
        "cp_majority",
        "cumulative_dominance",
    ):
        assert found["dominance"] <= found[name], name
    for name in ("lexcel", "l1", "dual_lexcel", "l2", "cp_majority", "cumulative_dominance"):
        assert not {(j, i) for i, j in strictly} & found[name], name


@pytest.mark.parametrize("compare", [contests_in_list, contests_in_table])
@given(rng=randoms)
def test_both_ways_to_compare_coalitions(compare, rng):
    body = {**listed_body(rng), "completion": rng.choice(["none", "last"])}
    found, reference, players = (
        compare(read_request("ranking", body).ranking, unwatched),
        Reference.of(body),
        body["players"],
    )
    assert found.wins().tolist() == [[reference.d(i, j) for j in players] for i in players]
    assert list(map(found.marginal, range(len(body["players"])))) == [
        reference.key("ordinal_banzhaf", i) for i in players
    ]


def test_a_short_list_among_many_players():
    body = {"players": names(70), "classes": [[["p1", "p2"]], [["p1", "p3"]]], "completion": "last"}
    result = answer("ranking", {**body, "solutions": ["lexcel", "ordinal_banzhaf"], "scores": ["p1", "p9"]})
    assert result["solutions"]["lexcel"]["scores"]["p1"] == ["1", "1", str(2**69 - 2)]
    assert result["solutions"]["ordinal_banzhaf"]["scores"] == {"p1": "2", "p9": "-2"}
    assert result["monotonic"] is False


def test_only_the_first_thousand_disagreements_are_listed():
    """Each a-player is in one small set and each b-player in two large ones, so all 40 x 40 pairs invert."""
    small, large = [f"a{number}" for number in range(40)], [f"b{number}" for number in range(40)]
    sets = [[name] for name in small] + [[large[place - 1], large[place]] for place in range(40)]
    found = answer("ranking", {"classes": [sets]})["disagreements"]
    assert (found["inversions"], found["tie_breaks"], len(found["pairs"])) == (1600, 0, 1000)


@pytest.mark.parametrize("solution", ["cp_majority", "dominance"])
@given(rng=randoms)
def test_a_relations_verdict_is_by_the_contests_of_the_pair(solution, rng):
    body = listed_body(rng)
    reference = Reference.of(body)
    for i, j in pairwise(body["players"]):
        verdict = answer("comparison", {**body, "pair": [i, j], "solutions": [solution]})["solutions"][solution]
        forward, backward = reference.at_least(solution, i, j), reference.at_least(solution, j, i)
        assert verdict["winner"] == (None if forward == backward else i if forward else j)
        assert verdict["winner"] is None or verdict["difference"] == str(reference.d(i, j) - reference.d(j, i))


@pytest.mark.parametrize("count", [1, 10, 11])
def test_orders_on_either_side_of_the_largest_table(count):
    players = names(count)
    weights = {name: 2 + number**2 % 7 for number, name in enumerate(players)}
    body = {"players": players, "levels": [{"minimal": [players[-3:]]}, {"weights": weights, "quota": "40%"}]}
    found, reference = answer("ranking", {**body, "solutions": ALL[:6]})["solutions"], Reference.of(body)
    assert found == {name: {"order": reference.order(name)} for name in ALL[:6]}
