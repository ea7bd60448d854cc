"""What there is to say about a vote's quotas: the number that each comes to, and whether it is the one meant."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain

from core.formats import words
from core.formats.layouts.quotas import Quota, majorities_in, quotas_by_level
from core.formats.layouts.weights import Vote
from core.formats.roles import holds_shares
from core.formats.tables.table import Column
from core.model.errors import quote, some
from core.model.notes import Note
from core.model.premises import quota_premise


def notes_on_quotas(written: Sequence[str], vote: Vote, whole_house: Vote) -> list[Note]:
    """State each quota as a number, after any doubts. `whole_house` still has the rows that the user left out."""
    levels = quotas_by_level(vote.levels)
    unlowered = levels if whole_house is vote else quotas_by_level(whole_house.levels)
    stated, quotas_of = [], defaultdict(list)
    for number, (text, quotas) in enumerate(zip(written, levels, strict=True)):
        level = number if len(levels) > 1 else None
        for quota, of_whole_house, (_, name) in zip(quotas, unlowered[number], majorities_in(text), strict=True):
            stated += _stated(quota, of_whole_house, name, level, is_part=len(quotas) > 1)
            quotas_of[name].append(quota.written)
    columns = {name: column and vote.table[column] for name, column in vote.columns.items()}
    doubts = chain.from_iterable(_doubts(vote.weights[name], columns[name], quotas_of[name]) for name in columns)
    return [*map(Note, dict.fromkeys(doubts)), *stated]


def _stated(quota: Quota, of_whole_house: Quota, column: str | None, level: int | None, *, is_part: bool) -> list[Note]:
    """Make a quota's premise. One that is a share is stated in a warning too."""
    if quota.needed is None or of_whole_house.needed is None:
        return []
    vote = f"by {column or 'weight'}" if is_part else ""
    premises = [quota_premise(quota.written, quota.needed, quota.total, level, vote)]
    if not isinstance(quota.written, str):
        return [Note(premises=premises)]
    of_column = f" of {column}" if column else ""
    warning = f"The quota {quota.written}{of_column} is {quota.in_words}."
    if quota.needed < of_whole_house.needed:
        lowered = f"{warning} The rows that were left out lowered it from {of_whole_house.in_words}."
        return [Note(premises=premises), Note(lowered)]
    return [Note(warning, premises)]


def _doubts(weight_of: dict[str, Decimal], weight: Column | None, quotas: Sequence[object]) -> list[str]:
    """Warn where the arithmetic is right, and the question probably is not."""
    warnings, total = [], sum(weight_of.values(), Decimal())
    are_shares = weight is not None and holds_shares(weight)
    is_whole = min(abs(total - 100), 100 * abs(total - 1)) <= 0.5
    if are_shares and not is_whole and any(isinstance(quota, str) for quota in quotas):
        what, whole = ("fractions", 1) if total < 1 and weight and "%" not in weight.sample[0] else ("percentages", 100)
        warnings.append(
            f"The {what} add up to {total}, not {whole}, and the quota was taken as a share of that. For a share"
            f" of the whole, give the quota as a plain number, such as {whole / 2:g}."
        )
    pooled = [name for name, votes in weight_of.items() if votes > 1 and words.has_word(name, words.POOLED)]
    if pooled:
        warnings.append(
            f"{some(map(quote, pooled))} was ranked as one player who votes as a block. If a row stands for several,"
            " give each its own; if it does not vote, leave it out with `skip`."
        )
    return warnings
