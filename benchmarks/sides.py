"""Attack and defence: a season of possessions beside scikit-learn, and ten times as many."""

import csv
import io
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from sklearn.linear_model import RidgeCV

from benchmarks.inputs import names
from benchmarks.measure import Measured, agree, duration, measure, row, service, timed
from core.answers import answer
from core.answers.intake import receive
from core.answers.questions import RANKING
from core.model.limits import DEFAULT_LIMITS
from harness.deployment import Deployment

TEAM, POSSESSIONS, PLAYERS, POSSESSIONS_IN_A_STINT = 5, 31_500, 170, 3
PENALTIES = np.logspace(1, 5, 9)
HEADINGS = [f"{side}_p{place}" for side in ("off", "def") for place in range(1, TEAM + 1)]
FIELDS = {"coalition": "off_p*", "against": "def_p*", "value": "points"}
FIELDS |= {"sides": "attack", "repeats": "mean", "solutions": "least_squares"}

Season = tuple[NDArray[np.int64], NDArray[np.int64]]
"""The attackers and then the defenders of each possession, and its points."""


def run() -> None:
    measure_season(_as_csv(_made_up_season()))


def measure_season(table: bytes) -> None:
    """Time a CSV that has the columns of `FIELDS`."""
    rows = list(csv.DictReader(io.StringIO(table.decode())))
    _, numbers = np.unique([[cells[heading] for heading in HEADINGS] for cells in rows], return_inverse=True)
    on_court, points = numbers.reshape(len(rows), -1), np.array([int(cells["points"]) for cells in rows])
    with service() as deployment:
        ours = _uploaded(deployment, table)
        row(f"{len(points):,} possessions among {on_court.max() + 1} players", ours, "1.5 s")
        _beside_ridge((on_court, points))

        # Each copy has the players in another order, so that its rows repeat none of the others'.
        rng = np.random.default_rng(0)
        copies = [rng.permutation(on_court.max() + 1)[on_court] for _ in range(10)]
        longer = _uploaded(deployment, _as_csv((np.concatenate(copies), np.tile(points, 10))))
        row("Ten times as many", f"{longer}; {longer.seconds / ours.seconds:.1f} times as long", "about 10 times")


def _made_up_season() -> Season:
    rng = np.random.default_rng(0)
    stints = [rng.choice(PLAYERS, 2 * TEAM, replace=False) for _ in range(POSSESSIONS // POSSESSIONS_IN_A_STINT)]
    on_court = np.repeat(stints, POSSESSIONS_IN_A_STINT, axis=0)
    attack, defence = rng.normal(0, 0.02, (2, PLAYERS))
    chances = 0.5 + attack[on_court[:, :TEAM]].sum(axis=1) - defence[on_court[:, TEAM:]].sum(axis=1)
    return on_court, 2 * (rng.random(len(on_court)) < chances)


def _as_csv(season: Season) -> bytes:
    on_court, points = season
    named = np.array(names(on_court.max() + 1))[on_court]
    lines = (f"{','.join(players)},{scored}\n" for players, scored in zip(named, points, strict=True))
    return f"{','.join(HEADINGS)},points\n{''.join(lines)}".encode()


def _uploaded(deployment: Deployment, table: bytes) -> Measured:
    return measure(deployment, "ranking", None, files={"file": ("possessions.csv", table)}, data=FIELDS)


def _beside_ridge(season: Season) -> None:
    """Both start from rows in memory: ours from a request, and theirs from a matrix. Only ours gives errors."""
    form = {name: [value] for name, value in FIELDS.items()}
    body = receive(RANKING, _as_csv(season), form, DEFAULT_LIMITS).reading.body
    ours = min(timed(partial(answer, "ranking", body)) for _ in range(3))
    row("The fit alone, with its errors", duration(ours), "sooner than RidgeCV")

    on_court, points = season
    players, signs = on_court.max() + 1, np.repeat([1.0, -1.0], TEAM)
    columns = on_court + players * (signs < 0)
    starts = np.arange(0, columns.size + 1, 2 * TEAM)
    sparse = csr_array((np.tile(signs, len(points)), columns.ravel(), starts), shape=(len(points), 2 * players))

    effects = answer("ranking", body)["solutions"]["least_squares"]["values"]
    for kind, matrix in {"sparse": sparse, "dense": sparse.toarray()}.items():
        ridge = RidgeCV(alphas=PENALTIES)
        theirs = min(timed(partial(ridge.fit, matrix, points)) for _ in range(3))
        sums = ridge.coef_.reshape(2, players).sum(axis=0)
        agree(np.corrcoef([effects[name] for name in names(players)], sums)[0, 1] > 0.95, True)
        row(f"RidgeCV on a {kind} matrix", f"{duration(theirs)}; {theirs / ours:.1f} times as long", "")
