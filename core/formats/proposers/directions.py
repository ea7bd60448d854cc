"""What a column's heading says about which of its values are the better ones."""

import re
from enum import Enum, auto

from core.formats.words import AGAINST, LESS, MARGIN, MORE, SCORE, unjoined, words_of
from core.model.errors import Proposal

DIRECTIONS = [
    Proposal("Higher is better.", {"higher_is_better": "true"}),
    Proposal("Lower is better.", {"higher_is_better": "false"}),
]
_PLACES = {"rank", "ranking", "place", "position", "rang", "platz"}
_TURNED = {"reduction", "improvement", "decrease", "drop", "gain", "win", "wins", "profit", "inverse", "saved", "free"}
_MAYBE_LESS = {"cost", "costs", "time", "latency", "runtime", "rank", "delta", "distance", "risk", "regret"}
_MAYBE_LESS |= {"l", "losses", "tov", "turnovers", "fouls", "ga", "xga", "drtg", "def", "defensive", *AGAINST}
# A result may be a time, and a difference may be one of errors.
_SURELY_MORE = (MORE | MARGIN | SCORE) - {"result", "outcome", "diff", "runs", "minus"}


class Direction(Enum):
    """Which values a heading calls better."""

    HIGHER = auto()
    LOWER = auto()
    MAYBE_LOWER = auto()
    BOTH = auto()
    UNSAID = auto()


def direction_of(heading: str) -> Direction:
    """Read the direction from a heading.

    >>> [direction_of(heading).name for heading in ("Accuracy", "RMSE", "Latency (ms)", "Error reduction", "ECE")]
    ['HIGHER', 'LOWER', 'MAYBE_LOWER', 'BOTH', 'UNSAID']
    """
    folded = heading.casefold()
    said = set(words_of(unjoined(heading))) | set(words_of(heading.replace("Δ", " ")))
    if "↑" in heading or "higher is better" in folded or (said & {"neg", "negative"} and said & LESS):
        return Direction.HIGHER
    says_less = any(f"{word} is better" in folded for word in ("lower", "less", "smaller"))
    if "↓" in heading or says_less or folded in _PLACES:
        return Direction.LOWER
    if said & LESS:
        is_turned = said & _TURNED or re.match(r"1?\s*[-−/]", heading)
        return Direction.BOTH if is_turned else Direction.LOWER
    if said & _MAYBE_LESS:
        return Direction.MAYBE_LOWER
    is_plus_minus = "+/-" in heading or said >= {"plus", "minus"}
    return Direction.HIGHER if said & _SURELY_MORE or is_plus_minus else Direction.UNSAID
