"""The queries and replies that are the service's own. Requests and results are in `core.schemas`."""

import re
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import Any

from marshmallow import Schema, ValidationError, fields, validate

from coalrank.kinds import MEDIA_TYPES
from coalrank.shapes import reference
from core.answers.kinds import KINDS
from core.jobs.history import JOBS_SEARCHED
from core.jobs.tables import STATUSES
from core.schemas.fields import Checked, Choice, described
from core.schemas.loading import LABEL_RULES
from core.schemas.options import OptionSchema
from core.schemas.problems import ProblemSchema

_TIME = re.compile(r"(?P<year>\d{4})(?P<minute>-\d\d-\d\d[T ]\d\d:\d\d):(?P<seconds>\d\d(?:\.\d{1,99})?)(?P<zone>.*)")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# The calendar repeats itself after 400 years, which are 146,097 days.
_CYCLE = timedelta(days=146_097)
_MICROSECOND = timedelta(microseconds=1)


class Moment(fields.AwareDateTime):
    """A time with its zone, as exact seconds since 1970. A space is taken for the + that a URL turns into one."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return _seconds_at(re.sub(r" (?=\d\d:\d\d$)", "+", value).upper())
        except (ValueError, TypeError):
            raise ValidationError("Must be a time with its zone, such as 2031-05-11T00:00:00Z.") from None


def _seconds_at(text: str) -> Fraction:
    """Read RFC 3339, of which Python lacks the year 0, leap seconds and nanoseconds; or another form of ISO 8601."""
    found = _TIME.fullmatch(text)
    if found is None or not found["zone"].startswith(("Z", "+", "-")):
        return Fraction((datetime.fromisoformat(text) - _EPOCH) // _MICROSECOND, 10**6)
    cycles, year = divmod(int(found["year"]) - 2000, 400)
    minute = datetime.fromisoformat(f"{2000 + year}{found['minute']}{found['zone']}") - _EPOCH + cycles * _CYCLE
    seconds = Fraction(found["seconds"])
    if seconds >= 61:
        raise ValueError
    # No job has a time within a leap second, so any of it is the last instant of its minute.
    return int(minute.total_seconds()) + min(seconds, 60 - Fraction(1, 10**6))


class HistoryQuerySchema(Schema):
    kind = fields.List(fields.String(validate=Choice(KINDS)), **described("Repeat it for any of several."))
    status = fields.List(fields.String(validate=Choice(STATUSES)), **described("Repeat it for any of several."))
    label = fields.String(validate=LABEL_RULES)
    search = fields.String(
        validate=validate.Length(max=200),
        **described(
            "Words that the `label`, `file_name`, `about` or `id` must hold, in any letter case. A page looks through"
            f" {JOBS_SEARCHED:,} jobs at most, so it may be empty and still have a `next`."
        ),
    )
    created_after = Moment(**described("Only jobs that were created later than this, in RFC 3339."))
    created_before = Moment(**described("Only jobs that were created earlier than this."))
    include = fields.String(
        validate=Choice(["result"]), **described("Add each job's result. A page then ends early once it is large.")
    )
    limit = fields.Integer(load_default=50, validate=validate.Range(1, 1000))
    cursor = fields.String(
        validate=validate.Regexp(r"^[0-9]{1,18}$", error="Must be the `next` of an earlier page."),
        **described("The `next` of the page before."),
    )


class EntryQuerySchema(Schema):
    entry = fields.Integer(validate=validate.Range(0), **described("For a batch: which of its entries, from 0."))


class ResultQuerySchema(EntryQuerySchema):
    format = fields.String(validate=Choice(MEDIA_TYPES), **described("Takes the place of `Accept`."))
    sort = fields.String(validate=Choice(["rank"]), **described("For a ranking as CSV: the best player first."))
    view = fields.String(
        **described(
            "CSV or LaTeX of the `table` as it is shown, or of the `minimal` coalitions, with the premises below."
            " Without it, CSV has columns for programs."
        )
    )
    top = fields.Integer(
        validate=validate.Range(1),
        **described("For a ranking's chart: how many players; 25 unless given, at most 200."),
    )
    width = fields.Integer(
        validate=validate.Range(280, 4000),
        **described("For a chart: the room that it has, in pixels at 96 to the inch. Its panels are stacked to fit."),
    )


class JobFieldsSchema(Schema):
    """What every job has beside its `kind` and its `result`."""

    id = fields.String(required=True)
    status = Checked(reference("JobStatus"), required=True, metadata={})
    label = fields.String(required=True, allow_none=True)
    file_name = fields.String(allow_none=True, **described("Of the upload, if there was one."))
    about = fields.String(allow_none=True, **described("Its pair and its what-if changes, in a few words."))
    progress = fields.Float(required=True, validate=validate.Range(0, 1))
    attempts = fields.Integer(required=True, **described("With several shards, those of the one that took the most."))
    created_at = fields.DateTime(required=True)
    started_at = fields.DateTime(required=True, allow_none=True)
    finished_at = fields.DateTime(required=True, allow_none=True)
    error = fields.Nested(ProblemSchema, required=True, allow_none=True)


class HistorySchema(Schema):
    jobs = fields.List(Checked(reference("JobSummary"), metadata={}), required=True, **described("Newest first."))
    next = fields.String(required=True, allow_none=True, **described("The `cursor` of the next page, if there is one."))


class EventSchema(Schema):
    at = fields.DateTime(required=True)
    event = fields.String(
        required=True,
        **described(
            "submitted, started, read, lost, interrupted, moved, ended,"
            " webhook_requested, webhook_delivered, webhook_failed or webhook_abandoned."
        ),
    )
    status = fields.String(
        required=True, allow_none=True, **described("The job's new status, if the event changed it.")
    )
    detail = fields.String(required=True, allow_none=True)


class EventsSchema(Schema):
    events = fields.List(fields.Nested(EventSchema), required=True)


class SolutionSchema(Schema):
    name = fields.String(required=True)
    title = fields.String(required=True, **described("Its name for people."))
    when = fields.String(required=True, **described("One line on when to use it."))
    definition = fields.String(required=True)
    source = fields.String(required=True)
    is_order = fields.Boolean(required=True, **described("If not, a result has `at_least` in place of `order`."))
    is_estimate = fields.Boolean(required=True, **described("If not, it is exact."))
    needs_chances = fields.Boolean(required=True, **described("It is for one rule with `chances`."))


class SolutionsSchema(Schema):
    solutions = fields.List(fields.Nested(SolutionSchema), required=True)


class AxiomSchema(Schema):
    name = fields.String(required=True)
    title = fields.String(required=True, **described("Its name for people."))
    demands = fields.String(required=True, **described("S and T are coalitions with neither of the players i and j."))


class AxiomsSchema(Schema):
    axioms = fields.List(fields.Nested(AxiomSchema), required=True)


class KindSchema(Schema):
    name = fields.String(required=True)
    formats = fields.List(fields.String(), required=True, **described("Those in which its result comes."))
    options = fields.List(fields.Nested(OptionSchema), required=True)


class KindsSchema(Schema):
    kinds = fields.List(fields.Nested(KindSchema), required=True)


class KeySchema(Schema):
    name = fields.String(required=True, allow_none=True, **described("Null if the service is open."))


class HealthSchema(Schema):
    status = fields.String(required=True)
