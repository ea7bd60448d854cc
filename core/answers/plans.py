"""The sentence that says, before a file is ranked, who will be ranked, by what, and which way is better."""

from collections.abc import Sequence
from fractions import Fraction

from coalrank.text import amount, listed
from core.formats.reading import Reading
from core.model.errors import quote
from core.model.numbers import as_exact_decimal
from core.question import Question


def plan_of(reading: Reading, question: Question, by: Sequence[str]) -> str:
    """Word the plan. With `by`, the reading is that of one part, so its numbers are left out."""
    noun = "event" if question.subject == "fault_tree" else "player"
    if question.pair:
        who = " and ".join(question.names[player] for player in question.pair)
    elif by:
        who = f"For each {listed(list(map(quote, by)))}, the {noun}s"
    else:
        who = f"{len(question.names):,} {noun}{'' if len(question.names) == 1 else 's'}"
    basis = _of_a_list(reading, question) if question.listing else _of_rules(reading, question, has_parts=bool(by))
    return f"{who} will be ranked by {basis}."


def _of_a_list(reading: Reading, question: Question) -> str:
    assert question.listing is not None
    if question.listing.classes is not None:
        return "the order of their coalitions, in which the first is best"
    fields = reading.fields
    values = quote(fields["value"]) if "value" in fields else "values"
    for field in ("minus", "per"):
        if field in fields:
            values += f" {field} {quote(fields[field])}"
    against = " against their opponents" if question.sides else ""
    weighted = f", weighted by {quote(fields['weight'])}" if "weight" in fields else ""
    better = "higher" if reading.body.get("higher_is_better", True) else "lower"
    return f"the {values} of their coalitions{against}{weighted}, where {better} is better"


def _of_rules(reading: Reading, question: Question, *, has_parts: bool) -> str:
    levels = reading.body["levels"]
    if question.subject == "fault_tree":
        top = quote(reading.fields["top"]) if "top" in reading.fields else "the top event"
        return f"how much they matter to {top}, with the one that matters most first"
    seats = question.seats(len(levels) - 1)
    if seats is None:
        rules = "rule" if len(levels) == 1 else f"{len(levels):,} rules"
        return f"their part in the coalitions that meet the {rules}, with the greatest part first"
    vote = f"a vote by {quote(reading.fields['weight'])}" if "weight" in reading.fields else "a vote"
    if len(levels) > 1:
        vote += f" with {len(levels):,} quotas"
    elif not has_parts:
        vote += f" that takes {_votes(seats.needed)} of {_votes(seats.total)} to win"
    return f"their power in {vote}, with the most powerful first"


def _votes(weight: Fraction) -> str:
    return amount(as_exact_decimal(weight))
