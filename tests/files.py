"""Files to upload, and what they are read as."""

import csv
import io
import re
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from core.answers import answer
from core.answers.intake import receive
from core.answers.questions import RANKING
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS
from core.schemas.problems import problem_of
from core.schemas.uploads import with_fields


def read(data, limits=DEFAULT_LIMITS, **fields):
    form = {name: value if isinstance(value, list) else [value] for name, value in fields.items()}
    data = data.encode() if isinstance(data, str) else data
    reading = receive(RANKING, data, form, limits).reading
    # Every file that any test reads must read the same by its recipe.
    pinned = receive(RANKING, data, with_fields(form, reading.fields), limits).reading
    assert {"higher_is_better": True} | pinned.body == {"higher_is_better": True} | reading.body, reading.fields
    assert pinned.fields == reading.fields
    return reading


def refusal(data, **fields):
    with pytest.raises(Refusal) as raised:
        read(data, **fields)
    return problem_of(raised.value)


def ranked(data, **fields):
    """The lex-cel order, as in "a > b c"."""
    order = answer("ranking", read(data, **fields).body)["solutions"]["lexcel"]["order"]
    return " > ".join(" ".join(tie) for tie in order)


def sets(data, **fields):
    return ["+".join(sorted(members)) for members in read(data, **fields).body["levels"][0]["minimal"]]


def values(data, **fields):
    return {"+".join(sorted(entry["coalition"])): entry["value"] for entry in read(data, **fields).body["values"]}


def weights(data, **fields):
    return read(data, **{"quota": "50%", **fields}).body["levels"][0]["weights"]


def as_text(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def as_workbook(*sheets):
    workbook, data = Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        page = workbook.create_sheet(f"s{number}")
        for row in rows:
            page.append(row)
    workbook.save(data)
    # Without its timestamps, so that the seeded tests see the same bytes on every run.
    timeless = io.BytesIO()
    with zipfile.ZipFile(data) as saved, zipfile.ZipFile(timeless, "w") as archive:
        for name in saved.namelist():
            content = re.sub(rb"\d{4}-\d\d-\d\dT[\d:]+", b"2000-01-01T00:00:00", saved.read(name))
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return timeless.getvalue()


def as_npz(**arrays):
    data = io.BytesIO()
    np.savez_compressed(data, **arrays)
    return data.getvalue()
