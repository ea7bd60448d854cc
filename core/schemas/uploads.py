"""The form that comes with a file: how to read it, and the flat options of the request."""

from collections.abc import Iterator, Mapping
from dataclasses import fields as dataclass_fields
from dataclasses import replace
from itertools import islice
from typing import Any

from marshmallow import Schema, fields, validate

from core.formats import exact_json, layouts
from core.formats.files import File
from core.formats.layouts.games import ORDERS
from core.formats.layouts.values import error_for_all
from core.formats.members.ablations import CUMULATIVE, SEPARATE
from core.formats.options import SHARED_OPTIONS, Options, Reading
from core.formats.packed import renamed
from core.model.errors import Refusal, Way, quote
from core.model.limits import Limits
from core.question import Question
from core.schemas import read_request
from core.schemas.fields import Choice, described
from core.schemas.loading import load
from core.schemas.problems import problem_of
from core.simulation import Simulation

Form = Mapping[str, list[str]]
MOST_CHOICES = 10
# Each choice is tried before it is offered, until this many bytes have been read in all.
TRIAL_BYTES, MOST_TRIALS = 2**26, 60


def _words(description: str) -> fields.List[str]:
    return fields.List(fields.String(), **described(description))


class RankingUploadSchema(Schema):
    """A file, how to read it, and the options of a JSON request. A list is a repeated field."""

    file = fields.Raw(required=True, metadata={"type": "string", "format": "binary"})
    layout = fields.String(validate=Choice(layouts.NAMES), **described("Found from the file unless given."))
    coalition = _words("The column of coalitions, or several columns with a name each.")
    value = fields.String(**described("The column of values."))
    player = fields.String(**described("The column of players."))
    weight = fields.String(**described("The column of weights: of the players, or of the values in a mean."))
    quota = _words("A number, or a share such as `65%`, `2/3` or `majority`. Each quota is one level, best first.")
    joiner = fields.String(
        validate=validate.Length(max=10), **described("What stands between names; or `space`, `letters` or `none`.")
    )
    decimal_mark = fields.String(validate=Choice([".", ","]))
    encoding = fields.String(validate=validate.Regexp(r"^[A-Za-z0-9_-]{1,30}$"), **described("Such as cp1250."))
    sheet = fields.String(**described("The sheet of a workbook, or the number of a document's table."))
    skip = fields.List(
        fields.String(
            validate=validate.Regexp(r"^(?:[1-9][0-9]{0,8}|none)$", error="Must be a line's number, or none.")
        ),
        **described("Lines to leave out. `none` keeps the rows that look like totals."),
    )
    where = fields.List(
        fields.String(validate=validate.Length(max=1000)),
        validate=validate.Length(max=20),
        **described("Keep the rows that meet each condition, such as `MIN>=100` or `team=Red`."),
    )
    order = fields.String(validate=Choice(ORDERS), **described("The order of the coalitions in a bare list of values."))
    top = fields.String(**described("The gate of a fault tree whose causes are ranked."))
    ablation = fields.String(
        validate=Choice([CUMULATIVE, SEPARATE]), **described("Whether a row `+ b` comes on top of the row above it.")
    )

    players = _words("As in a JSON request. It also picks the columns of marks, and names numbered players.")
    higher_is_better = fields.Boolean()
    decimals = fields.Integer()
    error = fields.String(**described("A number, a column, or `±` for what follows that sign in each value."))
    explain = fields.Boolean()
    completion = fields.String()
    repeats = fields.String()
    solutions = _words("As in a JSON request.")
    scores = _words("true, false, or players.")
    method = fields.String()
    minimal = fields.Boolean()
    label = fields.String()
    webhook = fields.String()


class ComparisonUploadSchema(RankingUploadSchema):
    """The same, and the two players to compare."""

    pair = _words("The two players.")


UPLOADS = {"ranking": RankingUploadSchema(), "comparison": ComparisonUploadSchema()}


