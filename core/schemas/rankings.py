"""Requests for a ranking or a comparison."""

from dataclasses import dataclass
from typing import Any

from marshmallow import fields, validate

from core import counting
from core.counting.contests import check_contests
from core.counting.monotonicity import check_searchable, violation
from core.model.errors import Refusal, quote
from core.model.limits import Limits
from core.model.players import spell
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import ALWAYS, NEVER
from core.schemas.fields import FAMILY, NAMES, Checked, Choice, Flag, Whole, described, read_names
from core.schemas.listed import listed_ranking, read_classes, read_notation, read_values
from core.schemas.loading import Submission
from core.schemas.roster import Roster
from core.schemas.rules import RULES, draft_rules
from core.solutions import SOLUTIONS

FORMS = ("notation", "classes", "values", "levels")
_VALUE = {
    "type": "object",
    "title": "CoalitionValue",
    "properties": {"coalition": NAMES, "value": {"type": "number"}},
    "required": ["coalition", "value"],
    "additionalProperties": False,
}


def _read_scores(value: Any, path: str) -> bool | list[str]:
    if not isinstance(value, bool | list):
        raise Refusal(f"Must be true, false or a list of players. Got {quote(value)}.", path)
    return value if isinstance(value, bool) else read_names(value, path)


def _read_pair(value: Any, path: str) -> list[str]:
    if len(pair := read_names(value, path)) != 2:
        raise Refusal(f"A pair is two different players. Got {quote(value)}.", path)
    return pair


class RankingRequestSchema(Submission):
    """Exactly one of `notation`, `classes`, `values` and `levels`, with options."""

    notation = fields.String(**described("`123 > (12 ~ 13) > 2 > {}`, or with names, `{Ann, Bo Li} > {Ann}`."))
    classes = Checked({"type": "array", "items": FAMILY}, "Classes of coalitions, best first.", read_classes)
    values = Checked({"type": "array", "items": _VALUE}, "Coalitions with values. Equal values tie.", read_values)
    levels = Checked(RULES, "Rules, best first. A coalition's class is the first that it meets.")
    players = Checked(NAMES, "Adds players who appear nowhere, and makes any other name an error.", read_names)
    higher_is_better = Flag(**described("For `values`; true unless given."))
    decimals = Whole(-30, 30, **described("For `values`: round to this many decimals first."))
    completion = fields.String(
        load_default="none",
        validate=Choice(["none", "last", "monotone"]),
        **described("Unlisted coalitions are not counted, come last, or take the best class of a listed subset."),
    )
    repeats = fields.String(
        load_default="refuse",
        validate=Choice(["refuse", "merge", "mean"]),
        **described("A coalition listed twice is refused, merges its classes, or gets its mean value."),
    )
    solutions = fields.List(
        fields.String(validate=Choice(SOLUTIONS)),
        load_default=["lexcel", "l1"],
        validate=validate.Length(min=1),
        **described("See `/v1/solutions`."),
    )
    scores = Checked(
        {"oneOf": [{"type": "boolean"}, NAMES]}, "Add the scores of all, or of these, players.", _read_scores
    )
    method = fields.String(
        load_default=counting.AUTO,
        validate=Choice(counting.METHOD_NAMES),
        **described("How to count a monotonic ranking."),
    )
    minimal = Flag(load_default=False, **described("Add the minimal coalitions of each cumulative class."))


class ComparisonRequestSchema(RankingRequestSchema):
    """A ranking request, and the two players to compare."""

    pair = Checked({**NAMES, "minItems": 2, "maxItems": 2}, "The two players.", _read_pair, required=True)
    method = fields.String(
        load_default=counting.AUTO,
        validate=Choice([*counting.METHOD_NAMES, counting.DIFFERENCE]),
        **described("How to count a monotonic ranking. `difference` is the paper's pairwise formulas."),
    )


