"""Reads sentences as a stranger would. Each pattern has a check, and a sentence that fits no pattern fails."""

import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction

PARTS = {
    "NAME": r"(?:p\d+|North)",
    "NAMES": r"(?:p\d+|North)(?:(?:, | and )(?:p\d+|North))*(?: and \d+ more)?",
    "COUNT": r"(?:none|[\d,]+)",
    "NUMBER": r"(?:over )?-?[\d,]+(?:\.\d+)?(?:[eE][-+]?\d+)?",
    "NTH": r"(?:\w+ )?best",
    "ANY": r".+?",
}
ORDINALS = ["", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]


def compiled(pattern):
    """`<who:NAMES>` stands for one of the parts, as the group `who`."""
    return re.compile(re.sub(r"<(\w+):([A-Z]+)>", lambda part: f"(?P<{part[1]}>{PARTS[part[2]]})", pattern))


class Patterns:
    """Checks by pattern. A check gets its pattern's groups as arguments."""

    def __init__(self):
        self.checks, self.uses = [], Counter()

    def __call__(self, *patterns):
        def register(check):
            self.checks += [(compiled(pattern), check) for pattern in patterns]
            return check

        return register

    def check(self, text, *context):
        """Returns what the check does."""
        for expression, check in self.checks:
            if found := expression.fullmatch(text):
                self.uses[check.__name__] += 1
                try:
                    return check(*context, **found.groupdict())
                except AssertionError as error:
                    error.add_note(f"This is false: {text}")
                    raise
        raise AssertionError(f"No test knows what this claims: {text}")

    def unused(self):
        return {check.__name__ for _, check in self.checks} - set(self.uses)


def names_in(text):
    return re.findall(PARTS["NAME"], text or "")


def assert_names(text, expected):
    """The text names them all, or the first few and how many others there are."""
    named, more = names_in(text), re.search(r" and (\d+) more$", text)
    assert set(named) <= set(expected)
    assert len(named) + (int(more[1]) if more else 0) == len(expected)


def count_of(text):
    return 0 if text == "none" else int(text.replace(",", ""))


def place_of(nth):
    """From 0."""
    word = nth.removesuffix("best").strip()
    return ORDINALS.index(word) if word in ORDINALS else int(word[:-2]) - 1


def exactly(text):
    return Fraction(Decimal(text.replace(",", "")))


def assert_rounded(text, number):
    """To three digits at least, and never to 0 or up to 1."""
    number = Fraction(number)
    if text.startswith("over "):
        assert exactly(text.removeprefix("over ")) < number < 1
        return
    shown = exactly(text)
    assert abs(shown - number) <= abs(number) * Fraction(501, 100_000)
    assert (shown == 0) == (number == 0)
    assert shown < 1 or number >= 1
