"""The report of a comparison."""

from decimal import Decimal

from coalrank.reports.context import after_changes, left_out, notes_of, terms_of
from coalrank.reports.report import Column, Report
from coalrank.reports.rules import about_the_rule, levels_of
from coalrank.reports.scores import score_legend, scores_shown
from coalrank.shapes import ComparisonResult, Number, Verdict
from coalrank.standings import is_settled, parts_of
from coalrank.text import counted, rounded_value, with_margin
from coalrank.titles import title


def comparison_report(result: ComparisonResult) -> Report:
    """Say who is ahead and on what premises, with a row for each solution."""
    pair, verdicts = result["pair"], result["solutions"].values()
    columns = [
        Column("Solution", list(map(title, result["solutions"])), "name"),
        Column("Verdict", [_in_signs(pair, verdict, "not certain") for verdict in verdicts], "name"),
    ]
    scores, on_scores = scores_shown(result["solutions"], pair)
    columns += _scores(result, scores)
    reasons = [_why(result, verdict) for verdict in verdicts]
    if any(reasons):
        columns.append(Column("Why", reasons, "text"))
    headline = [*_who_is_ahead(result), *about_the_rule(result), *left_out(result)]
    return Report(headline, columns, result.get("premises", []), levels_of(result), [*notes_of(result), *on_scores])


def comparison_lines(result: ComparisonResult) -> list[str]:
    """Write a line for each solution."""
    verdicts = result["solutions"].items()
    return [f"{title(name)}: {_in_signs(result['pair'], verdict, 'not settled')}" for name, verdict in verdicts]


def _scores(result: ComparisonResult, scores: dict[str, list[str]]) -> list[Column]:
    """Make a column for each of the two players who has any."""
    legend = [sentence for name in scores for sentence in score_legend(name)]
    columns = []
    for place, player in enumerate(result["pair"]):
        cells = [scores[name][place] if name in scores else "" for name in result["solutions"]]
        if any(cells):
            columns.append(Column(f"Score of {player}", cells, "score", legend))
    return columns


def _who_is_ahead(result: ComparisonResult) -> list[str]:
    name, verdict = next(iter(result["solutions"].items()))
    first, second = _winner_first(result["pair"], verdict)
    if verdict["winner"] is not None:
        clause = f"{first} is ahead of {second}"
    elif verdict.get("comparable", True):
        clause = f"{first} and {second} tie"
    else:
        clause = f"{first} and {second} cannot be compared"
    sentences = [f"{clause} by {title(name)}{after_changes(result)}."]
    if not is_settled(verdict):
        sentences.append("The data does not settle this.")
    if _may_be_luck(verdict):
        sentences.append("The data does not tell them apart.")
    return sentences


def _winner_first(pair: list[str], verdict: Verdict) -> list[str]:
    return pair[::-1] if verdict["winner"] == pair[1] else pair


def _in_signs(pair: list[str], verdict: Verdict, doubt: str) -> str:
    if verdict["winner"] is not None:
        text = " > ".join(_winner_first(pair, verdict))
    else:
        text = " ~ ".join(pair) if verdict.get("comparable", True) else "neither is as good as the other"
    return text if is_settled(verdict) else f"{text} ({doubt})"


def _may_be_luck(verdict: Verdict) -> bool:
    return "error" in verdict and abs(float(verdict["difference"] or 0)) <= 2 * verdict["error"]


def _why(result: ComparisonResult, verdict: Verdict) -> str:
    """Give the engine's reason, or else say what the verdict's numbers are."""
    first, second = result["pair"]
    if "text" in verdict:
        return verdict["text"]
    if "error" in verdict:
        difference = with_margin(float(verdict["difference"] or 0), verdict["error"])
        text = f"The effect of {first} minus that of {second} is {difference}, with two standard errors on either side."
        sentences = [text]
        if _may_be_luck(verdict):
            sentences.append("That range holds 0, so the data does not tell them apart.")
        for name, part in parts_of(verdict).items():
            sentences.append(f"In {name} it is {with_margin(part['difference'], part['error'])}.")
        return " ".join(sentences)
    if "values" in verdict:
        values = verdict["values"]
        return f"{first} has {_a_value(values[first])}, and {second} has {_a_value(values[second])}."
    margin = abs(int(Decimal(verdict["difference"] or 0)))
    if not margin:
        return ""
    if verdict["class"] is None:
        return f"The margin is {counted(margin)}."
    terms = terms_of(result)
    coalitions = f"{terms.coalition}s{terms.made_of(verdict.get('size'))}"
    return f"Class {verdict['class']:,} decides: one is in {counted(margin)} more of its {coalitions} than the other."


def _a_value(value: Number | None) -> str:
    return "an infinite value" if value is None else rounded_value(value)
