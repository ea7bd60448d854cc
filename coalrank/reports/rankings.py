"""The report of a ranking."""

from coalrank.reports.columns import columns_of
from coalrank.reports.context import after_changes, in_force, left_out, notes_of, terms_of
from coalrank.reports.report import Report
from coalrank.reports.rules import about_the_rule, levels_of
from coalrank.reports.scores import scores_shown
from coalrank.shapes import Disagreements, Outcome, RankingResult
from coalrank.standings import Standing, Standings, is_settled, standings_of
from coalrank.text import capital, listed, rounded_chance, with_margin
from coalrank.titles import title

LEADERS_NAMED = 3


def ranking_report(result: RankingResult) -> Report:
    """Say who comes first and on what premises, with a row for each player, best first."""
    standings = standings_of(result)
    scores, on_scores = scores_shown(result["solutions"], [row.player for row in standings.rows])
    of_the_order = [*_leaders(result, standings), *_agreement(standings)]
    return Report(
        headline=[*of_the_order, *about_the_rule(result), *_chance(result), *left_out(result)],
        columns=columns_of(standings, scores, higher_is_better=False not in in_force(result, "higher_is_better")),
        premises=result.get("premises", []),
        minimal=levels_of(result),
        notes=[*_disagreement(result.get("disagreements")), *notes_of(result), *on_scores],
        standings=standings,
    )


def _leaders(result: RankingResult, standings: Standings) -> list[str]:
    name, heading = next(iter(standings.titles.items()))
    first = [row for row in standings.rows if row.ranks[name] == 1]
    who = listed([f"{row.player} ({row.label})" if row.label else row.player for row in first], LEADERS_NAMED)
    after, has = after_changes(result), "has" if len(first) == 1 else "have"
    if name in standings.relations:
        clause = f"nobody is above {who}" if first else "everyone has someone above"
        return [f"By {heading}, {clause}{after}."]

    if len(first) == len(standings.rows) > 1:
        sentences = [f"By {heading}, all {len(first):,} tie{after}."]
    elif name in standings.estimates:
        sentences = [f"{who} {has} the best estimated effect{after}, {_effect(first[0], name)}."]
        sentences += _runner_up(standings.rows, len(first), name)
    else:
        sentences = [f"{who} {'comes' if len(first) == 1 else 'tie for'} first by {heading}{after}."]
    if name in standings.uncertain:
        sentences.append("The data does not settle the whole order.")
    return sentences


def _agreement(standings: Standings) -> list[str]:
    """Name the solutions whose ranks are shown only once."""
    sentences = []
    for first in dict.fromkeys(standings.same_as.values()):
        alike = [first, *(name for name, earlier in standings.same_as.items() if earlier == first)]
        sentences.append(f"{capital(listed(list(map(title, alike)), most=len(alike)))} give the same ranks.")
    return sentences


def _runner_up(rows: list[Standing], leaders: int, solution: str) -> list[str]:
    if leaders == len(rows):
        return []
    best, second = rows[0], rows[leaders]
    sentences = [f"Next is {second.player}, with {_effect(second, solution)}."]
    (ours, our_error), (theirs, their_error) = best.estimate(solution), second.estimate(solution)
    if ours - theirs <= 2 * (our_error + their_error):
        sentences.append("Their ranges overlap, so the data does not tell them apart.")
    return sentences


def _effect(row: Standing, solution: str) -> str:
    return with_margin(*row.estimate(solution))


def _chance(result: RankingResult) -> list[str]:
    if "chance" not in result:
        return []
    terms = terms_of(result)
    event = "the top event" if terms.subject == "fault_tree" else terms.a_winner
    sentence = f"The chance of {event} is {rounded_chance(result['chance'])}"
    if "before" in result and "chance" in result["before"]:
        sentence += f", and was {rounded_chance(result['before']['chance'])} before the changes"
    return [f"{sentence}."]


def _disagreement(found: Disagreements | None) -> list[str]:
    """Say on how many pairs lex-cel and L(1) differ, if they do, with an example of each kind."""
    if not found or not found["pairs"]:
        return []
    examples: dict[str, str] = {}
    for pair in found["pairs"]:
        if pair["kind"] == "inversion":
            examples.setdefault("inversion", f"lex-cel puts {pair['lexcel']} above {pair['l1']}, and L(1) the reverse")
        else:
            examples.setdefault("tie_break", f"L(1) puts {pair['l1']} above {pair['over']}, whom lex-cel ties")
    count = found["tie_breaks"] + found["inversions"]
    pairs = "1 pair" if count == 1 else f"{count:,} pairs"
    return [f"Lex-cel and L(1) differ on {pairs}: {'; '.join(examples[kind] for kind in sorted(examples))}."]


def ranking_lines(result: RankingResult) -> list[str]:
    """Write a line for each solution, with > for better and ~ for a tie."""
    return [f"{title(name)}: {_order(outcome)}" for name, outcome in result["solutions"].items()]


def _order(outcome: Outcome) -> str:
    if "order" in outcome:
        order = " > ".join(" ~ ".join(tie) for tie in outcome["order"])
        return order if is_settled(outcome) else f"{order} (not settled)"
    below = {player: [other for other in others if other != player] for player, others in outcome["at_least"].items()}
    return "; ".join(f"{player} ≥ {', '.join(others)}" for player, others in below.items() if others) or "no pair"
