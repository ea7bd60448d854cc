"""Every method against the reference."""

import random

import pytest
from hypothesis import given

from core.answers import answer
from core.counting.choose.choice import METHODS
from core.counting.engines.circuits.circuit import PRIME_BITS
from core.counting.engines.circuits.points import read_points
from core.counting.engines.circuits.series import read_series
from core.counting.engines.circuits.variables import cheapest_variable, variables
from core.counting.engines.diagrams.search import compile_rule
from core.counting.method import Unsuitable
from core.counting.methods import truth_table
from core.counting.methods.elimination import Elimination
from core.counting.polynomials import TOTALS, Poly, coarsened
from core.counting.simplify.groups import Grouping
from core.model.limits import unwatched
from core.model.rules import Minimal, renumbered, support
from core.schemas import read_request
from tests.cases import any_rule, listed_body, monotonic_body, names, orders, random_sets, randoms, set_rule, vote_rule
from tests.reference import Reference, assert_scores_and_orders, meets, minimal, subsets

pytestmark = pytest.mark.usefixtures("lazy_counts")

MEMORY = 2**30


@pytest.mark.parametrize(
    "method", ["auto", "inclusion_exclusion", "reduced", "truth_table", "diagram", "elimination", "small_unions"]
)
@given(rng=randoms)
def test_mixed_and_nested_rules(method, rng):
    body = monotonic_body(rng)
    assert_scores_and_orders(answer("ranking", {**body, "method": method, "scores": True}), Reference.of(body))


@given(randoms)
def test_a_truth_table_in_numpy_and_in_kernels(rng):
    players = names(rng.randint(5, 8))
    rule = any_rule(rng, players)
    question = read_request("ranking", {"players": players, "levels": [rule]})
    method = truth_table.TruthTable(len(players), question.ranking.levels[0], MEMORY, unwatched)
    winning = [own for own in subsets(players) if meets(own, rule)]
    for tally in (method.count_in_numpy(), method.count_in_kernels()):
        for player, name in enumerate(question.names):
            sizes = [len(own) for own in winning if name in own]
            assert tally.containing(player) == Poly([sizes.count(size) for size in range(9)])


@given(randoms)
def test_weighted_with_several_quotas(rng):
    players = names(rng.randint(5, 9))
    weights = vote_rule(rng, players)["weights"]
    body = {"players": players, "levels": [{"weights": weights, "quota": f"{rng.randint(1, 99)}%"} for _ in range(3)]}
    assert_scores_and_orders(answer("ranking", {**body, "method": "weighted", "scores": True}), Reference.of(body))


@given(randoms)
def test_listed_rankings(rng):
    body = listed_body(rng)
    result, reference = answer("ranking", {**body, "scores": True}), Reference.of(body)
    assert_scores_and_orders(result, reference)
    assert result["monotonic"] == reference.is_monotonic()
    assert (result["disagreements"]["tie_breaks"], result["disagreements"]["inversions"]) == reference.disagreements()


@pytest.mark.parametrize("method", ["auto", "inclusion_exclusion", "diagram", "elimination", "small_unions"])
@given(rng=randoms)
def test_orders_from_small_sizes_first(method, rng):
    body = monotonic_body(rng, set_rule, fewest=9, most=10)
    solutions, reference = ["lexcel", "l1", "l2", "lp", "lp_star"], Reference.of(body)
    result = answer("ranking", {**body, "method": method, "solutions": solutions})
    assert orders(result) == {name: reference.order(name) for name in solutions}


