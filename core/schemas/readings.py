"""How a file was understood, for someone who wants to see that before it is ranked."""

from itertools import islice

import numpy as np
from marshmallow import Schema, fields

from coalrank.shapes import Json
from core.formats.packed import entries
from core.formats.preview import OpenQuestion
from core.formats.reading import Reading
from core.formats.rules_in_words import rule_in_words
from core.model.flat import Listing
from core.schemas.checks import Accepted
from core.schemas.fields import Checked, described
from core.schemas.problems import FORM_FIELDS, ChoiceSchema, PreviewSchema, choice_of

FIRST = 10


class ColumnSchema(Schema):
    heading = fields.String(
        required=True, **described("As a field would name it: `column 3` if it has none of its own.")
    )
    taken_for = fields.String(required=True, **described("Such as coalition, value, player, row number or not used."))


class OpenQuestionSchema(Schema):
    """A guess that a person should confirm. A job does not wait for the answer."""

    field = fields.String(required=True, **described("What it is about."))
    asks = fields.String(required=True)
    choices = fields.List(fields.Nested(ChoiceSchema), required=True)


class ReadingSchema(Schema):
    layout = fields.String(required=True, **described("`json` for a request, and `game` for an npz file."))
    reads = fields.String(required=True, **described("The reading in one sentence."))
    plan = fields.String(required=True, **described("Who would be ranked, by what, and which way is better."))
    questions = fields.List(fields.Nested(OpenQuestionSchema), required=True)
    solutions = fields.List(fields.String(), required=True, **described("Those that a job would answer."))
    in_request = fields.List(
        fields.String(), required=True, **described("The fields of the JSON that a job would get.")
    )
    players = fields.List(fields.String(), required=True)
    recipe = Checked(
        FORM_FIELDS,
        "The complete recipe. Send these with any file to have it read in just this way, or refused.",
        data_key="fields",
    )
    entries = fields.Integer(required=True, **described("How many coalitions, sets, weights or rules there are."))
    first = Checked(
        {"type": "array", "items": {"type": "object", "additionalProperties": {}}},
        "The first ten: a `coalition` with any `against`, `value` or `class`, a `player` with its `weight`, or a"
        " `rule` with its `text`. Each has its `line`, where the file has lines.",
        required=True,
    )
    columns = fields.List(fields.Nested(ColumnSchema), required=True)
    table = fields.Nested(PreviewSchema)
    warnings = fields.List(fields.String(), required=True)


def described_reading(reading: Reading, accepted: Accepted, plan: str, questions: list[OpenQuestion]) -> Json:
    """The reply of `/v1/readings`."""
    question = accepted.question
    of_preparing = accepted.prepared.warnings if accepted.prepared else []
    count, first = _of_list(question.listing) if question.listing else _of_rules(reading)
    lines = [{"line": int(line)} for line in reading.lines[:FIRST]] or [{}] * len(first)
    return {
        "layout": reading.layout,
        "reads": reading.reads,
        "plan": plan,
        "questions": [asked._asdict() | {"choices": list(map(choice_of, asked.choices))} for asked in questions],
        "solutions": question.solutions,
        "in_request": list(reading.body),
        "fields": reading.fields,
        "players": question.names,
        "entries": count,
        "first": [line | entry for line, entry in zip(lines, first, strict=False)],
        "columns": [{"heading": heading, "taken_for": role} for heading, role in reading.columns],
        "warnings": [warning for warning in reading.warnings if warning != reading.reads]
        + question.warnings
        + of_preparing,
    }


def _of_list(listing: Listing) -> tuple[int, list[Json]]:
    """How many entries there are, and the first few."""
    sets = listing.sets.take(np.arange(min(len(listing.sets), FIRST)))
    columns = {key: column for key, column in listing.columns.items() if None not in column[:FIRST]}
    first = entries(sets, columns)
    if listing.classes is not None:
        for entry, number in zip(first, listing.classes, strict=False):
            entry["class"] = int(number) + 1
    return len(listing.sets), first


def _of_rules(reading: Reading) -> tuple[int, list[Json]]:
    """The same for weights, sets or gates, whichever the rules are made of."""
    levels, gates = reading.body["levels"], reading.body.get("gates", {})
    rule, *others = levels
    if isinstance(rule, dict) and "weights" in rule and all(_has_weights(one, rule["weights"]) for one in others):
        weights = islice(rule["weights"].items(), FIRST)
        return len(rule["weights"]), [{"player": name, "weight": weight} for name, weight in weights]
    if isinstance(rule, dict) and "minimal" in rule and not others:
        return len(rule["minimal"]), [{"coalition": members} for members in rule["minimal"][:FIRST]]
    unnamed = {name: gates[name] for name in reading.unnamed_gates}
    found = [{"rule": level} for level in levels]
    found += [{"gate": name, "rule": gate} for name, gate in gates.items() if name not in unnamed]
    return len(found), [entry | {"text": rule_in_words(entry["rule"], unnamed)} for entry in found[:FIRST]]


def _has_weights(rule: object, weights: Json) -> bool:
    return isinstance(rule, dict) and rule.get("weights") is weights
