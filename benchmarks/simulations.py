"""The paper's grids, the exhaustive counts, and what a second worker gives."""

import random
from itertools import combinations

from benchmarks.measure import duration, measure, row, service, timed


def plain_python(players: int, first: int, second: int, rng: random.Random) -> int:
    """One growth ranking of one cell, and the pairs on which the two solutions differ."""
    everyone = range(players)
    ready, placed = [2**players - 1], set()
    table = [[[0] * players for _ in range(2)] for _ in everyone]
    for place in range(first + second):
        coalition = ready.pop(rng.randrange(len(ready)))
        placed.add(coalition)
        for player in (player for player in everyone if coalition >> player & 1):
            table[player][place >= first][coalition.bit_count() - 1] += 1
            subset = coalition ^ 1 << player
            if all(subset >> other & 1 or subset | 1 << other in placed for other in everyone):
                ready.append(subset)
    totals = [list(map(sum, rows)) for rows in table]
    pairs = combinations(everyone, 2)
    return sum(
        (totals[i] > totals[j], totals[i] < totals[j]) != (table[i] > table[j], table[i] < table[j]) for i, j in pairs
    )


def _baseline(players: int) -> float:
    """Rankings a second, over cells drawn from the grid."""
    rng = random.Random(1)
    ends = [sorted(rng.choices(range(2**players + 1), k=2)) for _ in range(2000)]
    return len(ends) / timed(lambda: [plain_python(players, first, end - first, rng) for first, end in ends])


def run() -> None:
    long_job = {"players": 6, "sampler": "exhaustive"}
    with service() as deployment:
        for players, aim in ((5, "0.5 s"), (6, "1 s"), (8, "5 s")):
            ours = measure(deployment, "simulation", {"players": players, "seed": 1})
            rate = ours.result["totals"]["rankings"] / ours.seconds
            speed = f"{rate / 1e6:.0f} million rankings a second against {_baseline(players):,.0f} in plain Python"
            row(f"The paper's grid, {players} players", f"{ours}; {speed}", aim)
        lexicographic = list(combinations(["lexcel", "l1", "dual_lexcel", "l2", "lp", "lp_star"], 2))
        for monotonic, work, aim in ((True, "", "2 s"), (False, ", without monotonicity", "5 s")):
            bodies = [{"players": 6, "solutions": pair, "monotonic": monotonic} for pair in lexicographic]
            slowest = max(measure(deployment, "simulation", body, 1).seconds for body in bodies)
            row(f"The grid for 6 players, the slowest pair of lexicographic solutions{work}", duration(slowest), aim)
        copeland = measure(deployment, "simulation", {"players": 5, "solutions": ["lexcel", "copeland"]})
        row("The grid for 5 players, lex-cel against Copeland", copeland, "5 s")
        for samples in (50_000, 5_000_000):
            row(
                f"5 players, {samples:,} samples",
                measure(deployment, "simulation", {"players": 5, "samples": samples}, 1),
                "1 GiB, flat",
            )
        row("`uniform`, 6 players", measure(deployment, "simulation", {"players": 6, "sampler": "uniform"}, 1))
        row("`exhaustive`, 5 players", measure(deployment, "simulation", {**long_job, "players": 5}), "2 s")
        two = measure(deployment, "simulation", long_job, 1)
        row("`exhaustive`, 6 players", two, "120 s, 1 GiB")
    with service(workers=1) as deployment:
        one = measure(deployment, "simulation", long_job, 1)
    row(
        "The same, with one worker",
        f"{duration(one.seconds)}: two are {one.seconds / two.seconds:.2f} times as fast",
        "1.8",
    )
