"""From the bytes that were sent to a task: JSON, or a file with its form."""

import base64
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Generic, NamedTuple

from marshmallow import Schema

from coalrank.shapes import Json
from core.answers.inheriting import differing
from core.answers.kind import Batched, Kind, Task
from core.answers.plans import plan_of
from core.answers.questions import COMPARISON, RANKING
from core.formats import exact_json
from core.formats.files import File
from core.formats.preview import first_rows, open_questions
from core.formats.reading import Reading
from core.formats.recipes import NONE, in_outline
from core.formats.search import Search
from core.formats.tables.table import Table
from core.model.budget import Budget
from core.model.errors import Refusal, quote
from core.model.limits import Limits, Watch, unwatched
from core.model.notes import Note, as_fields
from core.model.typed_players import TYPED_FIELDS, may_hide_players, with_players_told_apart
from core.schemas.checks import Accepted
from core.schemas.loading import ENVELOPE, load
from core.schemas.problems import problem_of
from core.schemas.questions import FORMS, written_names
from core.schemas.readings import described_reading
from core.schemas.uploads import Form, UploadForm, load_form, with_fields

PARTS_TRIED = 3
# Each part of a file has these of its own. Any other field may be the same for all, and is then stored once.
_OF_ONE_PART = (*FORMS, "gates", "label")


class Received(NamedTuple, Generic[Task]):
    """The JSON body that was sent or that a file stands for, and the task that it asks for."""

    reading: Reading
    task: Task


class Upload(NamedTuple):
    """A file and its form, which wait for a worker to read them."""

    data: bytes
    form: Form

    def as_text(self) -> str:
        """Write it for the database."""
        return exact_json.dumps({"form": self.form, "file": base64.b64encode(self.data).decode()})

    @classmethod
    def from_text(cls, text: str) -> "Upload":
        """Read it back from the database."""
        stored = exact_json.loads_own(text)
        return cls(base64.b64decode(stored["file"]), stored["form"])


def receive(
    kind: Kind[Task], data: bytes, form: Form | None, limits: Limits, watch: Watch = unwatched
) -> Received[Task]:
    """Read JSON or, with a form, a file. Each choice of a refusal has been tried, and leads to a job.

    `watch` is called between the readings of a batch's parts.
    """
    if form is None:
        body = exact_json.loads(data)
        return Received(Reading(body, "JSON"), kind.read(body, limits, Budget()))
    assert kind.upload is not None
    if isinstance(kind.work, Batched):
        body = _batch_of(data, kind.upload, form, limits, watch)
        return Received(Reading(body, "a batch"), kind.read(body, limits))
    return _settled(kind, kind.upload, File(data, limits), form, limits)


def look_at(schema: Schema, data: bytes, form: Form, limits: Limits) -> tuple[Json | Refusal, Json]:
    """Say how a file would be read, or why it would not be; and with either, give any `table` of its first rows.

    With `by`, it is the reading of the largest part.
    """
    file, hints = File(data, limits), UploadForm(schema, form).hints
    try:
        sizes = file.part_sizes(hints) if hints.by else {}
        part = file.part(max(sizes, key=sizes.__getitem__)) if sizes else file
        reading, accepted = _settled(_kind_for(form), schema, part, form, limits)
    except Refusal as refusal:
        table = None if refusal.field == "notation" else file.sample_table(hints)
        return refusal.with_traceback(None), _shown(table)
    as_read = UploadForm(schema, form).adding(in_outline(reading.fields)).hints
    table = file.sample_table(as_read) if reading.columns else None
    plan = plan_of(reading, accepted.question, hints.by)
    questions = list(open_questions(reading, table, hints)) if table else []
    return described_reading(reading, accepted, plan, questions), _shown(table)


def _shown(table: Table | None) -> Json:
    return {"table": first_rows(table)} if table and len(table.columns) > 1 else {}


def _kind_for(form: Form) -> Kind[Accepted]:
    return COMPARISON if any(form.get("pair", ())) else RANKING


