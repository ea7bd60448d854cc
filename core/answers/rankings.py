"""From a prepared ranking to the result of a ranking or a comparison: count, solve, and write."""

from coalrank.shapes import Before, ComparisonResult, RankingResult
from core.answers.findings import Findings
from core.answers.solving import solve
from core.answers.work import Work
from core.answers.writing import write_comparison, write_ranking
from core.model.errors import Refusal
from core.model.limits import Watch, within
from core.preparation import Prepared, prepare
from core.question import Question
from core.schemas.checks import accept

# Where there is `certain` to find too, counting the order takes about this share of the time.
SHARE_OF_THE_ORDER = 0.3


def result_of(question: Question, prepared: Prepared, watch: Watch) -> RankingResult | ComparisonResult:
    """Make the whole result, as the API returns it. Raises a `Refusal` if it is out of reach."""
    findings = _findings(question, prepared, watch)
    if question.pair:
        return write_comparison(question, prepared, findings)
    result = write_ranking(question, prepared, findings)
    if question.unchanged:
        try:
            result["before"] = _before(question.unchanged, watch)
        except Refusal as refusal:
            # The result with the changes still stands.
            result["warnings"].append(f"There is no result from before the changes. {refusal}")
    return result


def _findings(question: Question, prepared: Prepared, watch: Watch) -> Findings:
    share = SHARE_OF_THE_ORDER if question.is_uncertain else 1
    work = Work(question, prepared, within(watch, 0, share))
    return solve(question, prepared, work, within(watch, share, 1))


def _before(unchanged: Question, watch: Watch) -> Before:
    prepared = accept(unchanged).prepared or prepare(unchanged, watch)
    result = write_ranking(unchanged, prepared, _findings(unchanged, prepared, watch))
    before: Before = {"players": result["players"], "solutions": result["solutions"]}
    if "chance" in result:
        before["chance"] = result["chance"]
    return before
