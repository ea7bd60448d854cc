"""Whatever is made from a result is the same if that is only an outline."""

import random

import pytest

from coalrank import results_json
from coalrank.kinds import VIEWS
from coalrank.lazy import LazyDict
from core.answers import answer
from core.formats import exact_json
from service import outlines, replies, reports
from tests.cases import PAPER
from tests.drawn import answered


def everything_made_from(kind, result):
    view = VIEWS[kind]
    report = view.report(result)
    as_json = reports.standings_as_json if kind == "ranking" else reports.report_as_json
    made = [replies.json_response(as_json(report)).get_data(), b"".join(view.render_view(result, "table"))]
    made.append(b"".join(view.render(result, "csv", best_first=True, top=None)))
    if any(level.rows for level in report.minimal):
        made.append(b"".join(view.render_view(result, "minimal")))
    return made


@pytest.mark.parametrize("small_value", [2, 60])
def test_an_outline_gives_all_that_the_whole_result_does(monkeypatch, small_value):
    monkeypatch.setattr(outlines, "LARGE_TEXT", 0)
    monkeypatch.setattr(outlines, "SMALL_VALUE", small_value)
    rng = random.Random(small_value)
    results = [(kind, answered(rng, kind)[1]) for kind in ["ranking", "ranking", "comparison"] * 25]
    results.append(("simulation", answer("simulation", {"players": 3, "samples": 5})))
    results.append(("batch", answer("batch", {"requests": [PAPER, {**PAPER, "pair": [1, 2]}, {}]})))
    for kind, result in results:
        text = exact_json.dumps(result)
        outline = outlines.opened([text[:7], text[7:]], len(text))
        assert isinstance(outline, LazyDict)
        assert everything_made_from(kind, outline) == everything_made_from(kind, results_json.loads(text))
        if kind == "simulation" or (kind == "ranking" and rng.random() < 0.04):
            assert b"<svg" in b"".join(VIEWS[kind].render(outline, "svg", best_first=True, top=None))
