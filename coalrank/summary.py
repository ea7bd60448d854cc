"""A ranking's answer in a few sentences, in the words of its subject: a vote, a fault tree, or neither."""

from decimal import Decimal
from typing import NamedTuple

from coalrank.shapes import Json
from coalrank.standings import Standings
from coalrank.text import amount, listed, rounded, with_margin


class Words(NamedTuple):
    """What a subject calls the parts of a rule's description. Pairs are for one and for several."""

    alone: tuple[str, str]
    nobody_alone: str
    veto: str
    idle: tuple[str, str]
    minimal: tuple[str, str]
    member: tuple[str, str]
    chance: str


WORDS = {
    "vote": Words(
        alone=("{} has a majority alone.", "{} each have a majority alone."),
        nobody_alone="",
        veto="There is no majority without {}.",
        idle=("{} is never needed.", "{} are never needed."),
        minimal=("majority with no partner to spare", "majorities with no partner to spare"),
        member=("member", "members"),
        chance="The chance of a majority is {}.",
    ),
    "fault_tree": Words(
        alone=("{} is a single point of failure.", "{} are single points of failure."),
        nobody_alone="There is no single point of failure.",
        veto="The top event cannot happen without {}.",
        idle=("{} cannot cause the top event.", "{} cannot cause the top event."),
        minimal=("minimal cut set", "minimal cut sets"),
        member=("failure", "failures"),
        chance="The chance of the top event is {}.",
    ),
    "": Words(
        alone=("{} is enough alone.", "{} are each enough alone."),
        nobody_alone="",
        veto="No coalition wins without {}.",
        idle=("{} never makes a difference.", "{} never make a difference."),
        minimal=("minimal winning coalition", "minimal winning coalitions"),
        member=("player", "players"),
        chance="The chance that the rule is met is {}.",
    ),
}


class Level(NamedTuple):
    """One level's description, ready to show."""

    sentences: list[str]
    title: str
    headings: list[str]
    rows: list[list[str]]
    """The smallest minimal coalitions."""


def summary_of(result: Json, standings: Standings) -> list[str]:
    """Who comes first; and what the rule looks like, if it has one level and was described."""
    rules = result.get("rules", [])
    sentences = _about_rule(rules[0], words_for(result)) if len(rules) == 1 else []
    if "chance" in result:
        before = result.get("before", {}).get("chance")
        was = "" if before is None else f", and was {rounded(before)} before the changes"
        sentences.append(words_for(result).chance.format(rounded(result["chance"]) + was))
    return [*_leaders(standings), *sentences]


def words_for(result: Json) -> Words:
    """Those of the result's subject."""
    return WORDS[result.get("subject", "")]


def levels_of(result: Json) -> list[Level]:
    """The `rules` of a result. With one level, its sentences are in the summary."""
    rules, words = result.get("rules", []), words_for(result)
    levels = []
    for number, rule in enumerate(rules, 1):
        smallest = rule["minimal"]["smallest"]
        which = "The" if str(len(smallest)) == rule["minimal"]["count"] else f"The {len(smallest):,} smallest"
        at_level = f", at level {number} or better" if len(rules) > 1 else ""
        headings = [words.member[1].capitalize(), *(["Votes", "To spare"] if "quota" in rule else [])]
        rows = [[" + ".join(entry["coalition"]) or "(none)", *_votes(entry, rule)] for entry in smallest]
        sentences = _about_rule(rule, words) if len(rules) > 1 else []
        levels.append(Level(sentences, f"{which} {words.minimal[len(smallest) != 1]}{at_level}", headings, rows))
    return levels


def _votes(entry: Json, rule: Json) -> list[str]:
    if "quota" not in rule:
        return []
    spare = Decimal(str(entry["weight"])) - Decimal(str(rule["quota"]))
    return [amount(entry["weight"]), f"{spare.normalize():,f}"]


def _leaders(standings: Standings) -> list[str]:
    name, heading = next(iter(standings.titles.items()))
    first = [row for row in standings.rows if row.ranks[name] == 1]
    who = listed([f"{row.player} ({row.label})" if row.label else row.player for row in first], 3)
    if name in standings.relations:
        return [f"By {heading}, nobody is above {who}." if first else f"By {heading}, everyone has someone above."]
    if len(first) == len(standings.rows) > 1:
        sentence = f"By {heading}, all {len(first):,} tie."
    elif name in standings.estimates:
        effect = with_margin(first[0].values[name], first[0].errors[name])
        sentence = f"{who} {'has' if len(first) == 1 else 'have'} the best estimated effect, {effect}."
        if len(first) == 1 and len(standings.rows) > 1:
            second = standings.rows[1]
            sentence += f" Next is {second.player}, with {with_margin(second.values[name], second.errors[name])}."
    else:
        sentence = f"{who} {'comes' if len(first) == 1 else 'tie for'} first by {heading}."
    return [sentence, *["The data does not settle the whole order."] * (name in standings.uncertain)]


def _about_rule(rule: Json, words: Words) -> list[str]:
    sentences = (
        [f"It takes {amount(rule['quota'])} of the {amount(rule['total'])} votes to win."] if "quota" in rule else []
    )
    sentences.append(_about(rule["alone"], words.alone) or words.nobody_alone)
    if rule["veto"] and rule["veto"] != rule["alone"]:
        sentences.append(words.veto.format(listed(rule["veto"])))
    sentences.append(_about(rule["idle"], words.idle))
    if (count := rule["minimal"]["count"]) is not None:
        are = "is" if count == "1" else "are"
        sentences.append(f"There {are} {Decimal(count):,} {words.minimal[count != '1']}.")
    return list(filter(None, sentences))


def _about(players: list[str], sentences: tuple[str, str]) -> str:
    return sentences[len(players) > 1].format(listed(players)) if players else ""
