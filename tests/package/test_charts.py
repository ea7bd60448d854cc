import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread

from coalrank.charts import draw, figure_of
from core.answers import answer
from tests.cases import PAPER, names


def in_order(players):
    return {"classes": [[[name]] for name in players]}


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_names_are_drawn_as_typed():
    players = ["$x^2$", "<b>&amp;", "$\\bad{", "进攻"]
    result = answer("ranking", {**in_order([*players, "bell\x07"]), "solutions": ["lexcel", "dominance"]})
    assert set(players) <= set(texts(draw("ranking", result, "svg")))
    assert draw("ranking", result, "png").startswith(b"\x89PNG")


def test_lines_cross_exactly_where_the_solutions_disagree():
    [axes] = figure_of("ranking", answer("ranking", PAPER)).axes
    places = [line[:, 1].tolist() for line in axes.collections[-1].get_segments()]
    assert places == [[0, 0], [1, 2], [2, 1], [3, 3], [4, 4]]


def test_bars_are_shares_and_ranges_are_possible_ranks():
    vote = {"levels": [{"weights": {"a": 2, "b": 1, "c": 1}, "quota": 3}], "solutions": ["shapley"]}
    bars = figure_of("ranking", answer("ranking", vote)).axes[0].patches
    assert [bar.get_width() for bar in bars] == pytest.approx([2 / 3, 1 / 6, 1 / 6])
    values = [{"coalition": [name], "value": value} for name, value in {"a": 9, "b": 2, "c": 1}.items()]
    ranges = figure_of("ranking", answer("ranking", {"values": values, "error": 1})).axes[0].collections[0]
    assert [line[:, 0].tolist() for line in ranges.get_segments()] == [[1, 1], [2, 3], [2, 3]]


@pytest.mark.parametrize(("players", "top", "shown"), [(5, None, 5), (30, None, 25), (500, 60, 60), (500, 500, 200)])
def test_a_long_chart_has_room_for_every_name(players, top, shown):
    figure = figure_of("ranking", answer("ranking", in_order([f"WM {name}" for name in names(players)])), top)
    written = [*figure.texts, *figure.axes[0].texts]
    assert sum(text.get_text().startswith("WM") for text in figure.axes[0].texts) == shown
    assert_apart_and_whole(figure, written)


LONG = {"The United Party of Workers and Farmers": 5, "WWWWWWWWWWWW": 3, "Зелёные": 2, "x": 1, "y": 1}
VOTE = {"levels": [{"weights": LONG, "quota": "majority"}]}
NOISY = [{"coalition": [a, b], "value": LONG[a] * LONG[b] + len(a) / 9} for a in LONG for b in LONG if a < b]


@pytest.mark.parametrize(
    "body",
    [
        {**VOTE, "solutions": ["cumulative_dominance", "kramer_simpson", "ordinal_banzhaf", "shapley"]},
        {**VOTE, "solutions": ["risk_achievement", "birnbaum", "criticality"], "chances": dict.fromkeys(LONG, 1e-7)},
        {**VOTE, "solutions": ["lexcel", "banzhaf"], "groups": {"both": ["x", "y"]}, "before": True, "scores": True},
        {"values": NOISY, "solutions": ["least_squares", "lexcel"], "error": 2, "labels": {"x": "a feed pump"}},
        {"notation": "12 > 1", "solutions": ["cumulative_dominance"]},
        {**VOTE, "describe": True, "present": ["x"], "apart": [list(LONG)[:2]], "labels": {"Зелёные": "进攻" * 400}},
        {"levels": [{"any": names(40)}], "absent": names(30), "labels": dict.fromkeys(names(40), "W" * 900)},
    ],
)
@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("width", [None, 330])
def test_no_text_overlaps_or_is_cut_off(body, width):
    figure = figure_of("ranking", answer("ranking", body), width=width)
    assert width is None or 96 * figure.get_figwidth() <= width
    figure.draw_without_rendering()
    of_axes = (text for axes in figure.axes for text in (*axes.texts, *axes.get_xticklabels()))
    assert_apart_and_whole(figure, [*figure.texts, *of_axes])


def assert_apart_and_whole(figure, written):
    renderer = FigureCanvasAgg(figure).get_renderer()
    left, bottom, right, top = np.array([text.get_window_extent(renderer).extents for text in written]).T
    overlaps = (left < right[:, None]) & (right > left[:, None]) & (bottom < top[:, None]) & (top > bottom[:, None])
    assert overlaps.sum() == len(written)
    assert min(left.min(), bottom.min()) > 0 and right.max() < figure.bbox.x1 and top.max() < figure.bbox.y1


@pytest.mark.parametrize("cells", [[[8]], [[8, 8]], [[4, 4, 4, 4]], [[size, 1, 1] for size in range(31)]])
def test_a_simulations_chart_names_its_solutions(cells):
    body = {"players": 5, "cells": [*cells], "solutions": ["l1", "lexcel"], "monotonic": False, "samples": 99}
    written = texts(draw("simulation", answer("simulation", body), "svg"))
    assert "only lex-cel ties" in written
    assert re.search(r"L\(1\) and lex-cel differ on [\d,]+ of [\d,]+ rankings of 5 players", " ".join(written))


def test_heat_maps_are_stacked_where_there_is_no_room_beside_one_another():
    figure = figure_of("simulation", answer("simulation", {"players": 4, "samples": 20}), width=330)
    figure.draw_without_rendering()
    upper, lower = (axes.get_position() for axes in figure.axes[:2])
    assert 96 * figure.get_figwidth() == 330 and upper.y0 > lower.y1 and upper.width > 0.5
    assert_apart_and_whole(figure, [*figure.texts, *(axes.title for axes in figure.axes[:2])])


def test_many_cells_make_a_small_svg():
    cells = [[first, second] for first in range(0, 300, 3) for second in range(99)]
    assert len(draw("simulation", answer("simulation", {"players": 10, "samples": 1, "cells": cells}), "svg")) < 500_000


def test_a_heat_map_is_white_exactly_where_the_solutions_never_differ():
    result = answer("simulation", {"players": 5, "sampler": "exhaustive"})
    for axes, kind in zip(figure_of("simulation", result).axes[:2], ("tie_breaks", "inversions"), strict=True):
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