def _settled(
    kind: Kind[Task], schema: Schema, file: File, form: Form, limits: Limits, watch: Watch = unwatched
) -> Received[Task]:
    budget, upload = Budget(), UploadForm(schema, form)

    def accept(reading: Reading) -> Task:
        with reading.in_terms_of_file():
            reading.body = reading.body | _typed_players(upload, reading.body, limits)
            return kind.read(reading.body, limits, budget)

    ending = Search(file, upload, accept, kind.players, watch).settle()
    return Received(ending.reading, ending.task)


def _typed_players(upload: UploadForm, body: Json, limits: Limits) -> Json:
    """Settle what the commas mean in those of the body's fields that name players and come from the form."""
    typed = {field: body[field] for field in TYPED_FIELDS if field in upload.loaded}
    if not may_hide_players(typed):
        return {}
    content = {name: body[name] for name in (*FORMS, "gates", "players") if name in body}
    return with_players_told_apart(typed, written_names(load(RANKING.request, content), limits))


def _batch_of(data: bytes, schema: Schema, form: Form, limits: Limits, watch: Watch) -> Json:
    """Make a request for each value of `by`. Each part is read as it would be alone."""
    envelope = {name: value for name, value in load_form(schema, form).items() if name in ENVELOPE.fields}
    form = {name: values for name, values in form.items() if name not in envelope}
    if not any(form.get("by", ())):
        return _written_batch(data, form) | envelope
    file = File(data, limits)
    kind = _kind_for(form)
    sizes = file.part_sizes(UploadForm(schema, form).hints)
    limits.check("max_batch_requests", len(sizes), "different values", "Send the file in parts", "by")

    def read(label: str, form: Form) -> Reading:
        return _settled(kind, schema, file.part(label), form, limits, watch).reading

    model, of_model = _first_readable(read, sorted(sizes, key=sizes.__getitem__, reverse=True)[:PARTS_TRIED], form)
    # That this part joins no names says nothing of the others.
    outline = {name: value for name, value in in_outline(of_model.fields).items() if (name, value) != ("joiner", NONE)}

    def read_part(label: str) -> Reading:
        if label == model:
            return of_model
        try:
            return read(label, form)
        except Refusal as refusal:
            # A part may be too small to show how it is written.
            if not refusal.is_about_layout and not refusal.choices:
                raise
            with suppress(Refusal):
                reading = read(label, with_fields(form, outline))
                reading.notes.append(
                    Note(f"This part was read like {quote(model)}. By itself it is unclear: {refusal}")
                )
                return reading
            raise

    return envelope | _as_requests(sizes, read_part, limits)


def _as_requests(labels: Iterable[str], read: Callable[[str], Reading], limits: Limits) -> Json:
    """Write a batch's `requests`, and as its `defaults` the options of the first part that can be read."""
    defaults: Json | None = None
    requests, size = [], 0
    for label in labels:
        try:
            reading = read(label)
        except Refusal as refusal:
            requests.append({"label": label, "unreadable": problem_of(refusal)["detail"]})
        else:
            if defaults is None:
                defaults = {name: value for name, value in reading.body.items() if name not in _OF_ONE_PART}
            requests.append({"label": label, **differing(reading.body, defaults), **as_fields(reading.notes)})
        size += len(exact_json.dumps(requests[-1]))
        limits.check("max_result_bytes", size, "bytes of requests", "Send the file in parts", "by")
    return {"defaults": defaults, "requests": requests} if defaults else {"requests": requests}


def _written_batch(data: bytes, form: Form) -> Json:
    if not any(map(any, form.values())):
        with suppress(exact_json.BrokenJson):
            if isinstance(body := exact_json.loads(data), dict):
                return body
    raise Refusal("Name the column that tells the rankings apart, such as a year. Or send a batch as JSON alone.", "by")


def _first_readable(read: Callable[[str, Form], Reading], labels: list[str], form: Form) -> tuple[str, Reading]:
    """Read the first of these parts that can be read, since one may have a fault of its own. Else refuse the file."""
    refusals = []
    for label in labels:
        try:
            return label, read(label, form)
        except Refusal as refusal:
            refusals.append(refusal)
    raise refusals[0]
