"""Gates, modules, elimination, symmetry, and L(1) without totals."""

import random
import shlex
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given

from core import counting
from core.answers import answer
from core.counting.engines.circuits.compiled import CompiledMethod
from core.counting.engines.diagrams.modules import modules_of
from core.counting.simplify.groups import Grouping
from core.counting.simplify.parts import independent_parts
from core.counting.simplify.symmetry import Symmetries
from core.counting.simplify.twins import twins
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, OverLimit, unwatched
from core.model.rules import Minimal, support
from core.schemas import read_request
from tests.cases import gated_body, monotonic_body, names, orders, random_sets, randoms
from tests.reference import Reference, assert_scores_and_orders, minimal

pytestmark = pytest.mark.usefixtures("lazy_counts")


@pytest.mark.parametrize("method", [name for name in counting.METHOD_NAMES if name != "weighted"])
@given(rng=randoms)
def test_shared_gates(method, rng):
    body = gated_body(rng, most=9)
    assert_scores_and_orders(answer("ranking", {**body, "method": method, "scores": True}), Reference.of(body))


@given(randoms)
def test_the_minimal_coalitions_of_gates(rng):
    body = gated_body(rng, most=7)
    expected = minimal(Reference.of(body).classes[0])
    for form in (body, {**body, "players": names(30)}):
        found = answer("ranking", {**form, "minimal": True, "solutions": ["lexcel"]})["minimal"][0]["minimal"]
        assert set(map(frozenset, found)) == expected


def test_a_module_is_a_part_whose_players_occur_nowhere_else():
    formula = "(a or b and c) and (d or e) or (d or f) and g"
    question = read_request("ranking", {"levels": [{"formula": f"2 of ({formula}, d and h, e and f)"}]})
    found = modules_of(Grouping(8, question.ranking.levels[0]).of_twins(unwatched))
    assert [support(module) for module in found] == [(0, 1, 2)]


@pytest.mark.parametrize("options", [{}, {"method": "diagram"}, {"method": "truth_table"}, {"minimal": True}])
def test_gates_that_are_deep_and_would_be_vast_written_out(options):
    """Each gate uses the one below it twice, and means the same as it."""
    gates = {"g0": {"formula": "a and b or 2 of (c, d, e)"}}
    for number in range(1, 3000):
        below = {"gate": f"g{number - 1}"}
        gates[f"g{number}"] = {"any": [{"all": [below, "abcde"[number % 5]]}, below]}
    found = answer("ranking", {"gates": gates, "levels": [{"gate": "g2999"}], "scores": True, **options})
    plain = {"players": list("abcde"), "levels": [{"minimal": ["ab", "cd", "ce", "de"]}]}
    assert_scores_and_orders(found, Reference.of(plain))


def test_a_long_chain_of_alternating_gates():
    """g(k) = p(k) or g(k-1) for odd k, and p(k) and g(k-1) for even k."""
    gates, winning = {"g0": "p0"}, 1
    for number in range(1, 1200):
        gates[f"g{number}"] = {"any" if number % 2 else "all": [f"p{number}", {"gate": f"g{number - 1}"}]}
        winning += 2**number * (number % 2)
    body = {"gates": gates, "levels": [{"gate": "g1199"}], "solutions": ["banzhaf"], "scores": ["p0", "p1199"]}
    scores = answer("ranking", body)["solutions"]["banzhaf"]["scores"]
    assert scores == {"p0": f"1/{2**1199}", "p1199": f"{2**1199 - (winning - 2**1199)}/{2**1199}"}


@pytest.mark.parametrize("seed", range(3))
def test_elimination_agrees_with_the_diagram_on_a_tree_of_sets(seed):
    rng, sets = random.Random(seed), [["p0", "p1", "p2"]]
    for player in names(70)[3:]:
        sets.append([player, *rng.sample(rng.choice(sets), 2)])
    body = {"levels": [{"minimal": sets}], "scores": True}
    found = [answer("ranking", {**body, "method": method})["solutions"] for method in ("elimination", "diagram")]
    assert found[0] == found[1]
    assert orders(answer("ranking", {"levels": body["levels"]})) == orders({"solutions": found[1]})


@given(randoms)
def test_a_symmetry_is_claimed_only_between_players_with_equal_counts(rng):
    body = rng.choice([monotonic_body, gated_body])(rng, most=8)
    levels, reference = read_request("ranking", body).ranking.levels, Reference.of(body)
    twin = twins(len(body["players"]), levels, unwatched)
    symmetries = Symmetries(twin, levels, unwatched)
    for i, j in combinations(set(twin), 2):
        assert not symmetries.tie(i, j) or reference.table[f"p{i}"] == reference.table[f"p{j}"]


def test_a_renaming_is_a_symmetry_only_if_the_sets_move_with_their_players():
    # Vertices 0 to 2 are the players, 3 is the rule, 4 and 5 are its sets, and 6 is the level.
    symmetries = Symmetries([0, 1, 2], [Minimal(((0, 1), (0, 2)))], unwatched)
    both, players, sets = [0, 2, 1, 3, 5, 4, 6], [0, 2, 1, 3, 4, 5, 6], [0, 1, 2, 3, 5, 4, 6]
    assert [symmetries._is_symmetry(np.array(image)) for image in (both, players, sets)] == [True, False, False]


