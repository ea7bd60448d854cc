r"""Turns a ranking that was pasted from LaTeX, such as `$\{1,2\} \succ \{1\} \sim \emptyset$`, into the notation."""

import re

_SIGNS = {r"\succ": "≻", r"\prec": "≺", r"\sim": "∼", r"\emptyset": "∅", r"\varnothing": "∅"}
# What only starts or ends mathematics, makes room, sizes a bracket or breaks a line.
_LAYOUT = re.compile(r"\\[,;:! ()\[\]\\]|\\(?:q?quad|left|right|[bB]igg?[lr]?)(?![A-Za-z])")
_WORDS = re.compile(r"\\(?:text|textit|textrm|mathit|mathrm)\{([^{}\\]*)\}")
_ESCAPED = re.compile(r"\\([_&%#$])")
_COALITION = r"\\\{(?P<names>(?:[^\\]|\\[^{}])*+)\\\}"
# Plain braces come first: within them, a backslash is a part of a name.
_PART = re.compile(rf"(?P<plain>\{{[^{{}}]*+\}})|{_COALITION}|[$&]|{_LAYOUT.pattern}|\\[A-Za-z]+")

UNDERSTOOD = r"Of LaTeX, a ranking may have \succ, \sim, \emptyset, and names between \{ and \}."


def without_latex(text: str) -> str:
    r"""Put plain signs in place of the commands. Each keeps its length, so that an error can name its place.

    A command that is not understood stays, and is refused as any other backslash is.

    >>> without_latex(r"$\{1,\,2\} \succ \emptyset$").split()
    ['{1,', '2}', '≻', '∅']
    """
    return _PART.sub(lambda part: _plain(part).ljust(len(part[0])), text) if "\\" in text else text


def _plain(part: re.Match[str]) -> str:
    if part["names"] is not None:
        names = _ESCAPED.sub(r"\1", _LAYOUT.sub(" ", part["names"]))
        names = _WORDS.sub(r"\1", names)
        return part[0] if "\\" in names else f"{{{names}}}"
    if part[0] in "$&" or _LAYOUT.fullmatch(part[0]):
        return ""
    return _SIGNS.get(part[0], part[0])
