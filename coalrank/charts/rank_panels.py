"""The panels of a ranking's chart. Each has a row for each player, with a bar, a range, or a line through its ranks."""

import textwrap
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import cycle, groupby
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from coalrank.charts.lettering import letters_wide, shortened
from coalrank.shapes import Number
from coalrank.standings import INDICES, Standing, Standings
from coalrank.text import capital, rounded, rounded_value
from coalrank.titles import title

# Each text takes Matplotlib about a millisecond, so a larger chart numbers only its first column.
MOST_NUMBERS = 400
COLUMN_INCHES, PANEL_INCHES, LETTER_INCHES, BOLD_LETTER_INCHES = 1.0, 2.3, 0.075, 0.082
NARROWEST_COLUMN_INCHES = 0.9
BAR, BELOW_ZERO, STEADY, TIE, QUIET = "#3b78b8", "#c8553d", "#8b95a3", "#e3e8ef", "#566070"
RANGE = "#a9c6e6"
MOVERS = ["#d55e00", "#0072b2", "#009e73", "#a0479b", "#9a6a00", "#c2185b"]
PAST_THE_LARGEST = 1.5
MOST_FOR_TEXT = 0.8

Drawing = Callable[[Axes, Standings, list[Standing]], None]


class Panel(NamedTuple):
    """What draws a panel, its width, and the room that it needs on its right."""

    draw: Drawing
    inches: float
    inches_after: float = 0


def panels_of(standings: Standings, rows: list[Standing], room: float, letters: int) -> list[Panel]:
    """List the panels from left to right. None is wider than the `room`, and no name longer than so many `letters`."""
    importances = [name for name in standings.valued if name not in (*standings.estimates, *INDICES)]
    wanted: list[tuple[Drawing, object]] = [
        (_effects, standings.estimates),
        *((partial(_part_of_effects, part), True) for part in standings.rows[0].parts),
        (partial(_values, importances[0] if importances else ""), importances),
        (_bars, standings.share_of),
        (_ranks_before, standings.before),
        (_ranges, standings.uncertain),
    ]
    drawings = [draw for draw, is_wanted in wanted if is_wanted]
    panels = [Panel(draw, min(COLUMN_INCHES if draw is _ranks_before else PANEL_INCHES, room)) for draw in drawings]
    column_inches = COLUMN_INCHES * (1.1 if panels else 1.3)
    movers = [letters_wide(shortened(row.player, letters)) for row in rows if changes_rank(row)]
    mover_inches = LETTER_INCHES * max(movers) + 0.3 if movers else 0
    for solutions in _side_by_side(distinct_solutions(standings), room):
        inches = min(column_inches * len(solutions), room)
        has_names = inches + mover_inches <= room
        panels.append(
            Panel(partial(_lines, solutions, letters if has_names else 0), inches, mover_inches if has_names else 0)
        )
    return panels


def distinct_solutions(standings: Standings) -> list[str]:
    """List the solutions, but for those that repeat an earlier one's ranks."""
    return [name for name in standings.titles if name not in standings.same_as]


def changes_rank(row: Standing) -> bool:
    """Say whether a player's rank depends on the solution."""
    return len(set(row.ranks.values())) > 1


def _side_by_side(solutions: list[str], room: float) -> list[list[str]]:
    """Share the solutions out among panels that fit. Each begins with the first, whose order the names are in."""
    if NARROWEST_COLUMN_INCHES * len(solutions) <= room:
        return [solutions]
    first, *others = solutions
    step = max(int(room / NARROWEST_COLUMN_INCHES) - 1, 1)
    return [[first, *others[start : start + step]] for start in range(0, max(len(others), 1), step)]


def heading(axes: Axes, text: str, x: float = 0, share: float = 1, align: str = "left") -> None:
    """Write above a panel, in lines that take up to this `share` of its width."""
    letters = round(share * _inches_wide(axes) / BOLD_LETTER_INCHES)
    has_long_word = max(map(len, text.split())) > letters
    text = textwrap.fill(capital(text), letters, break_long_words=False, break_on_hyphens=has_long_word)
    axes.annotate(text, (x, 1), (0, 5), "axes fraction", "offset points", ha=align, va="bottom", fontweight="bold")


def _inches_wide(axes: Axes) -> float:
    return axes.bbox.width / axes.figure.dpi


