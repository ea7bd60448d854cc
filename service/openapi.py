"""The OpenAPI document: flask-smorest's, with the adjustments and shared pieces that the routes use."""

import json
from collections.abc import Callable
from typing import Any

import flask_smorest
from flask import Flask
from marshmallow import Schema, fields

from coalrank.shapes import Json, reference
from coalrank.version import __version__
from core.answers.kinds import KINDS
from core.schemas import rules
from core.schemas.fields import Checked
from core.schemas.problems import ProblemSchema
from core.schemas.results import schema_of
from service import contract
from service.problems import PROBLEM
from service.schemas import JobFieldsSchema

_PROBLEMS = {
    400: "The body is not JSON, or the request is not valid HTTP.",
    401: "A key is needed, or the one sent is unknown or revoked.",
    403: "The service is open, and the request has a foreign Host or Origin.",
    404: "There is no such job under this key.",
    406: "The result does not come in an acceptable format.",
    409: "The job's status does not allow this.",
    413: "The body is too large, as sent or once unpacked.",
    414: "The URL is too long.",
    415: "The content type is wrong.",
    422: "The request is well formed, and wrong.",
    429: "This key has too many unfinished jobs.",
    503: "The database, or another part that is needed, is down.",
    507: "The service's disk is full.",
}


def header(description: str, *, required: bool = False) -> Json:
    """A header's description."""
    return {"description": description, "required": required, "schema": {"type": "string"}}


RETRY_AFTER = {"Retry-After": header("Seconds to wait before asking again, while the job is unfinished.")}
PREFER = {
    "in": "header",
    "name": "Prefer",
    **header("`wait=N` waits up to N seconds, at most 60, for the job to end."),
    "example": "wait=10",
}
_PROBLEM_HEADERS = {
    401: {"WWW-Authenticate": header("Bearer", required=True)},
    **{status: {"Retry-After": header("Seconds to wait before trying again.", required=True)} for status in (429, 503)},
}


def reply(
    description: str,
    schema: type[Schema] | Json | str,
    headers: Json | None = None,
    media_type: str = "application/json",
) -> Json:
    """Describe a response. A `schema` that is a text is the name of one."""
    known = {"X-Request-Id": header("Names the request in the logs."), **(headers or {})}
    return {"description": description, "content": {media_type: {"schema": schema}}, "headers": known}


class Blueprint(flask_smorest.Blueprint):
    """Routes that describe themselves."""

    def operation(
        self, name: str, replies: dict[int, Json], *problems: int, keyed: bool = True, **details: Any
    ) -> Callable[[Any], Any]:
        """Documents a route. Those that may need a key can all meet the same few problems."""
        statuses = sorted({*problems, *((400, 401, 403, 414, 503) if keyed else ())})
        responses = {**replies, **{status: f"Problem{status}" for status in statuses}}
        security: list[Json] = [{"key": []}, {}] if keyed else []
        return self.doc(operationId=name, responses=responses, security=security, **details)


class Api(flask_smorest.Api):
    """Leaves errors to `service.problems`."""

    DEFAULT_ERROR_RESPONSE_NAME = None

    def _register_error_handlers(self) -> None:
        pass


def make_api(app: Flask) -> Api:
    """The document, with the schemas that the routes refer to."""
    app.config.update(API_TITLE="coalrank", API_VERSION=__version__, OPENAPI_VERSION="3.1.0", OPENAPI_URL_PREFIX="/")
    about = "Ranks individuals from a ranking of the groups that they belong to. Submit a job, then wait or poll."
    api = Api(app, spec_kwargs={"info": {"description": about}, "webhooks": contract.webhooks()})
    api.ma_plugin.converter.add_attribute_function(_given_shape)
    api.ma_plugin.converter.add_attribute_function(_default_in_words)
    components = api.spec.components
    components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for name, shape in rules.SHAPES.items():
        components.schema(name, shape)
    components.schema("Rule", {"oneOf": list(map(reference, rules.SHAPES))})
    for kind in KINDS.values():
        components.schema(f"{kind.name.title()}Request", schema=kind.request)
        components.schema(f"{kind.name.title()}Result", schema=schema_of(kind.result))
    components.schema("JobFields", schema=JobFieldsSchema)
    for name, shape in contract.derived_schemas(components.schemas).items():
        components.schema(name, shape)
    del components.schemas["JobFields"]
    for status, description in _PROBLEMS.items():
        components.response(
            f"Problem{status}", reply(description, ProblemSchema, _PROBLEM_HEADERS.get(status), PROBLEM)
        )
    return api


def _given_shape(converter: Any, field: fields.Field[Any], **kwargs: Any) -> Json:
    return field.shape if isinstance(field, Checked) else {}


def _default_in_words(converter: Any, field: fields.Field[Any], ret: Json, **kwargs: Any) -> Json:
    """Move a default into the description. A generated client would require its field, or always send it."""
    if "default" not in ret:
        return {}
    default = json.dumps(ret.pop("default"))
    return {"description": f"{ret.get('description', '')} The default is `{default}`.".strip()}
