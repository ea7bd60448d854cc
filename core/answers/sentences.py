"""Claims in words. Nothing here looks at a ranking, so a sentence says no more than its claim."""

from collections.abc import Sequence
from decimal import Context, Decimal

from core.answers.claims import (
    AboveAlone,
    Alike,
    BetterAlone,
    Caution,
    FewDecide,
    FewListed,
    Idle,
    InClass,
    NoEffects,
    NotCounted,
    OneCoalition,
    Place,
    Reason,
    Witness,
)
from core.model.errors import some
from core.model.players import spell

# From here on a count is given as a power of ten, and two counts by their difference.
LARGE = 10**9
# A lead that is smaller than this share is not given as a percentage.
LEAST_SHARE = Decimal("0.0001")
IDLE_PLAYERS_NAMED = 20
DIGITS_SHOWN = 6
_ORDINALS = ["", "second ", "third ", "fourth ", "fifth ", "sixth ", "seventh ", "eighth ", "ninth ", "tenth "]
_FROM_WORST = "Counting from the worst, where fewer is better"
_WORDS = {
    "vote": {
        "winning": "majorities{sized}",
        "losing": "coalitions{sized} that fall short",
        "players": "members",
        "alone": "{better} has a majority alone, and {worse} does not.",
    },
    "fault_tree": {
        "winning": "cut sets{sized}",
        "losing": "sets{sized} that do not cause the top event",
        "players": "failures",
        "alone": "{better} is a single point of failure, and {worse} is not.",
    },
}
NO_EFFECTS = "The values show no effect of any player beyond their noise, so least_squares ties everyone."
GROUPS_NAMED = 10


class Wording:
    """Puts the claims about one question in words."""

    def __init__(self, names: Sequence[str], subject: str) -> None:
        self._names, self._subject = names, subject

    def reason(self, reason: Reason) -> str:
        """Say why one player is ahead of another."""
        return reason_in_words(reason, self._names, self._subject)

    def caution(self, claim: Caution) -> str:
        """Say what deserves a second look."""
        match claim:
            case FewDecide():
                return few_decide_in_words(claim)
            case Idle():
                return idle_in_words(claim, self._names, self._subject)
            case Alike():
                return alike_in_words(claim, self._names)
            case NoEffects():
                return NO_EFFECTS
            case NotCounted():
                return f"Counting the minimal coalitions{_of_level(claim.level)} is out of reach."
            case FewListed():
                which = _of_level(claim.level)
                return f"Only {claim.found:,} of the smallest minimal coalitions{which} could be found."


def _of_level(level: int | None) -> str:
    return "" if level is None else f" of level {level + 1}"


def reason_in_words(reason: Reason, names: Sequence[str], subject: str = "") -> str:
    """One or two sentences for a person, in the words of the `subject`."""
    better, worse, claim = names[reason.better], names[reason.worse], reason.claim
    match claim:
        case BetterAlone(other_has_class=False):
            return f"{better} alone is listed{_at(claim.place)}, and {worse} alone is not."
        case BetterAlone():
            value = f",{_at(claim.place)}," if claim.place.value is not None else ""
            return f"{better} alone{value} is better than {worse} alone."
        case OneCoalition(from_worst=True):
            return f"{_FROM_WORST}: {worse} is in {_one_coalition(claim, names)}, and {better} is not."
        case OneCoalition():
            return f"{better} is in {_one_coalition(claim, names)}, and {worse} is not."
        case AboveAlone(singletons_have_class=False):
            return _compared(better, worse, claim.counts, f"listed coalitions of {claim.size} players")
        case AboveAlone():
            return _compared(better, worse, claim.counts, f"coalitions of {claim.size} that beat either alone")
        case InClass():
            return _in_class(better, worse, claim, names, subject)
        case Witness(size=0):
            return f"{better} wins alone, and {worse} does not."
        case Witness():
            quoted = [names[player] for player in claim.first_members]
            more = f" and {claim.size - len(quoted):,} more" if claim.size > len(quoted) else ""
            return f"The coalition {{{', '.join(quoted)}{more}}} wins with {better}, and loses with {worse}."


def _one_coalition(claim: OneCoalition, names: Sequence[str]) -> str:
    place = claim.place
    shown = spell(claim.coalition, names) + _at(place)
    if place.called == "worst":
        return f"the worst coalition, {shown}"
    if claim.is_nth_coalition:
        return f"the {_nth_best(place.number)} coalition, {shown}"
    return f"the only coalition of the {_nth_best(place.number)} class, {shown}"


