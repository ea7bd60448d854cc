"""A batch: many rankings and comparisons as one job. Only the envelope is checked here."""

from dataclasses import dataclass
from typing import Any

from marshmallow import Schema, fields

from coalrank.shapes import Json, reference
from core.model.errors import Refusal, quote
from core.model.limits import Limits
from core.schemas.fields import Checked, check_list
from core.schemas.loading import Submission, check_known
from core.schemas.options import Control, option
from core.schemas.rankings import ComparisonRequestSchema
from core.schemas.uploads import upload_schema

_REQUEST = ComparisonRequestSchema()
_ITEM = {"anyOf": list(map(reference, ["BatchItem", "RankingRequest", "ComparisonRequest"]))}


@dataclass(frozen=True)
class Batch:
    """Requests that have not been checked, and the fields that they share."""

    defaults: Json
    requests: list[Any]
    limits: Limits


def _read_defaults(value: Any, path: str) -> Json:
    if not isinstance(value, dict):
        raise Refusal(f"Expected the fields that the requests share, in curly brackets, but got {quote(value)}.", path)
    check_known(_REQUEST, value, f"{path}.")
    return value


def _read_requests(value: Any, path: str) -> list[Any]:
    if not check_list(value, path, "requests"):
        raise Refusal("A batch needs at least one request.", path)
    return value


class BatchRequestSchema(Submission):
    """Rankings and comparisons, each of which succeeds or fails by itself."""

    defaults = Checked(
        reference("BatchDefaults"), "Fields for every request, whose own fields override them.", _read_defaults
    )
    requests = Checked(
        {"type": "array", "items": _ITEM, "minItems": 1},
        "Each is a ranking or, with a `pair`, a comparison. One that was read from an upload also has the `warnings`"
        " and the `notes` of its reading, or says why it is `unreadable`.",
        _read_requests,
        required=True,
    )


def batch_upload_schema() -> Schema:
    """The form of a ranking or a comparison, and the columns that part the file's rows."""
    by = fields.List(
        fields.String(),
        **option(
            "Give one ranking for each value of this column. Without it, the file is a batch as JSON.",
            Control("Split by", offers_columns=True),
        ),
    )
    return upload_schema(_REQUEST, "BatchUpload", by=by)


def as_batch(request: Json, limits: Limits) -> Batch:
    """What a request asks, once its schema has loaded it."""
    limits.check("max_batch_requests", len(request["requests"]), "requests", "Send them as several batches", "requests")
    return Batch(request.get("defaults", {}), request["requests"], limits)
