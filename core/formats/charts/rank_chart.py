"""Each player's rank under each solution: a row a player, with the ranks that disagree filled in."""

import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from core.model.players import ranks

ROW_INCHES, COLUMN_INCHES, LETTER_INCHES = 0.2, 0.5, 0.075
ROWS_PER_BLOCK, MOST_BLOCKS, MOST_PLAYERS = 50, 4, 600
LONGEST_NAME = 80
BETTER, WORSE, STRIPE = "#8ec4ee", "#f8b878", "#f3f3f3"


def rank_chart(result: dict[str, Any]) -> Figure:
    columns = {name: _ranks(solution) for name, solution in result["solutions"].items()}
    everyone = sorted(result["players"], key=lambda player: [column[player] for column in columns.values()])
    players = everyone[:MOST_PLAYERS]
    blocks = min(-(-len(players) // ROWS_PER_BLOCK), MOST_BLOCKS if len(columns) < 6 else 2)
    rows = -(-len(players) // blocks)
    name_inches = LETTER_INCHES * max(_width(_shown(player)) for player in players) + 0.25
    block_inches = name_inches + COLUMN_INCHES * len(columns) + 0.3
    head_inches, foot_inches = 0.35 + 0.055 * max(map(len, columns)), 0.75
    width, height = (
        max(blocks * block_inches + 0.07 * len(list(columns)[-1]), 4.6),
        head_inches + rows * ROW_INCHES + foot_inches,
    )

    # The axes fill the figure and measure in inches from the top left, so text and boxes share one scale.
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    for block in range(blocks):
        shown = players[block * rows : (block + 1) * rows]
        _block(axes, shown, columns, 0.15 + block * block_inches, name_inches, head_inches)
    axes.text(0.15, height - foot_inches + 0.12, _caption(result, len(everyone) - len(players)), va="top", fontsize=8)
    return figure


def _ranks(solution: dict[str, Any]) -> dict[str, int]:
    if "order" in solution:
        return ranks(solution["order"])
    at_least = {player: set(others) for player, others in solution["at_least"].items()}
    return {
        player: 1 + sum(player in others and rival not in own for rival, others in at_least.items())
        for player, own in at_least.items()
    }


def _block(
    axes: Axes, players: list[str], columns: dict[str, dict[str, int]], left: float, names: float, top: float
) -> None:
    boxes, colours = [], []

    def fill(x: float, y: float, width: float, colour: str) -> None:
        boxes.append([(x, y), (x + width, y), (x + width, y + ROW_INCHES), (x, y + ROW_INCHES)])
        colours.append(colour)

    for place, name in enumerate(columns):
        x = left + names + (place + 0.4) * COLUMN_INCHES
        axes.text(x, top - 0.08, name, rotation=40, rotation_mode="anchor", fontweight="bold")
    for row, player in enumerate(players):
        y, own = top + row * ROW_INCHES, [column[player] for column in columns.values()]
        if row % 2 == 0:
            fill(left, y, names + len(columns) * COLUMN_INCHES, STRIPE)
        axes.text(left + 0.05, y + ROW_INCHES / 2, _shown(player), va="center_baseline")
        for place, rank in enumerate(own):
            x = left + names + place * COLUMN_INCHES
            change = "" if rank == own[0] else "▲" if rank < own[0] else "▼"
            if change:
                fill(x, y, COLUMN_INCHES, BETTER if rank < own[0] else WORSE)
            axes.text(x + COLUMN_INCHES - 0.06, y + ROW_INCHES / 2, f"{change}{rank}", ha="right", va="center_baseline")
    axes.add_collection(PolyCollection(boxes, facecolors=colours, edgecolors="white", linewidths=0.5), autolim=False)


def _shown(name: str) -> str:
    """As typed, but on one line, without what XML cannot hold, and cut in the middle if very long."""
    name = re.sub("[\0-\x1f\x7f\ufffe\uffff]", "\ufffd", name)
    half = LONGEST_NAME // 2
    return name if len(name) <= LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}"


def _width(name: str) -> float:
    """In average letters."""
    return sum(1.8 if ord(letter) > 0x2E7F or letter in "MW@%" else 1.25 if letter.isupper() else 1 for letter in name)


def _caption(result: dict[str, Any], left_out: int) -> str:
    solutions = result["solutions"]
    lines = ["Rank 1 is best, and tied players share a rank."]
    if len(solutions) > 1:
        lines.append(f"▲ better and ▼ worse than under {next(iter(solutions))}.")
    if any("at_least" in solution for solution in solutions.values()):
        lines.append("Under a relation, the rank is 1 plus the players strictly above.")
    if left_out:
        lines.append(f"The last {left_out:,} players are left out; the CSV has them all.")
    return "\n".join(lines)
