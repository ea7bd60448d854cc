"""The report of a simulation."""

from coalrank.reports.report import Column, Report
from coalrank.shapes import SimulationResult
from coalrank.text import capital, rounded
from coalrank.titles import title


def simulated(result: SimulationResult) -> tuple[str, str]:
    """Give the titles of the two solutions. A stored result that names none is of the paper's two."""
    first, second = result.get("solutions", ["lexcel", "l1"])
    return title(first), title(second)


def simulation_report(result: SimulationResult) -> Report:
    """Say how often the solutions differ, with a row for each kind of disagreement."""
    first, second = simulated(result)
    totals, players = result["totals"], result["players"]
    pairs = max(totals["rankings"] * players * (players - 1) // 2, 1)
    counts = {
        f"Only {first} ties them": totals["tie_breaks"],
        f"Only {second} ties them": totals.get("reverse_tie_breaks", 0),
        "Opposite orders": totals["inversions"],
    }
    columns = [
        Column("Pairs of players", list(counts), "name"),
        Column("Number", [f"{count:,}" for count in counts.values()], "number"),
        Column("Share", [f"{rounded(100 * count / pairs)}%" for count in counts.values()], "number"),
    ]
    what = "monotonic rankings" if result.get("monotonic", True) else "rankings"
    rankings = f"{totals['rankings']:,} {what} of {players} players"
    how = "counted exactly" if result["samples"] is None else f"{result['sampler']} sampler, seed {result['seed']}"
    return Report([f"{capital(first)} and {second} differ on {totals['differing']:,} of {rankings} ({how})."], columns)
