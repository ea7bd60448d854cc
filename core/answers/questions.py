"""The two kinds of job that ask about one ranking: for its order, or for a pair."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace

from coalrank.shapes import ComparisonResult, Json, RankingResult
from core import examples
from core.answers.kind import Kind, Whole
from core.answers.rankings import result_of
from core.costs import is_quick
from core.formats.packed import compact
from core.model.budget import Budget
from core.model.limits import Limits, Watch
from core.model.notes import Note
from core.schemas.checks import Accepted, accept
from core.schemas.questions import as_question
from core.schemas.rankings import ComparisonRequestSchema, RankingRequestSchema
from core.schemas.uploads import upload_schema


def _accepted(request: Json, limits: Limits, budget: Budget | None, watch: Watch) -> Accepted:
    # Some steps of preparing are single calls into NumPy. They are short wherever reading was.
    with budget.charged() if budget else nullcontext():
        question = as_question(request, limits, watch)
    return accept(question, budget)


def _is_quick(accepted: Accepted, watch: Watch) -> bool:
    return accepted.prepared is not None and is_quick(accepted.question, accepted.prepared, watch)


def answer_accepted(accepted: Accepted, notes: Sequence[Note], watch: Watch) -> RankingResult | ComparisonResult:
    """Make the result of a ranking or a comparison. `notes` are those of the file that it was read from."""
    return result_of(accepted.question, accepted.prepare(watch), watch, notes)


RANKING = Kind[Accepted](
    name="ranking",
    summary="Rank the players, from JSON or a file",
    request=RankingRequestSchema(),
    result=RankingResult,
    upload=upload_schema(RankingRequestSchema(), "RankingUpload"),
    as_task=_accepted,
    as_stored=lambda accepted, body: compact(body, accepted.question.listing),
    is_quick=_is_quick,
    work=Whole(answer_accepted),
    examples=examples.RANKINGS,
    players=lambda accepted: accepted.question.names,
)
COMPARISON = replace(
    RANKING,
    name="comparison",
    summary="Compare two players, from JSON or a file",
    request=ComparisonRequestSchema(),
    result=ComparisonResult,
    upload=upload_schema(ComparisonRequestSchema(), "ComparisonUpload"),
    examples=examples.COMPARISONS,
)


def kind_of(body: Json) -> Kind[Accepted]:
    """A request with a `pair` is a comparison."""
    return COMPARISON if "pair" in body else RANKING
