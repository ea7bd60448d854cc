"""Entries with opponents, against the definition written out with a dense matrix."""

import numpy as np
import pytest
from sklearn.linear_model import Ridge

import coalrank
from coalrank.sheets import comparison_rows, ranking_rows
from core.answers import answer
from core.formats import packed
from core.model.errors import Refusal
from core.schemas.fields import named_sets
from tests.cases import names
from tests.core.solutions.test_least_squares import by_definition, covariance_over_all_penalties

FIT = ["least_squares"]


def season(seed, players=8, rows=80, sizes=(2, 3)):
    """Different pairs of line-ups, as 1 for a member and −1 for an opponent, with values and weights."""
    rng = np.random.default_rng(seed)
    marks = np.zeros((3 * rows, players), int)
    for row in marks:
        own, others = rng.choice(sizes, 2)
        drawn = rng.permutation(players)
        row[drawn[:own]], row[drawn[own : own + others]] = 1, -1
    marks = rng.permutation(np.unique(marks, axis=0))[:rows]
    weights = rng.integers(1, 20, rows)
    return marks, 3 + marks @ rng.normal(size=players) + rng.normal(0, 3 / np.sqrt(weights)), weights


def body_of(marks, values, weights, **fields):
    players = np.array(names(marks.shape[1]))
    entries = [
        {"coalition": list(players[row == 1]), "against": list(players[row == -1]), "value": value, "weight": weight}
        for row, value, weight in zip(marks, values.tolist(), weights.tolist(), strict=True)
    ]
    return {"players": players.tolist(), "values": entries, "solutions": FIT, **fields}


def fit(*rows, **fields):
    return answer("ranking", body_of(*rows, **fields))["solutions"]["least_squares"]


def numbers(by_player):
    return list(by_player.values())


def in_attack_and_defence(marks):
    return np.hstack([marks.clip(0, 1), marks.clip(-1, 0)])


def entry(coalition, against, value, **more):
    return {"coalition": list(coalition), "against": list(against), "value": value, **more}


# With 120 players, the products are added pair by pair.
@pytest.mark.parametrize(("seed", "players", "rows"), [(0, 8, 80), (1, 8, 30), (2, 120, 400)])
def test_a_margin_adds_the_members_and_subtracts_the_opponents(seed, players, rows):
    marks, values, weights = season(seed, players, rows)
    found = fit(marks, values, weights)
    ridge = Ridge(found["penalty"]).fit(marks, values, weights / weights.mean())
    assert numbers(found["values"]) == pytest.approx(ridge.coef_, abs=1e-8)
    assert "attack" not in found

    given = fit(marks, values, weights, penalty=2)
    covariance = by_definition(marks, values, weights, 2).spread / (rows - 1)
    assert numbers(given["errors"]) == pytest.approx(np.sqrt(covariance.diagonal()))


@pytest.mark.parametrize("seed", range(3))
def test_attack_and_defence_add_up_and_each_has_its_own_errors(seed):
    marks, values, weights = season(seed)
    rows = in_attack_and_defence(marks), values, weights
    found = fit(marks, values, weights, sides="attack")
    effects = by_definition(*rows, found["penalty"]).effects
    covariance = covariance_over_all_penalties(rows, effects)
    verdict = answer("comparison", body_of(marks, values, weights, sides="attack", pair=["p3", "p1"]))
    verdict = verdict["solutions"]["least_squares"]

    attack, defence = np.eye(16)[:8], np.eye(16)[8:]
    parts = [(found[name], verdict[name], picked) for name, picked in (("attack", attack), ("defence", defence))]
    for ranked, compared, picked in [*parts, (found, verdict, attack + defence)]:
        assert numbers(ranked["values"]) == pytest.approx(picked @ effects)
        assert numbers(ranked["errors"]) == pytest.approx(np.sqrt((picked @ covariance @ picked.T).diagonal()), 2e-3)
        contrast = picked[3] - picked[1]
        assert compared["difference"] == pytest.approx(contrast @ effects)
        assert compared["error"] == pytest.approx(np.sqrt(contrast @ covariance @ contrast), 2e-3)


