"""Requests for a check of axioms, and for the rankings that it goes through."""

import json
import secrets
from dataclasses import replace

from marshmallow import Schema, validate

from coalrank.shapes import Json
from core.axioms.definitions import AXIOMS
from core.axioms.plan import Check
from core.domains.cells import COUNTLESS
from core.domains.domain import MOST_CLASSES, MOST_PLAYERS, Domain
from core.model.errors import OutOfReach, Refusal
from core.model.limits import Limits, OverLimit
from core.schemas.fields import Choices, Flag, Whole, described
from core.schemas.loading import Submission
from core.solutions import SOLUTIONS

# From this many players on, a check has two classes unless it says otherwise. With fewer it has three.
MANY_PLAYERS = 5
USUAL_SAMPLES = 100_000


class DomainSchema(Schema):
    """Which rankings."""

    players = Whole(2, MOST_PLAYERS, load_default=5, **described("Rankings of 2 up to so many players."))
    classes = Whole(1, **described(f"With 1 up to so many classes; 2 from {MANY_PLAYERS} players on, and else 3."))
    monotonic = Flag(
        load_default=True,
        **described("Whether only monotonic rankings count. It binds every ranking that an axiom mentions."),
    )
    samples = Whole(1, **described("Draw so many rankings at random, where there are too many to go through."))
    seed = Whole(0, 2**63 - 1, **described("For `samples`. Drawn and reported when absent."))


class CheckRequestSchema(DomainSchema, Submission):
    """`{}` checks lex-cel and L(1) against every axiom, on the monotonic rankings of up to 5 players and 2 classes."""

    solutions = Choices(
        SOLUTIONS,
        load_default=["lexcel", "l1"],
        validate=validate.Length(min=1),
        **described("Any that need neither chances nor values, relations included."),
    )
    axioms = Choices(
        AXIOMS,
        load_default=list(AXIOMS),
        validate=validate.Length(min=1),
        **described(f"Any of {', '.join(AXIOMS)}; all unless given. `/v1/axioms` says what each demands."),
    )


def as_domain(request: Json) -> Domain:
    """Find the bounds that a request gives. There cannot be more classes than coalitions."""
    players = request["players"]
    classes = min(request.get("classes", 2 if players >= MANY_PLAYERS else 3), 2**players)
    if classes > MOST_CLASSES:
        advice = "Ask for fewer, and give `samples` for a search at random."
        raise Refusal(f"A ranking can have at most {MOST_CLASSES} classes here, not {classes:,}. {advice}", "classes")
    return Domain(players, classes, request["monotonic"])


def solutions_of(request: Json) -> list[str]:
    """List the solutions that a request names. Raises a `Refusal` if one needs more than a ranking."""
    solutions = list(dict.fromkeys(request["solutions"]))
    for about in (SOLUTIONS[name].about for name in solutions):
        if not about.reads_counts:
            needed = "each player's chance" if about.needs_chances else "the coalitions' values"
            raise Refusal(f"{about.name} needs {needed}, and here there are only rankings. Leave it out.", "solutions")
    return solutions


def as_check(request: Json, limits: Limits) -> Check:
    """Find what a request asks, once its schema has loaded it. Raises a `Refusal` if that cannot be finished."""
    solutions = solutions_of(request)
    samples = request.get("samples")
    if samples:
        limits.check("max_samples", samples, "samples", f"Set `samples` to {limits.max_samples}", "samples")
    # A drawn seed is small enough to survive JavaScript and R.
    seed = request.get("seed", secrets.randbits(31))
    check = Check(solutions, list(dict.fromkeys(request["axioms"])), as_domain(request), samples, seed)
    if check.seconds > limits.job_seconds:
        raise _too_long(check, limits)
    return check


def _too_long(check: Check, limits: Limits) -> Refusal:
    has = f"a job has {limits.job_seconds:g} s"
    # The estimates are rough, so what is advised is to take only half of the time.
    seconds = limits.job_seconds / 2
    fitting_samples = _fitting_samples(check, seconds)
    if check.samples:
        problem = f"So many samples would take about {check.seconds:.2g} s, and {has}."
        return OverLimit("job_seconds", problem, f"Try {json.dumps({'samples': fitting_samples})}", "samples")

    at_random = f"search at random with {json.dumps({'samples': fitting_samples})}"
    bounds = " or ".join(map(json.dumps, _fitting_bounds(check, seconds)))
    advice = f"Try {bounds}, or {at_random}" if bounds else f"Try to {at_random}"
    rankings = sum(check.listed.values())
    if rankings >= COUNTLESS:
        return OutOfReach(f"There are far too many such rankings to go through. {advice}.", "players")
    problem = f"Going through these {rankings:,} rankings would take about {check.seconds:.2g} s, and {has}."
    return OverLimit("job_seconds", problem, advice, "players")


def _fitting_bounds(check: Check, seconds: float) -> list[Json]:
    """Find the most classes that fit, for the two largest numbers of players for which any do."""
    found: list[Json] = []
    for players in reversed(range(2, check.domain.players + 1)):
        most = 0
        for classes in range(2, min(check.domain.classes, 2**players) + 1):
            if replace(check, domain=Domain(players, classes, check.domain.monotonic)).seconds > seconds:
                break
            most = classes
        if most and not any(bounds["classes"] >= most for bounds in found):
            found.append({"players": players, "classes": most})
        if len(found) == 2:
            break
    return found


def _fitting_samples(check: Check, seconds: float) -> int:
    samples = 10 ** (len(str(check.samples or USUAL_SAMPLES)) - 1)
    while samples > 1 and replace(check, samples=samples).seconds > seconds:
        samples //= 10
    return samples
