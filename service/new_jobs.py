"""From a submission's body to the job that is stored. What is costly to read is left for a worker to read."""

import hashlib
import re
from dataclasses import replace
from functools import partial
from typing import Any

import msgspec
from flask import g, request

from coalrank.shapes import Json
from core.answers.about import ABOUT_FIELDS, about
from core.answers.inheriting import names_a_job, overlaid, with_earlier_input
from core.answers.intake import Received, Upload, receive
from core.answers.kind import Kind
from core.answers.kinds import BATCH
from core.answers.questions import COMPARISON
from core.formats import exact_json
from core.jobs import lifecycle
from core.jobs.broker import LONG
from core.jobs.deliveries import allowed_target
from core.jobs.inputs import StoredInputs
from core.jobs.lifecycle import NewJob
from core.jobs.routing import queue_for
from core.model.budget import Budget
from core.model.errors import Refusal
from core.schemas.listings import read_listing
from core.schemas.loading import ENVELOPE, load
from core.schemas.uploads import load_form
from service.bodies import FORM, Body, file_name
from service.context import context

KEY_PATTERN = "^[ -~]{1,255}$"
# A request gets so many seconds to be read for each so many bytes that were sent. What it has from an earlier job
# is read only up to that size, since parsing is one call that no watch can stop.
READING_SECONDS, SMALL_BYTES = 0.2, 100_000
BYTES_OF_A_SHORT_FIELD = 20_000


def new_job(kind: Kind[Any], body: Body) -> NewJob:
    """Make the job that a submission asks for. Raises a `Refusal` for any fault that is cheap to find."""
    if request.mimetype == FORM:
        return _from_upload(kind, body)
    sent = exact_json.loads(body.content)
    if names_a_job(sent) and "from_job" in kind.request.fields:
        job = _from_earlier_job(kind, sent, body)
    else:
        job = _from_json(kind, sent, body)
    return replace(job, fingerprint=job.idempotency_key and _fingerprint(kind, sent))


def repeated_job(kind: Kind[Any], body: Body) -> lifecycle.Job | None:
    """Find the job that the same JSON has made before, under the same Idempotency-Key."""
    key = _idempotency_key()
    if key is None:
        return None
    return lifecycle.find_repeat(context().database, g.owner, key, _fingerprint(kind, exact_json.loads(body.content)))


def _from_earlier_job(kind: Kind[Any], sent: Json, body: Body) -> NewJob:
    inputs = StoredInputs(context().database, g.owner, body.make_room)
    whole = with_earlier_input(sent, inputs, is_comparison=kind is COMPARISON)
    job = replace(_from_json(kind, whole.body, body), notes=whole.notes, file_name=whole.file_name)
    return replace(job, fingerprint_as_read=lambda: _fingerprint(kind, exact_json.parsed(whole.body)))


def _from_json(kind: Kind[Any], fields: Any, body: Body) -> NewJob:
    """Read a request within a budget that grows with the bytes that were sent. Some `fields` may still be text."""
    if exact_json.unparsed_bytes(fields) > SMALL_BYTES:
        return _unchecked_job(kind, fields)
    fields = exact_json.parsed(fields) if isinstance(fields, dict) else fields
    reading = Budget(READING_SECONDS * max(len(body.content) / SMALL_BYTES, 1))
    task = reading.attempt(partial(kind.read, fields, context().settings.limits, Budget()))
    return _unchecked_job(kind, fields) if task is None else _from_task(kind, fields, task)


def _unchecked_job(kind: Kind[Any], fields: Json) -> NewJob:
    """Store a request as it is. Each field that is at hand is checked by itself, and a worker finds any other fault."""
    at_hand = exact_json.parsed({name: value for name, value in fields.items() if _is_at_hand(name, value)})
    load(kind.request, at_hand)
    if "packed" in at_hand:
        # `/input` unpacks it.
        read_listing("packed", at_hand["packed"], [], context().settings.limits)
    return _job(kind, at_hand, exact_json.dumps(fields))


