"""The paper's figure: the rates of tie breaks and of inversions over the triangle of class sizes."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from core.model.coalitions import Ints

PANELS = {"tie_break_rate": "Tie breaks", "inversion_rate": "Inversions"}
NOT_SIMULATED = "#d9d9d9"
MOST_SQUARES = 600
LABELLED_CELLS = 12


def heat_maps(result: dict[str, Any]) -> Figure:
    coalitions = 2 ** result["players"]
    sizes = np.array([cell["sizes"][:2] for cell in result["cells"]])
    step = int(np.gcd.reduce(sizes.ravel())) or 1
    side = coalitions // step + 1
    is_grid = side <= MOST_SQUARES and len(sizes) > LABELLED_CELLS and 8 * len(sizes) >= side**2
    # The palest colour is far from white, which is kept for a rate of exactly zero.
    colours = ListedColormap(colormaps["viridis_r"](np.linspace(0, 1, 256))).with_extremes(under="white")

    figure = Figure(figsize=(9, 4.3), layout="constrained")
    for axes, (field, title) in zip(figure.subplots(1, 2, gridspec_kw={"wspace": 0.08}), PANELS.items(), strict=True):
        rates = np.array([cell[field] for cell in result["cells"]])
        top = rates.max() or 0.01
        scale = ScalarMappable(Normalize(1e-300, top), colours)
        _frame(axes, coalitions, title, margin=step / 2 if is_grid else coalitions / 30, hide_diagonal=is_grid)
        if is_grid:
            _squares(axes, sizes // step, rates, scale, step, coalitions)
        else:
            _dots(axes, sizes, rates, scale)
        bar = figure.colorbar(
            scale,
            ax=axes,
            shrink=0.85,
            format=FuncFormatter(lambda rate, _: f"{100 * rate:g}%"),
            label="share of pairs of players",
        )
        bar.ax.set_ylim(0, top)
    complete = is_grid and len(sizes) >= side * (side + 1) // 2
    figure.supxlabel(_caption(result, complete=complete), fontsize=8.5)
    return figure


def _frame(axes: Axes, coalitions: int, title: str, *, margin: float, hide_diagonal: bool) -> None:
    limits, ticks = (-margin, coalitions + margin), range(0, coalitions + 1, coalitions // 4)
    axes.set(title=title, xlabel="|Σ₁|, the best class", ylabel="|Σ₂|, the second class", aspect="equal")
    axes.set(xlim=limits, ylim=limits, xticks=ticks, yticks=ticks)
    axes.spines[["top", "right"]].set_visible(False)
    if not hide_diagonal:
        axes.fill([0, coalitions, 0], [0, 0, coalitions], color=NOT_SIMULATED, linewidth=0)


def _squares(axes: Axes, places: Ints, rates: Any, scale: ScalarMappable, step: int, coalitions: int) -> None:
    side = coalitions // step + 1
    pixels = np.zeros((side, side, 4))
    pixels[np.add.outer(np.arange(side), np.arange(side)) < side] = (0.85, 0.85, 0.85, 1)
    pixels[places[:, 1], places[:, 0]] = scale.to_rgba(rates)
    low, high = -step / 2, (side - 0.5) * step
    axes.imshow(pixels, origin="lower", extent=(low, high, low, high), interpolation="none")
    # The staircase shows where the white corners end.
    edges = np.linspace(low, high, side + 1)
    axes.stairs(edges[:0:-1], edges, baseline=low, color="black", linewidth=0.6)


def _dots(axes: Axes, sizes: Ints, rates: Any, scale: ScalarMappable) -> None:
    few = len(sizes) <= LABELLED_CELLS
    area = 70 if few else max(4, min(40, 20_000 / len(sizes)))
    axes.scatter(
        sizes[:, 0],
        sizes[:, 1],
        s=area,
        c=scale.to_rgba(rates),
        marker="s",
        edgecolors="black",
        linewidths=0.5 if few else 0.1,
    )
    for (first, second), rate in zip(sizes, rates, strict=True) if few else ():
        label = f"{100 * rate:.2g}%"
        axes.annotate(label, (first, second), xytext=(0, 6), textcoords="offset points", ha="center", fontsize=7.5)


def _caption(result: dict[str, Any], *, complete: bool) -> str:
    if result["sampler"] == "exhaustive":
        drawn = f"exhaustive count of {result['totals']['rankings']:,} rankings"
    else:
        drawn = f"{result['sampler']} sampler, {result['samples']:,} samples per cell, seed {result['seed']}"
    white = "White: never happens." if result["sampler"] == "exhaustive" else "White: never observed."
    grey = "" if complete else " Grey: not simulated."
    return f"Lex-cel against L(1), {result['players']} players; {drawn}.\n{white}{grey}"
