"""Requests that run, for the OpenAPI document. The console offers the same ones."""

from typing import Any

_PAPER = [{"minimal": [[1, 3], [2, 3, 4], [2, 3, 5], [2, 4, 5]]}, {"minimal": [[2, 3]]}]
_PERMANENT = ["China", "France", "Russia", "UK", "USA"]
_COUNCIL = dict.fromkeys([*_PERMANENT, *(f"elected {seat}" for seat in range(1, 11))], 1)
_SEATS = {"Red": 41, "Blue": 33, "Green": 14, "Gold": 9, "Grey": 3}
_ACCURACY = [(["age"], 0.61), (["area"], 0.74), (["rooms"], 0.7), (["age", "area"], 0.86), (["area", "rooms"], 0.78)]
_MARGINS = [
    (["Ann", "Bo"], ["Cy", "Di"], 5),
    (["Ann", "Cy"], ["Bo", "Di"], 4),
    (["Bo", "Cy"], ["Ann", "Di"], -2),
    (["Bo", "Di"], ["Ann", "Ed"], -4),
    (["Cy", "Ed"], ["Ann", "Bo"], -4),
    (["Bo", "Ed"], ["Cy", "Di"], 2),
    (["Di", "Ed"], ["Bo", "Cy"], -1),
    (["Ann", "Ed"], ["Cy", "Di"], 4),
]
_MATCHES = [{"coalition": own, "against": others, "value": margin} for own, others, margin in _MARGINS]


def _example(summary: str, **body: Any) -> dict[str, Any]:
    return {"summary": summary, "value": body}


RANKINGS = {
    "paper": _example("The paper's example", levels=_PAPER),
    "notation": _example("Notation", notation="123 > (12 ~ 13) > 2 > {}"),
    "classes": _example(
        "Line-ups in classes", classes=[[["Ann", "Bo"]], [["Ann", "Cy"], ["Bo", "Di"]], [["Cy", "Di"]]]
    ),
    "values": _example(
        "Scores of feature subsets", values=[{"coalition": names, "value": value} for names, value in _ACCURACY]
    ),
    "parliament": _example(
        "A parliament with two thresholds", levels=[{"weights": _SEATS, "quota": quota} for quota in (67, 51)]
    ),
    "council": _example(
        "The UN Security Council", levels=[{"all": [{"minimal": [_PERMANENT]}, {"weights": _COUNCIL, "quota": 9}]}]
    ),
    "sides": _example("Line-ups against opponents", values=_MATCHES, solutions=["least_squares"]),
    "plant": _example(
        "A fault tree with chances",
        levels=[{"formula": "tank or mains and generator or 2 of (pump1, pump2, pump3)"}],
        chances={"tank": 0.0001, "mains": 0.1, "generator": 0.02, "pump1": 0.03, "pump2": 0.01, "pump3": 0.01},
        subject="fault_tree",
    ),
}
COMPARISONS = {
    "paper": _example("Players 1 and 2 of the paper's example", levels=_PAPER, pair=[1, 2], method="difference")
}
SIMULATIONS = {
    "paper": _example("The paper's figure for 5 players", players=5, seed=1),
    "exact": _example("Two cells, exactly", players=5, sampler="exhaustive", cells=[[16, 0], [16, 4]]),
}
BATCHES = {
    "two regions": {
        "value": {
            "defaults": {"solutions": ["lexcel"]},
            "requests": [{"label": "north", "notation": "12 > 2 > 1"}, {"label": "south", "notation": "1 > 12 > 2"}],
        }
    }
}
CHECKS = {
    "five players": _example("Where monotonicity stops hiding the difference of lex-cel and L(1)", players=5),
    "all rankings": _example("Copeland, on all rankings", solutions=["copeland"], players=3, monotonic=False),
    "at random": _example("A search among many players", players=7, classes=3, samples=1000, seed=1),
}
