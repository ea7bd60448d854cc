"""A ranking's result as one row of numbers for each player, best first. Reports, CSV and frames are made of these."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from coalrank.shapes import Before, Number, Outcome, PartOfEffects, RankingResult, Scored
from coalrank.text import why_tied
from coalrank.titles import title

IDLE = "Never changes the outcome."
INDICES = ("shapley", "banzhaf")


@dataclass(frozen=True)
class Standing:
    """One player's row. Its dictionaries are by solution."""

    player: str
    ranks: dict[str, int]
    """One more than the number of players who are strictly better."""
    tied: list[str]
    """The solutions under which others have the same rank, and all of them are as good as one another."""
    incomparable: dict[str, list[str]]
    """Under a relation: those who are neither at least as good nor at most as good."""
    ranges: dict[str, tuple[int, int]]
    """Under an order that is not settled: bounds on the ranks that the data allows."""
    share: float | None
    reason: str
    label: str
    weight: Number | None
    values: dict[str, Number | None]
    """None stands for infinity."""
    errors: dict[str, float]
    """Under an estimate: the standard error of its value."""
    parts: dict[str, tuple[float, float]]
    """Where an estimate has them: the effect in `attack` and in `defence`, each with its standard error."""
    ranks_before: list[int]
    """Under the first solution and without the what-if changes: its rank or, for a group, those of its members."""
    share_before: float | None

    def estimate(self, solution: str) -> tuple[float, float]:
        """Give the value under an estimate, and its standard error."""
        return float(self.values[solution] or 0), self.errors[solution]


@dataclass(frozen=True)
class Standings:
    """The rows, and what their columns hold."""

    titles: dict[str, str]
    """The solutions, in the order in which they were asked for."""
    relations: list[str]
    uncertain: list[str]
    share_of: str
    """What the shares are of; empty if there are none."""
    explained: str
    """The solution that the reasons are for; empty if there are none."""
    rows: list[Standing]
    valued: list[str]
    """The solutions that give each player a value."""
    estimates: list[str]
    before: str
    """The solution of the ranks from before the changes; empty if there are none."""
    same_as: dict[str, str]
    """For an exact order whose ranks are just those of an earlier one: that one."""


def standings_of(result: RankingResult) -> Standings:
    """The standings of a ranking's result.

    >>> result = {"players": ["a", "b", "c"], "solutions": {"lexcel": {"order": [["b", "c"], ["a"]]}}}
    >>> [(row.player, row.ranks["lexcel"], row.tied) for row in standings_of(result).rows]
    [('b', 1, ['lexcel']), ('c', 1, ['lexcel']), ('a', 3, [])]
    """
    outcomes = result["solutions"]
    places = {name: _Places(outcome) for name, outcome in outcomes.items()}
    relations = [name for name, outcome in outcomes.items() if "at_least" in outcome]
    uncertain = [name for name, outcome in outcomes.items() if not is_settled(outcome)]
    explained = next((name for name, outcome in outcomes.items() if "reasons" in outcome), "")
    reasons = _reasons(result, explained)
    share_of, shares = _shares(result)
    valued = [name for name, outcome in outcomes.items() if "values" in outcome]
    estimates = [name for name, outcome in outcomes.items() if outcome.get("estimate")]
    parts = parts_of(outcomes[estimates[0]]) if estimates else {}
    before = _Before(result, share_of)

    def row(player: str) -> Standing:
        return Standing(
            player=player,
            ranks={name: places[name].ranks[player] for name in outcomes},
            tied=[name for name in outcomes if player in places[name].tied],
            incomparable={name: places[name].incomparable(player) for name in relations},
            ranges={name: _range(outcomes[name], player) for name in uncertain},
            share=shares.get(player),
            reason=reasons.get(player, ""),
            label=result.get("labels", {}).get(player, ""),
            weight=result.get("weights", {}).get(player),
            values={name: outcomes[name]["values"][player] for name in valued},
            errors={name: outcomes[name]["errors"][player] for name in estimates},
            parts={name: (part["values"][player], part["errors"][player]) for name, part in parts.items()},
            ranks_before=before.ranks(player),
            share_before=before.share(player),
        )

    rows = sorted(map(row, result["players"]), key=lambda standing: list(standing.ranks.values()))
    titles = {name: title(name) for name in outcomes}
    same_as = _repeats([name for name in outcomes if name not in (*relations, *estimates)], rows)
    return Standings(
        titles, relations, uncertain, share_of, explained, rows, valued, estimates, before.solution, same_as
    )