def _in_class(better: str, worse: str, claim: InClass, names: Sequence[str], subject: str) -> str:
    words = _WORDS.get(subject, {})
    if claim.size == 1 and words and claim.place.called == "winning":
        text = words["alone"].format(better=better, worse=worse)
    elif claim.size == 1:
        text = f"{better} alone is among the {_coalitions(claim.place)}, and {worse} alone is not."
    elif claim.place.called in words:
        sized = f" of {claim.size} {words['players']}" if claim.size else ""
        text = _compared(better, worse, claim.counts, words[claim.place.called].format(sized=sized))
    else:
        text = _compared(better, worse, claim.counts, _coalitions(claim.place, claim.size))
    if claim.counts[0] < claim.counts[1]:
        text = f"{_FROM_WORST}: {text}"
    if claim.level_in:
        text = f"They are level in every {claim.level_in} class. {text}"
    if claim.example is not None:
        text += f" One of them is {spell(claim.example, names)}."
    return text


def _coalitions(place: Place, size: int | None = None) -> str:
    """To follow the word "the"."""
    sized = f"coalitions of {size} players" if size else "coalitions"
    if place.called == "uncovered":
        return f"{sized} that contain no listed one"
    if place.called != "nth":
        return f"{place.called} {sized}{_at(place)}"
    if place.number == 0:
        return f"best {sized}{_at(place)}"
    return f"{sized} in the {_nth_best(place.number)} class{_at(place)}"


def _at(place: Place) -> str:
    if place.value is None:
        return ""
    rounded = Context(prec=DIGITS_SHOWN).plus(place.value)
    return f" at {place.value}" if rounded == place.value else f" at about {rounded.normalize():{_notation(rounded)}}"


def _notation(number: Decimal) -> str:
    return "f" if -7 < number.adjusted() < 16 else "e"


def _nth_best(number: int) -> str:
    if number < len(_ORDINALS):
        return f"{_ORDINALS[number]}best"
    nth = number + 1
    is_teen = 10 < nth % 100 < 14
    suffix = "th" if is_teen else {1: "st", 2: "nd", 3: "rd"}.get(nth % 10, "th")
    return f"{nth:,}{suffix} best"


def _compared(better: str, worse: str, counts: tuple[int, int], coalitions: str) -> str:
    ours, theirs = counts
    if max(counts) < LARGE:
        return f"{better} is in {_amount(ours)} of the {coalitions}, and {worse} in {_amount(theirs)}."
    lead = abs(ours - theirs)
    more = "more" if ours > theirs else "fewer"
    share = Decimal(lead) / max(theirs, 1)
    relative = f", which is {_percent(share)}% {more}" if LEAST_SHARE <= share < 1 else ""
    return f"{better} is in {_amount(lead)} {more} of the {coalitions} than {worse}{relative}."


def _percent(share: Decimal) -> str:
    """To two digits, or three where two would make it all."""
    percent = Context(prec=2).plus(100 * share)
    if percent == 100:
        percent = Context(prec=3).plus(100 * share)
    return f"{percent.normalize():f}"


def _amount(count: int) -> str:
    if count < LARGE:
        return f"{count:,}" if count else "none"
    mantissa, exponent = f"{Decimal(count):.1e}".split("e+")
    return f"about {mantissa} × 10^{exponent}"


def few_decide_in_words(claim: FewDecide) -> str:
    """The warning that lex-cel never gets past the top of a long list."""
    what = "rows" if claim.are_rows else "different coalitions"
    return (
        f"The best {claim.deciding:,} of the {claim.listed:,} {what} decide the whole of lex-cel, however small their"
        " leads. If the values are noisy, ask for least_squares, which estimates each player's effect from every row."
        " Or set `error` to see what noise could change."
    )


def idle_in_words(claim: Idle, names: Sequence[str], subject: str = "") -> str:
    """The warning that some players make no difference."""
    who = some((names[player] for player in claim.players), IDLE_PLAYERS_NAMED)
    is_one = len(claim.players) == 1
    if subject == "fault_tree":
        why = f"no minimal cut set holds {'it' if is_one else 'them'}"
    else:
        why = f"every coalition does as well without {'this player' if is_one else 'them'}"
    return f"{who} never change{'s' * is_one} the outcome: {why}."


def alike_in_words(claim: Alike, names: Sequence[str]) -> str:
    """The warning that a fit cannot tell some players apart."""
    groups = (f"{{{some(names[player] for player in group)}}}" for group in claim.groups)
    return (
        "The data cannot tell apart players who are in just the same rows, so least_squares ties them:"
        f" {some(groups, GROUPS_NAMED)}."
    )
