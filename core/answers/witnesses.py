"""The reasons for a vote that was ordered without counting: each quotes its witness."""

from itertools import pairwise

from coalrank.shapes import Json
from core.answers.claims import Reason, Witness
from core.answers.sentences import reason_in_words
from core.counting.engines.witnesses import Witnessed
from core.question import Question

MEMBERS_QUOTED = 8


def witnessed_reasons(question: Question, found: Witnessed) -> list[Json]:
    """One for each step of the order. The first ones list their coalition, as far as the limit on scores allows."""
    names, reasons, room = question.names, [], question.limits.max_score_numbers
    for step, (better, worse) in enumerate(pairwise(tie[0] for tie in found.order)):
        others = found.witness(step)
        reason: Json = {"better": names[better], "worse": names[worse], "class": 1}
        if (room := room - len(others) - 1) >= 0:
            reason["coalitions"] = [[names[player] for player in sorted([*others.tolist(), better])]]
        claim = Witness(len(others), tuple(others[:MEMBERS_QUOTED].tolist()))
        reasons.append(reason | {"text": reason_in_words(Reason(better, worse, claim), names, question.subject)})
    return reasons