@given(randoms)
def test_more_levels_than_are_counted_one_by_one(rng):
    players = names(7)
    levels = [{"minimal": [rng.sample(players, 6 - level // 10)]} for level in range(40)]
    body = {"players": players, "levels": [*levels, any_rule(rng, players)]}
    assert_scores_and_orders(answer("ranking", {**body, "scores": True}), Reference.of(body))


def double_majority(rng, players):
    vote = {"weights": {name: rng.choice([1, 2, 7, 30, 31]) for name in players}, "quota": f"{rng.randint(30, 80)}%"}
    heads = [{"weights": dict.fromkeys(players, 1), "quota": rng.randint(1, len(players))} for _ in range(2)]
    return {"any": [{"all": [vote, heads[0]]}, heads[1]]}


def game(rng, make_rule):
    """One rule on the players whom it names, and its winning coalitions."""
    while True:
        players = names(rng.randint(5, 9))
        written = make_rule(rng, players)
        [rule] = read_request("ranking", {"players": players, "levels": [written]}).ranking.levels
        if named := support(rule):
            own = [players[player] for player in named]
            winning = [
                {own.index(name) for name in coalition} for coalition in subsets(own) if meets(coalition, written)
            ]
            return len(own), renumbered(rule, {player: place for place, player in enumerate(named)}), winning


def assert_tally(tally, sizes, players, winning):
    def expected(coalitions):
        if sizes == TOTALS:
            return [len(coalitions)]
        return [sum(len(coalition) == size for coalition in coalitions) for size in range(sizes + 1)]

    def found(counts):
        return [coarsened(counts, tally.sizes, sizes)[size] for size in range(sizes + 1)]

    assert found(tally.winning) == expected(winning)
    for player in range(players):
        assert found(tally.containing(player)) == expected([coalition for coalition in winning if player in coalition])


@pytest.mark.parametrize("kind", METHODS)
def test_each_method_class_in_each_detail(kind):
    rng, counted = random.Random(1), 0
    for make_rule in [set_rule, vote_rule, double_majority, any_rule] * 15:
        players, rule, winning = game(rng, make_rule)
        for sizes in (TOTALS, min(3, players), players):
            method = kind(players, rule, MEMORY, unwatched)
            try:
                method.estimate(sizes)
            except Unsuitable:
                continue
            assert_tally(method.count(sizes, float("inf")), sizes, players, winning)
            counted += 1
    assert counted >= 45


@pytest.mark.parametrize("read", [read_points, read_series])
@given(rng=randoms)
def test_both_ways_to_read_a_diagram(read, rng):
    players, rule, winning = game(rng, any_rule)
    nodes = compile_rule(Grouping(players, rule), MEMORY, float("inf"), unwatched)
    for sizes in (min(3, players), players):
        assert_tally(read(nodes, sizes, unwatched), sizes, players, winning)


@given(randoms)
def test_a_circuit_in_each_variable(rng):
    """Each bound is held against the coefficients, since one prime would hide a wrong bound among so few players."""
    players, rule, winning = game(rng, any_rule)
    circuits = [compile_rule(Grouping(players, rule), MEMORY, float("inf"), unwatched)]
    if isinstance(rule, Minimal):
        circuits.append(Elimination(players, rule, MEMORY, unwatched).circuit(0))
    for circuit in circuits:
        x, p, q = variables(circuit)
        for variable in (x, p, q):
            assert_tally(read_points(circuit, players, unwatched, variable), players, players, winning)
        for variable, chance in ((p, Poly([0, 1])), (q, Poly([1, -1]))):
            for given_in in [set(), *({player} for player in range(players))]:
                won = [set(coalition) for coalition in winning if given_in <= set(coalition)]
                met = sum((chance ** len(one - given_in) * (1 - chance) ** (players - len(one)) for one in won), Poly())
                assert sum(map(abs, met.coeffs())) <= variable.most


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("inner", "outer", "name"), [("any", "all", "q"), ("all", "any", "p")])
def test_wide_gates_are_read_in_a_variable_that_takes_few_primes(inner, outer, name, threads, monkeypatch):
    """30 gates of 7 players each: the polynomials are powers, by hand."""
    monkeypatch.setattr("core.counting.engines.circuits.lanes.STEPS_WORTH_THREADS", 0)
    monkeypatch.setattr("core.counting.engines.circuits.lanes.THREADS", threads)
    gates = [{inner: names(210)[start : start + 7]} for start in range(0, 210, 7)]
    [rule] = read_request("ranking", {"levels": [{outer: gates}]}).ranking.levels
    circuit = compile_rule(Grouping(210, rule), MEMORY, float("inf"), unwatched)
    variable, x, everyone = cheapest_variable(circuit), Poly([0, 1]), Poly([1, 1])
    if inner == "any":
        gate = everyone**7 - 1
        expected = gate**30, x * everyone**6 * gate**29
    else:
        gate = everyone**7 - x**7
        expected = everyone**210 - gate**30, x * (everyone**209 - (everyone**6 - x**6) * gate**29)
    tally = read_points(circuit, 210, unwatched, variable)
    assert (variable.name, variable.bits // PRIME_BITS) == (name, 1)
    assert (tally.winning, tally.containing(100)) == expected


def test_a_truth_table_in_many_chunks(monkeypatch):
    monkeypatch.setattr(truth_table, "CHUNK_PLAYERS", 12)
    weights = {name: 3 + place * place % 11 for place, name in enumerate(names(14))}
    body = {"players": names(14), "levels": [{"all": [random_sets(1, 14, 9, 4), {"weights": weights, "quota": 40}]}]}
    assert_scores_and_orders(answer("ranking", {**body, "method": "truth_table", "scores": True}), Reference.of(body))


@pytest.mark.parametrize("method", ["auto", "difference", "diagram"])
@given(rng=randoms)
def test_comparisons(method, rng):
    body = listed_body(rng) if method == "auto" and rng.random() < 0.5 else monotonic_body(rng)
    pair = rng.sample(body["players"], 2)
    result = answer("comparison", {**body, "pair": pair, "method": method})
    assert result["solutions"] == Reference.of(body).verdicts(*pair)


@given(randoms)
def test_minimal_coalitions(rng):
    body = monotonic_body(rng, most=7)
    classes = Reference.of(body).classes
    expected = [minimal([coalition for tie in classes[: k + 1] for coalition in tie]) for k in range(len(classes))]
    listed = {"players": body["players"], "classes": [[sorted(coalition) for coalition in tie] for tie in classes]}
    # Idle players take the ranking beyond a table, to the other way of finding them.
    for form in (body, listed, {**body, "players": names(30)}):
        found = answer("ranking", {**form, "minimal": True, "solutions": ["lexcel"]})["minimal"]
        assert [set(map(frozenset, level["minimal"])) for level in found] == expected


@pytest.mark.parametrize("method", ["weighted", "auto"])
def test_a_voter_without_weight_beside_a_count_of_heads(method):
    weights, heads = {"a": 2, "b": 1, "c": 0}, dict.fromkeys("abc", 1)
    levels = [
        {"all": [{"weights": weights, "quota": 3}, {"weights": heads, "quota": 2}]},
        {"weights": weights, "quota": 2},
    ]
    body = {"players": list("abc"), "levels": levels}
    assert answer("ranking", {**body, "method": method, "solutions": ["lexcel"], "scores": True})["solutions"] == {
        "lexcel": {
            "order": [["a"], ["b"], ["c"]],
            "scores": {"a": ["2", "2", "0"], "b": ["2", "0", "2"], "c": ["1", "1", "2"]},
        }
    }


@pytest.mark.parametrize("method", ["truth_table", "inclusion_exclusion", "reduced", "diagram", "elimination"])
@given(rng=randoms)
def test_a_named_method_changes_no_class_of_a_list(method, rng):
    reference = Reference.of(monotonic_body(rng, most=5))
    classes = [[sorted(coalition) for coalition in tie] for tie in reference.classes]
    body = {"players": reference.players, "classes": classes, "scores": True, "method": method}
    assert_scores_and_orders(answer("ranking", body), reference)
