"""The layouts that are not tables: a set on each line, and notation."""

import re
from collections import Counter

from core.formats.header import COALITION_WORDS
from core.formats.members import split_cells
from core.formats.notation import BETTER, TIED
from core.formats.options import Options, Reading, file_refusal, lines_in_words
from core.formats.sheet import Row, Sheet
from core.model.errors import Refusal, quote

SIGN = re.compile(f"[{BETTER}{TIED}<≺]")
# Within a line, "#1" is part of a name.
_COMMENT = re.compile(r"^\s*#.*|\s#(?![0-9]).*")
_WORDS = re.compile(r"[^\W\d_]{3}.*[ :]|[A-Z][a-z]")
_BRACED = re.compile(r"\{[^{}]*\}")
_TITLE_WORDS = COALITION_WORDS | {"minimal", "winning", "cut", "cutset", "cutsets", "mcs", "gmcs", "mwc", "report"}


def written_lines(sheet: Sheet) -> list[tuple[int, str]]:
    """The lines that are more than a comment. A spreadsheet's cells are joined by tabs."""
    if sheet.text is None:
        lines = [(row.line, "\t".join(filter(None, row.cells))) for row in sheet.rows]
    else:
        lines = list(enumerate(sheet.text.split("\n"), 1))
    return [(line, text) for line, raw in lines if (text := _COMMENT.sub("", raw).strip()).strip(" \t,;")]


def notation(sheet: Sheet, options: Options) -> Reading:
    lines = written_lines(sheet)
    titles = []
    # A title reads like words, has no sign, and is not followed by one.
    while len(lines) > 1 and _WORDS.match(lines[0][1]) and not SIGN.search(lines[0][1] + lines[1][1][0]):
        titles.append(lines.pop(0)[0])
    # Comments and titles leave their lines empty, so that a message counts lines as the file does.
    kept = dict(lines)
    text = "\n".join(kept.get(line, "") for line in range(1, max(kept, default=0) + 1))
    return Reading({"notation": text}, "notation", warnings=_skipped(titles))


def sets(sheet: Sheet, options: Options) -> Reading:
    found = [(line, text.strip(" \t,;")) for line, text in written_lines(sheet)]
    if not found:
        raise Refusal("The file is empty but for comments. Write a set on each line.", "file")
    titles = _titles(found, sure=bool(options.layout))
    found = found[len(titles) :]
    if (
        sheet.text is not None
        and any('"' in text for _, text in found)
        and not found[0][1].startswith(("[", "(", "{", "c("))
    ):
        rows = {row.line: row for row in sheet.rows}
        found = [(line, _quoted_cells(rows[line])) for line, _ in found if line in rows]
    pieces = [(line, piece) for line, text in found for piece in _sets_on_line(text)]
    lines, cells = [line for line, _ in pieces], [piece for _, piece in pieces]
    family = split_cells(cells, lines, options.joiner, spaces=True)
    return Reading({"levels": [{"minimal": family}]}, "minimal sets, one to a line", lines, _skipped(titles))


def _quoted_cells(row: Row) -> str:
    cells = [cell for cell in row.cells if cell]
    if len(cells) > 1:
        return "\t".join(cells)
    names = re.findall(r'"([^"]*)"', cells[0])
    return "\t".join(names) if len(names) > 1 else cells[0].strip('"')


def _sets_on_line(text: str) -> list[str]:
    """Braces may put several sets on a line, and one more pair around them all."""
    only_braces = not _BRACED.sub("", text).strip(" \t,;{}")
    return _BRACED.findall(text) if only_braces else [text]


def _titles(lines: list[tuple[int, str]], *, sure: bool) -> list[int]:
    """The top lines that read like a heading. One that only might be is refused, unless the layout was given."""
    words = Counter(word for _, text in lines for word in set(re.findall(r"\w+", text)))
    gaps = [place for place in range(1, len(lines)) if lines[place][0] > lines[place - 1][0] + 1]
    apart = gaps[0] if gaps and gaps[0] <= 3 and 2 * len(gaps) < len(lines) - gaps[0] + 1 else 0
    titles = []
    for place, (line, text) in enumerate(lines[: min(4, len(lines) - 1)]):
        own = re.findall(r"[^\W\d]\w*", text)
        if not own or text[0] in "{[(":
            break
        telling = sum(word.casefold() in _TITLE_WORDS and words[word] == 1 for word in own)
        is_alone = all(words[word] == 1 for word in own)
        if telling >= min(2, len(own)) or text.endswith(":") or (is_alone and ": " in text):
            titles.append(line)
        elif is_alone and (telling or place < apart) and not sure:
            problem = f"{quote(text)} could be a title or a set. Put # before a title, or set `layout` to sets."
            raise file_refusal(line, problem, "layout")
        else:
            break
    return titles


def _skipped(titles: list[int]) -> list[str]:
    return [f"Skipped {lines_in_words(titles)}: a title."] if titles else []
