"""Claims in words. Nothing here looks at a ranking, so a sentence says no more than its claim."""

from collections.abc import Sequence
from decimal import Context, Decimal

from coalrank.terms import Terms
from coalrank.text import LARGE, counted, why_tied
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
    NoLikeliest,
    NotCounted,
    OneCoalition,
    Place,
    Reason,
    Tie,
    Witness,
)
from core.model.errors import some
from core.question import Question

# A lead that is smaller than this share is not given as a percentage.
LEAST_SHARE = Decimal("0.0001")
PLAYERS_NAMED = 20
GROUPS_NAMED = 10
DIGITS_SHOWN = 6
_ORDINALS = ["", "second ", "third ", "fourth ", "fifth ", "sixth ", "seventh ", "eighth ", "ninth ", "tenth "]
_FROM_WORST = "Counting from the worst, where fewer is better"
_BY_ALLOWED_PART = "A set counts as its best allowed part."
_NO_EFFECTS = "The values show no effect of any player beyond their noise, so least_squares ties everyone."


class Wording:
    """Puts the claims about one question in words."""

    def __init__(self, question: Question) -> None:
        self._names, self._is_changed = question.names, question.changes is not None
        self._terms = Terms(question.subject, question.present, bool(question.apart))

    def reason(self, reason: Reason) -> str:
        """Say why one player is ahead of another, in a sentence or a few."""
        better, worse, claim = self._names[reason.better], self._names[reason.worse], reason.claim
        text = self._reason(better, worse, reason)
        names_allowed_parts = isinstance(claim, InClass) and claim.place.called in ("winning", "losing")
        return f"{text} {_BY_ALLOWED_PART}" if self._terms.has_apart and not names_allowed_parts else text

    def tie(self, claim: Tie) -> str:
        """Say why two players tie."""
        first, second = (self._names[player] for player in claim.pair)
        return f"{first} ties with {second}: {why_tied(are_interchangeable=claim.are_interchangeable)}."

    def caution(self, claim: Caution) -> str:
        """Say what deserves a second look."""
        match claim:
            case FewDecide():
                return _few_decide(claim)
            case Idle():
                return self._idle(claim)
            case Alike():
                return self._alike(claim)
            case NoEffects():
                return _NO_EFFECTS
            case NotCounted():
                return f"Counting the minimal coalitions{_of_level(claim.level)} is out of reach."
            case NoLikeliest():
                return "Finding the likeliest minimal coalitions is out of reach, so only the smallest are listed."
            case FewListed():
                which = _of_level(claim.level)
                return f"Only {claim.found:,} of the smallest minimal coalitions{which} could be found."

    def _reason(self, better: str, worse: str, reason: Reason) -> str:
        claim, terms, alone = reason.claim, self._terms, self._terms.alone
        match claim:
            case BetterAlone(other_has_class=False):
                return f"{better} {alone} is listed{_at(claim.place)}, and {worse} {alone} is not."
            case BetterAlone():
                value = f",{_at(claim.place)}," if claim.place.value is not None else ""
                return f"{better} {alone}{value} is better than {worse} {alone}."
            case OneCoalition(from_worst=True):
                return f"{_FROM_WORST}: {worse} is in {self._one_coalition(claim)}, and {better} is not."
            case OneCoalition():
                return f"{better} is in {self._one_coalition(claim)}, and {worse} is not."
            case AboveAlone(singletons_have_class=False):
                return _compared(better, worse, claim.counts, f"listed coalitions{terms.made_of(claim.size)}")
            case AboveAlone():
                which = f"{terms.coalition}s{terms.made_of(claim.size)} that beat either {alone}"
                return _compared(better, worse, claim.counts, which)
            case InClass():
                return self._in_class(better, worse, claim)
            case Witness(size=0):
                return f"{better} wins {alone}, and {worse} does not."
            case Witness():
                partners = self._spelled(claim.first_members, claim.size)
                return f"The {terms.coalition} {partners} wins with {better}, and loses with {worse}."

    def _spelled(self, first_members: Sequence[int], size: int | None = None) -> str:
        """Write a coalition in braces, with those who are present. It has a `size` if not all its members are given."""
        unnamed = 0 if size is None else size - len(first_members)
        known = [*(self._names[player] for player in first_members), *self._terms.present]
        more = unnamed + len(known[PLAYERS_NAMED:])
        return "{" + ", ".join(known[:PLAYERS_NAMED]) + (f" and {more:,} more" if more else "") + "}"

    def _one_coalition(self, claim: OneCoalition) -> str:
        place = claim.place
        shown = self._spelled(claim.coalition) + _at(place)
        if place.called == "worst":
            return f"the worst coalition, {shown}"
        if claim.is_nth_coalition:
            return f"the {_nth_best(place.number)} coalition, {shown}"
        return f"the only coalition of the {_nth_best(place.number)} class, {shown}"

    def _in_class(self, better: str, worse: str, claim: InClass) -> str:
        if claim.size == 1:
            text = self._single(better, worse, claim.place)
        else:
            text = _compared(better, worse, claim.counts, self._coalitions(claim.place, claim.size))
        if claim.counts[0] < claim.counts[1]:
            text = f"{_FROM_WORST}: {text}"
        if claim.level_in:
            text = f"They are level in every {claim.level_in} class. {text}"
        if claim.example is not None:
            text += f" One of them is {self._spelled(claim.example)}."
        return text

    def _single(self, better: str, worse: str, place: Place) -> str:
        """Say that the better player is in a class without a partner, and that the worse is not."""
        terms = self._terms
        if place.called == "winning" and terms.subject == "fault_tree":
            return f"{better} is a single point of failure{terms.once_failed}, and {worse} is not."
        if place.called == "winning" and terms.subject == "vote":
            return f"{better} has {terms.a_winner} {terms.alone}, and {worse} does not."
        coalitions = self._coalitions(place, None)
        return f"{better} {terms.alone} is among the {coalitions}, and {worse} {terms.alone} is not."

    def _coalitions(self, place: Place, size: int | None) -> str:
        """Name those of a class, to follow the word "the"."""
        terms = self._terms
        coalitions = f"{terms.coalition}s{terms.made_of(size)}"
        match place.called:
            case "winning":
                return terms.winning(size)
            case "losing":
                return terms.losing(size)
            case "uncovered":
                return f"{coalitions} that contain no listed one"
            case "worst" | "unlisted":
                return f"{place.called} {coalitions}{_at(place)}"
            case "nth" if place.number == 0:
                return f"best {coalitions}{_at(place)}"
        return f"{coalitions} in the {_nth_best(place.number)} class{_at(place)}"

    def _idle(self, claim: Idle) -> str:
        who = some((self._names[player] for player in claim.players), PLAYERS_NAMED)
        is_one = len(claim.players) == 1
        if self._terms.subject == "fault_tree":
            which = "minimal cut set of the changed tree" if self._is_changed else "minimal cut set"
            why = f"no {which} holds {'it' if is_one else 'them'}"
        else:
            which = "coalition that the changes allow" if self._is_changed else "coalition"
            why = f"every {which} does as well without {'this player' if is_one else 'them'}"
        outcome = "the outcome of the completed rule" if claim.in_completion else "the outcome"
        return f"{who} never {'changes' if is_one else 'change'} {outcome}: {why}."

    def _alike(self, claim: Alike) -> str:
        groups = (f"{{{some(self._names[player] for player in group)}}}" for group in claim.groups)
        return (
            "The data cannot tell apart players who are in just the same rows, so least_squares ties them:"
            f" {some(groups, GROUPS_NAMED)}."
        )


