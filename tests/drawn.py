"""Random requests that mix all the options. These are drawn from the schema, so a new option joins by itself."""

from decimal import Decimal

from marshmallow import fields, validate

from core.answers import answer
from core.answers.kinds import KINDS
from core.model.errors import Refusal
from core.schemas.fields import NAME, Checked
from core.schemas.questions import FORMS
from tests.cases import gated_body, listed_body, monotonic_body, names, vote_rule
from tests.reference import subsets

# What is ranked, and what is about the job.
NOT_OPTIONS = {*FORMS, "from_job", "gates", "players", "label", "webhook"}
SHARE_OF_OPTIONS = 0.45
TRIES_FOR_AN_OPTION = 3


def options_of(kind):
    return {name: field for name, field in KINDS[kind].request.fields.items() if name not in NOT_OPTIONS}


def answered(rng, kind):
    """A request with its result. An option that is refused is drawn again, and in the end left out."""
    options = options_of(kind)
    while True:
        forms = [_house, _rules, _values, listed_body, _two_sides, _long_list, _short_list]
        [form] = rng.choices(forms, [4, 4, 4, 2, 2, 1, 1])
        body = form(rng)
        wanted = [name for name, field in options.items() if field.required or rng.random() < SHARE_OF_OPTIONS]
        tries = dict.fromkeys(wanted, TRIES_FOR_AN_OPTION)
        drawn = {name: value_for(options[name], rng, body["players"]) for name in wanted}
        while True:
            try:
                return body | drawn, answer(kind, body | drawn)
            except Refusal as refusal:
                blamed = (refusal.field or "").split("[")[0].split(".")[0]
            if blamed not in drawn:
                break
            tries[blamed] -= 1
            drawn[blamed] = value_for(options[blamed], rng, body["players"])
            if not tries[blamed]:
                del drawn[blamed]


def value_for(field, rng, players):
    choices = next((check.choices for check in field.validators if isinstance(check, validate.OneOf)), None)
    if choices:
        return rng.choice(list(choices))
    if isinstance(field, Checked):
        return _fitting(field.shape, rng, players)
    if isinstance(field, fields.List):
        return [value_for(field.inner, rng, players) for _ in range(rng.randint(1, 4))]
    if isinstance(field, fields.Boolean):
        return rng.random() < 0.75
    if isinstance(field, fields.Integer):
        return rng.randint(-1, 2)
    assert isinstance(field, fields.String), f"Say here how to draw a {type(field).__name__}."
    return "words"


def _fitting(schema, rng, players):
    """A value that fits a JSON Schema. Names are mostly those of the players."""
    if schema == NAME:
        return rng.choice([*players, "North"])
    if "oneOf" in schema:
        return _fitting(rng.choice(schema["oneOf"]), rng, players)
    match schema["type"]:
        case "array":
            length = rng.randint(schema.get("minItems", 1), schema.get("maxItems", 2))
            return [_fitting(schema["items"], rng, players) for _ in range(length)]
        case "object":
            keys = ["North"] if schema["additionalProperties"]["type"] == "array" else [*players, "North"]
            keys = keys[: len(keys) - (len(keys) > 1 and rng.random() < 0.5)]
            return {key: _fitting(schema["additionalProperties"], rng, players) for key in keys}
        case "boolean":
            return rng.random() < 0.9
        case "integer":
            return schema["minimum"] + rng.choice([0, 2, 50])
        case "number":
            return Decimal(rng.choice(["0", "1e-150", "0.01", "0.3", "0.5", "0.99", "0.999999", "1"]))
    assert schema["type"] == "string", f"Say here how to draw {schema}."
    return "words"


def _house(rng):
    players = names(rng.randint(4, 7))
    weights = {name: rng.choice([0, 1, 2, 5, 10, 20, 30, 45, 55]) for name in players} | {"p0": 15}
    several = rng.choice([["2/3", "majority"], ["3/4", "60%", "majority"], ["majority", "2/3"]])
    quotas = rng.choice([["majority"], ["majority"], ["2/3"], ["40%"], [0.5], several, several])
    witnessed = {"method": "witnesses", "explain": True} if rng.random() < 0.3 else {}
    bloc = {"groups": {"North": players[:3]}, "groups_before": {"North": players[:2]}} if rng.random() < 0.2 else {}
    levels = [{"weights": weights, "quota": quota} for quota in quotas]
    return {"players": players, "levels": levels, **witnessed, **bloc}


def _rules(rng):
    body = rng.choice([monotonic_body, gated_body])(rng, fewest=4, most=7)
    players = body["players"]
    if rng.random() < 0.6:
        body["levels"] = body["levels"][-1:]
    if rng.random() < 0.15:
        unless = {"not": vote_rule(rng, players)}
        body |= {"levels": [{"all": [*body["levels"], unless]}], "completion": "monotone"}
    return body


def _values(rng):
    players = names(rng.randint(3, 5))
    everything = subsets(players)
    chosen = rng.sample(everything, rng.choice([len(everything), rng.randint(3, len(everything)), 4]))
    effects = {name: rng.randint(0, 9) for name in players}
    noise = rng.choice([0, 0, 50, 2000])
    values = [Decimal(100 * sum(map(effects.get, members)) + rng.randint(0, noise)) / 100 for members in chosen]
    entries = [{"coalition": sorted(members), "value": value} for members, value in zip(chosen, values, strict=True)]
    fitted = {"solutions": ["least_squares", "lexcel"]} if rng.random() < 0.5 else {}
    return {"players": players, "values": entries, **fitted}


def _two_sides(rng):
    """No coalition comes twice, on either side."""
    players = names(rng.randint(4, 5))
    unused, entries = rng.sample(subsets(players), 2 ** len(players)), []
    while unused:
        own = unused.pop()
        if (others := next((members for members in unused if not members & own), None)) is not None:
            unused.remove(others)
            value = Decimal(300 * (("p0" in own) - ("p0" in others)) + rng.randint(-200, 200)) / 100
            entries.append({"coalition": sorted(own), "against": sorted(others), "value": value})
    fitted = {"solutions": ["least_squares"], "sides": rng.choice(["margin", "attack", "attack"])}
    return {"players": players, "values": entries, **rng.choice([fitted, fitted, {"solutions": ["lexcel"]}])}


def _long_list(rng):
    """All the coalitions, with distinct values. The largest are best, and so decide."""
    players = names(5)
    rows = sorted(subsets(players), key=lambda members: len(members) + rng.random())
    return {"players": players, "values": [{"coalition": sorted(s), "value": place} for place, s in enumerate(rows)]}


def _short_list(rng):
    players = names(rng.randint(3, 6))
    chosen = rng.sample(subsets(players)[1:], rng.randint(2, 6))
    return {"players": players, "classes": [[sorted(members)] for members in chosen], "completion": "monotone"}
