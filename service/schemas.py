"""The queries and replies that are the service's own. Requests and results are in `core.schemas`."""

from marshmallow import Schema, fields, validate

from core.jobs.tables import KINDS, STATUSES
from core.schemas.fields import Checked, Choice, described
from core.schemas.loading import LABEL_RULES
from core.schemas.problems import ProblemSchema

FORMATS = {"json": "application/json", "csv": "text/csv", "png": "image/png", "svg": "image/svg+xml"}
RESULTS = [{"$ref": f"#/components/schemas/{kind.title()}Result"} for kind in KINDS]


class HistoryQuerySchema(Schema):
    kind = fields.String(validate=Choice(KINDS))
    status = fields.String(validate=Choice(STATUSES))
    label = fields.String(validate=LABEL_RULES)
    limit = fields.Integer(load_default=50, validate=validate.Range(1, 1000))
    cursor = fields.String(
        validate=validate.Regexp(r"^[0-9]{1,18}$", error="Must be the `next` of an earlier page."),
        **described("The `next` of the page before."),
    )


class ResultQuerySchema(Schema):
    format = fields.String(validate=Choice(FORMATS), **described("Takes the place of `Accept`."))
    sort = fields.String(validate=Choice(["rank"]), **described("For a ranking as CSV: the best player first."))
    top = fields.Integer(
        validate=validate.Range(1),
        **described("For a ranking's chart: how many players; 25 unless given, at most 200."),
    )


class JobSummarySchema(Schema):
    id = fields.String(required=True)
    kind = fields.String(required=True, validate=Choice(KINDS))
    status = fields.String(required=True, validate=Choice(STATUSES))
    label = fields.String(required=True, allow_none=True)
    file_name = fields.String(allow_none=True, **described("Of the upload, if there was one."))
    progress = fields.Float(required=True, validate=validate.Range(0, 1))
    attempts = fields.Integer(required=True, **described("For a simulation, those of the shard that took the most."))
    created_at = fields.DateTime(required=True)
    started_at = fields.DateTime(required=True, allow_none=True)
    finished_at = fields.DateTime(required=True, allow_none=True)
    error = fields.Nested(ProblemSchema, required=True, allow_none=True)


class JobSchema(JobSummarySchema):
    result = Checked({"oneOf": [*RESULTS, {"type": "null"}]}, "Null until the job has succeeded.", required=True)


class HistorySchema(Schema):
    jobs = fields.List(fields.Nested(JobSummarySchema), required=True, **described("Newest first."))
    next = fields.String(required=True, allow_none=True, **described("The `cursor` of the next page, if there is one."))


class EventSchema(Schema):
    at = fields.DateTime(required=True)
    event = fields.String(
        required=True,
        **described(
            "submitted, started, lost, interrupted, moved, ended, "
            " webhook_delivered, webhook_failed or webhook_abandoned."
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


class SolutionsSchema(Schema):
    solutions = fields.List(fields.Nested(SolutionSchema), required=True)


class HealthSchema(Schema):
    status = fields.String(required=True)