def _repeats(orders: list[str], rows: list[Standing]) -> dict[str, str]:
    """Find the orders that give every player the rank, and the range of ranks, that an earlier one does."""
    first_with: dict[object, str] = {}
    firsts = {
        name: first_with.setdefault(tuple((row.ranks[name], row.ranges.get(name)) for row in rows), name)
        for name in orders
    }
    return {name: first for name, first in firsts.items() if first != name}


def parts_of(outcome: Scored) -> dict[str, PartOfEffects]:
    """Find the parts that an estimate's effects are the sum of: `attack` and `defence`, or none."""
    return {"attack": outcome["attack"], "defence": outcome["defence"]} if "attack" in outcome else {}


def is_settled(outcome: Scored) -> bool:
    """Whether a solution's outcome is the same in every ranking that the data allows."""
    return "certain" not in outcome or outcome["certain"]["settled"]


def _range(outcome: Outcome, player: str) -> tuple[int, int]:
    best, worst = outcome["certain"]["ranks"][player]
    return best, worst


class _Places:
    """The ranks and the ties under one solution."""

    def __init__(self, outcome: Outcome) -> None:
        at_least = outcome.get("at_least", {})
        # Each name is kept once, and not once for each pair.
        names = {player: player for player in at_least}
        self._at_least = {player: {names[other] for other in others} for player, others in at_least.items()}
        self.ranks: dict[str, int] = {}
        for tie in outcome.get("order", []):
            self.ranks.update(dict.fromkeys(tie, len(self.ranks) + 1))
        ties = outcome["order"] if "order" in outcome else self._rank_relation()
        self.tied = {player for tie in ties if len(tie) > 1 for player in tie}

    def _rank_relation(self) -> list[set[str]]:
        """Returns the ties. Players may also share a rank because they cannot be compared, or go round in a circle."""
        self.ranks = dict.fromkeys(self._at_least, 1)
        for player, others in self._at_least.items():
            for other in others:
                self.ranks[other] += player not in self._at_least[other]
        sharing = defaultdict(set)
        for player, rank in self.ranks.items():
            sharing[rank].add(player)
        return [group for group in sharing.values() if all(group <= self._at_least[player] for player in group)]

    def incomparable(self, player: str) -> list[str]:
        below = self._at_least[player]
        return [other for other, theirs in self._at_least.items() if other not in below and player not in theirs]


class _Before:
    """The players' places without the what-if changes. A group has those of the players that it was made of."""

    def __init__(self, result: RankingResult, share_of: str) -> None:
        before = result.get("before", Before(players=[], solutions={}))
        self.solution: str = next(iter(before["solutions"]), "")
        self._ranks = _Places(before["solutions"][self.solution]).ranks if self.solution else {}
        their_share_of, shares = _shares(before)
        self._shares = shares if their_share_of == share_of else {}
        self._groups: dict[str, list[str]] = result.get("groups", {})
        self._group_before = {name: group for group, members in before.get("groups", {}).items() for name in members}

    def ranks(self, player: str) -> list[int]:
        return sorted(self._ranks[part] for part in self._parts(player)) if self._ranks else []

    def share(self, player: str) -> float | None:
        return sum(self._shares[part] for part in self._parts(player)) if self._shares else None

    def _parts(self, player: str) -> list[str]:
        members = self._groups.get(player, [player])
        return list(dict.fromkeys(self._group_before.get(member, member) for member in members))


def _reasons(result: RankingResult, explained: str) -> dict[str, str]:
    if not explained:
        return {}
    outcome = result["solutions"][explained]
    alike = {player for group in outcome.get("interchangeable", []) for player in group}
    reasons = {
        player: f"Ties with {first}: {why_tied(are_interchangeable=player in alike)}."
        for first, *others in outcome["order"]
        for player in others
    }
    reasons |= dict.fromkeys(result.get("idle", []), IDLE)
    return reasons | {step["better"]: step["text"] for step in outcome["reasons"]}


def _shares(result: RankingResult | Before) -> tuple[str, dict[str, float]]:
    """Of an index, if there is one. Or else of the places in the best coalitions, if lex-cel's scores are there."""
    outcomes = result["solutions"]
    scores = outcomes.get("lexcel", {}).get("scores", {})
    if index := next((name for name in outcomes if name in INDICES), None):
        what = title(index)
        amounts = {player: Fraction(value or 0) for player, value in outcomes[index]["values"].items()}
    elif len(scores) == len(result["players"]) and all(scores.values()):
        what = "places in the best coalitions"
        amounts = {player: Fraction(Decimal(str(score[0]))) for player, score in scores.items() if score}
    else:
        return "", {}
    total = sum(map(abs, amounts.values()))
    return (what, {player: float(amount / total) for player, amount in amounts.items()}) if total else ("", {})
