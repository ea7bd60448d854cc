"""A ranking's result as one row a player, best first. Every table and chart is made from these."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Json = dict[str, Any]

# A copy of the registry's titles, because the client installs without it.
TITLES = {
    "lexcel": "lex-cel",
    "l1": "L(1)",
    "dual_lexcel": "dual lex-cel",
    "l2": "L(2)",
    "lp": "Lp",
    "lp_star": "Lp*",
    "ordinal_banzhaf": "ordinal Banzhaf",
    "copeland": "Copeland",
    "kramer_simpson": "Kramer-Simpson",
    "cp_majority": "CP-majority",
    "dominance": "dominance",
    "cumulative_dominance": "cumulative dominance",
    "shapley": "Shapley value",
    "banzhaf": "Banzhaf value",
}


def title(solution: str) -> str:
    return TITLES.get(solution, solution)


@dataclass(frozen=True)
class Standing:
    """`ranks` and `ranges` are by solution. A range is the best and the worst rank that the data allows."""

    player: str
    ranks: dict[str, int]
    ranges: dict[str, tuple[int, int]]
    share: float | None
    reason: str


class Standings:
    """`share_of` says what the shares are of, and `explained` names the solution that the reasons are for."""

    def __init__(self, result: Json) -> None:
        solutions: dict[str, Json] = result["solutions"]
        self.solutions = list(solutions)
        self.uncertain = [name for name, own in solutions.items() if not own.get("certain", {}).get("settled", True)]
        self.explained = next((name for name, own in solutions.items() if own.get("reasons")), "")
        self.share_of, shares = _shares(result)
        ranks = {name: _ranks(own) for name, own in solutions.items()}
        reasons = {step["better"]: step["text"] for step in solutions.get(self.explained, {}).get("reasons", ())}
        rows = (
            Standing(
                player,
                {name: own[player] for name, own in ranks.items()},
                {name: tuple(solutions[name]["certain"]["ranks"][player]) for name in self.uncertain},
                shares.get(player),
                reasons.get(player, ""),
            )
            for player in result["players"]
        )
        self.rows = sorted(rows, key=lambda row: list(row.ranks.values()))


def _ranks(solution: Json) -> dict[str, int]:
    """One more than the number of players who are strictly better."""
    if "order" in solution:
        ranks: dict[str, int] = {}
        for tie in solution["order"]:
            ranks.update(dict.fromkeys(tie, len(ranks) + 1))
        return ranks
    at_least = {player: set(others) for player, others in solution["at_least"].items()}
    ranks = dict.fromkeys(at_least, 1)
    for player, others in at_least.items():
        for other in others:
            ranks[other] += player not in at_least[other]
    return ranks


def _shares(result: Json) -> tuple[str, dict[str, float]]:
    """Of an index, if there is one. Or else of the places in the best coalitions, if lex-cel's scores are there."""
    solutions = result["solutions"]
    scores = solutions.get("lexcel", {}).get("scores", {})
    if index := next((name for name, own in solutions.items() if "values" in own), None):
        what, amounts = title(index), {player: Fraction(own) for player, own in solutions[index]["values"].items()}
    elif len(scores) == len(result["players"]) and all(scores.values()):
        what, amounts = "places in the best coalitions", {player: Fraction(own[0]) for player, own in scores.items()}
    else:
        return "", {}
    total = sum(map(abs, amounts.values()))
    return (what, {player: float(amount / total) for player, amount in amounts.items()}) if total else ("", {})