def test_only_the_minimal_sets_of_a_gate_count_against_the_limit():
    body = {"levels": [{"formula": "(a or b or c) and (d or e or f)"}], "minimal": True}
    level = answer("ranking", body, replace(DEFAULT_LIMITS, max_minimal_coalitions=20))["minimal"][0]
    assert level["minimal"] == [[first, second] for first in "abc" for second in "def"]


def test_a_ring_and_two_triangles_look_alike_and_are_not():
    rings = [list(pair) for ring in ((0, 1, 2, 0), (3, 4, 5, 3), (*range(6, 36), 6)) for pair in pairwise(ring)]
    counts = counting.count(read_request("ranking", {"levels": [{"minimal": rings}]}).ranking)
    assert [counts.are_symmetric(*pair) for pair in ((0, 4), (6, 20), (0, 6))] == [True, True, False]


def test_ties_by_symmetry_need_no_large_sizes(monkeypatch):
    asked, count = [], CompiledMethod.count
    monkeypatch.setattr(
        CompiledMethod, "count", lambda self, sizes, wait: asked.append(sizes) or count(self, sizes, wait)
    )
    players = names(200)
    body = {"levels": [{"minimal": [list(pair) for pair in pairwise([*players, "p0"])]}]}
    assert orders(answer("ranking", body))["l1"] == [players]
    assert asked == [0, 4]


def test_l1_alone_works_where_lexcel_is_out_of_reach():
    """Sets of three are the smallest winners, so a player in more of them is the better."""
    rule, limits = random_sets(2, 120, 300, 3), replace(DEFAULT_LIMITS, job_memory_bytes=2**27)
    with pytest.raises(Refusal, match=r'Lex-cel .* "solutions": \["l1"\]'):
        answer("ranking", {"levels": [rule]}, limits)
    result = answer("ranking", {"levels": [rule], "solutions": ["l1"]})
    times = Counter(player for members in set(map(frozenset, rule["minimal"])) for player in members)
    ranked = [times[player] for tie in orders(result)["l1"] for player in tie]
    assert (result["method"], ranked) == ("small_unions", sorted(ranked, reverse=True))


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"gates": {"x": {"gate": "y"}, "y": {"any": ["a", {"gate": "x"}]}}, "levels": ["a"]}, "gates.x", '"x", "y"'),
        ({"gates": {"pump": "a"}, "levels": [{"all": [{"gate": "pomp"}]}]}, "levels[0].all[0].gate", 'mean "pump"'),
        ({"levels": [{"at_least": 3, "of": ["a", "b"]}]}, "levels[0].at_least", "0 to 2"),
        ({"levels": [{"not": "a"}]}, "levels[0]", "monotonic"),
        ({"levels": [{"formula": "a & !b"}]}, "levels[0].formula", '"b" is negated here'),
        ({"levels": [{"formula": "a xor b"}]}, "levels[0].formula", "character 3"),
        ({"notation": "a", "gates": {}}, "gates", "means nothing"),
    ],
)
def test_refusals(body, field, words):
    with pytest.raises(Refusal, match=words) as refusal:
        read_request("ranking", body)
    assert refusal.value.field == field


def test_gates_have_a_limit_of_their_own():
    with pytest.raises(OverLimit, match="MAX_GATES"):
        read_request(
            "ranking", {"gates": dict.fromkeys("xyz", "a"), "levels": ["a"]}, replace(DEFAULT_LIMITS, max_gates=2)
        )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on the address space")
def test_a_diagram_fits_a_gibibyte_of_address_space_and_the_deepest_fits_its_stack():
    small = "coalrank.rank(levels=[{'formula': 'a and (b or c) or b and d'}], method='diagram').order()[0]"
    limited = (
        f"ulimit -v 1048576; exec {shlex.quote(sys.executable)} -c {shlex.quote(f'import coalrank; print({small})')}"
    )
    assert subprocess.check_output(["bash", "-c", limited], text=True) == "['a', 'b']\n"
    chain = {"minimal": [[number, number + 1] for number in range(4999)]}
    compared = answer("comparison", {"levels": [chain], "pair": [0, 1], "method": "diagram", "solutions": ["lexcel"]})
    assert compared["solutions"]["lexcel"]["winner"] == "1"


@pytest.mark.parametrize(
    ("sets", "parts", "needs_all"),
    [
        ([(0, 1), (2, 3), (3, 4)], [[(0, 1)], [(2, 3), (3, 4)]], False),
        ([(0, 1), (0, 2)], [[(0,)], [(1,), (2,)]], True),
        ([(0, 1), (1, 2), (0, 2)], [[(0, 1), (1, 2), (0, 2)]], True),
    ],
)
def test_sets_fall_into_the_parts_that_share_no_player(sets, parts, needs_all):
    assert independent_parts(Minimal(tuple(sets))) == ([Minimal(tuple(part)) for part in parts], needs_all)
