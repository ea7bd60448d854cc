"""Results as PNG or SVG. Matplotlib is slow to load, so import this only to draw."""

import io
import threading
import warnings
from functools import cache
from typing import Any

from matplotlib import font_manager, rc_context

from core.formats.charts.heat_maps import heat_maps
from core.formats.charts.rank_chart import rank_chart

# Tried in turn for the characters that Matplotlib's own font lacks.
_WIDER_FONTS = ["Noto Sans CJK SC", "Noto Sans CJK JP", "PingFang SC", "WenQuanYi Zen Hei", "Arial Unicode MS"]
_STYLE: dict[Any, Any] = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "coalrank", "font.size": 9}
MOST_PIXELS = 16_000
# Matplotlib's settings are global.
_drawing = threading.Lock()


def draw(kind: str, result: dict[str, Any], image_format: str) -> bytes:
    with _drawing, rc_context({**_STYLE, "font.family": _fonts()}), warnings.catch_warnings(action="ignore"):
        figure = heat_maps(result) if kind == "simulation" else rank_chart(result)
        image = io.BytesIO()
        dpi = min(300 if kind == "simulation" else 150, MOST_PIXELS / figure.get_figheight())
        figure.savefig(image, format=image_format, dpi=dpi, metadata={"Date": None} if image_format == "svg" else None)
        return image.getvalue()


@cache
def _fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed), "sans-serif"]
