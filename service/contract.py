"""The OpenAPI document's unions, and its schemas that no marshmallow schema is.

Generated clients take a union's first member that has its required fields. So each union lists first the members
that require the most, or else a comparison would be read as a ranking and lose its winner.
"""

from collections.abc import Iterable

from coalrank.shapes import Json, reference
from core.answers.kinds import KINDS
from core.jobs.tables import STATUSES, UNFINISHED
from core.schemas.fields import closed_object

_TEXTS = {"type": "array", "items": {"type": "string"}}
_OF_A_READING = {
    "warnings": _TEXTS | {"description": "For a part of an upload: the warnings of its reading."},
    "notes": {"type": "array", "items": {}, "description": "The same, with its premises. Send them back as they are."},
    "unreadable": {"type": "string", "description": "For a part of an upload that could not be read: why not."},
}
_FROM_JOB = [name for name, kind in KINDS.items() if "from_job" in kind.request.fields]
_MOST_DEMANDING_FIRST = sorted(KINDS, key=lambda name: {"check": 0, "ranking": 2}.get(name, 1))
# A request of these kinds is stored with some fields filled in.
_FILLED_IN = {"simulation": ["players", "seed"], "check": ["players", "classes", "monotonic", "solutions", "axioms"]}


def _any_of(names: Iterable[str]) -> Json:
    return {"anyOf": list(map(reference, names))}


ANY_RESULT = {"oneOf": [reference(f"{kind.title()}Result") for kind in _MOST_DEMANDING_FIRST]}
ANY_INPUT = _any_of(kind.title() + ("Input" if kind in _FILLED_IN else "Request") for kind in _MOST_DEMANDING_FIRST)


def request_body(kind: str) -> Json:
    """Give the schema of what may be posted as JSON for a kind of job."""
    request = f"{kind.title()}Request"
    return _any_of([request, f"{kind.title()}FromJob"]) if kind in _FROM_JOB else reference(request)


def derived_schemas(schemas: Json) -> Json:
    """Make the further schemas, by name, from those of the requests and of `JobFields`."""
    of_job, comparison = schemas["JobFields"], schemas["ComparisonRequest"]
    in_batch = {name: field for name, field in comparison["properties"].items() if name != "webhook"}
    derived = {
        "JobStatus": {"type": "string", "enum": list(STATUSES)},
        **_jobs("Job", of_job, "Null until the job has succeeded.", has_result=True),
        **_jobs("JobSummary", of_job, "Only in the history, with `include=result`.", has_result=False),
        "WebhookEvent": _webhook_event(),
        "BatchDefaults": closed_object("Fields for every request of a batch.", _or_null(in_batch)),
        "BatchItem": closed_object(
            "A ranking or, with a `pair`, a comparison. Null removes a field of the `defaults` or of `from_job`.",
            _or_null(in_batch) | _OF_A_READING,
        ),
    }
    for kind, required in _FILLED_IN.items():
        about = f"A {kind}'s request, with what it ran with where that was left out."
        derived[f"{kind.title()}Input"] = closed_object(
            about, schemas[f"{kind.title()}Request"]["properties"], required
        )
    for kind in _FROM_JOB:
        fields = schemas[f"{kind.title()}Request"]["properties"]
        derived[f"{kind.title()}FromJob"] = closed_object(
            "An earlier job's input, with other fields in place of its own. Null removes one.",
            _or_null(fields) | {"from_job": fields["from_job"]},
            ["from_job"],
        )
    return derived


def _or_null(properties: Json) -> Json:
    nullable = {}
    for name, field in properties.items():
        shape = {key: value for key, value in field.items() if key != "description"}
        takes_null = "null" in field.get("type", ())
        about = {"description": field["description"]}
        nullable[name] = field if takes_null else {"anyOf": [shape, {"type": "null"}], **about}
    return nullable


def _jobs(name: str, common: Json, about_result: str, *, has_result: bool) -> Json:
    """Make a schema for each kind of job, and under `name` their union, which `kind` tells apart."""
    schemas, mapping = {}, {}
    for kind in KINDS:
        result = {"anyOf": [reference(f"{kind.title()}Result"), {"type": "null"}], "description": about_result}
        properties = {"kind": {"type": "string", "const": kind}, **common["properties"], "result": result}
        required = ["kind", *common["required"], *(["result"] if has_result else [])]
        schemas[f"{kind.title()}{name}"] = closed_object(f"A job that is a {kind}.", properties, required)
        mapping[kind] = reference(f"{kind.title()}{name}")["$ref"]
    union = {"oneOf": list(map(reference, schemas)), "discriminator": {"propertyName": "kind", "mapping": mapping}}
    return schemas | {name: union}


def _webhook_event() -> Json:
    properties = {
        "type": {"type": "string", "enum": [f"job.{status}" for status in STATUSES if status not in UNFINISHED]},
        "timestamp": {"type": "string", "format": "date-time", "description": "When the job ended."},
        "data": reference("JobSummary"),
    }
    return closed_object("A job has ended. It comes without its result.", properties, properties)


def webhooks() -> Json:
    """Describe the call that the service makes."""
    headers = {
        "webhook-id": "The same for every call about one job.",
        "webhook-timestamp": "When the call was made, in seconds since 1970.",
        "webhook-signature": "`v1,` and the signature that Standard Webhooks prescribes, with the operator's secret.",
    }
    call = {
        "operationId": "job_ended",
        "summary": "A job with a `webhook` has ended",
        "parameters": [
            {"in": "header", "name": name, "required": True, "description": about, "schema": {"type": "string"}}
            for name, about in headers.items()
        ],
        "requestBody": {"required": True, "content": {"application/json": {"schema": reference("WebhookEvent")}}},
        "responses": {"2XX": {"description": "Delivered. After any other reply, or none, the call is made again."}},
    }
    return {"job_ended": {"post": call}}