def _bars(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    shares = [row.share or 0 for row in rows]
    texts = [f"{row.share:.1%}" + ("" if row.share_before is None else f", was {row.share_before:.1%}") for row in rows]
    _labelled_bars(axes, shares, texts)
    heading(axes, f"Share of the {standings.share_of}")


def _values(name: str, axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    values = [row.values[name] for row in rows]
    _labelled_bars(axes, _scaled(values), list(map(rounded_value, values)))
    heading(axes, title(name))


def _scaled(values: list[Number | None]) -> list[float]:
    """Divide by the largest, since a value may be too small or too large for a float. Infinity runs past it."""
    largest = max(abs(Fraction(value or 0)) for value in values) or 1
    return [PAST_THE_LARGEST if value is None else float(Fraction(value) / largest) for value in values]


def _labelled_bars(axes: Axes, lengths: list[float], texts: list[str]) -> None:
    axes.barh(range(len(lengths)), lengths, 0.68, color=[BELOW_ZERO if length < 0 else BAR for length in lengths])
    low, high = min(*lengths, 0), max(*lengths, 1e-200)
    for_text = min(LETTER_INCHES * (max(map(len, texts)) + 1) / _inches_wide(axes), MOST_FOR_TEXT)
    axes.set_xlim(low, low + (high - low) / (1 - for_text))
    for place, (length, text) in enumerate(zip(lengths, texts, strict=True)):
        axes.annotate(text, (max(length, 0), place), (3, 0), "data", "offset points", va="center_baseline", fontsize=8)


def _effects(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    name = standings.estimates[0]
    _error_bars(axes, [row.estimate(name) for row in rows])
    heading(axes, "Estimated effect")


def _part_of_effects(part: str, axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    _error_bars(axes, [row.parts[part] for row in rows])
    heading(axes, part)


def _error_bars(axes: Axes, estimates: list[tuple[float, float]]) -> None:
    """Draw each effect with two of its standard errors on either side."""
    effects, margins = [effect for effect, _ in estimates], [2 * error for _, error in estimates]
    places = range(len(estimates))
    axes.axvline(0, color=STEADY, linewidth=0.8)
    axes.errorbar(effects, places, xerr=margins, fmt="o", markersize=4, color=BAR, ecolor=RANGE, elinewidth=3)
    low, high = axes.get_xlim()
    ticks = [float(tick) for tick in MaxNLocator(3).tick_values(low, high) if low <= tick <= high]
    axes.set_xticks(ticks, [rounded(0 if abs(tick) < 1e-9 * (high - low) else tick) for tick in ticks])
    axes.tick_params(length=0, labelsize=8, colors=QUIET)


def _ranks_before(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    for place, row in enumerate(rows):
        ranks = ", ".join(map(str, row.ranks_before[:2])) + ", …" * (len(row.ranks_before) > 2)
        axes.text(0.5, place, ranks, ha="center", va="center_baseline", fontsize=8, color=QUIET)
    heading(axes, "Rank before the changes", 0.5, align="center")


def _ranges(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    name, places = standings.uncertain[0], range(len(rows))
    best, worst = zip(*(row.ranges[name] for row in rows), strict=True)
    axes.hlines(places, best, worst, color=RANGE, linewidth=6, capstyle="round")
    axes.scatter([row.ranks[name] for row in rows], places, s=16, color=BAR, zorder=3)
    margin = 0.04 * max(worst) + 0.1
    axes.set_xlim(1 - margin, max(worst) + margin)
    ticks = MaxNLocator(5, integer=True).tick_values(1, max(*worst, 2))
    axes.set_xticks([1, *(int(tick) for tick in ticks if 1 + max(worst) / 10 < tick <= max(worst))])
    axes.tick_params(length=0, labelsize=8, colors=QUIET)
    axes.grid(axis="x", color=TIE)
    axes.set_axisbelow(True)
    heading(axes, f"Possible ranks by {title(name)}")


def _lines(solutions: list[str], letters: int, axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    """Each column orders the same players by one solution, so that a line slopes where a player changes place.

    Those who do are named again on the right, in so many `letters`, if that is above 0.
    """
    palette = cycle(MOVERS)
    colours = [next(palette) if changes_rank(row) else STEADY for row in rows]
    places: list[list[int]] = [[] for _ in rows]
    order = list(range(len(rows)))
    for column, name in enumerate(solutions):
        order.sort(key=[row.ranks[name] for row in rows].__getitem__)
        for place, row in enumerate(order):
            places[row].append(place)
        text = "Estimated rank" if name in standings.estimates else f"Rank by {title(name)}"
        heading(axes, text, (column + 0.5) / len(solutions), 1 / len(solutions), "center")
        _ranks(axes, column, name, [rows[row] for row in order], len(rows) * len(solutions) <= MOST_NUMBERS)
        axes.scatter([column] * len(rows), [path[-1] for path in places], 250, "white", edgecolors=colours, zorder=3)
    widths = [1 if colour == STEADY else 2 for colour in colours]
    axes.add_collection(LineCollection([list(enumerate(path)) for path in places], colors=colours, linewidths=widths))
    for standing, path, colour in zip(rows, places, colours, strict=True):
        if letters and colour != STEADY:
            name = shortened(standing.player, letters)
            axes.text(len(solutions) - 0.8, path[-1], name, va="center_baseline", color=colour)
    axes.set_xlim(-0.5, len(solutions) - 0.5)


def _ranks(axes: Axes, column: int, solution: str, rows: list[Standing], number_all: bool) -> None:
    """One solution's column, from rows in its order: the ranks, and a band behind each tie."""
    for rank, group in groupby(range(len(rows)), lambda place: rows[place].ranks[solution]):
        places = list(group)
        if len(places) > 1 and solution in rows[places[0]].tied:
            ends = [places[0], places[-1]]
            axes.plot([column] * 2, ends, color=TIE, linewidth=23, solid_capstyle="round", zorder=0, clip_on=False)
        if not number_all:
            places = places[:1] if column == 0 else []
        for place in places:
            axes.text(column, place, str(rank), ha="center", va="center_baseline", fontsize=7.5, zorder=4)
