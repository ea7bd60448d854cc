"""The premises that both a file's reading and a request can have, so that each is worded once."""

from decimal import Decimal
from fractions import Fraction

from coalrank.shapes import Premise
from core.model.notes import premise
from core.model.numbers import as_exact_decimal


def direction_premise(*, higher_is_better: bool) -> Premise:
    """Say which values are the better ones."""
    return premise(
        "higher_is_better", higher_is_better, f"{'Higher' if higher_is_better else 'Lower'} values are better."
    )


def quota_premise(
    written: str | Decimal, needed: Fraction, total: Fraction, level: int | None, vote: str = ""
) -> Premise:
    """Say what a quota comes to.

    `level` counts from 0, and is None where there is only one. `vote` names a vote that is just a part of its rule.
    """
    some, of_all = (f"{as_exact_decimal(weight):,f}" for weight in (needed, total))
    if vote:
        within = "the rule" if level is None else f"level {level + 1}"
        return premise("quota", written, f"Within {within}, the vote {vote} takes {some} of its {of_all} votes.")
    if level is None:
        return premise("quota", written, f"It takes {some} of the {of_all} votes to win.")
    return premise("quota", written, f"The quota of level {level + 1} is {some} of the {of_all} votes.")
