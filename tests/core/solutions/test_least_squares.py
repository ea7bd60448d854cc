"""The estimate, against scikit-learn's ridge, the Banzhaf values, its own definition, and known effects."""

from collections import namedtuple

import numpy as np
import pytest
from hypothesis import given
from sklearn.linear_model import Ridge

import coalrank
from benchmarks.coverage import KINDS_OF_DATA, share_covered
from core.answers import answer
from core.model.errors import Refusal
from tests.cases import names, randoms
from tests.files import read, refusal
from tests.reference import subsets

Fitted = namedtuple("Fitted", "effects spread criterion eigenvalues")


def sample(seed, players=8, rows=60, spread=1):
    """Different rows, effects drawn with that spread, and noise that is larger where the weight is less."""
    rng = np.random.default_rng(seed)
    marks = rng.choice(2**players, rows, replace=False)[:, None] >> np.arange(players) & 1
    effects, weights = rng.normal(0, spread, players), rng.integers(1, 20, rows)
    return marks, 50 + marks @ effects + rng.normal(0, 3 / np.sqrt(weights)), weights, effects


def body_of(marks, values, weights, **fields):
    players = names(marks.shape[1])
    entries = [
        {"coalition": np.array(players)[row == 1], "value": value, "weight": weight}
        for row, value, weight in zip(marks, values.tolist(), weights.tolist(), strict=True)
    ]
    return {"players": players, "values": entries, "solutions": ["least_squares"], **fields}


def fit(*rows, **fields):
    return answer("ranking", body_of(*rows, **fields))["solutions"]["least_squares"]


def by_definition(marks, values, weights, penalty):
    """The effects, (m − 1) s² A⁻¹, the criterion, and the eigenvalues."""
    weights = weights / weights.mean()
    x, y = marks - np.average(marks, 0, weights), values - np.average(values, 0, weights)
    gram, right = x.T * weights @ x, x.T * weights @ y
    inverse, eigenvalues = np.linalg.inv(gram + penalty * np.eye(len(gram))), np.linalg.eigvalsh(gram).clip(0)
    unexplained = weights @ y**2 - right @ inverse @ right
    criterion = (len(y) - 1) * np.log(unexplained) + np.log1p(eigenvalues / penalty).sum()
    return Fitted(inverse @ right, unexplained * inverse, criterion, eigenvalues)


def covariance_over_all_penalties(rows, reported):
    eigenvalues, logs = by_definition(*rows, 1).eigenvalues, np.arange(-13.98, 14, 0.04)
    fits = [by_definition(*rows, eigenvalues[eigenvalues > 1e-9].mean() * np.exp(t)) for t in logs]
    criteria = np.array([one.criterion for one in fits])
    beliefs = np.exp((criteria.min() - criteria) / 2) * np.exp(logs) / (1 + np.exp(logs)) ** 2
    divisor = max(len(rows[1]) - 3, 1)
    covariances = [one.spread / divisor + np.outer(one.effects - reported, one.effects - reported) for one in fits]
    return np.average(covariances, 0, beliefs)


