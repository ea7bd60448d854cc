"""From a prepared ranking to the result of a ranking or a comparison: count, solve, and write."""

from collections.abc import Sequence

from coalrank.shapes import ComparisonResult, RankingResult
from core.answers.findings import Findings
from core.answers.solving import solve
from core.answers.work import Work
from core.answers.writing import add_notes, write_comparison, write_ranking
from core.model.errors import Refusal
from core.model.limits import Watch, within
from core.model.notes import Note
from core.preparation import Prepared
from core.question import Question
from core.schemas.checks import accept

# Where there is `certain` to find too, counting the order takes about this share of the time.
SHARE_OF_THE_ORDER = 0.3


def result_of(
    question: Question, prepared: Prepared, watch: Watch, notes: Sequence[Note] = ()
) -> RankingResult | ComparisonResult:
    """Make the whole result, as the API returns it. `notes` are those of the file that the question was read from.

    Raises a `Refusal` if the answer is out of reach.
    """
    findings = _findings(question, prepared, watch)
    result: RankingResult | ComparisonResult
    if question.pair:
        result = write_comparison(question, prepared, findings)
    else:
        result = write_ranking(question, prepared, findings)
        _add_before(result, question.unchanged, watch)
    add_notes(result, notes)
    return result


def _findings(question: Question, prepared: Prepared, watch: Watch) -> Findings:
    share = SHARE_OF_THE_ORDER if question.is_uncertain else 1
    work = Work(question, prepared, within(watch, 0, share))
    return solve(question, prepared, work, within(watch, share, 1))


def _add_before(result: RankingResult, unchanged: Question | None, watch: Watch) -> None:
    """Add the result without the changes, if it is asked for. If there is none, the one with them still stands."""
    if unchanged is None:
        return
    try:
        prepared = accept(unchanged).prepare(watch)
        before = write_ranking(unchanged, prepared, _findings(unchanged, prepared, watch))
    except Refusal as refusal:
        result["warnings"].append(f"There is no result from before the changes. {refusal}")
        return
    result["before"] = {"players": before["players"], "solutions": before["solutions"]}
    if "groups" in before:
        result["before"]["groups"] = before["groups"]
    if "chance" in before:
        result["before"]["chance"] = before["chance"]
