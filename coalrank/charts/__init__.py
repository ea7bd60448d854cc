"""Results as charts. Matplotlib is slow to load, so import this only to draw."""

import io
import logging
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text

from coalrank.charts import rank_chart, simulation_chart
from coalrank.text import columns_wide

_CHARTS = {"ranking": rank_chart, "simulation": simulation_chart}
# Tried in turn for the characters that Matplotlib's own font lacks.
_WIDER_FONTS = ["Noto Sans CJK SC", "Noto Sans CJK JP", "PingFang SC", "WenQuanYi Zen Hei", "Arial Unicode MS"]
_STYLE: dict[Any, Any] = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "coalrank", "font.size": 9}
_WITHOUT_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
MOST_PIXELS = 10_000_000
PIXELS_IN_AN_INCH = 96
# Matplotlib's settings are global.
_drawing = threading.RLock()
# It would log dozens of lines for each font in a PDF.
logging.getLogger("fontTools.subset").setLevel(logging.WARNING)


def figure_of(kind: str, result: dict[str, Any], top: int | None = None, width: int | None = None) -> Figure:
    """Draw a result. `top` is how many players it shows, and `width` how many of a page's pixels it may take."""
    with _style():
        return _CHARTS[kind].chart(result, top, width / PIXELS_IN_AN_INCH if width else math.inf)


def draw(
    kind: str, result: dict[str, Any], image_format: str, top: int | None = None, width: int | None = None
) -> bytes:
    """The same as a PNG, an SVG or a PDF."""
    with _style():
        figure, image = figure_of(kind, result, top, width), io.BytesIO()
        area = figure.get_figheight() * figure.get_figwidth()
        dpi = min(_CHARTS[kind].DPI, (MOST_PIXELS / area) ** 0.5)
        with rc_context({"pdf.fonttype": _font_type(figure)}):
            figure.savefig(image, format=image_format, dpi=dpi, metadata=_WITHOUT_DATE.get(image_format))
        return image.getvalue()


def _font_type(figure: Figure) -> int:
    """Publishers ask for TrueType in a PDF. But most of the wider fonts are not that, and must go in as outlines."""
    needs_wider_font = any(columns_wide(text.get_text()) > len(text.get_text()) for text in figure.findobj(Text))
    return 3 if needs_wider_font else 42


@contextmanager
def _style() -> Iterator[None]:
    with _drawing, rc_context({**_STYLE, "font.family": _fonts()}), warnings.catch_warnings(action="ignore"):
        yield


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed), "sans-serif"]