def read_body(kind: str, data: bytes, form: Form | None, limits: Limits) -> tuple[Reading, Question | Simulation]:
    """JSON, or with a form, a file."""
    if form is not None:
        return read_submission(kind, data, form, limits)
    body = exact_json.loads(data)
    return Reading(body, "JSON"), read_request(kind, body, limits)


def read_submission(kind: str, data: bytes, form: Form, limits: Limits) -> tuple[Reading, Question]:
    """A file as a valid request. Each choice of a refusal has been tried, and leads to a job."""
    file = File(data, limits)
    trials = iter(range(min(max(TRIAL_BYTES // (len(data) + 1), 3), MOST_TRIALS)))

    dead_ends: list[str] = []

    def read(form: Form) -> tuple[Reading, Question]:
        reading = read_upload(UPLOADS[kind], file, form, limits)
        with reading.in_terms_of_file():
            question = read_request(kind, reading.body, limits)
        assert isinstance(question, Question)
        return reading, question

    def settled(way: Way) -> Iterator[Way]:
        """The way itself, or with the answers to the questions that follow from it."""
        try:
            if next(trials, None) is not None:
                read({**form, **{name: [own] if isinstance(own, str) else own for name, own in way.fields.items()}})
                yield way
        except Refusal as refusal:
            dead_ends.extend([] if refusal.choices else [f"{way.reads} Then: {problem_of(refusal)['detail']}"])
            for reads, added in refusal.choices:
                if not added.items() <= way.fields.items():
                    yield from settled(Way(f"{way.reads} {reads}", way.fields | added))

    try:
        return read(form)
    except Refusal as refusal:
        # Every way gets its likeliest ending before any gets a second.
        endings = [settled(way) for way in refusal.choices[:MOST_CHOICES]]
        rounds = (way for _ in range(MOST_CHOICES) for ending in endings for way in islice(ending, 1))
        refusal.choices = []
        for way in islice(rounds, MOST_CHOICES):
            if not any(earlier.fields.items() <= way.fields.items() for earlier in refusal.choices):
                refusal.choices.append(way)
        if dead_ends and not refusal.choices:
            refusal.add_note(f"That alone will not do. {dead_ends[0]}")
        raise


def read_upload(schema: Schema, file: File | bytes, form: Form, limits: Limits) -> Reading:
    file = file if isinstance(file, File) else File(file, limits)
    loaded = _loaded(schema, form)
    options = Options(**{field.name: loaded[field.name] for field in dataclass_fields(Options) if field.name in loaded})
    added = {name: value for name, value in loaded.items() if name in SHARED_OPTIONS or not hasattr(options, name)}
    reading = file.read(options)
    if reading.layout in ("json", "game"):
        added |= error_for_all(options)
    if reading.layout == "game" and options.players and set(options.players).isdisjoint(reading.body["players"]):
        reading = replace(reading, body=renamed(reading.body, options.players), how="a shapiq game")
    for name in added.keys() & reading.body.keys():
        own = reading.body[name]
        adds_players = name == "players" and isinstance(own, list) and {*map(str, own)} <= {*added[name]}
        if added[name] != own and not adds_players:
            raise Refusal(f"The form gives {quote(added[name])}, and the file {quote(own)}. Keep one of them.", name)
    reading.body.update(added)
    return reading


def _loaded(schema: Schema, form: Form) -> dict[str, Any]:
    given: dict[str, Any] = {"file": b""}
    for name, sent in form.items():
        # A browser sends the fields that were left blank.
        if not (values := list(filter(None, sent))):
            continue
        is_list = isinstance(schema.fields.get(name), fields.List)
        if len(values) > 1 and not is_list and name in schema.fields:
            raise Refusal(f"Given {len(values)} times, as {quote(values)}. Give it once.", name)
        given[name] = values if is_list else values[0]
    loaded = load(schema, given)
    del loaded["file"]
    if len(scores := loaded.get("scores", [])) == 1 and scores[0].lower() in ("true", "false"):
        loaded["scores"] = scores[0].lower() == "true"
    return loaded
