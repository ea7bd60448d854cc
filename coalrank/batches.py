"""A batch's result as one sheet or one frame. Each request's label comes first."""

from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

from coalrank import sheets
from coalrank.reports.batches import labelled
from coalrank.shapes import BatchEntry, BatchResult, Json

_ROWS: dict[str, Callable[[Any, bool], sheets.Rows]] = {
    "ranking": sheets.ranking_rows,
    "comparison": sheets.comparison_rows,
}
_FRAMES: dict[str, Callable[[Any, ModuleType], Any]] = {
    "ranking": sheets.ranking_frame,
    "comparison": sheets.comparison_frame,
}


def kind_of(result: Mapping[str, Any]) -> str:
    """The kind of the request that had this result."""
    return "comparison" if "pair" in result else "ranking"


def _records(entry: BatchEntry, best_first: bool) -> Iterator[Json]:
    if "error" in entry:
        yield {"error": sheets.as_text(entry["error"]["detail"])}
        return
    rows = _ROWS[kind_of(entry["result"])](entry["result"], best_first)
    # Here `error` is for a request that failed.
    names = ["difference_error" if heading == "error" else str(heading) for heading in next(rows)]
    yield from (dict(zip(names, row, strict=True)) for row in rows)


def csv_rows(result: BatchResult, best_first: bool) -> sheets.Rows:
    """The rows of every result, under all the headings that any of them has. The results are gone through twice."""
    found = dict.fromkeys(heading for entry in result["results"] for heading in next(_records(entry, best_first)))
    headings = sorted(found, key="error".__eq__)
    yield ["label", *headings]
    for label, entry in labelled(result):
        for record in _records(entry, best_first):
            yield [sheets.as_text(label), *map(record.get, headings)]


def frame(result: BatchResult, pandas: ModuleType) -> Any:
    """The frames of all the results, one below the other."""
    frames = []
    for label, entry in labelled(result):
        if "error" in entry:
            part = pandas.DataFrame({"error": [entry["error"]["detail"]]})
        else:
            frame_of = _FRAMES[kind_of(entry["result"])]
            part = frame_of(entry["result"], pandas).rename(columns={"error": "difference_error"})
        part.insert(0, "label", label)
        frames.append(part)
    return pandas.concat(frames, ignore_index=True)
