"""The report of a check: a row for each solution, and a column for each axiom."""

from coalrank.reports.report import Column, Report, ShownCounterexample
from coalrank.shapes import CheckResult, Counterexample, Json
from coalrank.text import capital, in_notation, listed
from coalrank.titles import axiom_heading, axiom_title, title

# With more of either, the table says it better than sentences do, and its headings must be short.
SOLUTIONS_IN_THE_HEADLINE = 3
AXIOMS_IN_FULL = 3
_CELLS = {"holds": "holds", "fails": "fails", "not_found": "?"}
_SPLITTING = ("independence_from_worst", "independence_from_best", "consistency_after_indifference")


def check_report(result: CheckResult) -> Report:
    """Say which axioms each solution meets and within which bounds, with the counterexamples."""
    outcomes = result["solutions"]
    columns = [Column("Solution", list(map(title, outcomes)), "name", _legend(result))]
    for axiom in result["axioms"]:
        cells = [_CELLS[by_axiom[axiom]["verdict"]] for by_axiom in outcomes.values()]
        if len(result["axioms"]) <= AXIOMS_IN_FULL:
            columns.append(Column(axiom_title(axiom), cells, "name"))
        else:
            columns.append(
                Column(axiom_heading(axiom), cells, "name", [f"{axiom_heading(axiom)}: {axiom_title(axiom)}."])
            )
    counterexamples = [
        _shown(solution, axiom, outcome["counterexample"])
        for solution, by_axiom in outcomes.items()
        for axiom, outcome in by_axiom.items()
        if "counterexample" in outcome
    ]
    named = list(outcomes) if len(outcomes) <= SOLUTIONS_IN_THE_HEADLINE else []
    headline = [_bounds(result), *(_failures(result, solution) for solution in named)]
    return Report(headline, columns, notes=_notes(result), counterexamples=counterexamples)


def _bounds(result: CheckResult) -> str:
    rankings = "monotonic rankings" if result["monotonic"] else "rankings"
    bounds = f"{rankings} of up to {result['players']} players and {_classes(result['classes'])}"
    if result["samples"] is None:
        return f"Checked on all {result['rankings']:,} {bounds}."
    drawn = f"{result['samples']:,} drawn at random with seed {result['seed']}"
    return f"Searched among the {bounds}: {result['rankings']:,} small ones in turn, and {drawn}."


def _classes(count: int) -> str:
    return "1 class" if count == 1 else f"{count} classes"


def _failures(result: CheckResult, solution: str) -> str:
    outcomes = result["solutions"][solution]
    failed = [axiom_title(axiom) for axiom, outcome in outcomes.items() if outcome["verdict"] == "fails"]
    if failed:
        return f"{capital(title(solution))} fails {listed(failed, most=len(failed))}."
    if result["samples"] is None:
        return f"On these, {title(solution)} meets every axiom that was checked."
    return f"No counterexample was found for {title(solution)}."


def _legend(result: CheckResult) -> list[str]:
    if result["samples"] is None:
        return ["An axiom holds if it does so on all of these rankings. That is no proof for more players or classes."]
    return ["With ?, no counterexample was found. That is no proof that there is none."]


def _notes(result: CheckResult) -> list[str]:
    if result["classes"] > 2 or set(result["axioms"]).isdisjoint(_SPLITTING):
        return []
    return ["An axiom that splits a class is hardly tested with fewer than 3 classes."]


def _shown(solution: str, axiom: str, found: Counterexample) -> ShownCounterexample:
    size = f"{found['players']} players and {_classes(found['classes'])}"
    heading = f"With {size}, {title(solution)} fails {axiom_title(axiom)}."
    rankings = [_written(request) for request in found["rankings"]]
    sentences = [found["text"]]
    if "S+i" in found["text"]:
        sentences.append("S+i is a coalition S with neither player, once i has joined.")
    if "levels" in found["rankings"][0]:
        sentences.append("A coalition that is not shown is in the class of its best subset.")
    return ShownCounterexample(solution, axiom, heading, rankings, " ".join(sentences))


def _written(request: Json) -> str:
    """Write a ranking in the notation, and a monotonic one by the minimal coalitions of each class."""
    if "classes" in request:
        return in_notation(request["classes"], request["players"])
    classes = [level["minimal"] for level in request["levels"]]
    return in_notation(classes if classes == [[[]]] else [*classes, [[]]], request["players"])
