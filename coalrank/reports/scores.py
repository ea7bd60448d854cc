"""Scores as cells of a table, written as the paper writes them: a number, a vector or a matrix."""

from collections.abc import Mapping, Sequence

from coalrank.shapes import Score, Scored
from coalrank.text import INFINITE
from coalrank.titles import title

# A score that is longer than this, in characters, is left to the JSON and the CSV.
LONGEST_SCORE = 2_000
# These have a list for each class, which the paper writes as a column.
_MATRICES = ("l1", "l2", "lp_star")
_BY_CLASS = "entry k counts the player's coalitions in the k-th best class"
_MEANINGS = {
    "lexcel": _BY_CLASS,
    "dual_lexcel": _BY_CLASS,
    "l1": "row r and column k count the player's coalitions of size r in the k-th best class",
}


def scores_shown(outcomes: Mapping[str, Scored], players: Sequence[str]) -> tuple[dict[str, list[str]], list[str]]:
    """Write a cell for each player under each solution that has scores, and a note for each whose are too long."""
    shown, notes = {}, []
    for solution, outcome in outcomes.items():
        if "scores" not in outcome:
            continue
        cells = _cells(solution, outcome["scores"], players)
        if cells is None:
            notes.append(f"The scores by {title(solution)} are too long for a table, and are in the JSON.")
        else:
            shown[solution] = cells
    return shown, notes


def _cells(solution: str, scores: Mapping[str, Score | None], players: Sequence[str]) -> list[str] | None:
    """Write the scores of some players, and nothing for one who has none. None if they are too long to be shown.

    A matrix has a semicolon between its rows.

    >>> _cells("l1", {"a": [["0", "1"], ["1", "0"], ["2", "3"]]}, ["a", "b"])
    ['(0, 1, 2; 1, 0, 3)', '']
    """
    cells = []
    for player in players:
        score = scores.get(player, "")
        if score is None:
            cells.append(INFINITE)
        elif score and solution in _MATRICES:
            cells.append(f"({'; '.join(map(', '.join, zip(*score, strict=True)))})")
        else:
            cells.append(_nested(score))
        if len(cells[-1]) > LONGEST_SCORE:
            return None
    return cells


def _nested(score: Score) -> str:
    return score if isinstance(score, str) else f"({', '.join(map(_nested, score))})"


def matrix_in(cell: str) -> list[list[str]]:
    """Read the rows of a matrix back from a cell of scores, for a layout that can stack them. Any other has none."""
    return [row.split(", ") for row in cell[1:-1].split("; ")] if ";" in cell else []


def score_legend(solution: str) -> list[str]:
    """Say how to read a solution's scores, for those of the paper."""
    return [f"In a score by {title(solution)}, {_MEANINGS[solution]}."] if solution in _MEANINGS else []