def test_higher_is_better_in_all_three_even_where_lower_values_are():
    marks, values, weights = season(4)
    turned = fit(marks, -values, weights, sides="attack", higher_is_better=False)
    assert turned == fit(marks, values, weights, sides="attack")


def test_for_the_fit_an_entry_repeats_another_only_with_the_same_two_sides():
    entries = [entry("a", "b", 1), entry("a", "c", 4), entry("b", "a", 2), entry("c", "b", -3)]
    assert not [
        one for one in answer("ranking", {"values": entries, "solutions": FIT})["premises"] if "once" in one["text"]
    ]

    body = {"values": [*entries, entry("a", "b", 5)], "solutions": FIT, "penalty": 1}
    with pytest.raises(Refusal, match=r"\{a\} against \{b\} is already at values\[0\]"):
        answer("ranking", body)
    by_hand = {**body, "values": [entry("a", "b", 3, weight=2), *entries[1:]]}
    averaged = answer("ranking", body | {"repeats": "mean"})
    assert averaged["solutions"] == answer("ranking", by_hand)["solutions"]
    assert averaged["premises"][0]["text"].startswith("A coalition that is listed more than once against the same")


@pytest.mark.parametrize("repeats", ["mean", "sum", "merge"])
def test_for_the_other_solutions_each_entry_is_two(repeats):
    entries = body_of(*season(5, rows=30))["values"]
    entries = [entry(one["coalition"], one["against"], round(one["value"])) for one in entries]
    halves = [
        {"coalition": one[side], "value": sign * one["value"]}
        for one in entries
        for side, sign in (("coalition", 1), ("against", -1))
    ]
    options = {"repeats": repeats, "solutions": ["lexcel", "l1", "copeland"], "scores": True}
    found = answer("ranking", {"values": entries, **options})
    assert found["solutions"] == answer("ranking", {"values": halves, **options})["solutions"]
    assert found["premises"][0]["text"].startswith("For an order of the coalitions, each entry counts as two")


def test_asking_for_both_kinds_of_solution_changes_neither():
    body = body_of(*season(6), repeats="mean")
    both = answer("ranking", body | {"solutions": ["lexcel", *FIT]})["solutions"]
    assert (
        both == answer("ranking", body)["solutions"] | answer("ranking", body | {"solutions": ["lexcel"]})["solutions"]
    )


@pytest.mark.parametrize("sides", ["margin", "attack"])
def test_the_changes_keep_the_rows_that_fit_them_on_both_sides(sides):
    marks, values, weights = season(7, players=7, rows=500)
    found = fit(
        marks, values, weights, sides=sides, penalty=1, groups={"G": ["p0", "p1"]}, absent=["p2"], present=["p3"]
    )

    kept = (marks[:, 0] == marks[:, 1]) & (marks[:, 2] == 0) & (marks[:, 3] != 0)
    columns = marks[kept][:, [0, 4, 5, 6, 3]]
    design = in_attack_and_defence(columns) if sides == "attack" else columns
    effects = by_definition(design, values[kept], weights[kept], 1).effects.reshape(-1, 5).sum(axis=0)
    assert found["values"] == pytest.approx(dict(zip(["G", "p4", "p5", "p6"], effects, strict=False)))


def test_players_tie_only_if_they_share_their_rows_and_their_side():
    entries = [entry("ab", "cd", 3), entry("ce", "ab", -1), entry("abd", "e", 4), entry("d", "ce", 2)]
    together = answer("ranking", {"values": entries, "solutions": FIT, "penalty": 1})
    assert together["warnings"][0].endswith("ties them: {a, b}.")
    opposed = [entry("ac", "bd", 3), entry("bc", "a", -1), entry("a", "bd", 4), entry("d", "c", 2)]
    assert not answer("ranking", {"values": opposed, "solutions": FIT, "penalty": 1})["warnings"]


