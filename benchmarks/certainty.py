"""What reasons and certainty cost, and how many evaluations `next` needs."""

import random
import statistics
from collections.abc import Callable

from benchmarks.inputs import all_values, fault_tree, names
from benchmarks.measure import duration, measure, row, service
from coalrank.shapes import Json
from core.answers import answer


def run() -> None:
    sixteen, sixty = {"values": all_values(16)}, names(60)
    left_out = [{"coalition": sixty[:one] + sixty[one + 1 :], "value": one * 37 % 60} for one in range(60)]
    vote = {"levels": [{"weights": {name: 1 + number**2 // 40 for number, name in enumerate(sixty)}, "quota": "2/3"}]}
    with service() as deployment:
        for work, body in (
            ("65,536 values", sixteen),
            ("a fault tree", {"levels": [fault_tree(30)]}),
            ("a vote of 60", vote),
        ):
            # Shuffled, since the machine's speed drifts, and jobs in strict turns would each keep to one worker.
            times: dict[bool, list[float]] = {False: [], True: []}
            for flag in random.Random(1).sample([False, True] * 15, 30):
                times[flag].append(measure(deployment, "ranking", {**body, "explain": flag}, 1).seconds)
            plain, explained = map(statistics.median, times.values())
            row(f"`explain` on {work}", f"{duration(explained)}: {explained / plain - 1:+.0%}", "+10%")
        row(
            "16 players, 65,536 values, with `error`", measure(deployment, "ranking", {**sixteen, "error": 0.01}), "2 s"
        )
        measured = measure(deployment, "ranking", {"values": left_out, "completion": "open"})
        row("60 players, each left out once, `open`", measured, "3 s")
    weight = dict(zip(names(30), random.Random(1).sample(range(1, 100), 30), strict=True))
    games: list[tuple[str, int, Callable[[list[str]], float], str]] = [
        ("a strictly monotonic game", 30, lambda members: sum(map(weight.__getitem__, members)) ** 0.5, "31"),
        ("a game in steps of a fifth", 10, lambda members: sum(map(weight.__getitem__, members)) // 100, ""),
        ("a majority vote", 10, lambda members: int(sum(map(weight.__getitem__, members)) > 250), ""),
        ("three cut sets", 12, lambda members: int(any({*names(12)[n : n + 3]} <= {*members} for n in (0, 2, 6))), ""),
    ]
    for game, players, worth, aim in games:
        row(f"Following `next` in {game}, {players} players", f"{_evaluations(players, worth)} of {2**players:,}", aim)


def _evaluations(players: int, worth: Callable[[list[str]], float]) -> int:
    listed: list[Json] = []
    while following := answer("ranking", {"players": names(players), "values": listed, "completion": "open"})["next"]:
        listed.append({"coalition": following[0], "value": worth(following[0])})
    return len(listed)
