"""A ranking for a report. Each player has a row, with a bar, a range, and a line through its rank by each solution."""

import textwrap
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import cycle, groupby

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from coalrank.charts.figure import Chart
from coalrank.charts.lettering import Lettering, letters_wide
from coalrank.reports.columns import OF_PARTS
from coalrank.reports.rankings import ranking_report
from coalrank.reports.report import Report
from coalrank.shapes import Number, RankingResult
from coalrank.standings import INDICES, Standing, Standings
from coalrank.terms import CHANGES
from coalrank.text import capital, printable, rounded, rounded_value
from coalrank.titles import title

TOP = 25
MOST_PLAYERS = 200
# Each text takes Matplotlib about a millisecond, so a larger chart numbers only its first column.
MOST_NUMBERS = 400
LONGEST_NAME = 60
MOST_PREMISES = 20
DPI = 150
ROW_INCHES, COLUMN_INCHES, PANEL_INCHES, LETTER_INCHES, GAP_INCHES = 0.27, 1.0, 2.3, 0.075, 0.25
NAME_GAP_INCHES, MARGIN_INCHES, WIDEST_TEXT_INCHES = 0.14, 0.15, 7
TITLE, CAPTION = Lettering(11, is_bold=True), Lettering(8)
BAR, BELOW_ZERO, STEADY, TIE, QUIET = "#3b78b8", "#c8553d", "#8b95a3", "#e3e8ef", "#566070"
RANGE = "#a9c6e6"
MOVERS = ["#d55e00", "#0072b2", "#009e73", "#a0479b", "#9a6a00", "#c2185b"]
PAST_THE_LARGEST = 1.5

Panel = Callable[[Axes, Standings, list[Standing]], None]


def chart(result: RankingResult, top: int | None = None) -> Figure:
    """Draw a ranking's `top` players, under its headline and above its premises."""
    report = ranking_report(result)
    standings = report.standings
    assert standings is not None
    rows = standings.rows[: min(max(top or TOP, 1), MOST_PLAYERS)]
    names = [_shown(f"{row.player} ({row.label})" if row.label else row.player) for row in rows]
    name_inches = LETTER_INCHES * max(map(letters_wide, ["Player ", *names])) + 0.35
    panels = _panels(standings)
    moves = any(len(set(row.ranks.values())) > 1 for row in rows)
    mover_inches = LETTER_INCHES * max(letters_wide(_shown(row.player)) for row in rows) + 0.3 if moves else 0
    panel_inches = name_inches + mover_inches + sum(inches + GAP_INCHES for _, inches in panels)

    premises = _premises(report)
    sentence_inches = max(*map(TITLE.inches_wide, report.headline), *map(CAPTION.inches_wide, premises), 4.3)
    text_inches = max(min(sentence_inches, WIDEST_TEXT_INCHES), panel_inches - 2 * MARGIN_INCHES)
    headline = TITLE.lines(report.headline, text_inches)
    caption = CAPTION.lines([*premises, _key(standings, rows, moves=moves)], text_inches)
    head = 0.95 + TITLE.inches_high(headline)
    foot = (0.55 if standings.uncertain or standings.estimates else 0.3) + CAPTION.inches_high(caption)
    width, height = text_inches + 2 * MARGIN_INCHES, head + ROW_INCHES * max(len(rows), 1) + foot

    # Placed by hand and in inches, since a layout engine would measure every name many times over.
    figure, left = Chart(figsize=(width, height)), name_inches
    for draw, inches in panels:
        axes = figure.add_axes((left / width, foot / height, inches / width, 1 - (head + foot) / height))
        axes.set(ylim=(max(len(rows), 1) - 0.5, -0.5), xticks=[], yticks=[])
        axes.spines[:].set_visible(False)
        draw(axes, standings, rows)
        left += inches + GAP_INCHES
    first = figure.axes[0]
    _heading(first, "Player", -NAME_GAP_INCHES / panels[0][1], align="right")
    for place, name in enumerate(names):
        first.text(
            -NAME_GAP_INCHES / panels[0][1],
            place,
            name,
            ha="right",
            va="center_baseline",
            transform=first.get_yaxis_transform(),
        )
    margin = MARGIN_INCHES / width
    figure.text(margin, 1 - 0.15 / height, "\n".join(headline), va="top", **TITLE.style)
    figure.text(margin, 0.12 / height, "\n".join(caption), va="bottom", color=QUIET, **CAPTION.style)
    return figure


def _panels(standings: Standings) -> list[tuple[Panel, float]]:
    """From left to right, each with its width in inches."""
    importances = [name for name in standings.valued if name not in (*standings.estimates, *INDICES)]
    wanted: list[tuple[Panel, object]] = [
        (_effects, standings.estimates),
        *((partial(_part_of_effects, part), True) for part in standings.rows[0].parts),
        (partial(_values, importances[0] if importances else ""), importances),
        (_bars, standings.share_of),
        (_ranks_before, standings.before),
        (_ranges, standings.uncertain),
    ]
    panels = [
        (draw, COLUMN_INCHES if draw is _ranks_before else PANEL_INCHES) for draw, is_wanted in wanted if is_wanted
    ]
    return [*panels, (_lines, COLUMN_INCHES * len(_distinct(standings)) * (1.1 if panels else 1.3))]


