"""A batch's result as one table, one sheet or one frame. Each request's label comes first."""

from collections.abc import Iterator
from types import ModuleType
from typing import Any

from coalrank import sheets, tables
from coalrank.shapes import Json


def kind_of(result: Json) -> str:
    """The kind of the request that had this result."""
    return "comparison" if "pair" in result else "ranking"


def _labelled(result: Json) -> Iterator[tuple[str, Json]]:
    """A request without a label goes by its number."""
    for number, entry in enumerate(result["results"], 1):
        yield str(number) if entry["label"] is None else entry["label"], entry


def outcome_lines(entry: Json) -> list[str]:
    """What one request came to: a line for each solution, or its error."""
    if "error" in entry:
        return [f"Failed: {entry['error']['detail']}"]
    is_pair = "pair" in entry["result"]
    return (tables.comparison_lines if is_pair else tables.ranking_lines)(entry["result"])


def lines(result: Json) -> list[str]:
    """A line for each request and solution."""
    return [f"{label}: {line}" for label, entry in _labelled(result) for line in outcome_lines(entry)]


def table(result: Json) -> tables.Table:
    """The same as a table. A warning stands once if every result has it, and otherwise with its label."""
    rows, warnings_of = [], []
    for label, entry in _labelled(result):
        rows += [[label if place == 0 else "", line] for place, line in enumerate(outcome_lines(entry))]
        if "result" in entry:
            warnings_of.append((label, entry["result"]["warnings"]))
    first = warnings_of[0][1] if warnings_of else []
    shared = [warning for warning in first if all(warning in warnings for _, warnings in warnings_of)]
    notes = [f"{label}: {warning}" for label, warnings in warnings_of for warning in warnings if warning not in shared]
    caption = f"{result['succeeded']:,} answered, {result['failed']:,} failed. > is for better, and ~ for a tie."
    return tables.Table(caption, ["Label", "Order"], rows, shared + notes)


def _records(entry: Json, best_first: bool) -> list[Json]:
    if "error" in entry:
        return [{"error": sheets.as_text(entry["error"]["detail"])}]
    rows_of = sheets.comparison_rows if "pair" in entry["result"] else sheets.ranking_rows
    headings, *rows = rows_of(entry["result"], best_first)
    # Here `error` is for a request that failed.
    names = ["difference_error" if heading == "error" else str(heading) for heading in headings]
    return [dict(zip(names, row, strict=True)) for row in rows]


def csv_rows(result: Json, best_first: bool) -> sheets.Rows:
    """The rows of every result, under all the headings that any of them has. The results are gone through twice."""
    found = dict.fromkeys(heading for entry in result["results"] for heading in _records(entry, best_first)[0])
    headings = sorted(found, key="error".__eq__)
    yield ["label", *headings]
    for label, entry in _labelled(result):
        for record in _records(entry, best_first):
            yield [sheets.as_text(label), *map(record.get, headings)]


def frame(result: Json, pandas: ModuleType) -> Any:
    """The frames of all the results, one below the other."""
    frames = []
    for label, entry in _labelled(result):
        if "error" in entry:
            part = pandas.DataFrame({"error": [entry["error"]["detail"]]})
        else:
            frame_of = sheets.comparison_frame if "pair" in entry["result"] else sheets.ranking_frame
            part = frame_of(entry["result"], pandas).rename(columns={"error": "difference_error"})
        part.insert(0, "label", label)
        frames.append(part)
    return pandas.concat(frames, ignore_index=True)
