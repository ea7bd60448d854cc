"""Seeded inputs."""

import random
from itertools import combinations

from coalrank.shapes import Json


def names(count: int) -> list[str]:
    return [f"p{number}" for number in range(count)]


def random_sets(players: int, count: int, size: int) -> Json:
    rng = random.Random(count)
    return {"minimal": [rng.sample(names(players), size) for _ in range(count)]}


def all_values(players: int) -> list[Json]:
    rng = random.Random(players)
    subsets = (members for size in range(players + 1) for members in combinations(names(players), size))
    return [{"coalition": members, "value": rng.random()} for members in subsets]


def marks(rows: int, columns: int) -> str:
    """A table of 0 and 1 under long headings."""
    rng = random.Random(rows)
    header = ",".join(f"a feature with a long name number {number}" for number in range(columns))
    lines = (",".join(f"{rng.getrandbits(columns):0{columns}b}") + f",{rng.random():.6f}\n" for _ in range(rows))
    return f"{header},score\n" + "".join(lines)


def fault_tree(branches: int, pumps_needed: int = 2) -> Json:
    """Each branch fails with one of its three supplies, two of five sensors and some of five pumps.

    Neighbouring branches share parts, so the tree does not fall apart. Names and sets are shuffled.
    """
    rng = random.Random(branches)
    sets = [
        [
            f"supply {branch + supply}",
            *(f"sensor {2 * branch + one}" for one in sensors),
            *(f"pump {branch + one}" for one in pumps),
        ]
        for branch in range(branches)
        for supply in range(3)
        for sensors in combinations(range(5), 2)
        for pumps in combinations(range(5), pumps_needed)
    ]
    parts = sorted({name for members in sets for name in members})
    alias = dict(zip(parts, rng.sample(names(len(parts)), len(parts)), strict=True))
    return {"minimal": [[alias[name] for name in members] for members in rng.sample(sets, len(sets))]}


def line_ups(rows: int) -> str:
    rng = random.Random(rows)
    players = [f"Player {number}" for number in range(450)]
    line_ups = dict.fromkeys(" - ".join(sorted(rng.sample(players, 5))) for _ in range(rows))
    return "lineup,net\n" + "".join(f"{line_up},{rng.gauss(0, 10):.2f}\n" for line_up in line_ups)