def _is_at_hand(name: str, value: Any) -> bool:
    """Of what an earlier job has brought in, only the short fields that the history shows are read."""
    return not isinstance(value, msgspec.Raw) or (name in ABOUT_FIELDS and len(value) <= BYTES_OF_A_SHORT_FIELD)


def _from_upload(kind: Kind[Any], body: Body) -> NewJob:
    upload = Upload(body.content, request.form.to_dict(flat=False))
    found = _read_if_cheap(kind, upload, body)
    if found is None:
        return _unread_job(kind, upload)
    reading, task = found
    job = replace(_from_task(kind, reading.body, task), notes=reading.notes)
    if job.idempotency_key is None:
        return job
    if not _is_in_parts(kind, upload):
        return replace(job, fingerprint=_fingerprint(kind, reading.body))
    # Whether its parts are read here depends on the clock, and its fingerprint must not.
    as_read = partial(_fingerprint_of_parts, reading.body)
    return replace(job, fingerprint=_fingerprint_of_upload(kind, upload), fingerprint_as_read=as_read)


def _is_in_parts(kind: Kind[Any], upload: Upload) -> bool:
    return kind is BATCH and any(upload.form.get("by", ()))


def _read_if_cheap(kind: Kind[Any], upload: Upload, body: Body) -> Received[Any] | None:
    limits = context().settings.limits
    read = partial(receive, kind, upload.data, upload.form, limits)
    if body.seconds_to_unpack > limits.api_reading_seconds:
        return None
    if _is_in_parts(kind, upload):
        return None if body.is_large else Budget(READING_SECONDS).attempt(read)
    return read()


def _unread_job(kind: Kind[Any], upload: Upload) -> NewJob:
    """Only the form is checked."""
    assert kind.upload is not None
    fields = {name: value for name, value in load_form(kind.upload, upload.form).items() if name in ENVELOPE.fields}
    job = _job(kind, load(ENVELOPE, fields), upload.as_text())
    return replace(job, is_unread=True, fingerprint=job.idempotency_key and _fingerprint_of_upload(kind, upload))


def _from_task(kind: Kind[Any], body: Json, task: Any) -> NewJob:
    text, pieces = exact_json.dumps(kind.as_stored(task, body)), kind.pieces(task)
    shards = len(pieces) or kind.shards(task)
    return replace(_job(kind, body, text), queue=queue_for(kind, task, len(text)), shards=shards, pieces=pieces)


def _job(kind: Kind[Any], fields: Json, text: str) -> NewJob:
    if fields.get("webhook") is not None:
        allowed_target(fields["webhook"], context().settings.webhook_hosts)
    return NewJob(
        owner=g.owner,
        kind=kind.name,
        body=text,
        queue=LONG,
        label=fields.get("label"),
        webhook=fields.get("webhook"),
        idempotency_key=_idempotency_key(),
        file_name=file_name(),
        about=about(fields),
    )


def _idempotency_key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key is not None and not re.fullmatch(KEY_PATTERN, key):
        raise Refusal("Must be 1 to 255 printable ASCII characters, such as a UUID.", "Idempotency-Key")
    return key


def _fingerprint(kind: Kind[Any], body: Json) -> str:
    return _digest(kind, exact_json.dumps(body, sort=True))


def _fingerprint_of_upload(kind: Kind[Any], upload: Upload) -> str:
    return _digest(kind, upload._replace(form=dict(sorted(upload.form.items()))).as_text())


def _fingerprint_of_parts(body: Json) -> str:
    """A job that was stored without `defaults` or notes has the fingerprint of its parts, written out."""
    parts = [part if "unreadable" in part else overlaid(body.get("defaults", {}), part) for part in body["requests"]]
    written_out = {"defaults": None, "requests": [overlaid(part, {"notes": None}) for part in parts]}
    return _fingerprint(BATCH, overlaid(body, written_out))


def _digest(kind: Kind[Any], text: str) -> str:
    return hashlib.sha256(f"{kind.name} {text}".encode()).hexdigest()
