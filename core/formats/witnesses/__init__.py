"""Judges a reading of a table by what it leaves out. Each column that it does not use is a witness for or against it.

A witness is heard however the reading was reached, so its doubt stays when the user names the columns.
"""

import numpy as np

from core.formats.flaws import Flaw
from core.formats.hints import Hints
from core.formats.reading import Reading
from core.formats.witnesses import on_members, on_values, on_votes
from core.formats.witnesses.case import Case

OF_LISTS = [
    on_members.opponents,
    on_members.settings,
    on_members.nested_chain,
    on_values.no_result,
    on_values.running_score,
    on_values.mostly_blank,
    on_values.one_sided_margins,
    on_values.grows_with_exposure,
    on_values.margins_of_unequal_spells,
    on_values.tiny_exposure,
]
OF_VOTES = [
    on_votes.largest_holders,
    on_votes.titled_as_the_largest,
    on_votes.seats_beside_shares,
    on_votes.shares_of_something_else,
    on_votes.outsized_heading,
]


def testimony(reading: Reading, hints: Hints) -> list[Flaw]:
    """List what the table has to say against a reading of it."""
    ranked = reading.ranked
    if ranked is None or ranked.table is None or not ranked.value_name:
        return []
    case = Case(reading, ranked, ranked.table, hints)
    # A number that is too large for a float only makes a witness keep silent.
    with np.errstate(all="ignore"):
        flaws = [hear(case) for hear in (OF_VOTES if ranked.sets is None else OF_LISTS)]
    return [flaw._replace(is_testimony=True) for flaw in flaws if flaw]
