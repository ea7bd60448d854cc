"""Beyond 64 players no reference can go, so the methods are held against closed forms and each other."""

import random
from dataclasses import replace
from itertools import pairwise
from math import comb

import pytest

from core.answers import answer
from core.counting.methods.diagram import Diagram
from core.counting.methods.truth_table import TruthTable
from core.counting.methods.weighted import ByWeight
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, unwatched
from core.model.rules import weighted
from tests.cases import names, orders, random_sets


def scores(body, method="auto", solution="l1"):
    return answer("ranking", {"scores": True, **body, "method": method})["solutions"][solution]["scores"]


@pytest.mark.parametrize("method", ["auto", "weighted", "diagram"])
def test_a_majority_of_201(method):
    body = {"levels": [{"weights": dict.fromkeys(names(201), 1), "quota": 101}], "scores": ["p7"]}
    assert scores(body, method)["p7"][0] == [str(comb(200, size - 1) * (size >= 101)) for size in range(1, 202)]


@pytest.mark.parametrize("method", ["auto", "diagram"])
def test_sixty_disjoint_pairs(method):
    """With p0 in, a coalition loses only if p1 is out and no other pair is whole."""
    players = names(120)
    body = {"levels": [{"minimal": [players[place : place + 2] for place in range(0, 120, 2)]}]}
    assert scores(body, method, "lexcel")["p0"] == [str(2**119 - 3**59), str(3**59)]
    assert scores(body, method)["p0"][1] == [str(comb(59, size) * 2**size) for size in range(120)]


def test_a_ring_of_a_hundred():
    """The losing coalitions are the independent sets; with p0 in, those of a path of 97."""
    players = names(100)
    body = {"levels": [{"minimal": [[players[place - 1], players[place]] for place in range(100)]}]}
    assert scores(body)["p0"][1] == [str(comb(max(98 - size, 0), size)) for size in range(100)]
    assert orders(answer("ranking", body))["l1"] == [players]


def test_a_group_of_thousands():
    body = {"levels": [{"weights": dict.fromkeys(names(1501), 1), "quota": 751}], "solutions": ["lexcel"]}
    winning = 2**1499 + comb(1500, 750) // 2
    assert scores({**body, "scores": ["p0"]}, "diagram", "lexcel")["p0"][0] == str(winning)


def test_two_chambers():
    house, senate = names(150), [f"s{seat}" for seat in range(31)]
    chambers = [{"weights": dict.fromkeys(house, 1), "quota": 76}, {"weights": dict.fromkeys(senate, 1), "quota": 16}]
    expected = sum(comb(149, size) for size in range(75, 150)) * 2**30
    assert scores({"levels": [{"all": chambers}], "scores": ["p0"]}, solution="lexcel")["p0"][0] == str(expected)


@pytest.mark.parametrize("seed", range(3))
def test_weighted_agrees_with_the_diagram(seed):
    rng = random.Random(seed)
    weights = {name: rng.randint(1, 25) for name in names(70)}
    heads = {"weights": dict.fromkeys(weights, 1), "quota": 45}
    levels = [{"all": [{"weights": weights, "quota": "66%"}, heads]}, {"weights": weights, "quota": "50%"}]
    assert scores({"levels": levels}, "weighted") == scores({"levels": levels}, "diagram")


@pytest.mark.parametrize("seed", range(3))
def test_the_papers_methods_agree_with_the_diagram(seed):
    body = {"players": names(80), "levels": [random_sets(seed, 80, 4, 20), random_sets(seed + 9, 80, 4, 12)]}
    expected = scores(body, "diagram")
    assert scores(body, "inclusion_exclusion") == scores(body, "reduced") == expected
    pair = {**body, "pair": ["p1", "p2"]}
    assert (
        answer("comparison", {**pair, "method": "difference"})["solutions"] == answer("comparison", pair)["solutions"]
    )


def test_the_truth_table_agrees_with_the_diagram_across_chunks():
    body = {"players": names(25), "levels": [random_sets(3, 25, 30, 6)]}
    assert scores(body, "truth_table") == scores(body, "diagram")


@pytest.mark.parametrize("players", [5, 6, 7, 11, 12, 13, 22, 23])
def test_a_full_truth_table_overflows_no_counter(players):
    """Every coalition of two or more wins."""
    rule = weighted(dict.fromkeys(range(players), 1), 2)
    tally = TruthTable(players, rule, DEFAULT_LIMITS.job_memory_bytes, unwatched).count(players, 0)
    assert tally.winning.coeffs() == [0, 0, *(comb(players, size) for size in range(2, players + 1))]
    for player in range(players):
        assert tally.containing(player).coeffs() == [0, 0, *(comb(players - 1, size) for size in range(1, players))]


