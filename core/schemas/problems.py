"""RFC 9457 problems: the body of every error, and a failed job's `error`."""

from http import HTTPStatus
from typing import Any

from marshmallow import Schema, fields

from core.model.errors import Proposal, Refusal, UnknownJob
from core.model.limits import OverLimit
from core.schemas.fields import Checked, Choice, described
from core.schemas.loading import Refusals

_TEXT = {"type": "string"}
FORM_FIELDS = {"type": "object", "additionalProperties": {"anyOf": [_TEXT, {"type": "array", "items": _TEXT}]}}

CODES = {
    "invalid_request": "The request is wrong, and `errors` says where.",
    "needs_choice": "The request is unclear, and `choices` has the ways to go on.",
    "limit_exceeded": "The request passes the limit that `limit` names.",
    "out_of_reach": "The request is valid, and no method can answer it within the limits.",
    "not_found": "There is no such job or route.",
    "not_allowed": "The key is missing or wrong, or the Host or Origin is foreign.",
    "conflict": "The job's status does not allow this.",
    "unavailable": "The service cannot take the request now. Try again later.",
    "internal_error": "The service failed, through no fault in the request.",
}
_CODE_BY_STATUS = {401: "not_allowed", 403: "not_allowed", 404: "not_found", 409: "conflict", 500: "internal_error"}


class FaultSchema(Schema):
    field = fields.String(required=True, allow_none=True, **described("A path into the request, or a line of a file."))
    detail = fields.String(required=True)


class ChoiceSchema(Schema):
    reads = fields.String(required=True, **described("How the request would be read."))
    form_fields = Checked(
        FORM_FIELDS,
        "Send these in place of the fields of the same names.",
        required=True,
        data_key="fields",
    )
    players = fields.List(fields.String(), **described("For a file: the first few whom it would rank."))


class PreviewSchema(Schema):
    """A table's first five rows, in up to 60 columns."""

    headings = fields.List(fields.String(), required=True)
    looks_like = fields.List(fields.String(), required=True, **described("Such as name, members, number or exposure."))
    lines = fields.List(fields.Integer(), required=True)
    rows = fields.List(fields.List(fields.String()), required=True)


class ProblemSchema(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    code = fields.String(
        required=True,
        validate=Choice(CODES),
        **described("What to branch on. " + " ".join(f"`{code}`: {meaning}" for code, meaning in CODES.items())),
    )
    detail = fields.String(required=True, **described("What is wrong, where, and what to do."))
    errors = fields.List(fields.Nested(FaultSchema), **described("Each fault of a request, up to 20."))
    limit = fields.String(**described("The setting whose limit was passed."))
    choices = fields.List(fields.Nested(ChoiceSchema), **described("Up to ten ways to go on, the likeliest first."))
    table = fields.Nested(PreviewSchema, **described("From `/v1/readings`, if the file is a table."))


def problem(status: int, detail: str) -> dict[str, Any]:
    """A problem that blames no field."""
    return with_code({"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail})


def with_code(document: dict[str, Any]) -> dict[str, Any]:
    """The problem with the `code` that follows from its other fields. A stored problem may lack one."""
    if "limit" in document or "choices" in document:
        return document | {"code": "limit_exceeded" if "limit" in document else "needs_choice"}
    status = document.get("status", 500)
    return document | {"code": _CODE_BY_STATUS.get(status, "unavailable" if status > 500 else "invalid_request")}


def problem_of(refusal: Refusal, status: int = 422) -> dict[str, Any]:
    """A refusal as a problem, with its faults and its choices."""
    faults = refusal.refusals if isinstance(refusal, Refusals) else [refusal]
    detail = [f"{refusal.field}: {refusal}" if refusal.field else str(refusal), *getattr(refusal, "__notes__", [])]
    if len(faults) > 1:
        detail.append(f"See `errors` for {len(faults) - 1} more.")
    document = problem(404 if isinstance(refusal, UnknownJob) else status, " ".join(filter(None, detail)))
    document["errors"] = [{"field": fault.field, "detail": str(fault)} for fault in faults]
    if isinstance(refusal, OverLimit):
        document["limit"] = refusal.setting
    if refusal.choices:
        document["choices"] = list(map(choice_of, refusal.choices))
    return document | {"code": refusal.code} if refusal.code else with_code(document)


def choice_of(proposal: Proposal) -> dict[str, Any]:
    """Write a proposal as `ChoiceSchema` says."""
    choice = {"reads": proposal.reads, "fields": dict(proposal.fields)}
    return choice | {"players": list(proposal.players)} if proposal.players else choice
