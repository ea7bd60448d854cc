"""Rank individuals from a ranking of the groups that they belong to.

>>> print(rank("12 > 2 > 1"))
lex-cel: 2 > 1
L(1): 2 > 1

`rank`, `rank_many`, `compare`, `simulate` and `check` compute in this process. A `Client` sends the same calls to a
service. `rankings` yields every `Ranking` of a few players.
"""

from coalrank.client import Client, Job
from coalrank.errors import Refused, Unreachable
from coalrank.local import Local
from coalrank.pages import rankings
from coalrank.ranking import Ranking
from coalrank.result import Result
from coalrank.version import __version__

__all__ = [
    "Client",
    "Job",
    "Ranking",
    "Refused",
    "Result",
    "Unreachable",
    "__version__",
    "batch",
    "check",
    "compare",
    "rank",
    "rank_many",
    "rankings",
    "simulate",
]

_here = Local()
rank, compare, simulate = _here.rank, _here.compare, _here.simulate
batch, rank_many, check = _here.batch, _here.rank_many, _here.check
