"""From counts, or from comparisons of coalitions, to an order of the players."""

from core.solutions import indices, lexicographic, numeric, relations
from core.solutions.solution import SOLUTIONS, Evidence

__all__ = ["SOLUTIONS", "Evidence", "indices", "lexicographic", "numeric", "relations"]
