"""Opens a large JSON text without making objects of all of it, which would take many times its size.

The text goes to a temporary file, as small values. Memory keeps only an outline: where each of them is.
"""

import os
import tempfile
import weakref
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

import msgspec

from coalrank import results_json
from coalrank.lazy import LazyDict, LazyList
from core.memory import one_large_request

# A text of up to so many characters is simply read.
LARGE_TEXT = 2**22
# An array or an object of up to so many bytes is read whole, whenever any of it is needed.
SMALL_VALUE = 2**14
# A report asks for a few values of each solution in turn, once for each player.
VALUES_KEPT = 64

_ITEMS = msgspec.json.Decoder(list[msgspec.Raw])
_MEMBERS = msgspec.json.Decoder(dict[str, msgspec.Raw])


class _Place(NamedTuple):
    """Where a small value is in the file."""

    start: int
    size: int


class _File:
    """A temporary file, which is closed once nothing refers to it."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._size = 0
        weakref.finalize(self, self._file.close)

    def add(self, text: bytes | msgspec.Raw) -> _Place:
        start = self._size
        self._size += self._file.write(text)
        return _Place(start, len(text))

    def value_at(self, place: _Place) -> Any:
        self._file.flush()
        return results_json.loads(os.pread(self._file.fileno(), place.size, place.start))


def opened(text: Iterable[str], length: int) -> Any:
    """Read JSON that comes in parts. If it is large, its large arrays and objects are lazy, and cannot be changed."""
    if length <= LARGE_TEXT:
        return results_json.loads("".join(text))
    file = _File()
    value_of = partial(_value_of, lru_cache(VALUES_KEPT)(file.value_at))
    with one_large_request():
        return value_of(_outline(_joined(text), file, value_of))


def _joined(text: Iterable[str]) -> msgspec.Raw:
    """Join the parts with no second copy of them."""
    data = bytearray()
    for part in text:
        data += part.encode()
    return msgspec.Raw(data)


def _outline(text: msgspec.Raw, file: _File, value_of: Callable[[Any], Any]) -> Any:
    if not _is_large(text):
        return file.add(text)
    if chr(memoryview(text)[0]) == "[":
        return _outline_of_array(_ITEMS.decode(text), file, value_of)
    members = _MEMBERS.decode(text).items()
    return LazyDict({name: _outline(value, file, value_of) for name, value in members}, value_of)


def _is_large(text: msgspec.Raw) -> bool:
    """Whether it is an array or an object that is not to be read whole."""
    return len(text) > SMALL_VALUE and chr(memoryview(text)[0]) in "[{"


def _outline_of_array(items: list[msgspec.Raw], file: _File, value_of: Callable[[Any], Any]) -> LazyList[Any]:
    """Small items are kept in runs, each a small array, since a place for each could outweigh them."""
    starts, runs = [0], []
    for run in _in_runs(items):
        starts.append(starts[-1] + len(run))
        is_large = _is_large(run[0])
        runs.append([_outline(run[0], file, value_of)] if is_large else file.add(b"[%b]" % b",".join(run)))

    def item_at(place: int) -> Any:
        number = bisect_right(starts, place) - 1
        return value_of(runs[number])[place - starts[number]]

    return LazyList(range(len(items)), item_at)


def _in_runs(items: list[msgspec.Raw]) -> Iterator[list[msgspec.Raw]]:
    """Cut the items into runs of up to SMALL_VALUE bytes. A larger item is a run by itself."""
    run: list[msgspec.Raw] = []
    size = 0
    for item in items:
        if run and size + len(item) > SMALL_VALUE:
            yield run
            run, size = [], 0
        run.append(item)
        size += len(item)
    if run:
        yield run


def _value_of(value_at: Callable[[_Place], Any], outline: Any) -> Any:
    return value_at(outline) if isinstance(outline, _Place) else outline
