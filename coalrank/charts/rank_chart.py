"""A ranking for a report: its headline, its panels beside the players' names, and its premises."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from coalrank.charts.figure import Chart
from coalrank.charts.lettering import CAPTION, TITLE, letters_wide, shortened
from coalrank.charts.rank_panels import (
    LETTER_INCHES,
    QUIET,
    Panel,
    changes_rank,
    distinct_solutions,
    heading,
    panels_of,
)
from coalrank.reports.columns import OF_PARTS
from coalrank.reports.rankings import ranking_report
from coalrank.reports.report import Report
from coalrank.shapes import RankingResult
from coalrank.standings import Standing, Standings
from coalrank.terms import CHANGES

TOP = 25
MOST_PLAYERS = 200
LONGEST_NAME = 66
MOST_PREMISES = 20
DPI = 150
ROW_INCHES, GAP_INCHES, HEADING_INCHES = 0.27, 0.25, 0.65
NAME_GAP_INCHES, MARGIN_INCHES, WIDEST_TEXT_INCHES = 0.14, 0.15, 7
SHARE_FOR_NAMES = 0.33


def chart(result: RankingResult, top: int | None = None, most_inches: float = math.inf) -> Figure:
    """Draw a ranking's `top` players. Panels that do not fit beside one another go into further bands."""
    report = ranking_report(result)
    standings = report.standings
    assert standings is not None
    rows = standings.rows[: min(max(top or TOP, 1), MOST_PLAYERS)]
    letters = int(min(LONGEST_NAME, SHARE_FOR_NAMES * most_inches / LETTER_INCHES))
    names = [shortened(f"{row.player} ({row.label})" if row.label else row.player, letters) for row in rows]
    name_inches = LETTER_INCHES * max(map(letters_wide, ["Player ", *names])) + 0.35
    room = most_inches - name_inches - MARGIN_INCHES
    bands = _in_bands(panels_of(standings, rows, room, letters), room)
    band_inches = name_inches + max(map(_inches_of, bands)) + MARGIN_INCHES

    premises = _premises(report)
    sentence_inches = max(*map(TITLE.inches_wide, report.headline), *map(CAPTION.inches_wide, premises), 4.3)
    width = min(max(min(sentence_inches, WIDEST_TEXT_INCHES) + 2 * MARGIN_INCHES, band_inches), most_inches)
    headline = TITLE.lines(report.headline, width - 2 * MARGIN_INCHES)
    caption = CAPTION.lines([*premises, *_key(standings, rows)], width - 2 * MARGIN_INCHES)
    head, foot = 0.3 + TITLE.inches_high(headline), 0.2 + CAPTION.inches_high(caption)
    rows_high = ROW_INCHES * max(len(rows), 1)
    band_high = HEADING_INCHES + rows_high + (0.35 if standings.uncertain or standings.estimates else 0.1)
    height = head + band_high * len(bands) + foot

    # Placed by hand and in inches, since a layout engine would measure every name many times over.
    figure = Chart(figsize=(width, height))
    for number, band in enumerate(bands):
        left, bottom = name_inches, height - head - number * band_high - HEADING_INCHES - rows_high
        for panel in band:
            axes = figure.add_axes((left / width, bottom / height, panel.inches / width, rows_high / height))
            axes.set(ylim=(max(len(rows), 1) - 0.5, -0.5), xticks=[], yticks=[])
            axes.spines[:].set_visible(False)
            panel.draw(axes, standings, rows)
            left += panel.inches + panel.inches_after + GAP_INCHES
        _write_names(figure.axes[-len(band)], names, -NAME_GAP_INCHES / band[0].inches)
    margin = MARGIN_INCHES / width
    figure.text(margin, 1 - 0.15 / height, "\n".join(headline), va="top", **TITLE.style)
    figure.text(margin, 0.12 / height, "\n".join(caption), va="bottom", color=QUIET, **CAPTION.style)
    return figure


def _in_bands(panels: list[Panel], room: float) -> list[list[Panel]]:
    bands = [panels[:1]]
    for panel in panels[1:]:
        if _inches_of([*bands[-1], panel]) > room:
            bands.append([])
        bands[-1].append(panel)
    return bands


def _inches_of(band: list[Panel]) -> float:
    return sum(panel.inches + panel.inches_after + GAP_INCHES for panel in band) - GAP_INCHES


def _write_names(axes: Axes, names: list[str], x: float) -> None:
    heading(axes, "Player", x, align="right")
    for place, name in enumerate(names):
        axes.text(x, place, name, ha="right", va="center_baseline", transform=axes.get_yaxis_transform())


def _premises(report: Report) -> list[str]:
    """List their sentences. If there is no room for all, the changes are kept."""
    premises = report.premises
    if len(premises) <= MOST_PREMISES:
        return [premise["text"] for premise in premises]
    kept = sorted(premises, key=lambda premise: premise["field"] not in CHANGES)[:MOST_PREMISES]
    return [*(premise["text"] for premise in kept), f"The result lists all {len(premises):,} premises."]


def _key(standings: Standings, rows: list[Standing]) -> list[str]:
    """Say how to read the chart."""
    sentences = ["Rank 1 is best."]
    if len(rows) < len(standings.rows):
        sentences.append(f"These are the top {len(rows)} of {len(standings.rows):,} players.")
    if any(row.tied for row in rows):
        sentences.append("A grey band joins players who tie.")
    if len(distinct_solutions(standings)) > 1:
        moves = any(map(changes_rank, rows))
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
    return sentences
