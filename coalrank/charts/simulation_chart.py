"""How often two solutions disagree: a panel for each kind of disagreement, in a form that suits the cells."""

import math
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from coalrank.charts.figure import Chart
from coalrank.charts.heat_maps import heat_map
from coalrank.charts.lettering import CAPTION, TITLE
from coalrank.reports.simulations import simulated, simulation_report
from coalrank.shapes import Json, SimulationResult

MOST_BARS = 30
PANEL_INCHES, NARROWEST_INCHES, MARGIN_INCHES = 4.5, 3.4, 0.3
BAR = "#3b78b8"
# A heat map has up to 600 squares to a side.
DPI = 300


def chart(result: Json, top: int | None = None, most_inches: float = math.inf) -> Figure:
    """Draw a simulation's result. Its panels are stacked if they would be too narrow beside one another."""
    typed = cast("SimulationResult", result)
    (first, second), report, cells = simulated(typed), simulation_report(typed), result["cells"]
    panels = {"tie_break_rate": f"Tie breaks\nonly {first} ties", "inversion_rate": "Inversions\nopposite orders"}
    if result["totals"].get("reverse_tie_breaks"):
        panels["reverse_tie_break_rate"] = f"Reverse tie breaks\nonly {second} ties"
    is_triangle = len(cells[0]["sizes"]) == 3
    has_bars = not is_triangle and len(cells) <= MOST_BARS
    across, down = (len(panels), 1) if NARROWEST_INCHES * len(panels) <= most_inches else (1, len(panels))
    width = min(PANEL_INCHES * across, most_inches)
    headline = TITLE.lines(report.headline, width - MARGIN_INCHES)
    panel_high = 1.4 + 0.25 * len(cells) if has_bars else 0.85 * width / across + 0.1
    figure = Chart(figsize=(width, 0.6 + TITLE.inches_high(headline) + down * panel_high), layout="constrained")
    key = ""
    for axes, (field, heading) in zip(figure.subplots(down, across, sharey=has_bars), panels.items(), strict=True):
        key = (heat_map if is_triangle else _bars if has_bars else _dots)(axes, result, field)
        axes.set_title(heading)
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle("\n".join(headline), **TITLE.style)
    if result["sampler"] == "exhaustive":
        drawn = f"Exhaustive count of {result['totals']['rankings']:,} rankings"
    else:
        drawn = f"The {result['sampler']} sampler, {result['samples']:,} samples per cell, seed {result['seed']}"
    figure.supxlabel("\n".join(CAPTION.lines([f"{drawn}. {key}"], width - MARGIN_INCHES)), **CAPTION.style)
    return figure


def _percent() -> FuncFormatter:
    return FuncFormatter(lambda rate, _: f"{100 * rate:.3g}%")


def _bars(axes: Axes, result: Json, field: str) -> str:
    cells = result["cells"]
    rates, errors = [cell[field] for cell in cells], [cell["errors"].get(field) or 0 for cell in cells]
    bars = axes.barh(range(len(cells)), rates, 0.65, xerr=errors, color=BAR)
    axes.bar_label(bars, [f"{100 * rate:.3g}%" for rate in rates], padding=3, fontsize=8)
    axes.set_yticks(range(len(cells)), [", ".join(map(str, cell["sizes"])) for cell in cells])
    axes.set(xlabel="share of pairs of players", xlim=(0, 1.25 * np.add(rates, errors).max() or 0.01))
    axes.set_ylim(len(cells) - 0.5, -0.5)
    axes.xaxis.set(major_formatter=_percent(), major_locator=MaxNLocator(5))
    lines = " A line spans one standard error each way." if any(errors) else ""
    return f"Each bar is a cell, named by the sizes of its classes.{lines}"


def _dots(axes: Axes, result: Json, field: str) -> str:
    cells = result["cells"]
    sizes, rates = [cell["sizes"][0] for cell in cells], [cell[field] for cell in cells]
    axes.scatter(sizes, rates, s=12, color=BAR, alpha=0.7, linewidths=0, rasterized=len(cells) > 1000)
    axes.set(xlabel="|Σ₁|, the best class", ylabel="share of pairs of players")
    axes.yaxis.set_major_formatter(_percent())
    return f"Each dot is a cell of {len(cells[0]['sizes'])} classes."
