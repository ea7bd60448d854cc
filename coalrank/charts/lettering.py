"""Text on a chart, measured by its letters: asking Matplotlib would take about a millisecond for each text."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from coalrank.text import printable

# So much of one sentence is shown, in inches of lines.
LONGEST_INCHES = 28
# An average letter's width, as a share of its height.
_LETTER, _BOLD_LETTER = 0.56, 0.61
_LINE_SPACING = 1.3
_POINTS_IN_AN_INCH = 72


class Lettering(NamedTuple):
    """A size and a weight of text."""

    points: float
    is_bold: bool = False

    @property
    def style(self) -> dict[str, Any]:
        """Its keywords for Matplotlib."""
        weight = "bold" if self.is_bold else "normal"
        return {"fontsize": self.points, "fontweight": weight, "linespacing": _LINE_SPACING}

    def inches_wide(self, text: str) -> float:
        """Estimate the width of one line."""
        return letters_wide(text) * (_BOLD_LETTER if self.is_bold else _LETTER) * self.points / _POINTS_IN_AN_INCH

    def inches_high(self, lines: Sequence[str]) -> float:
        """Give the height of some lines."""
        return len(lines) * _LINE_SPACING * self.points / _POINTS_IN_AN_INCH

    def lines(self, sentences: Sequence[str], inches: float) -> list[str]:
        """Start each sentence on a line of its own, and wrap it to this width. A very long one is cut short."""
        return [line for sentence in sentences for line in self._wrapped(printable(sentence), inches)]

    def _wrapped(self, sentence: str, inches: float) -> list[str]:
        letters, most_lines = len(sentence), math.ceil(LONGEST_INCHES / inches)
        while True:
            lines = textwrap.wrap(sentence, letters, max_lines=most_lines, placeholder=" …", break_on_hyphens=False)
            widest = max(map(self.inches_wide, lines))
            if widest <= inches:
                return lines
            letters = min(letters - 1, int(max(map(len, lines)) * inches / widest))


TITLE, CAPTION = Lettering(11, is_bold=True), Lettering(8)


def letters_wide(text: str) -> float:
    """Measure a text in average letters."""
    return sum(map(_width, text))


def shortened(name: str, letters: int) -> str:
    """Put a name on one line, and cut it in the middle if it is wider than so many average letters."""
    name = printable(name)
    if letters_wide(name[: 2 * letters]) <= letters:
        return name
    cuts = (f"{name[: kept - kept // 2]}…{name[len(name) - kept // 2 :]}" for kept in range(letters, -1, -1))
    return next(cut for cut in cuts if letters_wide(cut) <= letters)


def _width(letter: str) -> float:
    if ord(letter) > 0x2E7F:
        return 2
    if letter in "MWmw@%":
        return 1.8
    if letter in " .,:;il'()":
        return 0.65
    return 1.25 if letter.isupper() else 1.1