@dataclass(frozen=True)
class Question:
    """A ranking or, with a `pair`, a comparison."""

    names: list[str]
    ranking: Ranking
    solutions: list[str]
    scored: list[int]
    method: str
    minimal: bool
    pair: tuple[int, int] | None
    warnings: list[str]

    @property
    def needs_sizes(self) -> bool:
        return any(SOLUTIONS[name].about.needs_sizes for name in self.solutions)

    def check_scores(self, classes: int, limits: Limits) -> None:
        scorings = filter(None, (SOLUTIONS[name].about.scoring for name in self.solutions))
        numbers = len(self.scored) * sum(scoring.numbers(len(self.names), classes) for scoring in scorings)
        advice = "Set `scores` to a few players, ask for fewer solutions, or round the values with `decimals`"
        limits.check("max_score_numbers", numbers, "numbers in the scores", advice, "scores")


def as_question(request: dict[str, Any], limits: Limits) -> Question:
    roster, ranking = _ranking(request, limits)
    solutions = list(dict.fromkeys(request["solutions"]))
    scores = request.get("scores", False)
    pair = roster.numbers(request["pair"], "pair") if "pair" in request else None
    everyone = pair or list(range(ranking.players))
    if scores and request["method"] == counting.DIFFERENCE:
        raise Refusal(
            "The method difference finds no scores, only their difference. Leave out one of the two.", "scores"
        )
    check_contests(ranking, [name for name in solutions if SOLUTIONS[name].about.needs_contests])
    if not pair and not all(SOLUTIONS[name].is_order for name in solutions):
        advice = "Ask only for solutions that are orders, or compare single pairs"
        limits.check("max_score_numbers", ranking.players**2, "pairs in a relation", advice, "solutions")
    if request["minimal"] and isinstance(ranking, ListedRanking):
        _check_monotonic(ranking, roster.names)
    question = Question(
        names=roster.names,
        ranking=counting.prepared(ranking, request["method"], limits),
        solutions=solutions,
        scored=everyone if scores is True else roster.numbers(scores or [], "scores"),
        method=request["method"],
        minimal=request["minimal"],
        pair=(pair[0], pair[1]) if pair else None,
        warnings=roster.warnings,
    )
    question.check_scores(_fewest_classes(ranking, request), limits)
    return question


def _check_monotonic(ranking: ListedRanking, names: list[str]) -> None:
    check_searchable(ranking, "minimal")
    if broken := violation(ranking):
        subset, superset = (spell(coalition, names) for coalition in broken)
        raise Refusal(
            f"Only a monotonic ranking has minimal coalitions, and here {subset} is better than its superset"
            f" {superset}. Leave out `minimal`, or set `completion` to monotone.",
            "minimal",
        )


def _ranking(request: dict[str, Any], limits: Limits) -> tuple[Roster, Ranking]:
    form = _form(request)
    declared = request.get("players")
    if form == "levels":
        draft = draft_rules(request["levels"], "levels", limits)
        limits.check("max_coalitions", draft.sets, "sets", "Use weights, `all` and `any` in their place", form)
        roster = Roster(draft.names, declared, limits)
        return roster, MonotonicRanking(len(roster.names), tuple(draft.build(roster)))
    listing = read_notation(request[form], declared or []) if form == "notation" else request[form]
    limits.check("max_coalitions", len(listing.members), "coalitions", "List fewer, or use `levels`", form)
    roster = Roster(listing.names, declared, limits)
    return roster, listed_ranking(listing, roster, request)


def _form(request: dict[str, Any]) -> str:
    """The request's one form, provided that every option given means something for it."""
    given = [form for form in FORMS if form in request]
    if len(given) != 1:
        got = " and ".join(given) or "none"
        raise Refusal(f"A request needs exactly one of notation, classes, values and levels. Got {got}.")
    [form] = given
    pointless = {
        "higher_is_better": form != "values" and "higher_is_better" in request,
        "decimals": form != "values" and "decimals" in request,
        "completion": form == "levels" and request["completion"] != "none",
        "repeats": request["repeats"] in {"values": (), "levels": ("merge", "mean")}.get(form, ("mean",)),
    }
    for option, is_pointless in pointless.items():
        if is_pointless:
            raise Refusal(f"{quote(request[option])} means nothing for `{form}`. Leave `{option}` out.", option)
    return form


def _fewest_classes(ranking: Ranking, request: dict[str, Any]) -> int:
    if isinstance(ranking, ListedRanking):
        return len(ranking.classes) + ranking.has_rest
    if request["completion"] == "monotone":
        return len(ranking.levels)
    return 1 if ALWAYS in ranking.levels or all(rule == NEVER for rule in ranking.levels) else 2