def _few_decide(claim: FewDecide) -> str:
    what = "rows" if claim.are_rows else "different coalitions"
    return (
        f"The best {claim.deciding:,} of the {claim.listed:,} {what} decide the whole of lex-cel, however small their"
        " leads. If the values are noisy, ask for least_squares, which estimates each player's effect from every row."
        " Or set `error` to see what noise could change."
    )


def _of_level(level: int | None) -> str:
    return "" if level is None else f" of level {level + 1}"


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
    """Give both counts; or, where they are too large to tell apart at a glance, their difference."""
    ours, theirs = counts
    if max(counts) < LARGE:
        return f"{better} is in {counted(ours)} of the {coalitions}, and {worse} in {counted(theirs)}."
    lead = abs(ours - theirs)
    more = "more" if ours > theirs else "fewer"
    share = Decimal(lead) / max(theirs, 1)
    relative = f", which is {_percent(share)}% {more}" if LEAST_SHARE <= share < 1 else ""
    return f"{better} is in {counted(lead)} {more} of the {coalitions} than {worse}{relative}."


def _percent(share: Decimal) -> str:
    """To two digits, or as many more as keep it from being all."""
    digits = 2
    while (percent := Context(prec=digits).plus(100 * share)) == 100:
        digits += 1
    return f"{percent.normalize():f}"