def _distinct(standings: Standings) -> list[str]:
    """List the solutions, but for those that repeat an earlier one's ranks."""
    return [name for name in standings.titles if name not in standings.same_as]


def _heading(axes: Axes, text: str, x: float = 0, letters: int = 28, align: str = "left") -> None:
    text = textwrap.fill(capital(text), letters, break_long_words=False, break_on_hyphens=False)
    axes.annotate(text, (x, 1), (0, 5), "axes fraction", "offset points", ha=align, va="bottom", fontweight="bold")


def _bars(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    shares = [row.share or 0 for row in rows]
    texts = [f"{row.share:.1%}" + ("" if row.share_before is None else f", was {row.share_before:.1%}") for row in rows]
    _labelled_bars(axes, shares, texts)
    _heading(axes, f"Share of the {standings.share_of}")


def _values(name: str, axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    values = [row.values[name] for row in rows]
    _labelled_bars(axes, _scaled(values), list(map(rounded_value, values)))
    _heading(axes, title(name))


def _scaled(values: list[Number | None]) -> list[float]:
    """Divide by the largest, since a value may be too small or too large for a float. Infinity runs past it."""
    largest = max(abs(Fraction(value or 0)) for value in values) or 1
    return [PAST_THE_LARGEST if value is None else float(Fraction(value) / largest) for value in values]


def _labelled_bars(axes: Axes, lengths: list[float], texts: list[str]) -> None:
    axes.barh(range(len(lengths)), lengths, 0.68, color=[BELOW_ZERO if length < 0 else BAR for length in lengths])
    low, high = min(*lengths, 0), max(*lengths, 1e-200)
    for_text = LETTER_INCHES * (max(map(len, texts)) + 1) / PANEL_INCHES
    axes.set_xlim(low, low + (high - low) / (1 - for_text))
    for place, (length, text) in enumerate(zip(lengths, texts, strict=True)):
        axes.annotate(text, (max(length, 0), place), (3, 0), "data", "offset points", va="center_baseline", fontsize=8)


def _effects(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    name = standings.estimates[0]
    _error_bars(axes, [row.estimate(name) for row in rows])
    _heading(axes, "Estimated effect")


def _part_of_effects(part: str, axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    _error_bars(axes, [row.parts[part] for row in rows])
    _heading(axes, part)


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
    _heading(axes, "Rank before the changes", 0.5, 11, "center")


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
    _heading(axes, f"Possible ranks by {title(name)}")


def _lines(axes: Axes, standings: Standings, rows: list[Standing]) -> None:
    """Each column orders the same players by one solution, so that a line slopes where a player changes place."""
    solutions, palette = _distinct(standings), cycle(MOVERS)
    colours = [next(palette) if len(set(row.ranks.values())) > 1 else STEADY for row in rows]
    places: list[list[int]] = [[] for _ in rows]
    order = list(range(len(rows)))
    for column, name in enumerate(solutions):
        order.sort(key=[row.ranks[name] for row in rows].__getitem__)
        for place, row in enumerate(order):
            places[row].append(place)
        _heading(axes, f"Rank by {title(name)}", (column + 0.5) / len(solutions), 12, "center")
        _ranks(axes, column, name, [rows[row] for row in order], len(rows) * len(solutions) <= MOST_NUMBERS)
        axes.scatter([column] * len(rows), [path[-1] for path in places], 250, "white", edgecolors=colours, zorder=3)
    widths = [1 if colour == STEADY else 2 for colour in colours]
    axes.add_collection(LineCollection([list(enumerate(path)) for path in places], colors=colours, linewidths=widths))
    for standing, path, colour in zip(rows, places, colours, strict=True):
        if colour != STEADY:
            axes.text(len(solutions) - 0.8, path[-1], _shown(standing.player), va="center_baseline", color=colour)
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


def _premises(report: Report) -> list[str]:
    """List their sentences. If there is no room for all, the changes are kept."""
    premises = report.premises
    if len(premises) <= MOST_PREMISES:
        return [premise["text"] for premise in premises]
    kept = sorted(premises, key=lambda premise: premise["field"] not in CHANGES)[:MOST_PREMISES]
    return [*(premise["text"] for premise in kept), f"The result lists all {len(premises):,} premises."]


def _key(standings: Standings, rows: list[Standing], *, moves: bool) -> str:
    """Say how to read the chart."""
    sentences = ["Rank 1 is best."]
    if len(rows) < len(standings.rows):
        sentences.append(f"These are the top {len(rows)} of {len(standings.rows):,} players.")
    if any(row.tied for row in rows):
        sentences.append("A grey band joins players who tie.")
    if len(_distinct(standings)) > 1:
        agreement = "The solutions give these players the same ranks."
        sentences.append("Colour marks those whose rank depends on the solution." if moves else agreement)
    if standings.estimates:
        sentences.append("A line spans two standard errors on either side of an estimate.")
    if rows[0].parts:
        sentences.append(OF_PARTS)
    if standings.uncertain:
        sentences.append("In every ranking that the data allows, a rank stays within its range.")
    if standings.relations:
        sentences.append("Where a solution is not an order, a rank is 1 plus the players strictly above.")
    return " ".join(sentences)


def _shown(name: str) -> str:
    """As typed, but on one line, and cut in the middle if very long."""
    half = LONGEST_NAME // 2
    return printable(name if len(name) <= LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}")
