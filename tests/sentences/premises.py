"""What each premise claims. A check gets the world, and the premise's field and value."""

from decimal import Decimal

from tests.sentences.reading import Patterns, count_of, exactly, names_in
from tests.sentences.world import needed

assumed = Patterns()


def parts_of(value):
    """Every object within a request."""
    if isinstance(value, dict):
        yield value
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from parts_of(part)


@assumed(
    r"It takes <some:NUMBER> of the <total:NUMBER> votes to win\.",
    r"The quota of level (?P<level>\d+) is <some:NUMBER> of the <total:NUMBER> votes\.",
)
def quota(world, field, value, some, total, level=None):
    assert (level is None) == (len(world.body["levels"]) == 1)
    vote = world.body["levels"][int(level or 1) - 1]
    assert (field, str(value)) == ("quota", str(vote["quota"]))
    assert (exactly(some), exactly(total)) == needed(vote)


@assumed(r"Within the rule, the vote of <voters:NAMES> takes <some:NUMBER> of its <total:NUMBER> votes\.")
def inner_quota(world, field, value, voters, some, total):
    votes = [part for part in parts_of(world.body) if set(names_in(voters)) <= set(part.get("weights", ()))]
    assert (field, str(value), exactly(some), exactly(total)) in [("quota", str(v["quota"]), *needed(v)) for v in votes]


@assumed(
    r"<members:NAMES> (?:join and leave|fail) together, and count as the one \w+ <name:NAME>\.",
    r"<members:NAME> is ranked as <name:NAME>\.",
)
def group(world, field, value, members, name):
    assert (field, value) == ("groups", {name: names_in(members)})
    assert world.body["groups"][name] == names_in(members)


@assumed(r"The result from before the changes keeps <names:NAMES> as (?:a group|groups)\.")
def kept_groups(world, field, value, names):
    assert (field, value) == ("groups_before", world.body["groups_before"]) and world.body["before"]
    assert names_in(names) == list(value)


@assumed(r"<name:NAME> (?:joins no coalition|cannot fail)\.")
def absent(world, field, value, name):
    assert (field, value) == ("absent", name) and name in world.body["absent"]


@assumed(r"<name:NAME> (?:is in every coalition(?:, or for the estimate on either side)?|has failed)\.")
def present(world, field, value, name):
    assert (field, value) == ("present", name) and name in world.body["present"]


@assumed(
    r"<a:NAME> and <b:NAME> will not work together\.", r"No cut set that needs both <a:NAME> and <b:NAME> is allowed\."
)
def apart(world, field, value, a, b):
    assert (field, value) == ("apart", [a, b]) and [a, b] in world.body["apart"]


@assumed(r"(?P<side>Higher|Lower) values are better\.")
def direction(world, field, value, side):
    assert field == "higher_is_better"
    assert value == (side == "Higher") == world.body.get("higher_is_better", True)


@assumed(r"Each value is rounded to the nearest multiple of <unit:NUMBER>\.")
def rounding(world, field, value, unit):
    assert (field, value) == ("decimals", world.body["decimals"]) and exactly(unit) == Decimal(1).scaleb(-value)


@assumed(r"Each given value may be off by up to <number:NUMBER>\.", r"The estimate's penalty is <number:NUMBER>, .*")
def given_number(world, field, value, number):
    assert field in ("error", "penalty") and value == world.body[field] == exactly(number)


@assumed(r"Only listed coalitions(?: that fit the changes)? count, <count:COUNT> in all\.")
def only_listed(world, field, value, count):
    assert (field, value) == ("completion", "none") and count_of(count) == len(world.level) < len(world.sets)


@assumed(
    r"The coalitions that are not listed come (?P<last>last), and tie\.",
    r"Each coalition is as good as the best listed one that it (?P<monotone>contains), and last if it contains none\.",
    r"No player makes a coalition worse, and unlisted coalitions may be (?P<open>anywhere) that fits this\. .*",
)
def completion(world, field, value, **named):
    assert (field, [value]) == ("completion", list(named)) and value == world.body["completion"]


@assumed(r"The rule has negations, so a set counts if some subset of it meets the rule, .* negated: <who:NAMES>\.")
def negation(world, field, value, who):
    negated = [name for part in parts_of(world.body) if "not" in part for name in part["not"]["weights"]]
    assert (field, value) == ("completion", "monotone") and set(names_in(who)) <= set(negated)


@assumed(
    r"The chance and the importances are those of the rule as it is written, with its negations\."
    r" (?:All else is of the completed rule|These occur negated: <who:NAMES>)\."
)
def as_written(world, field, value, who):
    negated = [name for part in parts_of(world.body) if "not" in part for name in part["not"]["weights"]]
    assert field == "solutions" and "chances" in world.body and set(names_in(who or "")) <= set(negated)


@assumed(r"Each (?:event occurs|player joins) with its given chance, independently of the others\.")
def independence(world, field, value):
    assert (field, value) == ("chances", world.body["chances"])


@assumed(r"A majority here means a coalition that wins\.")
def majority(world, field, value):
    assert (field, value) == ("subject", "vote")


@assumed(r"Where a coalition needs a worth, that is the number of classes below its own\.")
def worth_by_class(world, field, value):
    assert field == "solutions" and {"shapley", "banzhaf"} & set(value) and "values" not in world.body


@assumed(r"The empty coalition is not listed, and where it needs a worth, that is 0\.")
def empty_is_worthless(world, field, value):
    assert field == "solutions" and world.members(frozenset()) not in world.written


@assumed(r"The estimate takes a coalition's value to be a constant, an effect for each member, and independent noise\.")
def additive(world, field, value):
    assert field == "solutions" and "least_squares" in value


@assumed(
    r"The estimate takes a value to be a constant, plus the (?P<own>effects|attack) of the coalition's members, less"
    r" (?P<others>those|the defence) of its opponents, and independent noise\."
)
def of_two_sides(world, field, value, own, others):
    assert (field, value) == ("sides", world.body.get("sides", "margin")) and "least_squares" in world.body["solutions"]
    assert (own, others) == (("attack", "the defence") if value == "attack" else ("effects", "those"))


@assumed(
    r"For an order of the coalitions, each entry counts as two: its coalition with the value, and its opponents with"
    r" the negative of that\."
)
def each_side(world, field, value):
    assert (field, value) == ("sides", "margin") and len(world.written) == 2 * len(world.body["values"])


def check_complete(world, result):
    """Each change and each option that alters the answer has its premise, and a majority is one unless it says so."""
    body, found = world.body, [(premise["field"], premise["value"]) for premise in result["premises"]]
    for field in ("absent", "present", "apart"):
        assert [value for name, value in found if name == field] == body.get(field, [])
    assert [value for name, value in found if name == "groups"] == [{k: v} for k, v in body.get("groups", {}).items()]
    for field in {"decimals", "error", "penalty", "chances"}.intersection(body):
        assert (field, body[field]) in found
    assert ("values" in body) == ("higher_is_better" in dict(found))
    if result.get("subject") == "vote" and ("subject", "vote") not in found:
        total = needed(body["levels"][0])[1]
        assert all(world.reaches(s, None) == (2 * world.weight(s | world.present, 0) > total) for s in world.sets)
