"""What a rule looks like, in the words of its subject: who is enough, who is needed, and the minimal coalitions."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import MAX_PREC, Decimal
from decimal import Context as Arithmetic
from typing import Any, NamedTuple

from coalrank.lazy import LazyList
from coalrank.reports.context import left_out, terms_of
from coalrank.reports.report import Level
from coalrank.shapes import Context, Description, MinimalCoalition
from coalrank.terms import PRESENT_NAMED, Terms
from coalrank.text import amount, listed, rounded_chance


class Forms(NamedTuple):
    """A phrase for one, and for several."""

    one: str
    several: str

    def of(self, count: int | Decimal) -> str:
        """Choose the form for so many."""
        return self.one if count == 1 else self.several


class Words(NamedTuple):
    """The phrases for one rule. Those about players follow their names, but for `without`, which comes before them."""

    enough: Forms
    nobody_is_enough: str
    without: str
    idle: Forms
    minimal: Forms
    never: str
    always: str


def _vote_words(terms: Terms) -> Words:
    allowed, enough = terms.allowed, f"{terms.a_winner} {terms.alone}"
    spare = f"with {terms.company} and no other partner to spare" if terms.present else "with no partner to spare"
    return Words(
        enough=Forms(f"has {enough}", f"each have {enough}"),
        nobody_is_enough="",
        without=f"There is no {allowed}majority without",
        idle=Forms("is never needed", "are never needed"),
        minimal=Forms(f"{allowed}majority {spare}", f"{allowed}majorities {spare}"),
        never="No coalition wins.",
        always="Every coalition wins.",
    )


def _tree_words(terms: Terms) -> Words:
    failed = terms.once_failed
    return Words(
        enough=Forms(f"is a single point of failure{failed}", f"are single points of failure{failed}"),
        nobody_is_enough=f"There is no single point of failure{failed}.",
        without="The top event cannot happen without",
        idle=Forms("is never needed for the top event", "are never needed for the top event"),
        minimal=_minimal(terms, "cut set"),
        never="The top event cannot happen.",
        always="The top event needs no failure.",
    )


def _plain_words(terms: Terms) -> Words:
    return Words(
        enough=Forms(f"is enough {terms.alone}", f"are each enough {terms.alone}"),
        nobody_is_enough="",
        without=f"No {terms.allowed}coalition wins without",
        idle=Forms("never makes a difference", "never make a difference"),
        minimal=_minimal(terms, "winning coalition"),
        never="No coalition wins.",
        always="Every coalition wins.",
    )


def _level_words(terms: Terms, level: str) -> Words:
    """Among several levels, no one of them is what it takes to win."""
    one, several = _minimal(terms, "coalition")
    return Words(
        enough=Forms(f"reaches {level} {terms.alone}", f"each reach {level} {terms.alone}"),
        nobody_is_enough="",
        without=f"No {terms.allowed}coalition reaches {level} without",
        idle=Forms(f"is never needed for {level}", f"are never needed for {level}"),
        minimal=Forms(f"{one} at {level}", f"{several} at {level}"),
        never=f"No {terms.allowed}coalition reaches {level}.",
        always=f"Every coalition reaches {level}.",
    )


def _minimal(terms: Terms, noun: str) -> Forms:
    """One who is present may well be spare, so a coalition that holds one is not called minimal."""
    if not terms.present:
        return Forms(f"{terms.allowed}minimal {noun}", f"{terms.allowed}minimal {noun}s")
    spare = f"with {terms.company} and no other {terms.member} to spare"
    return Forms(f"{terms.allowed}{noun} {spare}", f"{terms.allowed}{noun}s {spare}")


def _words_for(result: Context, number: int) -> Words:
    """Choose the phrases for one of the result's `rules`, counted from 1."""
    terms = terms_of(result)
    if len(result["rules"]) > 1:
        words = _level_words(terms, _or_better("level", number))
    else:
        words = {"vote": _vote_words, "fault_tree": _tree_words, "": _plain_words}[terms.subject](terms)
    if words.nobody_is_enough and left_out(result):
        sentence = f"Without common causes, there is no single point of failure{terms.once_failed}."
        words = words._replace(nobody_is_enough=sentence)
    if "premises" in result:
        return words
    # Nothing says whether anyone is present.
    return words._replace(enough=Forms("needs no other player of the table", "each need no other player of the table"))


