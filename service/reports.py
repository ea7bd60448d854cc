"""A report as JSON, and its schemas."""

from typing import Any

from marshmallow import Schema, fields

from coalrank.lazy import LazyList
from coalrank.reports.report import MOST_COALITIONS_SHOWN, Column, Level, Report
from coalrank.shapes import Json, Premise
from core.schemas.fields import described
from core.schemas.results import schema_of


def report_as_json(report: Report) -> Json:
    """Write a report as `ReportSchema` says."""
    return {
        "summary": report.headline,
        "premises": report.premises,
        "columns": list(map(_column, report.columns)),
        "legend": report.legend,
        "levels": list(map(_level, report.minimal)),
        "notes": report.notes,
        "counterexamples": [found._asdict() for found in report.counterexamples],
    }


def standings_as_json(report: Report) -> Json:
    """Write a ranking's report with the numbers behind its rows, as `StandingsSchema` says."""
    assert report.standings is not None
    # Under a relation, the rows may name every pair of players.
    rows = LazyList(report.standings.rows, vars)
    return vars(report.standings) | {"rows": rows} | report_as_json(report)


def _column(column: Column) -> Json:
    return column._asdict() | {"legend": " ".join(column.legend)}


def _level(level: Level) -> Json:
    return level._asdict() | {"rows": level.rows[:MOST_COALITIONS_SHOWN]}


def _by_solution(values: fields.Field[Any], description: str) -> fields.Dict:
    return fields.Dict(fields.String(), values, required=True, **described(description))


class StandingSchema(Schema):
    player = fields.String(required=True)
    ranks = _by_solution(fields.Integer(), "One more than the number of players who are strictly better.")
    tied = fields.List(fields.String(), required=True, **described("The solutions under which its rank is a tie."))
    incomparable = _by_solution(fields.List(fields.String()), "Under a relation: whom it cannot be compared with.")
    ranges = _by_solution(fields.List(fields.Integer()), "Under an uncertain order: bounds on its rank.")
    share = fields.Float(required=True, allow_none=True)
    reason = fields.String(required=True, **described("Why it is ahead of the next tie, or why it ties; or empty."))
    label = fields.String(required=True)
    weight = fields.Float(required=True, allow_none=True)
    values = _by_solution(
        fields.Float(allow_none=True), "Under the solutions that give each player a value. Null is infinite."
    )
    errors = _by_solution(fields.Float(), "Under an estimate: the standard error of its value.")
    parts = fields.Dict(
        fields.String(),
        fields.List(fields.Float()),
        required=True,
        **described("Where an estimate has them: for `attack` and for `defence`, the effect and its standard error."),
    )
    ranks_before = fields.List(fields.Integer(), required=True, **described("With `before`. A group has its members'."))
    share_before = fields.Float(required=True, allow_none=True)


class ShownColumnSchema(Schema):
    heading = fields.String(required=True)
    cells = fields.List(fields.String(), required=True, **described("One for each row, as text."))
    holds = fields.String(required=True, **described("name, rank, number, text, or score for a vector or a matrix."))
    legend = fields.String(required=True)
    solution = fields.String(required=True, **described("For a column of ranks; otherwise empty."))
    is_repeat = fields.Boolean(**described("It has the ranks of an earlier column, so a table leaves it out."))


class ShownLevelSchema(Schema):
    """One level in words, with up to 10,000 of its minimal coalitions as a table."""

    sentences = fields.List(fields.String(), required=True)
    title = fields.String(required=True)
    headings = fields.List(fields.String(), required=True)
    rows = fields.List(fields.List(fields.String()), required=True)


class ShownCounterexampleSchema(Schema):
    solution = fields.String(required=True)
    axiom = fields.String(required=True)
    heading = fields.String(required=True)
    rankings = fields.List(fields.String(), required=True, **described("In the notation."))
    text = fields.String(required=True)


class ReportSchema(Schema):
    summary = fields.List(fields.String(), required=True, **described("The headline: the answer in a few sentences."))
    premises = fields.List(fields.Nested(schema_of(Premise)), required=True)
    columns = fields.List(fields.Nested(ShownColumnSchema), required=True, **described("The table."))
    legend = fields.String(required=True, **described("How to read those columns."))
    levels = fields.List(fields.Nested(ShownLevelSchema), required=True)
    notes = fields.List(fields.String(), required=True, **described("Warnings that no premise repeats, and advice."))
    counterexamples = fields.List(fields.Nested(ShownCounterexampleSchema), **described("Those of a check."))


class StandingsSchema(ReportSchema):
    titles = _by_solution(fields.String(), "The solutions, in the order in which they were asked for.")
    relations = fields.List(fields.String(), required=True, **described("The solutions that are not orders."))
    uncertain = fields.List(fields.String(), required=True, **described("The solutions that are not settled."))
    share_of = fields.String(required=True, **described("What the shares are of, or empty."))
    explained = fields.String(required=True, **described("The solution that the reasons are for, or empty."))
    rows = fields.List(fields.Nested(StandingSchema), required=True, **described("Best first."))
    valued = fields.List(fields.String(), required=True, **described("The solutions that give each player a value."))
    estimates = fields.List(fields.String(), required=True, **described("The solutions that are not exact."))
    before = fields.String(required=True, **described("The solution of `ranks_before`, or empty."))
    same_as = _by_solution(fields.String(), "For an exact order whose ranks are those of an earlier one: that one.")
