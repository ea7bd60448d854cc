"""The report of a batch: a row for each request and solution."""

from collections import Counter
from collections.abc import Iterator
from typing import cast

from coalrank.lazy import LazyList
from coalrank.reports.comparisons import comparison_lines
from coalrank.reports.context import unsaid_warnings
from coalrank.reports.rankings import ranking_lines
from coalrank.reports.report import Column, Report
from coalrank.shapes import BatchEntry, BatchResult, ComparisonResult, Premise


def labelled(result: BatchResult) -> Iterator[tuple[str, BatchEntry]]:
    """Yield each entry with its label. A request without one goes by its number."""
    for number, entry in enumerate(result["results"], 1):
        yield str(number) if entry["label"] is None else entry["label"], entry


def batch_lines(result: BatchResult) -> list[str]:
    """Write a line for each request and solution."""
    return [f"{label}: {line}" for label, entry in labelled(result) for line in _outcome_lines(entry)]


def batch_report(result: BatchResult) -> Report:
    """Say what each request came to. A premise or a warning stands once if every result has it, or else by label."""
    labels, outcomes, marks = [], [], []
    premises: list[tuple[str, Premise]] = []
    # Most premises of a large batch are repeats, and each is kept once.
    known: dict[str, Premise] = {}
    warnings: list[tuple[str, str]] = []
    for label, entry in labelled(result):
        for line in _outcome_lines(entry):
            labels.append(label)
            marks.append("yes" if _has_warning(entry) else "")
            outcomes.append(line)
        if "result" in entry:
            by_text = {premise["text"]: premise for premise in entry["result"].get("premises", ())}
            premises += [(label, known.setdefault(text, premise)) for text, premise in by_text.items()]
            warnings += [(label, warning) for warning in dict.fromkeys(unsaid_warnings(entry["result"]))]

    columns = [Column("Label", labels, "name")]
    if any(marks):
        columns.append(Column("Warning", marks, "name"))
    columns.append(Column("Order", outcomes, "text", ["> is for better, and ~ for a tie."]))
    answered = result["succeeded"]
    texts = _once_or_by_label([(label, premise["text"]) for label, premise in premises], answered)
    return Report(
        headline=[f"{answered:,} answered, {result['failed']:,} failed."],
        columns=columns,
        premises=LazyList(list(texts), lambda text: {**premises[texts[text]][1], "text": text}),
        notes=list(_once_or_by_label(warnings, answered)),
    )


def _has_warning(entry: BatchEntry) -> bool:
    """An entry that was stored without premises has no mark, so any warning counts."""
    if "result" in entry and "premises" not in entry["result"]:
        return bool(entry["result"]["warnings"])
    return entry.get("has_warning", False)


def _once_or_by_label(sentences: list[tuple[str, str]], answered: int) -> dict[str, int]:
    """Word labelled sentences, those of all the results first. Each comes with its place in the list."""
    times = Counter(text for _, text in sentences)
    shared, own = {}, {}
    for place, (label, text) in enumerate(sentences):
        if times[text] == answered:
            shared[text] = place
        else:
            own[f"{label}: {text}"] = place
    return shared | own


def _outcome_lines(entry: BatchEntry) -> list[str]:
    if "error" in entry:
        return [f"Failed: {entry['error']['detail']}"]
    if "pair" in entry["result"]:
        return comparison_lines(cast("ComparisonResult", entry["result"]))
    return ranking_lines(entry["result"])
