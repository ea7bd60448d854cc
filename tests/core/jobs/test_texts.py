"""Long texts in parts, on real databases. A part has ten characters here."""

import pytest
from sqlalchemy import func, select

from core.jobs import history, leases, lifecycle, pieces
from core.jobs.lifecycle import NewJob
from core.jobs.tables import parts
from core.model.errors import UnknownJob
from core.model.limits import DEFAULT_LIMITS


@pytest.fixture(autouse=True)
def short_parts(monkeypatch):
    monkeypatch.setattr("core.jobs.texts.PART", 10)


def parts_stored(database):
    with database.reading() as connection:
        return connection.scalar(select(func.count()).select_from(parts))


@pytest.mark.parametrize(("length", "lengths"), [(9, [9]), (10, [10]), (11, [10, 1]), (30, [10, 10, 10])])
def test_a_document_comes_back_in_parts(database, length, lengths):
    text = ("aé😀" * 10)[:length]
    job, _ = lifecycle.submit(database, NewJob(0, "ranking", text, "short"), 1)
    found = list(history.request_of(database, job.id).body.in_parts(database))
    assert ("".join(found), list(map(len, found))) == (text, lengths)


def test_a_text_that_is_deleted_while_it_is_read_does_not_look_complete(database):
    job, _ = lifecycle.submit(database, NewJob(0, "ranking", "x" * 25, "short"), 1)
    text = history.request_of(database, job.id).body
    lifecycle.forget(database, job.id)
    assert parts_stored(database) == 0
    with pytest.raises(UnknownJob):
        text.whole(database)


def test_answers_grow_past_their_row_and_go_when_the_batch_is_cancelled(database):
    job, _ = lifecycle.submit(database, NewJob(0, "batch", "{}", "short", pieces=["1\n2\n3\n4"]), 1)
    lease, texts = leases.claim(database, job.id, 0, 60), ["first", "the second is longer", "third"]
    for answered, text in enumerate(texts):
        # The second time, it is a write whose commit was not heard of.
        for _ in range(2):
            pieces.save(database, lease, answered, [pieces.Answer(text, False)], DEFAULT_LIMITS, progress=0.5)
    [piece] = pieces.answers(database, job)
    assert (piece.first_part, piece.whole(database).splitlines()) == ("first\nthe ", texts)
    lifecycle.cancel(database, job.id)
    assert parts_stored(database) == 0
