"""The reasons for a vote that was ordered without counting: each quotes its witness."""

from itertools import pairwise

from core.answers.claims import Reason, Witness
from core.answers.findings import Step
from core.counting.engines.witnesses import Witnessed
from core.model.limits import Limits
from core.solutions.solution import Verdict

MEMBERS_QUOTED = 8


def witnessed_steps(found: Witnessed, limits: Limits) -> list[Step]:
    """Give each step of the order its reason. The first list their coalition, as far as the limit on scores allows."""
    steps, room = [], limits.max_score_numbers
    for number, (better, worse) in enumerate(pairwise(tie[0] for tie in found.order)):
        others = found.witness(number)
        room -= len(others) + 1
        coalitions = [sorted([*others.tolist(), better])] if room >= 0 else None
        claim = Witness(len(others), tuple(others[:MEMBERS_QUOTED].tolist()))
        steps.append(Step(Reason(better, worse, claim), Verdict(better, in_class=0), coalitions))
    return steps
