"""An option that is accepted must make a difference to some answer, or be read by the reader."""

import random
import re
from pathlib import Path

import pytest

import core.formats
from core.answers import answer
from core.answers.kinds import KINDS
from core.formats.hints import HINT_NAMES
from core.model.errors import Refusal
from tests.drawn import answered, options_of

# A premise may repeat an option that nothing acts on.
ECHOES = ("premises", "restated")
SIMULATION = {"players": 4, "samples": 9, "seed": 1, "step": 4}
# For the options that random requests do not bring into play.
WRITTEN = {
    "ranking": [{"notation": "1 > 2 > 1", "repeats": "merge"}],
    "comparison": [{"notation": "1 > 2 > 1", "repeats": "merge", "pair": [1, 2], "before": False}],
    "simulation": [
        SIMULATION | {"sampler": "uniform", "solutions": ["lp", "l2"]},
        {"players": 4, "samples": 9, "seed": 1, "monotonic": False, "cells": [[4, 4]]},
    ],
    "check": [
        {"players": 2, "classes": 4, "monotonic": False, "solutions": ["lp"], "axioms": ["symmetry"]},
        {"players": 3, "samples": 8, "seed": 1},
    ],
    "batch": [{"requests": [{"notation": "1 > 2"}], "defaults": {"scores": True}}],
}
# A comparison takes these for the sake of `from_job`, and refuses `before` wherever it would matter.
NOT_ANSWERED = {"comparison": {"before", "groups_before"}}


def outcome(kind, body):
    try:
        return {name: value for name, value in answer(kind, body).items() if name not in ECHOES}
    except Refusal:
        return None


def requests_of(kind):
    yield from WRITTEN[kind]
    if kind in ("ranking", "comparison"):
        yield from (answered(random.Random(seed), kind)[0] for seed in range(300))


@pytest.mark.parametrize("kind", KINDS)
def test_each_option_changes_some_answer(kind):
    unread = set(options_of(kind)) - NOT_ANSWERED.get(kind, set())
    if kind in ("simulation", "check"):
        unread = set(KINDS[kind].request.fields) - {"label", "webhook"}
    for body in requests_of(kind):
        with_all = outcome(kind, body)
        assert with_all is not None
        for name in unread & body.keys():
            if outcome(kind, {key: value for key, value in body.items() if key != name}) != with_all:
                unread.remove(name)
        if not unread:
            break
    assert unread == set()


@pytest.mark.parametrize("kind", [kind for kind in KINDS.values() if kind.upload], ids=lambda kind: kind.name)
def test_each_field_of_an_upload_goes_to_the_request_or_is_read_by_the_reader(kind):
    reader = "\n".join(path.read_text() for path in Path(core.formats.__file__).parent.rglob("*.py"))
    read = {name for name in HINT_NAMES if re.search(rf"(options|hints|recipe|self)\.{name}\b", reader)}
    of_request = {name for request in KINDS.values() for name in request.request.fields}
    aliases = {option["alias"] for option in kind.options}
    assert set(kind.upload.fields) - read - of_request - aliases == {"file"}