def assert_errors(rows, covariance, **fields):
    assert list(fit(*rows, **fields)["errors"].values()) == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-3)
    verdict = answer("comparison", body_of(*rows, pair=["p1", "p0"], **fields))["solutions"]["least_squares"]
    assert verdict["error"] ** 2 == pytest.approx(covariance[0, 0] + covariance[1, 1] - 2 * covariance[0, 1], rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("players", [8, 50])
def test_effects_errors_and_the_penalty(seed, players):
    marks, values, weights, _ = sample(seed, players)
    if players == 50:
        # Few members in each row take the other way to X'WX.
        marks = np.unique(marks * (np.cumsum(np.roll(marks, seed, 1), 1) % 9 == 0), axis=0)
        values, weights = values[: len(marks)] + 9 * marks[:, ::2].sum(1), weights[: len(marks)]
    found = fit(marks, values, weights)
    penalty = found["penalty"]
    ridge = Ridge(penalty).fit(marks, values, weights / weights.mean())
    assert list(found["values"].values()) == pytest.approx(ridge.coef_, abs=1e-8)
    criteria = [by_definition(marks, values, weights, penalty * times).criterion for times in (1, 0.1, 0.99, 1.01, 10)]
    assert np.argmin(criteria) == 0
    verdict = answer("comparison", body_of(marks, values, weights, pair=["p1", "p0"]))["solutions"]["least_squares"]
    assert verdict["estimate"] and verdict["difference"] == pytest.approx(ridge.coef_[1] - ridge.coef_[0])
    assert_errors((marks, values, weights), covariance_over_all_penalties((marks, values, weights), ridge.coef_))


@pytest.mark.parametrize("spread", [0, 1, 30])
@pytest.mark.parametrize("count", [3, 4, 7, 200])
def test_a_chosen_penaltys_errors_are_averaged_over_all_penalties(count, spread):
    rows = sample(count, rows=count, spread=spread)[:3]
    assert_errors(rows, covariance_over_all_penalties(rows, list(fit(*rows)["values"].values())))


@pytest.mark.parametrize(("penalty", "spare_rows"), [(2.5, 60 - 1), (0, 60 - 1 - 8)])
def test_a_given_penalty_is_taken_as_known(penalty, spare_rows):
    rows = sample(4)[:3]
    assert_errors(rows, by_definition(*rows, penalty or 1e-12).spread / spare_rows, penalty=penalty)


def test_rows_without_weight_do_not_narrow_the_errors():
    marks, values, weights, _ = sample(5)
    weights[30:] = 0
    # Half of the rows then weigh twice the mean, so it takes twice the penalty to draw the effects in as far.
    without = fit(marks[:30], values[:30], weights[:30], penalty=1)
    assert fit(marks, values, weights, penalty=2)["errors"] == pytest.approx(without["errors"])


@given(randoms)
def test_on_a_complete_list_the_effects_are_the_banzhaf_values(rng):
    values = {coalition: rng.randint(0, 3) for coalition in subsets(names(5))}
    sign = rng.choice([1, -1])
    banzhaf = {i: sign * sum(values[s | {i}] - values[s] for s in values if i not in s) / 16 for i in names(5)}
    result = coalrank.rank(values, solutions=["least_squares"], penalty=0, higher_is_better=sign == 1)
    assert result.json["solutions"]["least_squares"]["values"] == pytest.approx(banzhaf)
    best_first = sorted(set(banzhaf.values()), reverse=True)
    assert result.order() == [[name for name in names(5) if banzhaf[name] == value] for value in best_first]


@pytest.mark.parametrize("signal", [0, 0.15, 1, 5])
@pytest.mark.parametrize("kind", KINDS_OF_DATA)
def test_two_errors_on_either_side_hold_the_true_effect_nine_times_in_ten(kind, signal):
    data_sets = 200 if "ablations" in kind else 50
    share = share_covered(kind, signal, data_sets)
    assert share >= 0.9
    # Errors that are merely huge would pass that. With much data and a clear signal, they must be tight too.
    if kind in ("60 line-ups among 15 players", "400 subsets of 30 features") and signal >= 1:
        assert share < 0.98


def test_the_weights_of_repeats_add_up():
    marks, values, weights, _ = sample(1)
    twice = np.vstack([marks, marks[:9]]), np.append(values, values[:9]), np.append(weights, weights[:9])
    weights[:9] *= 2
    assert fit(*twice, repeats="mean")["values"] == pytest.approx(fit(marks, values, weights)["values"])


def test_players_in_the_same_rows_tie_with_a_warning():
    marks, values, weights, _ = sample(2)
    result = answer("ranking", body_of(np.column_stack([marks, marks[:, 0]]), values, weights))
    assert ["p0", "p8"] in result["solutions"]["least_squares"]["order"]
    assert result["warnings"][0].endswith("ties them: {p0, p8}.")


@pytest.mark.parametrize("value", [lambda members: 7, lambda members: len(members) % 2])
def test_values_that_show_no_effect_tie_everyone(value):
    result = coalrank.rank(value, players=names(5), solutions=["least_squares"])
    assert (result.order(), result.json["solutions"]["least_squares"]["penalty"]) == ([names(5)], None)
    assert "no effect of any player" in result.warnings[0]


ROWS = [{"coalition": list(members), "value": value} for members, value in (("ab", 1), ("bc", 2), ("ac", 4))]


@pytest.mark.parametrize(
    ("fields", "place", "says"),
    [
        ({"penalty": -1}, "penalty", "not negative"),
        ({"penalty": 0}, "penalty", "do not settle"),
        ({"penalty": 0, "values": [*ROWS, {"coalition": [], "value": 0}]}, "penalty", "nothing is left"),
        ({"penalty": 1, "solutions": ["lexcel"]}, "penalty", "is for least_squares"),
        ({"values": ROWS[:2]}, "values", "at least 3 rows"),
        ({"values": [*ROWS, {"coalition": ["a"], "value": 1, "weight": -2}]}, "values[3].coalition", "negative"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_place(fields, place, says):
    with pytest.raises(Refusal, match=says) as raised:
        answer("ranking", {"values": ROWS, "solutions": ["least_squares"], **fields})
    assert raised.value.field == place


STINTS = "five,min,pts\na+b,10,4\nb+c,5,-5\nb+a,6,4\na+c,0,2\nc+d,8,2\nb+c,0,1"


def test_totals_over_an_exposure():
    reading = read(STINTS, per="min")
    rows = [("".join(row["coalition"]), float(row["value"]), row["weight"]) for row in reading.body["values"]]
    assert rows == [("ab", 0.5, 16), ("bc", -0.8, 5), ("cd", 0.25, 8)]
    assert 'no exposure under "min": line 5.' in reading.warnings[-1]
    assert "Line 3: -5" in refusal(STINTS, per="pts", value="min")["detail"]


def test_it_is_marked_as_an_estimate_wherever_it_appears():
    result = coalrank.rank(**body_of(*sample(3)[:3]))
    found = result.json["solutions"]["least_squares"]
    best = found["order"][0][0]
    assert found["estimate"] is True and "estimate" in str(result)
    assert f"± {2 * found['errors'][best]:.2f}" in result.table() and "Estimated effect" in result.table()
    assert result.to_frame().loc[0, ["least_squares_error", "least_squares_is_estimate"]].tolist() == [
        found["errors"][best],
        True,
    ]
    assert "Estimated effect" in [text.get_text() for axes in result.plot().axes for text in axes.texts]


def test_an_effect_that_is_0_but_for_rounding_is_0():
    rows = {"": 0, "a": 0.3, "b": 0, "c": 0.7, "ab": 0.3, "ac": 1, "bc": 0.7, "abc": 1, "d": 0.1, "ad": 0.5}
    rows |= {"bd": 0.1, "abd": 0.5}
    values = [{"coalition": list(members), "value": value} for members, value in rows.items()]
    result = answer("ranking", {"values": values, "solutions": ["least_squares"], "penalty": 0})
    assert result["solutions"]["least_squares"]["values"]["b"] == 0