def test_a_long_list_is_packed_with_its_opponents(monkeypatch):
    body = body_of(*season(8), sides="attack")
    entries = body.pop("values")
    sides = named_sets([list(map(str, one[side])) for side in ("coalition", "against") for one in entries], str)
    monkeypatch.setattr(packed, "PLAIN_BYTES", 0)
    short = packed.list_form(
        sides.as_two_sides(), {key: [str(one[key]) for one in entries] for key in ("value", "weight")}
    )
    assert answer("ranking", body | short) == answer("ranking", body | {"values": entries})
    assert [one["against"] for one in packed.unpacked(short, 10**6)["values"]] == [one["against"] for one in entries]


THREE = [entry("a", "b", 1), entry("b", "c", 2), entry("c", "a", 3)]


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        ({"values": [*THREE, entry("ac", "c", 1)]}, "values[3].coalition", '"c" is on both sides'),
        ({"values": [*THREE, entry("ac", "c", 1)], "solutions": ["l1"]}, "values[3].coalition", "on both sides"),
        ({"values": [*THREE, entry("a", "cc", 1)]}, "values[3].against", '"c" is twice'),
        ({"values": [*THREE, {"coalition": ["a"], "value": 1}]}, "values[3]", "lacks the `against`"),
        ({"values": [*THREE, {"coalition": ["a"], "against": "b", "value": 1}]}, "values[3].against", "a list"),
        ({"players": ["a", "b", "c"], "values": [*THREE, entry("a", "z", 1)]}, "values[3].against", "not one of"),
        ({"solutions": ["lexcel"]}, "values[1].coalition", "already at values[0].against"),
        ({"sides": "attack", "solutions": ["lexcel", *FIT]}, "solutions", "only for least_squares"),
        ({"sides": "attack", "completion": "last"}, "completion", "only for least_squares"),
        ({"sides": "attack", "values": [{"coalition": ["a"], "value": 1}]}, "sides", "have opponents"),
    ],
)
def test_a_fault_of_the_sides_is_refused_with_its_place(fields, place, words):
    with pytest.raises(Refusal) as raised:
        answer("ranking", {"values": THREE, "solutions": FIT} | fields)
    assert raised.value.field == place
    assert words in str(raised.value)


def test_attack_and_defence_reach_the_table_the_frame_the_csv_and_the_chart():
    body = body_of(*season(9), sides="attack")
    result = coalrank.rank(**body)
    found, best = result.json["solutions"]["least_squares"], result.to_frame().iloc[0]
    for part in ("attack", "defence"):
        assert best[f"least_squares_{part}"] == found[part]["values"][best["player"]]
        assert best[f"least_squares_{part}_error"] == found[part]["errors"][best["player"]]
        assert f"least_squares_{part}_error" in next(ranking_rows(result.json, best_first=True))
    assert "Attack" in result.table() and "plus the attack of the coalition's members" in " ".join(
        result.table().split()
    )
    drawn = [axes.containers[0].lines[0].get_xdata()[0] for axes in result.plot().axes[:3]]
    assert drawn == [one["values"][best["player"]] for one in (found, found["attack"], found["defence"])]


def test_a_comparison_shows_the_differences_in_attack_and_in_defence():
    result = coalrank.compare(None, pair=["p0", "p1"], **body_of(*season(9), sides="attack"))
    defence = result.json["solutions"]["least_squares"]["defence"]
    assert "In defence it is" in " ".join(result.table(width=400).split())
    in_csv = dict(zip(*comparison_rows(result.json, best_first=True), strict=True))
    for row in (in_csv, result.to_frame().iloc[0]):
        assert (row["defence_difference"], row["defence_error"]) == (defence["difference"], defence["error"])
