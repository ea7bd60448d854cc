"""From a request that its schema has loaded to a `Question`. Here names become indices."""

from dataclasses import fields as dataclass_fields
from dataclasses import replace
from functools import cache

from coalrank.shapes import Json
from core import counting
from core.model.changes import Changes
from core.model.errors import Refusal, quote
from core.model.limits import Limits, Watch, unwatched
from core.model.notes import premise
from core.model.rankings import MonotonicRanking
from core.question import Question
from core.schemas.chances import independence_premise, joining_of
from core.schemas.changes import changes_before, changes_of, check_ranked
from core.schemas.listed import listed_ranking
from core.schemas.listings import read_listing
from core.schemas.roster import Roster
from core.schemas.rules import Draft
from core.schemas.sides import orders_coalitions, sides_of
from core.schemas.votes import (
    Vote,
    is_simple_majority,
    needs_a_majority,
    premises_of_quotas,
    seats_of,
    warn_of_dead_levels,
)
from core.solutions import SOLUTIONS

FORMS = ("notation", "classes", "values", "packed", "levels")
_WITH_VALUES = ("values", "packed")
# The forms for which each of these options means something.
_FORMS_OF = {
    **dict.fromkeys(("higher_is_better", "decimals", "error", "penalty", "sides"), _WITH_VALUES),
    **dict.fromkeys(("gates", "apart", "chances", "subject"), ("levels",)),
}


def as_question(request: Json, limits: Limits, watch: Watch = unwatched) -> Question:
    """Find what a request asks. Rules are read under the `watch`, since a few bytes of them can be much work."""
    if "from_job" in request:
        raise Refusal("Only a service keeps jobs. Leave it out, or use a service.", "from_job")
    form = _form(request)
    for name in ("scores", "explain"):
        if request.get(name) and request["method"] == counting.DIFFERENCE:
            problem = "The method difference finds no scores, only their difference. Leave out one of the two."
            raise Refusal(problem, name)
    roster, votes, written = _rules(request, limits, watch) if form == "levels" else _list(form, request, limits)
    names, changes = changes_of(request, roster.names)
    options = {field.name: request[field.name] for field in dataclass_fields(Question) if field.name in request}
    if votes and all(map(needs_a_majority, votes)):
        options.setdefault("subject", "vote")
    if options.get("subject") == "vote" and not is_simple_majority(votes):
        roster.premises.append(premise("subject", "vote", "A majority here means a coalition that wins."))
    joining = None
    if "chances" in request:
        subject = options.get("subject", "")
        joining = joining_of(request["chances"], names, [*roster.names, *request.get("groups", ())], subject)
        roster.premises.append(independence_premise(request["chances"], subject))
    check_ranked(request, names, roster.names)
    ranked = Roster(set(), names, limits) if changes else roster
    pair = tuple(ranked.numbers(request["pair"], "pair")) if "pair" in request else None
    read: Json = {
        "solutions": list(dict.fromkeys(request["solutions"])),
        "pair": pair,
        "scored": _scored(request, ranked, pair),
        "warnings": roster.warnings,
        "premises": roster.premises,
        "limits": limits,
        "written_names": roster.names,
        "joining": joining,
    }
    question = Question(**(options | written | read | _among(names, changes, votes, roster)))
    if request["before"] and changes:
        return replace(question, unchanged=_unchanged(question, request, votes, roster))
    return question


def written_names(request: Json, limits: Limits) -> list[str]:
    """List the players that a loaded request has, before any change."""
    form = _form(request)
    if form == "levels":
        names = set(Draft(request["levels"], request.get("gates", {}), limits, unwatched).names)
    else:
        names = set(read_listing(form, request[form], request.get("players", []), limits).sets.names)
    return Roster(names, request.get("players"), limits).names


def _among(names: list[str], changes: Changes | None, votes: list[Vote | None], roster: Roster) -> Json:
    seats = cache(lambda level: seats_of(votes[: level + 1], roster.names, changes) if votes else None)
    return {"names": names, "changes": changes, "seats": seats}


def _scored(request: Json, roster: Roster, pair: tuple[int, ...] | None) -> list[int]:
    if request.get("scores") is True:
        return list(pair or range(len(roster.names)))
    return roster.numbers(request.get("scores") or [], "scores")


def _unchanged(question: Question, request: Json, votes: list[Vote | None], roster: Roster) -> Question:
    """Just the orders and the shares. Chances are left out unless everyone who is ranked before has one."""
    if question.pair:
        raise Refusal(
            "`before` is for a ranking. Send the comparison once with the changes and once without.", "before"
        )
    names, changes = changes_before(request, roster.names)
    chances = request.get("chances", {})
    has_chances = all(name in chances for name in names)
    solutions = [name for name in question.solutions if has_chances or not SOLUTIONS[name].about.needs_chances]
    return replace(
        question,
        **_among(names, changes, votes, roster),
        solutions=solutions or ["lexcel"],
        scored=list(range(len(names))) if request.get("scores") is True else [],
        joining=joining_of(chances, names, chances) if has_chances else None,
        groups=request.get("groups_before", {}),
        absent=(),
        present=(),
        apart=(),
        describe=0,
        explain=False,
        minimal=False,
    )


def _list(form: str, request: Json, limits: Limits) -> tuple[Roster, list[Vote | None], Json]:
    listing = read_listing(form, request[form], request.get("players", []), limits)
    roster = Roster(set(listing.sets.names), request.get("players"), limits)
    sides = sides_of(listing, len(roster.names), request, limits)
    ranking, values, rows = listed_ranking(listing, roster, request)
    written = {"ranking": ranking, "values": values, "rows": rows, "listing": listing, "sides": sides}
    return roster, [], written | {"orders_coalitions": not sides or orders_coalitions(request)}


def _rules(request: Json, limits: Limits, watch: Watch) -> tuple[Roster, list[Vote | None], Json]:
    draft = Draft(request["levels"], request.get("gates", {}), limits, watch)
    roster = Roster(draft.names, request.get("players"), limits)
    levels, negated = draft.build(roster)
    warn_of_dead_levels(levels, roster)
    written = {
        "ranking": MonotonicRanking(len(roster.names), tuple(levels)),
        "negated": negated,
        "completion": "none",
        "completes_negations": request["completion"] == "monotone",
        "place_of_negation": draft.negation_finder(len(roster.names)),
    }
    votes = draft.votes_of_levels
    roster.premises += premises_of_quotas(votes, draft.votes)
    return roster, votes, written


def _form(request: Json) -> str:
    """The request's one form, provided that every option given means something for it."""
    given = [form for form in FORMS if form in request]
    if len(given) != 1:
        got = " and ".join(given) or "none"
        raise Refusal(f"A request needs exactly one of notation, classes, values and levels. Got {got}.")
    [form] = given
    for name in _pointless(form, request):
        needs = f" It is for `{_FORMS_OF[name][0]}`." if name in _FORMS_OF else ""
        raise Refusal(f"{quote(request[name])} means nothing for `{form}`. Leave `{name}` out.{needs}", name)
    return form


def _pointless(form: str, request: Json) -> list[str]:
    pointless = [name for name, forms in _FORMS_OF.items() if name in request and form not in forms]
    if form == "levels" and request["completion"] not in ("none", "monotone"):
        pointless.append("completion")
    needs_values = request["repeats"] in ("mean", "sum")
    if (needs_values and form not in _WITH_VALUES) or (form == "levels" and request["repeats"] == "merge"):
        pointless.append("repeats")
    return pointless
