"""Requests for a ranking or a comparison."""

from decimal import Decimal
from typing import Any

from marshmallow import fields, validate

from core import counting
from core.model.errors import Refusal, quote
from core.model.limits import Limits
from core.model.rankings import MonotonicRanking, Ranking
from core.question import Question
from core.schemas.checks import check_question
from core.schemas.fields import FAMILY, NAMES, Checked, Choice, Flag, Whole, check_number, described, read_names
from core.schemas.listed import listed_ranking
from core.schemas.listings import ENTRY, PACKED, read_listing
from core.schemas.loading import Submission
from core.schemas.roster import Roster
from core.schemas.rules import RULE, RULES, Draft
from core.schemas.votes import warn_of_dead_levels
from core.solutions import SOLUTIONS

FORMS = ("notation", "classes", "values", "packed", "levels")


def _read_scores(value: Any, path: str) -> bool | list[str]:
    if not isinstance(value, bool | list):
        raise Refusal(f"Must be true, false or a list of players. Got {quote(value)}.", path)
    return value if isinstance(value, bool) else read_names(value, path)


def _read_error(value: Any, path: str) -> Decimal:
    if (error := check_number(value, path)) < 0:
        raise Refusal(f"An error is how far a value may be off either way, so it starts at 0. Got {error}.", path)
    return error


def _read_pair(value: Any, path: str) -> list[str]:
    if len(pair := read_names(value, path)) != 2:
        raise Refusal(f"A pair is two different players. Got {quote(value)}.", path)
    return pair


class RankingRequestSchema(Submission):
    """Exactly one of `notation`, `classes`, `values`, `packed` and `levels`, with options."""

    notation = fields.String(**described("`123 > (12 ~ 13) > 2 > {}`, or with names, `{Ann, Bo Li} > {Ann}`."))
    classes = Checked({"type": "array", "items": FAMILY}, "Classes of coalitions, best first.")
    values = Checked({"type": "array", "items": ENTRY}, "Coalitions with values. Equal values tie.")
    packed = Checked(PACKED, "The same as `values`, for long lists: each name is written once.")
    levels = Checked(RULES, "Rules, best first. A coalition's class is the first that it meets.")
    gates = Checked({"type": "object", "additionalProperties": RULE}, "Rules by name, which other rules can share.")
    players = Checked(NAMES, "Adds players who appear nowhere, and makes any other name an error.", read_names)
    higher_is_better = Flag(**described("For `values`; true unless given."))
    decimals = Whole(-30, 30, **described("For `values`: round to this many decimals first."))
    error = Checked({"type": "number", "minimum": 0}, "For `values`: by how much each may be off.", _read_error)
    completion = fields.String(
        load_default="none",
        validate=Choice(["none", "last", "monotone", "open"]),
        **described(
            "Unlisted coalitions are not counted, come last, take the best class of a listed subset, or"
            " may be anywhere that is monotonic."
        ),
    )
    repeats = fields.String(
        load_default="refuse",
        validate=Choice(["refuse", "merge", "mean", "sum"]),
        **described(
            "A coalition listed twice is refused, merges its classes, or gets the mean or the sum of its values."
        ),
    )
    solutions = fields.List(
        fields.String(validate=Choice(SOLUTIONS)),
        load_default=["lexcel", "l1"],
        validate=validate.Length(min=1),
        **described(f"Any of {', '.join(SOLUTIONS)}. `/v1/solutions` describes them."),
    )
    scores = Checked(
        {"oneOf": [{"type": "boolean"}, NAMES]}, "Add the scores of all, or of these, players.", _read_scores
    )
    method = fields.String(
        load_default=counting.AUTO,
        validate=Choice(counting.METHOD_NAMES),
        **described("How to count a monotonic ranking."),
    )
    explain = Flag(load_default=False, **described("Add a reason for each step of the lexicographic orders."))
    minimal = Flag(load_default=False, **described("Add the minimal coalitions of each cumulative class."))


class ComparisonRequestSchema(RankingRequestSchema):
    """A ranking request, and the two players to compare."""

    pair = Checked({**NAMES, "minItems": 2, "maxItems": 2}, "The two players.", _read_pair, required=True)
    method = fields.String(
        load_default=counting.AUTO,
        validate=Choice([*counting.METHOD_NAMES, counting.DIFFERENCE]),
        **described("How to count a monotonic ranking. `difference` is the paper's pairwise formulas."),
    )


def as_question(request: dict[str, Any], limits: Limits) -> Question:
    form, declared, listing, values = _form(request), request.get("players"), None, None
    ranking: Ranking
    if form == "levels":
        roster, ranking = _rules(request, limits)
    else:
        listing = read_listing(form, request[form], declared or [], limits)
        roster = Roster(set(listing.sets.names), declared, limits)
        ranking, values = listed_ranking(listing, roster, request)
    scores = request.get("scores", False)
    pair = roster.numbers(request["pair"], "pair") if "pair" in request else None
    everyone = pair or list(range(ranking.players))
    for option in ("scores", "explain"):
        if request.get(option) and request["method"] == counting.DIFFERENCE:
            raise Refusal(
                "The method difference finds no scores, only their difference. Leave out one of the two.", option
            )
    question = Question(
        names=roster.names,
        ranking=ranking,
        solutions=list(dict.fromkeys(request["solutions"])),
        scored=everyone if scores is True else roster.numbers(scores or [], "scores"),
        method=request["method"],
        minimal=request["minimal"],
        pair=(pair[0], pair[1]) if pair else None,
        warnings=roster.warnings,
        completion=request["completion"],
        values=values,
        listing=listing,
        explain=request["explain"],
        limits=limits,
    )
    check_question(question)
    return question


def _rules(request: dict[str, Any], limits: Limits) -> tuple[Roster, MonotonicRanking]:
    draft = Draft(request["levels"], request.get("gates", {}), limits)
    roster = Roster(draft.names, request.get("players"), limits)
    levels = draft.build(roster)
    warn_of_dead_levels(levels, roster)
    return roster, MonotonicRanking(len(roster.names), tuple(levels))


def _form(request: dict[str, Any]) -> str:
    """The request's one form, provided that every option given means something for it."""
    given = [form for form in FORMS if form in request]
    if len(given) != 1:
        got = " and ".join(given) or "none"
        raise Refusal(f"A request needs exactly one of notation, classes, values and levels. Got {got}.")
    [form] = given
    valued = form in ("values", "packed")
    pointless = {
        **{option: not valued and option in request for option in ("higher_is_better", "decimals", "error")},
        "gates": form != "levels" and "gates" in request,
        "completion": form == "levels" and request["completion"] != "none",
        "repeats": not valued and request["repeats"] not in (("refuse",) if form == "levels" else ("refuse", "merge")),
    }
    for option, is_pointless in pointless.items():
        if is_pointless:
            raise Refusal(f"{quote(request[option])} means nothing for `{form}`. Leave `{option}` out.", option)
    return form
