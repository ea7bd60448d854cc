import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from core.answers import answer
from core.formats.charts import draw
from core.formats.charts.heat_maps import heat_maps
from core.formats.charts.rank_chart import rank_chart
from core.formats.results_csv import as_csv
from tests.cases import PAPER, names


def rows(kind, body):
    data = as_csv(kind, answer(kind, body))
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def in_order(players):
    return {"players": players, "classes": [[[name]] for name in players]}


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_a_ranking_as_csv():
    expected = ["player,lexcel,l1", "1,3,2", "2,2,3", "3,1,1", "4,4,4", "5,4,4"]
    assert rows("ranking", PAPER) == [line.split(",") for line in expected]


def test_a_name_stays_text_in_a_spreadsheet():
    risky, plain = ["=1+1", "+x", "-x", "@x", " =x", "\tx", "007", "1e5"], ['a,"b"\nc', "Zoë", "7"]
    found = rows("ranking", {**in_order(risky + plain), "solutions": ["dominance"]})
    assert [row[0] for row in found[1:]] == [f"'{name}" for name in risky] + plain
    assert found[1][1].startswith("'=1+1 | ")


def test_a_comparison_and_a_simulation_as_csv():
    assert rows("comparison", {**PAPER, "pair": [1, 2]})[1:] == [
        ["lexcel", "2", "2", "", "-1"],
        ["l1", "1", "1", "2", "1"],
    ]
    header, row = rows("simulation", {"players": 3, "cells": [[1, 2]], "samples": 9})
    assert (
        dict(zip(header, row, strict=True)).items() >= {"s1": "1", "s3": "5", "rankings": "9", "differing": "0"}.items()
    )


def test_names_are_drawn_as_typed():
    players = ["$x^2$", "<b>&amp;", "$\\bad{", "进攻"]
    result = answer("ranking", {**in_order([*players, "bell\x07"]), "solutions": ["lexcel", "dominance"]})
    assert set(players) <= set(texts(draw("ranking", result, "svg")))
    assert draw("ranking", result, "png").startswith(b"\x89PNG")


def test_the_chart_marks_exactly_the_disagreements():
    marked = [
        text for text in texts(draw("ranking", answer("ranking", PAPER), "svg")) if text[0] in "▲▼" and len(text) < 4
    ]
    assert marked == ["▼3", "▲2"]


def test_with_200_players_no_text_overlaps_or_is_cut_off():
    figure = rank_chart(answer("ranking", in_order([f"WM {name}" for name in names(200)])))
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if not text.get_rotation()]
    assert len(boxes) == 3 * 200 + 1
    left, bottom, right, top = np.array([box.extents for box in boxes]).T
    assert (
        (left < right[:, None]) & (right > left[:, None]) & (bottom < top[:, None]) & (top > bottom[:, None])
    ).sum() == len(boxes)
    assert right.max() < figure.bbox.x1 and bottom.min() > 0


def test_a_heat_map_is_white_exactly_where_the_solutions_never_differ():
    result = answer("simulation", {"players": 5, "sampler": "exhaustive"})
    for axes, kind in zip(heat_maps(result).axes[:2], ("tie_breaks", "inversions"), strict=True):
        pixels = axes.images[0].get_array()
        for cell in result["cells"]:
            assert (pixels[cell["sizes"][1], cell["sizes"][0]] == 1).all() == (cell[kind] == 0)


@pytest.mark.parametrize(
    "shape",
    [{"players": 2}, {"players": 9, "step": 50}, {"players": 5, "cells": [[16, 4]]}, {"players": 5, "cells": [[0, 0]]}],
)
def test_a_heat_map_says_how_it_was_made(shape):
    result = answer("simulation", {**shape, "samples": 20, "seed": 77})
    assert "growth sampler, 20 samples per cell, seed 77" in " ".join(texts(draw("simulation", result, "svg")))
    assert np.ptp(imread(io.BytesIO(draw("simulation", result, "png")))) == 1