def _or_better(noun: str, number: int) -> str:
    return f"{noun} 1" if number == 1 else f"{noun} {number} or better"


def about_the_rule(result: Context) -> list[str]:
    """Describe the result's rule, if it has just one and that was described."""
    rules = result.get("rules", [])
    return _about(result, rules[0], 1) if len(rules) == 1 else []


def _about(result: Context, rule: Description, number: int) -> list[str]:
    sentences = list(_sentences(rule, _words_for(result, number)))
    if "quota" in rule and "premises" not in result:
        sentences.insert(0, f"It takes {amount(rule['quota'])} of the {amount(rule['total'])} votes.")
    return sentences


def _sentences(rule: Description, words: Words) -> Iterator[str]:
    count = rule["minimal"]["count"]
    if count == "0":
        yield words.never
        return
    if any(not entry["coalition"] for entry in rule["minimal"]["smallest"][:1]):
        yield words.always
        return
    if rule["alone"]:
        yield f"{listed(rule['alone'])} {words.enough.of(len(rule['alone']))}."
    elif words.nobody_is_enough:
        yield words.nobody_is_enough
    if rule["veto"] and rule["veto"] != rule["alone"]:
        yield f"{words.without} {listed(rule['veto'])}."
    if rule["idle"]:
        yield f"{listed(rule['idle'])} {words.idle.of(len(rule['idle']))}."
    if count is not None:
        number = Decimal(count)
        yield f"There {Forms('is', 'are').of(number)} {number:,} {words.minimal.of(number)}."


def levels_of(result: Context) -> list[Level]:
    """Make a table of minimal coalitions for each of the result's `rules`, or else for each class of its `minimal`."""
    if "rules" in result:
        return [_described(result, rule, number) for number, rule in enumerate(result["rules"], 1)]
    terms, levels = terms_of(result), []
    for number, level in enumerate(result.get("minimal", []), 1):
        rows = LazyList(level["minimal"], lambda coalition: [_members(coalition, terms)])
        title = f"The {_minimal(terms, 'coalition').of(len(rows))} in {_or_better('class', number)}"
        levels.append(Level([], title, [_heading(terms)], rows))
    return levels


def _described(result: Context, rule: Description, number: int) -> Level:
    terms, words = terms_of(result), _words_for(result, number)
    minimal = rule["minimal"]
    shown: Sequence[MinimalCoalition] = minimal.get("likeliest", minimal["smallest"])
    first = "likeliest" if "likeliest" in minimal else "smallest"
    which = "The" if str(len(shown)) == minimal["count"] else f"The {len(shown):,} {first}"
    headings = [_heading(terms), "Votes", "To spare"] if "quota" in rule else [_heading(terms)]
    if "likeliest" in minimal:
        headings += ["Chance", "Share of the sum"]
    rows = LazyList(shown, lambda entry: [_members(entry["coalition"], terms), *_votes(entry, rule), *_risk(entry)])
    sentences = _about(result, rule, number) if len(result["rules"]) > 1 else []
    return Level(sentences, f"{which} {words.minimal.of(len(shown))}", headings, rows)


def _risk(entry: Mapping[str, Any]) -> list[str]:
    if "chance" not in entry:
        return []
    return [rounded_chance(entry["chance"]), "" if entry["share"] is None else rounded_chance(entry["share"])]


def _heading(terms: Terms) -> str:
    return f"{terms.member.capitalize()}s"


def _members(coalition: Sequence[str], terms: Terms) -> str:
    company = terms.present if len(terms.present) <= PRESENT_NAMED else [terms.company]
    return " + ".join([*coalition, *company]) or "(none)"


def _votes(entry: MinimalCoalition, rule: Description) -> list[str]:
    if "quota" not in rule:
        return []
    spare = Arithmetic(prec=MAX_PREC).subtract(Decimal(str(entry["weight"])), Decimal(str(rule["quota"])))
    return [amount(entry["weight"]), amount(spare)]