def test_a_shuffled_rule_gives_the_same_scores():
    """In a bad order, a ladder of 120 rungs has a diagram of about 2^60 nodes."""
    rungs = [[f"a{step}", f"b{step}"] for step in range(120)]
    sets = rungs + [
        [rungs[step][side], rungs[step + 1][side], f"c{step // 5}"] for step in range(119) for side in (0, 1)
    ]
    rng = random.Random(1)
    original = sorted({name for members in sets for name in members})
    alias = dict(zip(original, rng.sample(names(len(original)), len(original)), strict=True))
    shuffled = [[alias[name] for name in members] for members in rng.sample(sets, len(sets))]
    plain, renamed = (
        scores({"levels": [{"minimal": family}], "solutions": ["lexcel"]}, solution="lexcel")
        for family in (sets, shuffled)
    )
    assert {alias[name]: score for name, score in plain.items()} == renamed


def test_a_shuffled_grid_is_counted_within_a_small_budget():
    """A grid is the same when turned over, so its four corners tie, and they matter least."""
    players = random.Random(1).sample(names(300), 300)
    rows = [players[start : start + 10] for start in range(0, 300, 10)]
    edges = [list(edge) for line in [*rows, *zip(*rows, strict=True)] for edge in pairwise(line)]
    body = {"levels": [{"minimal": edges}], "solutions": ["lexcel"]}
    last = orders(answer("ranking", body, replace(DEFAULT_LIMITS, job_memory_bytes=2**29)))["lexcel"][-1]
    assert set(last) == {rows[0][0], rows[0][-1], rows[-1][0], rows[-1][-1]}


def test_weights_with_many_digits_are_exact():
    """Among powers of two, the coalition with mask m weighs m, so exactly those from the quota on win."""
    weights, quota = {name: 2**place for place, name in enumerate(names(36))}, 2**35 + 12345
    body = {"levels": [{"weights": weights, "quota": quota}], "solutions": ["lexcel"], "scores": ["p0", "p35"]}
    found = scores(body, "weighted", "lexcel")
    assert (found["p35"][0], found["p0"][0]) == (str(2**36 - quota), str((2**36 - quota + 1) // 2))


@pytest.mark.parametrize(
    ("options", "details"), [({"solutions": ["lexcel"]}, [0]), ({}, [0, 4]), ({"scores": ["p0"]}, [0, 60])]
)
def test_only_what_was_asked_is_counted(monkeypatch, options, details):
    asked, count = [], Diagram.count
    monkeypatch.setattr(
        Diagram, "count", lambda self, sizes, patience: asked.append(sizes) or count(self, sizes, patience)
    )
    players = names(60)
    sets = [players[place : place + 2] for place in range(59)] + [[players[0], players[2], players[4]]]
    answer("ranking", {"levels": [{"minimal": sets}], "method": "diagram", **options})
    assert asked[: len(details)] == details
    assert len(asked) == 1 or "solutions" not in options


def test_a_single_vote_needs_no_sizes_for_its_orders(monkeypatch):
    asked, count = [], ByWeight.count
    monkeypatch.setattr(
        ByWeight, "count", lambda self, sizes, patience: asked.append(sizes) or count(self, sizes, patience)
    )
    weights = {name: place + 1 for place, name in enumerate(names(90))}
    result = answer("ranking", {"levels": [{"weights": weights, "quota": "50%"}]})
    assert orders(result)["l1"] == [[name] for name in reversed(weights)]
    assert asked == [0]


def test_a_rule_that_is_too_hard_says_what_was_tried():
    body = {"levels": [random_sets(1, 120, 400, 4)]}
    with pytest.raises(Refusal) as refusal:
        answer("ranking", body, replace(DEFAULT_LIMITS, job_memory_bytes=2**24))
    for words in ("truth_table takes at most", "diagram passed", "inclusion_exclusion met more", "would help"):
        assert words in str(refusal.value)


def test_auto_falls_back_when_the_diagram_runs_out():
    body = {"players": names(31), "levels": [random_sets(1, 31, 300, 7)], "solutions": ["lexcel"]}
    result = answer("ranking", body, replace(DEFAULT_LIMITS, job_memory_bytes=2**20))
    assert result["method"] == "truth_table"


class Stop(Exception):
    pass


@pytest.mark.parametrize(
    ("method", "rule"),
    [
        ("inclusion_exclusion", random_sets(1, 60, 20, 9)),
        ("reduced", random_sets(1, 60, 12, 9)),
        ("difference", random_sets(1, 60, 20, 9)),
        ("truth_table", random_sets(1, 36, 20, 9)),
        ("diagram", random_sets(1, 50, 30, 4)),
        ("weighted", {"weights": {name: 1000 + place**2 for place, name in enumerate(names(80))}, "quota": "50%"}),
        ("weighted", {"weights": {name: 10**12 + place**7 for place, name in enumerate(names(30))}, "quota": "50%"}),
    ],
)
def test_every_method_reports_progress_and_can_be_stopped(method, rule):
    def watch(done):
        assert 0 <= done <= 1
        if 0.01 < done < 0.49:
            raise Stop

    with pytest.raises(Stop):
        answer(
            "comparison",
            {
                "levels": [rule],
                "players": names(36 if method == "truth_table" else 80),
                "pair": ["p1", "p2"],
                "method": method,
            },
            watch=watch,
        )
